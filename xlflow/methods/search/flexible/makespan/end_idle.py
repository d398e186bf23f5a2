"""A lower bound for a line, from the least time that its bottleneck stands idle at each end.

The bottleneck's machines are idle while they wait for their first jobs, which also wait for each other at
the earlier stages. A depth-first search asks whether any first jobs keep the idle time within an allowance.
It times them as if the earlier stages had machines for all. Where a stage then holds one job too many, one of
them must follow another, and the search tries each pair. The other end is the same in reversed time.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.flexible.shop import NONE, table
from xlflow.methods.search.kernel.jit import ITERATION, Array, Record, inner, kernel, record
from xlflow.methods.search.kernel.simd import lowest_bit
from xlflow.shop.core.ticks import NEVER

#: Ever more thorough searches: how many first jobs, and after how many tries they are taken to fit.
EFFORTS = ((6, 50), (12, 200), (24, 1000))
MOST_JOBS = EFFORTS[-1][0]
#: A search that has not ended after so many iterations proves nothing.
PATIENCE = 60
#: The searches end with this share of the run.
SHARE = 0.15
MOST_BRANCHES = 4096
SEARCHING, FOUND, EXHAUSTED = range(3)


class Opening(NamedTuple):
    """The stages up to the bottleneck, and the search for its first jobs. Jobs are sorted by head."""

    state: Record
    times: Array  # [stage, job]
    counts: Array
    #: By position: the jobs in the order in which they start at the bottleneck.
    jobs: Array
    #: [stage, position]: time, earliest and latest start, and a bit for each position that it must follow.
    slots: Array
    #: By machine of the bottleneck.
    free: Array
    #: The pairs that have been put in order, and a stack of those still to try.
    path: Array
    branches: Array


class End:
    """One end of a line: the times by [stage, job] and the numbers of machines, up to the bottleneck."""

    def __init__(self, times: Array, counts: Array) -> None:
        #: The bottleneck is idle for at least so long before its first jobs.
        self.idle = 0
        #: The first jobs that were last found to keep an allowance.
        self.first_jobs = np.arange(0)
        self._by_head = times[:-1].sum(axis=0).argsort(kind="stable")
        self.opening = Opening(
            record(length=0, most_tries=0, allowed=0, count=0, tries=0, depth=0, stacked=0),
            np.ascontiguousarray(times[:, self._by_head]),
            counts.copy(),
            np.zeros(MOST_JOBS, np.int64),
            table(len(counts) * MOST_JOBS, time=0, start=0, latest=0, leaders=0).reshape(-1, MOST_JOBS),
            np.zeros(counts[-1], np.int64),
            table(EFFORTS[-1][1], stage=0, earlier=0, later=0),
            table(MOST_BRANCHES, stage=0, earlier=0, later=0, depth=0, slack=0),
        )

    def raise_idle(self, length: int, most_tries: int) -> Engine:
        """Doubles its steps up to an allowance that `length` jobs may keep, and then bisects."""
        self.opening.state.length, self.opening.state.most_tries = length, most_tries
        enough, step = NEVER, 0
        while self.idle < enough:
            allowed = min(self.idle + step, (self.idle + enough) // 2)
            if (yield from self._is_too_little(allowed)):
                self.idle, step = allowed + 1, 2 * step + 1
            else:
                enough = allowed

    def _is_too_little(self, allowed: int) -> Generator[None, None, bool]:
        state = self.opening.state
        state.allowed, state.count, self.opening.jobs[0] = allowed, 1, 0
        for _ in range(PATIENCE):
            if (outcome := search_openings(self.opening, ITERATION)) != SEARCHING:
                break
            yield
        if outcome == FOUND:
            self.first_jobs = self._by_head[self.opening.jobs[: state.count]]
        state.tries = state.depth = state.stacked = self.opening.slots["leaders"] = 0
        return outcome == EXHAUSTED


class EndIdleBound:
    """The bottleneck's work and its idle time at both ends, shared among its machines."""

    def __init__(self, run: Run, times: Array, counts: Array) -> None:
        self.run, self.jobs, stage = run, times.shape[1], bottleneck(times, counts)
        self.work, self.machines = int(times[stage].sum()), int(counts[stage])
        self.ends = (
            End(times[: stage + 1], counts[: stage + 1]),
            End(times[stage:][::-1], counts[stage:][::-1]),
        )

    def compile(self) -> None:
        search_openings(self.ends[0].opening, 0)

    def search(self) -> Engine:
        """Raises the run's lower bound, within the first `SHARE` of the run."""
        for _ in self._raise_bound():
            yield
            if 1 - self.run.share_left > SHARE:
                return

    def with_best_ends(self, order: Array) -> Array:
        """This order, but beginning and ending with the jobs that leave the bottleneck least idle."""
        first, last = (end.first_jobs for end in self.ends)
        last = last[~np.isin(last, first)]
        return np.concatenate([first, order[~np.isin(order, [*first, *last])], last[::-1]])

    def _raise_bound(self) -> Engine:
        """Each end takes at most half of the jobs, so that no idle time counts twice."""
        for length, most_tries in EFFORTS:
            for end in self.ends:
                yield from end.raise_idle(min(length, (self.jobs + 1) // 2), most_tries)
                busy = self.work + sum(each.idle for each in self.ends)
                self.run.raise_lower_bound(-(-busy // self.machines))
                yield


def bottleneck(times: Array, counts: Array) -> int:
    """The stage with the most work for a machine, counting the least time before and after it."""
    heads = times.cumsum(axis=0) - times
    tails = times.sum(axis=0) - heads - times
    return int((heads.min(axis=1) + times.sum(axis=1) / counts + tails.min(axis=1)).argmax())


@kernel
def search_openings(opening: Opening, work: int) -> int:
    """Searches on for this much work. `FOUND` means that the first jobs may keep the allowance."""
    state = opening.state
    while work > 0:
        work -= 50 + len(opening.counts) * state.count * (20 + state.count)
        state.tries += 1
        is_in_time = _schedule(opening)
        if is_in_time and (state.tries >= state.most_tries or not _branch(opening)):
            if state.count == state.length:
                return FOUND
            state.count += 1
            opening.jobs[state.count - 1] = (
                opening.jobs[state.count - 2] if _is_in_first_row(opening) else NONE
            )
        elif state.stacked:
            _take_branch(opening)
            continue
        elif not is_in_time and state.depth == 0:  # so is every job with a longer head
            state.count -= 1
        _next_jobs(opening)
        if state.count == 0:
            return EXHAUSTED
    return SEARCHING


@inner
def _is_in_first_row(opening: Opening) -> bool:
    """Whether the last job has a machine to itself. The order of such jobs is of no account."""
    return bool(opening.state.count <= len(opening.free))


@inner
def _next_jobs(opening: Opening) -> None:
    """Replaces the last job by the next that is unused. When there is none, it backtracks."""
    state, jobs = opening.state, opening.jobs
    _undo_to(opening, 0)
    state.tries = state.stacked = 0
    while state.count:
        last = state.count - 1
        jobs[last] += 1
        is_used = False
        for position in range(last):
            is_used |= jobs[position] == jobs[last]
        if jobs[last] == opening.times.shape[1]:
            state.count -= 1
        elif not is_used:
            return


@inner
def _schedule(opening: Opening) -> bool:
    """Works out the earliest starts. Returns whether the bottleneck's idle time is within the allowance."""
    state, slots, free = opening.state, opening.slots, opening.free
    for stage in range(len(slots)):
        for position in range(state.count):
            slot, before = slots[stage, position], slots[stage - 1, position]
            slot.start = before.start + before.time if stage else 0
            slot.time = opening.times[stage, opening.jobs[position]]
        _follow_leaders(slots[stage, : state.count])
    for machine in range(len(free)):
        free[machine] = 0
    spare, last_start = state.allowed, 0
    for position in range(state.count):
        slot, first = slots[len(slots) - 1, position], 0
        for machine in range(len(free)):
            first = machine if free[machine] < free[first] else first
        start = max(slot.start, free[first], last_start if position >= len(free) else 0)
        spare -= start - free[first]
        slot.latest, free[first], last_start = start + spare, start + slot.time, max(last_start, start)
    return bool(spare >= 0)


@inner
def _follow_leaders(slots: Array) -> None:
    """Delays each start at one stage until its leaders have ended."""
    has_changed = True
    while has_changed:
        has_changed = False
        for position in range(len(slots)):
            slot = slots[position]
            leaders = slot.leaders
            while leaders:
                leader, leaders = slots[lowest_bit(leaders)], leaders & (leaders - 1)
                if slot.start < leader.start + leader.time:
                    slot.start, has_changed = leader.start + leader.time, True


@inner
def _hasten_leaders(slots: Array) -> None:
    """Brings each latest start at one stage forward, so that its followers can keep theirs."""
    for position in range(len(slots) - 1, -1, -1):
        slot = slots[position]
        leaders = slot.leaders
        while leaders:
            leader, leaders = slots[lowest_bit(leaders)], leaders & (leaders - 1)
            leader.latest = min(leader.latest, slot.latest - leader.time)


@inner
def _branch(opening: Opening) -> bool:
    """Stacks the ways out of the tightest conflict. Returns False if there is no conflict, or no room."""
    state, slots = opening.state, opening.slots
    least, tightest, members = NEVER, 0, 0
    for stage in range(len(slots) - 2, -1, -1):
        here = slots[stage, : state.count]
        for position in range(state.count):
            here[position].latest = slots[stage + 1, position].latest - here[position].time
        _hasten_leaders(here)
        for position in range(state.count):
            conflict, slack = _conflict(here, here[position].start, opening.counts[stage])
            if conflict and slack < least:
                least, tightest, members = slack, stage, conflict
    if members == 0 or state.stacked + state.count**2 > len(opening.branches):
        return False
    _stack_pairs(opening, tightest, members)
    return True


@inner
def _conflict(slots: Array, time: int, machines: int) -> tuple[int, int]:
    """Bits for one position too many that are at work at this time, or 0; and the most slack of a pair."""
    members, count, first_end, last_start, slack = 0, 0, NEVER, -NEVER, -NEVER
    for position in range(len(slots)):
        slot = slots[position]
        end = slot.start + slot.time
        if slot.start <= time < end:
            members, count = members | 1 << position, count + 1
            slack = max(slack, slot.latest - first_end, last_start - end)
            first_end, last_start = min(first_end, end), max(last_start, slot.latest)
            if count > machines:
                return members, slack
    return 0, 0


@inner
def _stack_pairs(opening: Opening, stage: int, members: int) -> None:
    """Stacks each pair of which one has time to follow the other, with the most slack on top."""
    state, slots, branches = opening.state, opening.slots[stage], opening.branches
    bottom = state.stacked
    for pair in range(state.count**2):
        earlier, later = divmod(pair, state.count)
        slack = slots[later].latest - slots[earlier].start - slots[earlier].time
        if earlier != later and members >> earlier & members >> later & 1 and slack >= 0:
            place = state.stacked
            while place > bottom and branches[place - 1].slack > slack:
                branches[place] = branches[place - 1]
                place -= 1
            branch = branches[place]
            branch.stage, branch.earlier, branch.later = stage, earlier, later
            branch.depth, branch.slack = state.depth, slack
            state.stacked += 1


@inner
def _take_branch(opening: Opening) -> None:
    state = opening.state
    state.stacked -= 1
    branch = opening.branches[state.stacked]
    _undo_to(opening, branch.depth)
    pair = opening.path[state.depth]
    pair.stage, pair.earlier, pair.later = branch.stage, branch.earlier, branch.later
    opening.slots[pair.stage, pair.later].leaders |= 1 << pair.earlier
    state.depth += 1


@inner
def _undo_to(opening: Opening, depth: int) -> None:
    while opening.state.depth > depth:
        opening.state.depth -= 1
        pair = opening.path[opening.state.depth]
        opening.slots[pair.stage, pair.later].leaders &= ~(1 << pair.earlier)
