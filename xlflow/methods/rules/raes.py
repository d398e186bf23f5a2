"""Dannenbring's (1977) rapid access with extensive search."""

from collections.abc import Iterator

import numpy as np

from xlflow.methods.rules.johnson import two_machine_order
from xlflow.methods.rules.judges import Judge, judge_for, swapped
from xlflow.methods.rules.rule import Order, follow, route_times
from xlflow.methods.run import Run
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import Schedule


def solve(run: Run) -> None:
    follow(run, drafts(run.problem, run.objective, judge_for(run)))


def rapid_access(problem: Problem) -> Order:
    """Johnson's order for Σ (m − i + 1)·p[j, i] against Σ i·p[j, i]."""
    times = route_times(problem)
    weights = np.arange(1, times.shape[1] + 1)
    return two_machine_order(times @ weights[::-1], times @ weights)


def drafts(problem: Problem, objective: Objective, judge: Judge) -> Iterator[Order]:
    """The rapid-access order, then the best swap of neighbours for as long as one improves."""
    order = rapid_access(problem)
    yield order
    cost = Schedule(problem, order).cost(objective)
    while (costs := judge.swaps(order)).min(initial=cost) < cost:
        order, cost = swapped(order, int(costs.argmin())), costs.min()
        yield order
