"""The classroom rule for flow time of Abraham and co-authors, extended from four machines to any number."""

from xlflow.methods.rules.rule import Order, answer, rising, route_times
from xlflow.methods.run import Run
from xlflow.shop.ticks import Ints


def solve(run: Run) -> None:
    answer(run, order(route_times(run.problem)))


def order(times: Ints) -> Order:
    """The longest job goes last. Position k takes the least sum over the first max(1, m − k) machines."""
    machines = times.shape[1]
    sums = times.cumsum(axis=1)
    longest = rising(sums[:, -1])[-1]
    placed: list[int] = []
    for counted in range(max(1, machines - 1), 0, -1):
        taken = {longest, *placed}
        waiting = [job for job in rising(sums[:, counted - 1]) if job not in taken]
        placed += waiting if counted == 1 else waiting[:1]
    return (*placed, longest)
