"""Lower bounds on every plan, from the work that only a certain group of machines can do.

An operation's *head* is its earliest start, and its *tail* the least time that its job needs afterwards.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import accumulate

import numpy as np

from xlflow.methods.search.flexible.clocks import own_time
from xlflow.methods.search.flexible.evaluate import Timing
from xlflow.methods.search.flexible.relaxation import Relaxation
from xlflow.methods.search.flexible.shop import NONE, Shop, table
from xlflow.methods.search.kernel.evaluate import FLOWTIME, LATE_JOBS, MAKESPAN, MAX_LATENESS, SETUP_TIME
from xlflow.methods.search.kernel.jit import Array, inner, kernel
from xlflow.shop.core.ticks import NEVER

#: Besides the pools, so many sets of alternative machines are tried as groups.
MOST_GROUPS = 60
MOST_WEIGHT_LEVELS = 4


def group_bounds(shop: Shop, timing: Timing, relaxation: Relaxation, root_bound: int) -> Iterator[int]:
    """A bound for each group of machines. The other arguments are as the tree's root left them."""
    if shop.objective == SETUP_TIME:
        return
    for machines, operations in _groups(shop, timing, relaxation):
        group = _Group(shop, relaxation, machines, timing.queues["free"][machines], operations)
        if shop.objective in (MAKESPAN, MAX_LATENESS):
            yield from group.latest_ends()
        elif shop.objective == LATE_JOBS:
            yield root_bound + group.further_late_jobs()
        else:
            yield root_bound + group.further_delay()


def _groups(shop: Shop, timing: Timing, relaxation: Relaxation) -> Iterator[tuple[Array, Array]]:
    """Sets of machines, each with the operations that are left and can go nowhere else."""
    pool = np.where(timing.slots["machine"] == NONE, relaxation.operations["pool"], NONE)
    for index in np.unique(pool[pool != NONE]):
        first, end = relaxation.pools[["first", "end"]][index]
        yield relaxation.members[first:end], np.flatnonzero(pool == index)
    machine, first = shop.assignments["machine"], shop.operations["first"]
    is_part = shop.operations["end"] - first < (relaxation.pools["end"] - relaxation.pools["first"])[pool]
    work: dict[tuple[int, ...], int] = {}
    for begin, end, time in shop.operations[["first", "end", "time"]][is_part & (pool != NONE)].tolist():
        able = tuple(machine[begin:end].tolist())
        work[able] = work.get(able, 0) + time
    for able in sorted(work, key=lambda able: -work[able] / len(able))[:MOST_GROUPS]:
        is_inside = np.logical_and.reduceat(np.isin(machine, able), first)
        yield np.array(able), np.flatnonzero(is_inside & (pool != NONE))


