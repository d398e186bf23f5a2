"""Bringing an earlier plan up to date: what is left keeps its machines and queues, and new work joins."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from xlflow.shop.core.routes import Routes
from xlflow.shop.core.ticks import Ticks
from xlflow.shop.flexible.evaluator import PartialSchedule, Plan, by_start, plan_timetable
from xlflow.shop.objectives import OBJECTIVES, Objective
from xlflow.shop.planned_steps import FoundStep

#: The most operations to go over in trying places for new jobs. That takes about a second.
EFFORT = 60_000
MOST_PLACES = 12


def fitted_plan(ticks: Ticks, objective: Objective, found: Sequence[FoundStep]) -> tuple[int, ...]:
    """A whole plan from the rows of an earlier one. It may break a pin or a precedence.

    An operation that is new, or has lost its machine, takes the machine on which it ends soonest. Each new
    job is tried at several places. If that would take too long, they all go last, by due date.
    """
    routes = ticks.flexible
    kept = {step.operation: step.assignment for step in found if step.assignment is not None}
    running = routes.operation[routes.is_running].tolist()
    operations = [*_in_route_order(routes, running, [step.operation for step in found])]
    added = np.setdiff1d(np.arange(len(routes.rank)), routes.job[operations])
    added = added[np.lexsort((ticks.due[added], routes.rank[added]))]
    places = min(MOST_PLACES, EFFORT // max(1, len(added) * len(routes.job)))
    if places < 2:
        first = [each for job in added[routes.rank[added] < 0] for each in _route(routes, job)]
        last = [each for job in added[routes.rank[added] >= 0] for each in _route(routes, job)]
        return _with_machines(ticks, dict.fromkeys([*running, *first, *operations, *last]), kept)
    plan = _with_machines(ticks, operations, kept)
    for job in added.tolist():
        plan = _with_job(ticks, objective, by_start(ticks, plan), job, places)
    return plan


def _route(routes: Routes, job: int) -> range:
    return range(routes.first_operation[job], routes.first_operation[job + 1])


def _in_route_order(routes: Routes, running: list[int], planned: list[int]) -> Iterator[int]:
    """These operations, and beside their neighbours in the route any others that their jobs have."""
    job_of, following = routes.job.tolist(), routes.first_operation.tolist()
    last_row = {job_of[operation]: row for row, operation in enumerate(planned)}
    for operation in running:
        following[job_of[operation]] += 1
        yield operation
    for row, operation in enumerate(planned):
        job = job_of[operation]
        until = _route(routes, job).stop if row == last_row[job] else operation + 1
        yield from range(following[job], until)
        following[job] = max(following[job], until)
    for operation in running:
        if job_of[operation] not in last_row:
            yield from _route(routes, job_of[operation])[1:]


def _with_machines(ticks: Ticks, operations: Iterable[int], kept: dict[int, int]) -> tuple[int, ...]:
    schedule, plan = PartialSchedule(ticks), []
    for operation in operations:
        plan.append(kept[operation] if operation in kept else _soonest(ticks.flexible, schedule, operation))
        schedule.append(plan[-1])
    return tuple(plan)


def _soonest(routes: Routes, schedule: PartialSchedule, operation: int) -> int:
    return min(routes.assignments_of(operation), key=lambda assignment: schedule.slot(assignment).end)


def _with_job(ticks: Ticks, objective: Objective, plan: Plan, job: int, places: int) -> tuple[int, ...]:
    """The plan with a new job at the best of so many places. Ties go to the least flow time."""
    routes = ticks.flexible
    first = int(np.isin(plan, np.flatnonzero(routes.is_running)).sum())
    if routes.rank[job] < 0:
        ahead = routes.is_running | (routes.rank[routes.job[routes.operation]] < routes.rank[job])
        plan = sorted(plan, key=lambda assignment: not ahead[assignment])
        return _woven(ticks, plan, job, int(ahead[plan].sum()), at_once=True)
    if routes.rank[job] > 0:
        return _woven(ticks, plan, job, len(plan))

    def costs(trial: Plan) -> tuple[int, ...]:
        table = plan_timetable(ticks, trial)
        return tuple(int(each.cost(ticks, table)) for each in (objective, OBJECTIVES["flowtime"]))

    rows = dict.fromkeys(np.linspace(len(plan), min(first, len(plan)), places).astype(int).tolist())
    return min((_woven(ticks, plan, job, row) for row in rows), key=costs)


def _woven(ticks: Ticks, plan: Plan, job: int, first_row: int, *, at_once: bool = False) -> tuple[int, ...]:
    """The plan with a job that joins each queue as it arrives, from this row on; or else all at that row."""
    routes, schedule, woven = ticks.flexible, PartialSchedule(ticks), []
    waiting = deque(_route(routes, job))

    def append(assignment: int) -> None:
        schedule.append(assignment)
        woven.append(assignment)

    for row, assignment in enumerate(plan):
        while waiting and row >= first_row:
            if not at_once and schedule.ready[job] > schedule.slot(assignment).start:
                break
            append(_soonest(routes, schedule, waiting.popleft()))
        append(assignment)
    for operation in waiting:
        append(_soonest(routes, schedule, operation))
    return tuple(woven)
