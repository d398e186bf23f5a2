"""Campbell, Dudek and Smith (1970): the best of m − 1 two-machine problems."""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from xlflow.methods.core.run import Run
from xlflow.methods.rules.johnson import TwoMachines
from xlflow.methods.rules.rule import Order, follow, route_times
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem


class JohnsonOrder(NamedTuple):
    """Johnson's order for the first k machines against the last k, and its cost on the real line."""

    k: int
    times: TwoMachines
    order: Order
    cost: int


def solve(run: Run) -> None:
    follow(run, (candidate.order for candidate in incumbents(candidates(run.problem, run.objective))))


def order(problem: Problem, objective: Objective) -> Order:
    *_, best = incumbents(candidates(problem, objective))
    return best.order


def candidates(problem: Problem, objective: Objective) -> Iterator[JohnsonOrder]:
    times = route_times(problem)
    for k in range(1, max(2, times.shape[1])):
        two = TwoMachines(times[:, :k].sum(axis=1), times[:, -k:].sum(axis=1))
        order = two.order
        yield JohnsonOrder(k, two, order, objective.cost_of(problem, order))


def incumbents(tried: Iterable[JohnsonOrder]) -> Iterator[JohnsonOrder]:
    """The best so far, after each candidate."""
    return accumulate(tried, lambda best, candidate: candidate if candidate.cost < best.cost else best)
