"""The classroom rule for flow time of Abraham and co-authors, extended from four machines to any number."""

from collections.abc import Iterator
from typing import NamedTuple

from xlflow.methods.core.run import Run
from xlflow.methods.rules.rule import Order, answer, rising, route_times
from xlflow.shop.core.ticks import Ints


class Pick(NamedTuple):
    """A choice among the jobs that have no place yet, by their time on the first few machines."""

    machines: int
    sums: Ints
    #: By rising sum.
    waiting: Order
    chosen: Order


def solve(run: Run) -> None:
    answer(run, order(route_times(run.problem)))


def order(times: Ints) -> Order:
    last, *others = picks(times)
    return tuple(job for pick in (*others, last) for job in pick.chosen)


def picks(times: Ints) -> Iterator[Pick]:
    """The longest job goes last. Position k takes the least sum over the first max(1, m − k) machines."""
    machines, sums = times.shape[1], times.cumsum(axis=1).T
    waiting = rising(sums[-1])
    yield Pick(machines, sums[-1], waiting, waiting[-1:])
    left = set(waiting[:-1])
    for counted in range(max(1, machines - 1), 0, -1):
        if waiting := tuple(job for job in rising(sums[counted - 1]) if job in left):
            chosen = waiting if counted == 1 else waiting[:1]
            yield Pick(counted, sums[counted - 1], waiting, chosen)
            left -= set(chosen)
