"""Campbell, Dudek and Smith (1970): the best of m − 1 two-machine problems."""

from collections.abc import Iterator

from xlflow.methods.rules.johnson import two_machine_order
from xlflow.methods.rules.rule import Order, follow, route_times
from xlflow.methods.run import Run
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import Schedule
from xlflow.shop.ticks import LARGEST_COST


def solve(run: Run) -> None:
    follow(run, drafts(run.problem, run.objective))


def order(problem: Problem, objective: Objective) -> Order:
    *_, best = drafts(problem, objective)
    return best


def drafts(problem: Problem, objective: Objective) -> Iterator[Order]:
    """The best so far of Johnson's orders for the first k machines against the last k."""
    times = route_times(problem)
    least = LARGEST_COST
    for k in range(1, max(2, times.shape[1])):
        candidate = two_machine_order(times[:, :k].sum(axis=1), times[:, -k:].sum(axis=1))
        if (cost := Schedule(problem, candidate).cost(objective)) < least:
            best, least = candidate, cost
        yield best