class _Group:
    """Some machines, and the operations that they must do between them."""

    def __init__(self, shop: Shop, relaxation: Relaxation, machines: Array, free: Array, rows: Array) -> None:
        self.shop, self.machines, self.free, self.completion = shop, machines, free, relaxation.completion
        operations = shop.operations[rows]
        self.job, self.time, self.tail = operations["job"], operations["time"], operations["tail"]
        self.head = relaxation.operations["head"][rows]

    def latest_ends(self) -> Iterator[int]:
        """Bounds on makespan, or on lateness, for which a due date counts as a negative tail."""
        due = self.shop.jobs["due"][self.job] * (self.shop.objective == MAX_LATENESS)
        head, time, tail = (each[due != NEVER] for each in (self.head, self.time, self.tail - due))
        if len(time):
            longest_first = np.argsort(-tail)
            yield int((self._ends(time[longest_first]) + tail[longest_first]).max())
            yield _evenly_spread(head, int(time.sum()), tail, self.free)
            if len(self.machines) == 1:
                yield _preemptive_end(head, time, tail)

    def further_delay(self) -> int:
        """How much more tardiness or flow time there is than if each job had the shop to itself.

        The k-th job to leave needs at least the k shortest works, and at best has the k-th deadline.
        Weights are taken in layers: each adds its height for all the jobs that reach it.
        """
        weight, work, deadline = self._jobs()
        levels = np.unique(weight)
        levels = levels[:: -(-len(levels) // MOST_WEIGHT_LEVELS)]
        total = 0
        for level, height in zip(levels, np.diff(levels, prepend=0), strict=True):
            works, deadlines = work[weight >= level], deadline[weight >= level]
            matched = np.maximum(self._ends(np.sort(works)) - deadlines, 0).sum()
            total += int(height * max(matched, (self._ends(works) - deadlines).max()))
        return total

    def further_late_jobs(self) -> int:
        """The least weight of the jobs that could be on time alone, but not all together."""
        weight, work, deadline = self._jobs()
        on_time = np.searchsorted(self._ends(np.sort(work)), deadline, side="right")
        count = (np.arange(1, len(work) + 1) - on_time).max(initial=int((self._ends(work) > deadline).any()))
        return int(np.sort(weight)[:count].sum())

    def _jobs(self) -> tuple[Array, Array, Array]:
        """Each job's weight, its work here, and when that must end to cost nothing more; soonest first."""
        jobs, first = np.unique(self.job, return_index=True)
        due, alone = self.shop.jobs["due"][jobs], self.completion[jobs]
        target = alone if self.shop.objective == FLOWTIME else np.maximum(due, alone)
        if self.shop.objective == LATE_JOBS:
            target = np.where(alone > due, NEVER, due)
        deadline = target - np.minimum.reduceat(self.tail, first)
        order = deadline.argsort()
        return (
            self.shop.jobs["weight"][jobs][order],
            np.add.reduceat(self.time, first)[order],
            deadline[order],
        )

    def _ends(self, works: Array) -> Array:
        """When each work could end, if the machines shared them one after the other."""
        ends = works.cumsum()
        members = table(len(self.free), machine=self.machines, begin=np.maximum(self.free, self.head.min()))
        work_to_ends(self.shop.machines, self.shop.periods, members, ends)
        return ends


def compile_bounds(shop: Shop) -> None:
    work_to_ends(shop.machines, shop.periods, table(1, machine=0, begin=0), np.zeros(0, np.int64))


def _evenly_spread(head: Array, work: int, tail: Array, free: Array) -> int:
    """Each machine that is used waits for one head and is followed by one tail. All end together at best."""
    used = min(len(head), len(free))
    idle = np.maximum(np.sort(head)[:used], np.sort(free)[:used]) + np.sort(tail)[:used]
    totals: list[int] = list(accumulate(idle.tolist()))
    return min(-(-(work + total) // count) for count, total in enumerate(totals, 1))


def _preemptive_end(head: Array, time: Array, tail: Array) -> int:
    """Jackson's schedule of one machine: always work on the longest tail, and interrupt for a longer."""
    waiting: list[tuple[int, int]] = []
    now, latest = 0, -NEVER
    for arrives, work, after in [*sorted(np.column_stack([head, time, tail]).tolist()), (NEVER, 0, 0)]:
        while waiting and now < arrives:
            urgency, left = heappop(waiting)
            if now + left > arrives:
                heappush(waiting, (urgency, now + left - arrives))
            else:
                latest = max(latest, now + left - urgency)
            now += left
        now = arrives
        heappush(waiting, (-after, work))
    return int(latest)


@kernel
def work_to_ends(machines: Array, periods: Array, members: Array, works: Array) -> None:
    """Replaces each of these rising amounts by the time at which the members have been at work that long."""
    short = 0
    for index in range(len(works)):
        step, is_growing = 1, True
        while step:
            if _capacity(machines, periods, members, short + step) < works[index]:
                short += step
            else:
                is_growing = False
            step = step * 2 if is_growing else step // 2
        works[index] = short + 1


@inner
def _capacity(machines: Array, periods: Array, members: Array, time: int) -> int:
    total = 0
    for index in range(len(members)):
        machine, begin = machines[members[index].machine], members[index].begin
        total += own_time(machine, periods, max(time, begin)) - own_time(machine, periods, begin)
    return total
