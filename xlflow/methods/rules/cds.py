"""Campbell, Dudek and Smith (1970): the best of m − 1 two-machine problems."""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from xlflow.methods.core.run import Run
from xlflow.methods.rules.johnson import TwoMachines
from xlflow.methods.rules.rule import Order, follow, route_times
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import Schedule


class Trial(NamedTuple):
    """Johnson's order for the first k machines against the last k, and its cost on the real line."""

    k: int
    times: TwoMachines
    order: Order
    cost: int


def solve(run: Run) -> None:
    follow(run, (trial.order for trial in leaders(trials(run.problem, run.objective))))


def order(problem: Problem, objective: Objective) -> Order:
    *_, best = leaders(trials(problem, objective))
    return best.order


def trials(problem: Problem, objective: Objective) -> Iterator[Trial]:
    times = route_times(problem)
    for k in range(1, max(2, times.shape[1])):
        two = TwoMachines(times[:, :k].sum(axis=1), times[:, -k:].sum(axis=1))
        candidate = two.order
        yield Trial(k, two, candidate, Schedule(problem, candidate).cost(objective))


def leaders(tried: Iterable[Trial]) -> Iterator[Trial]:
    """The best so far, after each trial."""
    return accumulate(tried, lambda best, trial: trial if trial.cost < best.cost else best)
