"""A lower bound on every way to complete a partial schedule, cheap enough for each node of a tree.

A *pool* is a set of machines that share work, directly or not: a stage of a line, or a job shop's machine.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.flexible.evaluate import Timing, arrival, cost_of, run_times
from xlflow.methods.search.flexible.shop import NONE, Shop, table
from xlflow.methods.search.kernel.evaluate import MAKESPAN, MAX_LATENESS, SETUP_TIME
from xlflow.methods.search.kernel.jit import Array, Record, inner
from xlflow.shop.core.ticks import NEVER


class Relaxation(NamedTuple):
    """The pools, and what the last bound found out about the operations that are left."""

    #: By operation: its pool, or `NONE` if a wait can do it; and its earliest start.
    operations: Array
    pools: Array
    #: The machines, pool by pool.
    members: Array
    #: By pool and kind: the least changeover to it, and how much less an unused machine may need.
    entries: Array
    #: By job, at the earliest.
    completion: Array


def relax(shop: Shop) -> Relaxation:
    machine, first = shop.assignments["machine"], shop.operations["first"]
    may_wait = np.maximum.reduceat(shop.machines["is_wait"][machine], first) > 0
    pool = _pool_of_each_machine(shop, may_wait)
    count, members = pool.max() + 1, pool.argsort(kind="stable")
    edges = np.searchsorted(pool[members], np.arange(count + 1))
    operations = table(len(first), pool=np.where(may_wait, NONE, pool[machine[first]]), head=0)
    pools = table(count, first=edges[:-1], end=edges[1:], head=0, work=0, setups=0, tail=0)
    return Relaxation(operations, pools, members, _entries(shop, pool), np.zeros(len(shop.jobs), np.int64))


def _pool_of_each_machine(shop: Shop, may_wait: Array) -> Array:
    machine, operation = shop.assignments["machine"], shop.assignments["operation"]
    pool = np.arange(len(shop.machines))
    links = machine * len(pool) + machine[shop.operations["first"][operation]]
    for link in np.unique(links[~may_wait[operation]]).tolist():
        pool[pool == pool[link // len(pool)]] = pool[link % len(pool)]
    return np.unique(pool, return_inverse=True)[1]


def _entries(shop: Shop, pool: Array) -> Array:
    kinds = shop.changeovers.shape[2]
    change, initial = np.full((2, pool.max() + 1, kinds), NEVER)
    can_do = np.zeros((len(pool), kinds), bool)
    can_do[shop.assignments["machine"], shop.assignments["kind"]] = True
    for machine, matrix in enumerate(shop.changeovers):
        used = np.flatnonzero(can_do[machine])
        between = matrix[np.ix_(used, used)]
        np.fill_diagonal(between, NEVER)
        np.minimum.at(change[pool[machine]], used, between.min(axis=0, initial=NEVER))
        np.minimum.at(initial[pool[machine]], used, matrix[NONE, used])
    change = np.where(change == NEVER, initial, change).ravel()
    entries = table(len(change), change=change, saving=np.maximum(change - initial.ravel(), 0), is_needed=0)
    return entries.reshape(-1, kinds)


@inner
def lower_bound(shop: Shop, relaxation: Relaxation, timing: Timing, now: int, setups: int) -> int:
    """The least cost if nothing more starts before `now`. `setups` is their total so far."""
    pools = relaxation.pools
    for index in range(len(pools)):
        pool = pools[index]
        pool.head, pool.work, pool.setups, pool.tail = NEVER, 0, 0, NEVER
    for job in range(len(shop.jobs)):
        relaxation.completion[job] = _run_alone(shop, relaxation, timing, shop.jobs[job], now)
    bound = -NEVER
    for index in range(len(pools)):
        pool = pools[index]
        if pool.work == 0:
            continue
        members = relaxation.members[pool.first : pool.end]
        pool.setups += _least_changeovers(relaxation.entries[index], members, timing.queues)
        setups += pool.setups
        if shop.objective == MAKESPAN or shop.objective == MAX_LATENESS:
            end = _shared_end(members, timing.queues, pool.head, pool.work)
            if pool.setups:
                end = max(end, _shared_end(members, timing.queues, 0, pool.work + pool.setups))
            bound = max(bound, end + pool.tail)
    if shop.objective == SETUP_TIME:
        return setups
    return max(bound, cost_of(shop.objective, shop.jobs, relaxation.completion, setups))


@inner
def _run_alone(shop: Shop, relaxation: Relaxation, timing: Timing, job: Record, now: int) -> int:
    """A job's completion if it had the rest of the shop to itself. Adds its work to the pools."""
    operation = job.first
    while operation < job.end and timing.slots[operation].machine != NONE:
        operation += 1
    if operation == job.end:
        return int(timing.slots[operation - 1].end)
    ready, due = max(now, arrival(shop, timing.slots, operation)), job.due
    for each in range(operation, job.end):
        left, found = shop.operations[each], relaxation.operations[each]
        found.head, ready = _soonest(shop, timing.queues, left, ready)
        if found.pool != NONE:
            pool = relaxation.pools[found.pool]
            pool.head = min(pool.head, found.head)
            pool.tail = min(pool.tail, left.tail - (due if shop.objective == MAX_LATENESS else 0))
            pool.work += left.time
            pool.setups += left.setup
            relaxation.entries[found.pool, job.kind].is_needed = True
    return ready


@inner
def _soonest(shop: Shop, queues: Array, operation: Record, ready: int) -> tuple[int, int]:
    """The least start and the least end on any machine. A detour may save the changeover, so none counts."""
    least_start = least_end = NEVER
    for row in range(operation.first, operation.end):
        assignment = shop.assignments[row]
        start, end, _ = run_times(shop, queues[assignment.machine], assignment, ready, assignment.setup)
        least_start, least_end = min(least_start, start), min(least_end, end)
    return least_start, least_end


@inner
def _least_changeovers(entries: Array, members: Array, queues: Array) -> int:
    """Some machine must change to each kind that is needed, unless one is set up for it."""
    unused = total = saving = 0
    for machine in members:
        if queues[machine].kind == NONE:
            unused += 1
        else:
            entries[queues[machine].kind].is_needed = False
    for kind in range(len(entries)):
        entry = entries[kind]
        if entry.is_needed:
            total, saving, entry.is_needed = total + entry.change, max(saving, entry.saving), False
    return max(0, total - unused * saving)


@inner
def _shared_end(members: Array, queues: Array, head: int, work: int) -> int:
    """When these machines could end this work, if it could be split freely and began at `head`."""
    end = NEVER
    while True:
        total, count = work, 0
        for machine in members:
            begin = max(head, queues[machine].free)
            if begin < end:
                total, count = total + begin, count + 1
        level = (total + count - 1) // count
        if level >= end:
            return end
        end = level
