"""What each insertion of a job, or each swap of neighbours, would cost: three ways to the same choice."""

from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np

from xlflow.methods.core.run import Run
from xlflow.methods.rules.rule import Order, is_textbook
from xlflow.shop.core.ticks import Ints
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem

#: Up to this many jobs, the evaluator is done before compiled code would have loaded.
MOST_JOBS_BY_EVALUATOR = 15


class MoveCosts(Protocol):
    """Costs all the insertions of a job, or all the swaps of neighbours, at once."""

    def insertions(self, order: Sequence[int], job: int) -> Ints:
        """The cost with `job` at each place. If jobs are missing, all may be off by the same amount."""

    def swaps(self, order: Sequence[int]) -> Ints:
        """The cost with each job but the last swapped with the one after it."""


def move_costs_for(run: Run) -> MoveCosts:
    """The quickest way to cost moves for this problem and objective."""
    if run.objective.name == "makespan" and is_textbook(run.problem):
        return HeadsAndTails(run.problem.ticks.times)
    if len(run.problem.jobs) <= MOST_JOBS_BY_EVALUATOR:
        return Evaluator(run.problem, run.objective)
    with run.clock_stopped():
        from xlflow.methods.search.scan.neighbours import compiled_neighbours
    return compiled_neighbours(run, run.objective)


def swapped(order: Sequence[int], position: int) -> Order:
    return (*order[:position], order[position + 1], order[position], *order[position + 2 :])


class Evaluator:
    """Works out every candidate from scratch."""

    def __init__(self, problem: Problem, objective: Objective) -> None:
        self.problem, self.objective = problem, objective

    def insertions(self, order: Sequence[int], job: int) -> Ints:
        return self._costs((*order[:place], job, *order[place:]) for place in range(len(order) + 1))

    def swaps(self, order: Sequence[int]) -> Ints:
        return self._costs(swapped(order, position) for position in range(len(order) - 1))

    def _costs(self, orders: Iterable[Order]) -> Ints:
        return np.array([self.objective.cost_of(self.problem, order) for order in orders], np.int64)


class HeadsAndTails:
    """Costs all moves together in O(nm), for the textbook makespan (Taillard 1990)."""

    def __init__(self, times: Ints) -> None:
        self.times = times.T  # [machine, job]

    def insertions(self, order: Sequence[int], job: int) -> Ints:
        times = self.times[:, list(order)]
        return _makespans(_after(_heads(times), self.times[:, [job]]), _tails(times))

    def swaps(self, order: Sequence[int]) -> Ints:
        times = self.times[:, list(order)]
        ends = _after(_after(_heads(times)[:, :-2], times[:, 1:]), times[:, :-1])
        return _makespans(ends, _tails(times)[:, 2:])


def _heads(times: Ints) -> Ints:
    """heads[i, k] is when machine i has done the first k jobs."""
    heads = np.zeros((len(times), times.shape[1] + 1), np.int64)
    arrivals = heads[0, 1:]
    for machine, row in enumerate(times):
        arrivals = heads[machine, 1:] = _after(arrivals, row)
    return heads


def _tails(times: Ints) -> Ints:
    """tails[i, k] is the time from when machine i starts position k to the end."""
    return _heads(times[::-1, ::-1])[::-1, ::-1]


def _after(ready: Ints, times: Ints) -> Ints:
    """end[k] = max(end[k − 1], ready[k]) + times[k] along the first axis, without a loop."""
    done = times.cumsum(axis=0)
    ends: Ints = done + np.maximum.accumulate(ready - (done - times), axis=0)
    return ends


def _makespans(ends: Ints, tails: Ints) -> Ints:
    makespans: Ints = (ends + tails).max(axis=0)
    return makespans
