"""Which plans are allowed, and the allowed plan that is nearest to any list of assignments."""

from collections.abc import Iterable, Iterator, Sequence
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from itertools import groupby, pairwise, product

import numpy as np

from xlflow.shop.core.routes import Routes
from xlflow.shop.core.timetable import Timetable
from xlflow.shop.core.wording import quoted
from xlflow.shop.flexible.evaluator import Plan


def is_plan(routes: Routes, plan: Plan) -> bool:
    """Whether it has one assignment for each operation, and each job's in the order of its route."""
    if len(plan) != len(routes.job) or not all(0 <= each < len(routes.operation) for each in plan):
        return False
    operations = routes.operation[list(plan)]
    return bool((operations[routes.job[operations].argsort(kind="stable")] == np.arange(len(plan))).all())


def queue_rules(routes: Routes, assignments: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Pairs of these assignments that share a machine, where the first must go ahead of the second."""
    if not routes.has_constraints and not routes.is_running.any():
        return
    job, pairs = routes.job[routes.operation].tolist(), routes.pairs.tolist()
    levels = np.where(routes.is_running, -len(routes.rank) - 1, routes.rank[job]).tolist()
    queued = [each for each in assignments if not routes.is_wait[routes.machine[each]]]
    for _, group in groupby(sorted(queued, key=routes.machine.item), routes.machine.item):
        queue = sorted(group, key=levels.__getitem__)
        for ahead, behind in pairwise([*each] for _, each in groupby(queue, levels.__getitem__)):
            yield from product(ahead, behind)
        by_job: dict[int, list[int]] = {}
        for each in queue:
            if not routes.is_running[each]:
                by_job.setdefault(job[each], []).append(each)
        for earlier, later in pairs:
            yield from product(by_job.get(earlier, ()), by_job.get(later, ()))


def plan_breaches(
    routes: Routes, plan: Plan, table: Timetable, jobs: Sequence[str], machines: Sequence[str]
) -> list[str]:
    """The pins, precedences and running operations that a plan does not keep, in words."""
    row = {assignment: row for row, assignment in enumerate(plan)}
    name = [quoted(job) for job in jobs]
    job = routes.job[routes.operation]
    start = dict(zip(table.order.tolist(), table.start[table.first].tolist(), strict=True))
    breaches = [
        f"{name[job[behind]]} must come after {name[job[ahead]]} on {quoted(machines[routes.machine[ahead]])}"
        for ahead, behind in queue_rules(routes, plan)
        if row[ahead] > row[behind]
    ]
    breaches += [
        f"{name[later]} must not start before {name[earlier]}"
        for earlier, later in routes.start_pairs.tolist()
        if start[later] < start[earlier]
    ]
    return list(dict.fromkeys(breaches))


def nearest_plan(routes: Routes, assignments: Sequence[int]) -> tuple[int, ...]:
    """An allowed plan with these assignments, one for each operation, as near to their order as can be."""
    row = {assignment: row for row, assignment in enumerate(assignments)}
    by_operation, first = sorted(assignments), routes.first_operation
    graph: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(assignments, ()))
    for operation in np.flatnonzero(np.diff(routes.job) == 0):
        graph.add(by_operation[operation + 1], by_operation[operation])
    for earlier, later in routes.start_pairs:
        graph.add(by_operation[first[later]], by_operation[first[earlier]])
    for ahead, behind in queue_rules(routes, assignments):
        graph.add(behind, ahead)
    graph.prepare()
    plan: list[int] = []
    ready: list[int] = []
    while graph.is_active():
        for assignment in graph.get_ready():
            heappush(ready, row[assignment])
        plan.append(assignments[heappop(ready)])
        graph.done(plan[-1])
    return tuple(plan)
