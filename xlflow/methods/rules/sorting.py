"""The rules that sort the jobs by one number each."""

import numpy as np

from xlflow.methods.core.run import Run
from xlflow.methods.rules.rule import Order, answer, rising, route_times
from xlflow.shop.core.ticks import Ints
from xlflow.shop.problem import Problem


def palmer(run: Run) -> None:
    """Palmer (1965): by falling slope Σ (2i − m − 1)·p[j, i], so jobs that grow along the line go first."""
    answer(run, by_slope(run.problem))


def slope_weights(machines: int) -> Ints:
    return np.arange(1 - machines, machines, 2)


def slopes(problem: Problem) -> Ints:
    times = route_times(problem)
    return times @ slope_weights(times.shape[1])


def by_slope(problem: Problem) -> Order:
    return rising(-slopes(problem))


def fcfs(run: Run) -> None:
    """First come, first served: by rising release time, and so as listed if there are none."""
    answer(run, rising(run.problem.ticks.release))


def spt(run: Run) -> None:
    answer(run, rising(run.problem.ticks.work))


def edd(run: Run) -> None:
    """Earliest due date first. Jobs with no due date go last."""
    answer(run, rising(run.problem.ticks.due))
