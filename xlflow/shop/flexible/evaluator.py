"""The evaluator's rule for the flexible flow: the earliest timetable of a plan, and its slack.

This is the reference, in plain Python integers. The kernels and the sheet's formulas are tested against it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlflow.shop.core.routes import Routes
from xlflow.shop.core.ticks import Ints, Ticks
from xlflow.shop.core.timetable import Timetable

#: One assignment for each operation. See `Routes`.
Plan = Sequence[int]


class Slot(NamedTuple):
    """When an operation runs, and the setup before it."""

    setup: int
    start: int
    end: int


class PartialSchedule:
    """A schedule that grows by one operation at a time, each at the end of its machine's queue."""

    def __init__(self, ticks: Ticks) -> None:
        self._ticks, self._routes = ticks, ticks.flexible
        routes = self._routes
        self.job: list[int] = routes.job[routes.operation].tolist()
        self.machine: list[int] = routes.machine.tolist()
        #: When each job may start its next operation, and each machine its next setup.
        self.ready: list[int] = ticks.release.tolist()
        self.free: list[int] = ticks.available.tolist()
        self._last_kind = [-1] * len(self.free)
        self._followers = _followers(routes)

    def slot(self, assignment: int) -> Slot:
        """When this operation would run if it came next. Its setup need not wait for the job."""
        ticks, routes, job, machine = (
            self._ticks,
            self._routes,
            self.job[assignment],
            self.machine[assignment],
        )
        setup = int(routes.setup[assignment])
        if ticks.setups is not None and not routes.is_running[assignment]:
            setup += int(ticks.setups[machine, self._last_kind[machine], ticks.kind[job]])
        hours = routes.hours[machine]
        begin = max(hours.own_time(self.ready[job]), hours.own_time(self.free[machine]) + setup)
        return Slot(setup, hours.start_at(begin), hours.end_at(begin + int(routes.time[assignment])))

    def append(self, assignment: int) -> Slot:
        slot, job, machine = self.slot(assignment), self.job[assignment], self.machine[assignment]
        self.ready[job] = slot.end
        if not self._routes.is_wait[machine]:
            self.free[machine], self._last_kind[machine] = slot.end, int(self._ticks.kind[job])
        for later in self._followers.pop(job, ()):
            self.ready[later] = max(self.ready[later], slot.start)
        return slot


def plan_timetable(ticks: Ticks, plan: Plan) -> Timetable:
    """The earliest timetable that keeps the plan's machines and queues."""
    routes, schedule = ticks.flexible, PartialSchedule(ticks)
    setup, start, end = np.array([schedule.append(assignment) for assignment in plan], np.int64).T
    assignments = np.array(plan, np.int64)
    job = routes.job[routes.operation[assignments]]
    order = np.array([*dict.fromkeys(job[start.argsort(kind="stable")].tolist())], np.int64)
    rows = rows_by_job(routes, plan, order)
    completion = np.zeros(len(routes.rank), np.int64)
    np.maximum.at(completion, job, end)
    by_row = (job, routes.machine[assignments], setup, routes.time[assignments], start, end)
    job, machine, setup, work, start, end = (each[rows] for each in by_row)
    return Timetable(order, job, machine, setup, work, start, end, completion[order])


def rows_by_job(routes: Routes, plan: Plan, order: Ints) -> Ints:
    """For each operation of the timetable, its row in the plan."""
    position = np.zeros(len(routes.rank), np.int64)
    position[order] = np.arange(len(order))
    return position[routes.job[routes.operation[list(plan)]]].argsort(kind="stable")


def by_start(ticks: Ticks, plan: Plan) -> tuple[int, ...]:
    """The same plan, listed in the order in which its operations start."""
    schedule = PartialSchedule(ticks)
    starts = {assignment: schedule.append(assignment).start for assignment in plan}
    return tuple(sorted(starts, key=starts.__getitem__))


def plan_slack(ticks: Ticks, plan: Plan, table: Timetable) -> Ints:
    """How much more work each operation of the timetable could have, without delaying the end."""
    routes, rows = ticks.flexible, rows_by_job(ticks.flexible, plan, table.order)
    makespan, followers = int(table.end.max()), _followers(routes)
    is_first = set(table.first.tolist())
    # The latest that each job may arrive at its next operation, and each machine be free on its own clock.
    arrive_by = [makespan] * len(routes.rank)
    free_by = [hours.own_time(makespan) for hours in routes.hours]
    slack = np.zeros_like(table.start)
    for operation in rows.argsort()[::-1].tolist():
        job, machine = table.job[operation], table.machine[operation]
        hours = routes.hours[machine]
        end = min(hours.own_time(arrive_by[job]), free_by[machine])
        slack[operation] = end - hours.own_time(int(table.end[operation]))
        begin = end - int(table.work[operation])
        if operation in is_first:
            begin = min(
                [begin, *(hours.own_time(arrive_by[later] + 1) - 1 for later in followers.get(job, ()))]
            )
        arrive_by[job] = hours.start_at(begin)
        if not routes.is_wait[machine]:
            free_by[machine] = begin - int(table.setup[operation])
    return slack


def _followers(routes: Routes) -> dict[int, list[int]]:
    """The jobs that may not start before each job."""
    followers: dict[int, list[int]] = {}
    for earlier, later in routes.start_pairs.tolist():
        followers.setdefault(earlier, []).append(later)
    return followers
