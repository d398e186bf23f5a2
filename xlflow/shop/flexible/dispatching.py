"""Non-delay dispatching: the plan in which a machine that comes free takes its most urgent job."""

from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from math import inf

import numpy as np

from xlflow.shop.core.ticks import Ticks
from xlflow.shop.flexible.evaluator import PartialSchedule

#: From an assignment and the time at which its job arrives. The least goes first.
Priority = Callable[[int, int], float]


def listed_plan(ticks: Ticks, order: Sequence[int]) -> tuple[int, ...]:
    """The plan that an order of the jobs stands for: it is their priority at every machine."""
    routes = ticks.flexible
    places: list[int] = np.argsort(order)[routes.job[routes.operation]].tolist()
    return dispatch(ticks, lambda assignment, _: places[assignment])


def dispatch(ticks: Ticks, priority: Priority) -> tuple[int, ...]:
    """The plan that always takes the job and machine that are both free soonest, setups aside.

    Ties go to the priority, then to the job listed first, the sooner end, and the machine listed first.
    A job waits for any that must go ahead of it and could still use that machine, so the plan is allowed.
    """
    dispatcher = _Dispatcher(ticks, priority)
    while len(dispatcher.plan) < len(ticks.flexible.job):
        dispatcher.place(dispatcher.choose())
    return tuple(dispatcher.plan)


class _Dispatcher:
    """Each job's next operation stands in line at every machine that can do it."""

    def __init__(self, ticks: Ticks, priority: Priority) -> None:
        self.routes = routes = ticks.flexible
        self.schedule, self.priority = PartialSchedule(ticks), priority
        self.plan: list[int] = []
        self.operation: list[int] = routes.operation.tolist()
        self.is_placed = [False] * len(routes.job)
        machines = range(len(routes.hours))
        # By machine: heaps of the jobs that are coming and of those that are there, and the rest in a list.
        self.coming: list[list[tuple[int, int]]] = [[] for _ in machines]
        self.present: list[list[tuple[float, int, int]]] = [[] for _ in machines]
        self.held: list[list[int]] = [[] for _ in machines]
        self.clock, self.next_start = [0 for _ in machines], [inf for _ in machines]
        #: By [job, machine], how many of the job's remaining operations could queue there.
        self.visits = np.zeros((len(routes.rank), len(machines)), np.int64)
        np.add.at(
            self.visits, (routes.job[routes.operation], routes.machine), ~routes.is_wait[routes.machine]
        )
        self.is_begun = np.zeros(len(routes.rank), bool)
        self.has_constraints = routes.has_constraints
        for operation in routes.first_operation[:-1].tolist():
            self._line_up(operation)
        for assignment in np.flatnonzero(routes.is_running).tolist():
            self.place(assignment)

    def choose(self) -> int:
        now, offers = min(self.next_start), []
        for machine in [machine for machine, time in enumerate(self.next_start) if time == now]:
            self.clock[machine] = int(now)
            coming, present = self.coming[machine], self.present[machine]
            while coming and coming[0][0] <= now:
                arrival, assignment = heappop(coming)
                if not self.is_placed[self.operation[assignment]]:
                    heappush(
                        present,
                        (self.priority(assignment, arrival), self.schedule.job[assignment], assignment),
                    )
            offers.append(present[0])
        best = min(offers)[:2]
        tied = [offer[2] for offer in offers if offer[:2] == best]
        return tied[0] if len(tied) == 1 else min(tied, key=lambda each: self.schedule.slot(each).end)

    def place(self, assignment: int) -> None:
        routes, operation, job = self.routes, self.operation[assignment], self.schedule.job[assignment]
        self.schedule.append(assignment)
        self.plan.append(assignment)
        self.is_placed[operation] = True
        machines = [self.schedule.machine[each] for each in routes.assignments_of(operation)]
        if self.has_constraints:
            self.visits[job, machines] -= ~routes.is_wait[machines]
            if not self.is_begun[job] and job in routes.start_pairs[:, 0]:
                machines = list(range(len(self.held)))
            self.is_begun[job] = True
        for machine in machines:
            held, self.held[machine] = self.held[machine], []
            for each in held:
                self._offer(each)
            self._update(machine)
        if operation + 1 < routes.first_operation[job + 1]:
            self._line_up(operation + 1)

    def _line_up(self, operation: int) -> None:
        for assignment in self.routes.assignments_of(operation):
            self._offer(assignment)
            self._update(self.schedule.machine[assignment])

    def _offer(self, assignment: int) -> None:
        job, machine = self.schedule.job[assignment], self.schedule.machine[assignment]
        if self.is_placed[self.operation[assignment]]:
            return
        if self.has_constraints and self._must_wait(job, machine):
            self.held[machine].append(assignment)
        else:
            heappush(self.coming[machine], (self.schedule.ready[job], assignment))

    def _must_wait(self, job: int, machine: int) -> bool:
        routes, visits = self.routes, self.visits[:, machine]
        return bool(
            visits[routes.rank < routes.rank[job]].any()
            or visits[routes.pairs[routes.pairs[:, 1] == job, 0]].any()
            or not self.is_begun[routes.start_pairs[routes.start_pairs[:, 1] == job, 0]].all()
        )

    def _update(self, machine: int) -> None:
        """Drops the operations that went to another machine, and works out when this one can next start."""
        coming, present = self.coming[machine], self.present[machine]
        while coming and self.is_placed[self.operation[coming[0][1]]]:
            heappop(coming)
        while present and self.is_placed[self.operation[present[0][2]]]:
            heappop(present)
        if not (coming or present):
            self.next_start[machine] = inf
            return
        hours, arrival = self.routes.hours[machine], self.clock[machine] if present else coming[0][0]
        self.next_start[machine] = hours.start_at(hours.own_time(max(arrival, self.schedule.free[machine])))
