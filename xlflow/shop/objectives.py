"""The measures of a timetable. Any of them can be the objective."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from xlflow.shop.core.errors import InputError, require_choice
from xlflow.shop.core.ticks import NEVER, Ints, Ticks, from_ticks
from xlflow.shop.core.timetable import Timetable
from xlflow.shop.flows import timetable
from xlflow.shop.problem import Problem, require_problem


@dataclass(frozen=True)
class Objective:
    """A measure of a timetable, which a method can minimise."""

    name: str
    label: str
    meaning: str
    cost: Callable[[Ticks, Timetable], np.int64]
    timed: bool = True
    weighted: bool = False
    needs_due: bool = False
    needs_setups: bool = False
    #: It has no meaning where machines have their own hours, or take many jobs at once.
    needs_plain_machines: bool = False

    def cost_of(self, problem: Problem, order: Sequence[int]) -> int:
        """An order's cost in ticks. If jobs are missing, it compares only with orders of the same jobs."""
        return int(self.cost(problem.ticks, timetable(problem.ticks, problem.flow, order)))

    def scale(self, problem: Problem) -> int:
        """How much cost makes one of the person's own units."""
        ticks = problem.ticks
        return (ticks.per_time if self.timed else 1) * (ticks.per_weight if self.weighted else 1)

    def value(self, problem: Problem, cost: int) -> float:
        return from_ticks(cost, self.scale(problem))


def _makespan(ticks: Ticks, table: Timetable) -> np.int64:
    return np.int64(table.completion.max())


def _flowtime(ticks: Ticks, table: Timetable) -> np.int64:
    return np.int64(ticks.weight[table.order] @ (table.completion - ticks.release[table.order]))


def _lateness(ticks: Ticks, table: Timetable) -> Ints:
    return table.completion - ticks.due[table.order]


def _tardiness(ticks: Ticks, table: Timetable) -> np.int64:
    return np.int64(ticks.weight[table.order] @ np.maximum(_lateness(ticks, table), 0))


def _max_lateness(ticks: Ticks, table: Timetable) -> np.int64:
    return np.int64(_lateness(ticks, table).max())


def _late_jobs(ticks: Ticks, table: Timetable) -> np.int64:
    return np.int64(ticks.weight[table.order] @ (_lateness(ticks, table) > 0))


def _machine_idle(ticks: Ticks, table: Timetable) -> np.int64:
    return _idle_since(ticks.available, table)


def _machine_gaps(ticks: Ticks, table: Timetable) -> np.int64:
    first_needed = np.full_like(ticks.available, NEVER)
    np.minimum.at(first_needed, table.machine, table.start - table.setup)
    return _idle_since(first_needed, table)


def _idle_since(begins: Ints, table: Timetable) -> np.int64:
    """The machines' idle time from these moments to the end of their last operations."""
    last_ends = begins.copy()
    np.maximum.at(last_ends, table.machine, table.end)
    return np.int64((last_ends - begins).sum() - table.work.sum() - table.setup.sum())


def _job_wait(ticks: Ticks, table: Timetable) -> np.int64:
    return np.int64((table.completion - table.start[table.first]).sum() - table.work.sum())


def _setup_time(ticks: Ticks, table: Timetable) -> np.int64:
    return np.int64(table.setup.sum())


OBJECTIVES = {
    objective.name: objective
    for objective in (
        Objective("makespan", "Makespan", "when the last job is complete", _makespan),
        Objective("flowtime", "Flow time", "total time from release to completion", _flowtime, weighted=True),
        Objective("tardiness", "Tardiness", "total time past due", _tardiness, weighted=True, needs_due=True),
        Objective(
            "max-lateness", "Max lateness", "the most a job is past due", _max_lateness, needs_due=True
        ),
        Objective(
            "late-jobs", "Late jobs", "jobs past due", _late_jobs, timed=False, weighted=True, needs_due=True
        ),
        Objective(
            "machine-idle",
            "Machine idle",
            "until each machine's last job",
            _machine_idle,
            needs_plain_machines=True,
        ),
        Objective(
            "machine-gaps",
            "Machine gaps",
            "between each machine's first and last job",
            _machine_gaps,
            needs_plain_machines=True,
        ),
        Objective("job-wait", "Job wait", "time that started jobs are not worked on", _job_wait),
        Objective(
            "setup-time", "Setup time", "all machines' setups together", _setup_time, needs_setups=True
        ),
    )
}


def measures_of(problem: Problem) -> list[Objective]:
    """The objectives that this problem has the data for."""
    return [each for each in OBJECTIVES.values() if not _lack(each, problem)]


def find_objective(name: str, problem: Problem) -> Objective:
    """The objective of that name, if the problem has the data for it."""
    require_choice("objective", name, OBJECTIVES)
    if lack := _lack(OBJECTIVES[name], problem):
        raise InputError(f'The objective "{name}" needs {lack}, or choose another objective.')
    return OBJECTIVES[name]


def chosen_objective(problem: Problem, name: str | None) -> Objective:
    """The objective asked for, or else the one that the problem's workbook remembers, or else makespan."""
    require_problem(problem)
    return find_objective(name or problem.origin.settings.objective or "makespan", problem)


def _lack(objective: Objective, problem: Problem) -> str | None:
    if objective.needs_due and problem.due is None:
        return "due dates, and no job has one. Add a column headed Due"
    routes = problem.ticks.routes
    if objective.needs_setups and problem.setups is None and not (routes and routes.setup.any()):
        return 'setups, and there are none. Add a sheet "Setups"'
    if objective.needs_plain_machines and routes and (routes.has_hours or routes.is_wait.any()):
        return "machines that share their hours and take one job at a time. Remove the hours, stops and waits"
    return None
