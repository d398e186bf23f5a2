"""The rules that sort the jobs by one number each."""

import numpy as np

from xlflow.methods.rules.rule import answer, rising, route_times
from xlflow.methods.run import Run


def palmer(run: Run) -> None:
    """Palmer (1965): by falling slope Σ (2i − m − 1)·p[j, i], so jobs that grow along the line go first."""
    times = route_times(run.problem)
    machines = times.shape[1]
    slopes = times @ (2 * np.arange(1, machines + 1) - machines - 1)
    answer(run, rising(-slopes))


def spt(run: Run) -> None:
    answer(run, rising(run.problem.ticks.work))


def edd(run: Run) -> None:
    """Jobs with no due date go last."""
    answer(run, rising(run.problem.ticks.due))
