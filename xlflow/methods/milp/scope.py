"""The conditions under which a model is exact. They are checked before Pyomo or HiGHS is imported."""

import numpy as np

from xlflow.shop.core.ticks import from_ticks
from xlflow.shop.core.wording import figure, quoted
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem

#: These can improve when a job is held back, so a model that may do so would prove a value no order has.
NEED_ANCHORS = ("machine-gaps", "job-wait")
ANCHORED = "only in the buffered and no-wait flows, without releases"
#: The flexible model has a row for each pair of operations that could share a machine, both ways round.
MOST_PAIRS = 10_000


def too_many_pairs(problem: Problem, objective: Objective) -> str | None:
    """Refuses a flexible shop whose model would take more than a few seconds to build."""
    routes = problem.ticks.flexible
    sizes = np.bincount(routes.machine[~routes.is_wait[routes.machine]])
    if (pairs := int((sizes * (sizes - 1) // 2).sum())) <= MOST_PAIRS:
        return None
    return (
        f"would need too large a model: {pairs:,} pairs of operations could share a machine, "
        f"and it takes at most {MOST_PAIRS:,}"
    )


def can_anchor(problem: Problem) -> bool:
    """Whether Stafford's anchors hold: nothing but the order decides when jobs enter the line."""
    ticks = problem.ticks
    return problem.flow in ("buffered", "no-wait") and not (ticks.release.any() or ticks.available.any())


def needs_anchors(problem: Problem, objective: Objective) -> str | None:
    """Refuses an objective that needs Stafford's anchors where they do not hold."""
    if objective.name in NEED_ANCHORS and not can_anchor(problem):
        return f"minimises {objective.name} {ANCHORED} or busy machines"
    return None


def broken_triangle(problem: Problem, objective: Objective) -> str | None:
    """Refuses setups that break the triangle condition: a detour by a third job is never quicker."""
    ticks = problem.ticks
    if (by_job := ticks.setups_by_job()) is None:
        return None
    names = [*(f"job {quoted(job)}" for job in problem.jobs), "the start"]
    for machine, setups, times in zip(problem.machines, by_job, ticks.times.T, strict=True):
        detours = (setups + times)[:, :, None] + setups[:-1]  # [first, middle, last]
        shortcuts = np.argwhere(detours < setups[:, None, :])
        if len(shortcuts):
            first, middle, last = shortcuts[0]
            direct = figure(from_ticks(int(setups[first, last]), ticks.per_time))
            detour = figure(from_ticks(int(detours[first, middle, last]), ticks.per_time))
            return (
                f"charges a setup between any two jobs, neighbours or not, and so is not exact here: "
                f"on {quoted(machine)} the setup from {names[first]} to {names[last]} takes {direct}, "
                f"but only {detour} passes between them if {names[middle]} runs in between"
            )
    return None
