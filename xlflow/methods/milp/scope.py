"""What each model can express exactly, and at what size. Asked before Pyomo or HiGHS is imported."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from xlflow.methods.core import refusals
from xlflow.shop.flows import FLOWS
from xlflow.shop.objectives import OBJECTIVES, Objective
from xlflow.shop.problem import Problem
from xlflow.shop.ticks import from_ticks
from xlflow.shop.wording import counted, figure, quoted

#: These can improve when a job is held back, so a model that may do so would prove a value no order has.
NEED_ANCHORS = ("machine-gaps", "job-wait")
ANCHORED = "only in the buffered and no-wait flows, without releases"
_NOT_SYNCHRONOUS = [flow for flow in FLOWS if flow != "synchronous"]
_WITHOUT_SETUPS = [name for name in OBJECTIVES if name != "setup-time"]
_REGULAR = [name for name in _WITHOUT_SETUPS if name not in NEED_ANCHORS]
_BY_COMPLETION = [name for name in _REGULAR if name != "machine-idle"]


def has_setups(problem: Problem) -> bool:
    return problem.ticks.setups is not None and bool(problem.ticks.setups.any())


def can_anchor(problem: Problem) -> bool:
    """Whether Stafford's anchors hold: nothing but the order decides when jobs enter the line."""
    ticks = problem.ticks
    return problem.flow in ("buffered", "no-wait") and not (ticks.release.any() or ticks.available.any())


def _no_setups(problem: Problem) -> str | None:
    return "does not model setups" if has_setups(problem) else None


def _no_shortcuts(problem: Problem) -> str | None:
    """The triangle condition: going by way of a third job must never be quicker than the direct setup."""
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


@dataclass(frozen=True)
class Scope:
    name: str
    flows: Collection[str]
    objectives: Collection[str]
    #: Why the model cannot take the problem's setups, if it cannot.
    setup_fault: Callable[[Problem], str | None] = _no_setups
    #: The model grows with jobs ** power × machines. Within these limits it is built in a few seconds.
    power: int = 2
    most_size: int = 200_000
    most_jobs: int = 150
    #: Pins and precedence are written in terms of positions.
    has_positions: bool = True

    def refusal(self, problem: Problem, objective: Objective) -> str | None:
        if not (fault := self.fault(problem, objective)):
            return None
        other = best_fit(problem, objective)
        return f'{fault}; use "{other.name}"' if other else fault

    def fault(self, problem: Problem, objective: Objective) -> str | None:
        if problem.flow not in self.flows:
            return f"does not model the {problem.flow} flow"
        if objective.name not in self.objectives:
            return f"cannot minimise {objective.name}"
        if objective.name in NEED_ANCHORS and not can_anchor(problem):
            return f"minimises {objective.name} {ANCHORED} or busy machines"
        if not self.has_positions and (fault := refusals.constraints(problem, objective)):
            return fault
        return self._size_fault(len(problem.jobs), len(problem.machines)) or self.setup_fault(problem)

    def _size_fault(self, jobs: int, machines: int) -> str | None:
        most = max(n for n in range(1, self.most_jobs + 1) if n**self.power * machines <= self.most_size)
        if jobs <= most:
            return None
        return (
            f"would need too large a model for {counted(jobs, 'job')}: "
            f"on {counted(machines, 'machine')} it takes at most {most}"
        )


CYCLES = Scope("milp-cycles", ["synchronous"], _REGULAR)
IDLE = Scope("milp-idle", _NOT_SYNCHRONOUS, _WITHOUT_SETUPS)
COMPLETION = Scope("milp-completion", _NOT_SYNCHRONOUS, _REGULAR)
NEIGHBOURS = Scope(
    "milp-neighbours", FLOWS, [*_REGULAR, "setup-time"], lambda problem: None, power=3, most_jobs=40
)
PRECEDENCE = Scope(
    "milp-precedence", _NOT_SYNCHRONOUS, _BY_COMPLETION, _no_shortcuts, most_size=25_000, has_positions=False
)
BRANCH_AND_CUT = Scope(
    "branch-and-cut",
    _NOT_SYNCHRONOUS,
    _BY_COMPLETION,
    _no_shortcuts,
    most_size=10_000,
    most_jobs=25,
    has_positions=False,
)


def best_fit(problem: Problem, objective: Objective) -> Scope | None:
    """The model that is usually the quickest among those that take the problem."""
    preferred = (CYCLES, IDLE, NEIGHBOURS, PRECEDENCE)
    return next((model for model in preferred if not model.fault(problem, objective)), None)


def any_model(problem: Problem, objective: Objective) -> str | None:
    """If no model takes the problem, the reason of the one that comes nearest."""
    if best_fit(problem, objective):
        return None
    if objective.name in NEED_ANCHORS and (has_setups(problem) or not can_anchor(problem)):
        return f"minimises {objective.name} {ANCHORED}, busy machines or setups"
    with_setups = has_setups(problem) or objective.needs_setups
    nearest = NEIGHBOURS if with_setups else CYCLES if problem.flow == "synchronous" else IDLE
    return nearest.fault(problem, objective)
