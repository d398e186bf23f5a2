"""Dannenbring's (1977) rapid access with extensive search."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Run
from xlflow.methods.rules.johnson import TwoMachines
from xlflow.methods.rules.move_costs import MoveCosts, move_costs_for, swapped
from xlflow.methods.rules.rule import Order, follow, route_times
from xlflow.shop.core.ticks import Ints
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem


class Round(NamedTuple):
    """An order, and what each swap of neighbours in it would cost."""

    order: Order
    cost: int
    costs: Ints

    @property
    def swap(self) -> int | None:
        """The position of the best swap, if it improves."""
        return int(self.costs.argmin()) if self.costs.min(initial=self.cost) < self.cost else None


def solve(run: Run) -> None:
    follow(run, drafts(run.problem, run.objective, move_costs_for(run)))


def weights(machines: int) -> Ints:
    return np.arange(1, machines + 1)


def rapid_access(problem: Problem) -> TwoMachines:
    """Σ (m − i + 1)·p[j, i] against Σ i·p[j, i]."""
    times = route_times(problem)
    growing = weights(times.shape[1])
    return TwoMachines(times @ growing[::-1], times @ growing)


def rounds(problem: Problem, objective: Objective, moves: MoveCosts) -> Iterator[Round]:
    """The rapid-access order, then the best swap of neighbours for as long as one improves."""
    order = rapid_access(problem).order
    cost = objective.cost_of(problem, order)
    while True:
        yield (latest := Round(order, cost, moves.swaps(order)))
        if (swap := latest.swap) is None:
            return
        order, cost = swapped(order, swap), int(latest.costs[swap])


def drafts(problem: Problem, objective: Objective, moves: MoveCosts) -> Iterator[Order]:
    """Each order as soon as it is known, since a round over thousands of jobs takes a while."""
    yield rapid_access(problem).order
    for each in rounds(problem, objective, moves):
        if each.swap is not None:
            yield swapped(each.order, each.swap)
