"""Johnson's (1954) rule, for two machines and for three."""

from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Run
from xlflow.methods.rules.rule import Order, answer, is_textbook, route_times
from xlflow.shop.core.ticks import Ints
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem


class TwoMachines(NamedTuple):
    """Each job's times on two machines, real or made up."""

    first: Ints
    second: Ints

    @property
    def goes_late(self) -> Ints:
        return (self.first > self.second).astype(np.int64)

    @property
    def order(self) -> Order:
        """The jobs with first ≤ second by rising first time, then the rest by falling second time."""
        late = self.goes_late
        return tuple(np.lexsort((np.where(late, -self.second, self.first), late)).tolist())


def solve(run: Run) -> None:
    answer(run, two_machines(run.problem).order)
    if is_optimal(run.problem, run.objective):
        run.raise_lower_bound(run.cost)


def two_machines(problem: Problem) -> TwoMachines:
    """Johnson's two times for each job. Of three machines, the middle one counts towards both."""
    times = route_times(problem)
    return TwoMachines(times[:, :-1].sum(axis=1), times[:, 1:].sum(axis=1))


def is_optimal(problem: Problem, objective: Objective) -> bool:
    times = route_times(problem)
    middle_never_holds_up = times[:, 1:-1].max(initial=0) <= max(times[:, 0].min(), times[:, -1].min())
    return objective.name == "makespan" and is_textbook(problem) and bool(middle_never_holds_up)
