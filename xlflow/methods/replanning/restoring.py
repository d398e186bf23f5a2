"""Undoing the moves that gain nothing: a better plan goes back towards the earlier one, at no cost."""

from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate, pairwise
from math import inf

from xlflow.methods.core.run import Run
from xlflow.shop.changes import longest_rise
from xlflow.shop.flexible.evaluator import Plan, by_start, plan_timetable
from xlflow.shop.flexible.plans import plan_breaches
from xlflow.shop.planned_steps import FoundStep

#: The most operations to go over. That takes about a second, and a run with an iteration limit repeats.
EFFORT = 80_000
#: What a trial costs besides its operations, in the same unit.
_PER_TRIAL = 30
#: Where to cut the plans, as shares of their length. The cuts that undo most come first.
_CUTS = (7 / 8, 3 / 4, 1 / 2, 1 / 4, 1 / 8)

Queues = dict[int, list[int]]


def restore_plan(run: Run, found: Sequence[FoundStep]) -> None:
    """Puts the incumbent's operations back where the run's start has them, wherever that costs nothing."""
    restorer = PlanRestorer(run, found)
    with run.interruptible():
        restorer.splice()
        while restorer.sweep():
            pass
    run.order, run.cost = restorer.plan, restorer.cost


class PlanRestorer:
    """Takes any trial that is allowed, costs no more, and leaves fewer operations moved."""

    def __init__(self, run: Run, found: Sequence[FoundStep]) -> None:
        self.run, self.ticks, self.routes = run, run.problem.ticks, run.problem.ticks.flexible
        self.operation: list[int] = self.routes.operation.tolist()
        self.machine: list[int] = self.routes.machine.tolist()
        self.job: list[int] = self.routes.job.tolist()
        self.has_queue: list[bool] = (~self.routes.is_wait[self.routes.machine]).tolist()
        self.start = by_start(self.ticks, run.start)
        #: By operation, its earlier assignment. New work has none, and may go anywhere.
        self.home = {step.operation: step.assignment for step in found if step.assignment is not None}
        homes = set(self.home.values())
        self.rank = {each: row for row, each in enumerate(self.start, 1) if each in homes}
        self.plan, self.cost, self.effort_left = by_start(self.ticks, run.order), run.cost, EFFORT
        self.moved = self._moved(self.plan)

    @property
    def _is_spent(self) -> bool:
        return self.effort_left <= 0 or self.run.seconds >= (self.run.limits.seconds or inf)

    def splice(self) -> None:
        """Tries the earlier plan's beginning before the rest of this one, and then the same with its end."""
        for cut in _CUTS:
            if self._try(self._spliced(self.start, self.plan, cut)):
                break
        for cut in _CUTS:
            if self._try(self._spliced(self.plan, self.start, 1 - cut)):
                break

    def sweep(self) -> bool:
        """Tries to put back each job, and then each operation. Returns whether any went."""
        before = len(self.moved)
        for operations in self._groups():
            if self._is_spent:
                return False
            if moved := [each for each in operations if each in self.moved]:
                self._try(self._listed(self._put_back(moved)))
        return len(self.moved) < before

    def _groups(self) -> Iterator[list[int]]:
        """The moved operations of each job that has several, and then each alone; the earliest first."""
        moved = sorted(self.moved, key=lambda operation: self.rank[self.home[operation]])
        by_job: dict[int, list[int]] = {}
        for operation in moved:
            by_job.setdefault(self.job[operation], []).append(operation)
        yield from (operations for operations in by_job.values() if len(operations) > 1)
        yield from ([operation] for operation in moved)

    def _try(self, plan: Plan | None) -> bool:
        if self._is_spent:
            return False
        self.effort_left -= _PER_TRIAL + len(self.plan) // 4
        if plan is None or len(moved := self._moved(plan)) >= len(self.moved):
            return False
        self.effort_left -= len(plan)
        problem, table = self.run.problem, plan_timetable(self.ticks, plan)
        cost = int(self.run.objective.cost(self.ticks, table))
        if cost > self.cost or plan_breaches(self.routes, plan, table, problem.jobs, problem.machines):
            return False
        self.plan, self.cost, self.moved = tuple(plan), cost, moved
        return True

    def _moved(self, plan: Plan) -> set[int]:
        """The operations that are on another machine, and the fewest that explain the order of the queues."""
        moved = {self.operation[each] for each in plan if each not in self.rank} & self.home.keys()
        for queue in self._queues(plan).values():
            known = [each for each in queue if each in self.rank]
            still = longest_rise([self.rank[each] for each in known])
            moved.update(self.operation[each] for each in known if self.rank[each] not in still)
        return moved

    def _queues(self, plan: Plan, without: Collection[int] = ()) -> Queues:
        queues: Queues = {}
        for each in plan:
            if self.has_queue[each] and self.operation[each] not in without:
                queues.setdefault(self.machine[each], []).append(each)
        return queues

    def _spliced(self, head: Plan, tail: Plan, share: float) -> Plan:
        head = head[: round(share * len(head))]
        placed = {self.operation[each] for each in head}
        return [*head, *(each for each in tail if self.operation[each] not in placed)]

    def _put_back(self, operations: Sequence[int]) -> Queues:
        """The queues, with these operations on their earlier machines where they are least out of order."""
        queues = self._queues(self.plan, without=set(operations))
        for home in (self.home[each] for each in operations if self.has_queue[self.home[each]]):
            queue, rank = queues.setdefault(self.machine[home], []), self.rank[home]
            others = (self.rank.get(each, rank) for each in queue)
            disorder = [0, *accumulate((other > rank) - (other < rank) for other in others)]
            queue.insert(disorder.index(min(disorder)), home)
        return queues

    def _listed(self, queues: Queues) -> Plan | None:
        """The plan with these queues, by a topological sort. None if they wait for each other in a circle."""
        chosen = {self.operation[each]: each for each in self.plan}
        chosen |= {self.operation[each]: each for queue in queues.values() for each in queue}
        first = self.routes.first_operation
        arcs = [(each, each + 1) for each, (job, other) in enumerate(pairwise(self.job)) if job == other]
        arcs += [(earlier, later) for earlier, later in first[self.routes.start_pairs].tolist()]
        arcs += [
            (self.operation[a], self.operation[b]) for each in queues.values() for a, b in pairwise(each)
        ]
        followers: list[list[int]] = [[] for _ in self.job]
        awaited = [0] * len(self.job)
        for earlier, later in arcs:
            followers[earlier].append(later)
            awaited[later] += 1
        listed = [operation for operation, count in enumerate(awaited) if not count]
        for operation in listed:
            for later in followers[operation]:
                awaited[later] -= 1
                if not awaited[later]:
                    listed.append(later)
        return [chosen[operation] for operation in listed] if len(listed) == len(self.job) else None
