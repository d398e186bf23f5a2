"""The kernels that make one level of the subset search from the level before."""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.constraints.eligible_jobs import may_follow
from xlflow.methods.search.kernel.jit import (
    ITERATION,
    Array,
    Record,
    cache_padded_copy,
    copy,
    inner,
    kernel,
    record,
)
from xlflow.methods.search.kernel.simd import LANES, count_bits, lowest_bit
from xlflow.methods.search.subsets.pareto_front import Front, empty_front, is_dominated, join
from xlflow.methods.search.subsets.small_shop import LARGEST, SmallShop, run_next, weight_at
from xlflow.methods.search.subsets.subset_bounds import BoundTable, least_rest

#: The most children of one set that are compared. Any more are dropped, for lack of width.
MOST_CANDIDATES = 2**15
#: The most that a child is compared with. They have the lowest bounds, so the others would add little.
_MOST_IN_FRONT = 1024
_RANKS = 1024


class Level(NamedTuple):
    """The nodes of one depth. Those with the same set of jobs lie together."""

    placed: Array  # as bits
    order: Array
    ready: Array  # [node, machine]
    cost: Array
    bound: Array  # in parts of a tick


class Workspace(NamedTuple):
    """One thread's buffers. In `at`:

    limit: a child whose bound is above it is pruned.
    cutoff: a child whose bound reaches it is dropped, for lack of width.
    dropped_bound: the least bound of any child dropped.
    count: how many nodes are `made`.
    """

    made: Level
    ready: Array  # [candidate, machine]
    candidates: Array  # [candidate]: parent, job, cost, bound and the next candidate of its rank
    first_of_rank: Array
    shortest: Array  # [machine]: the least time of an open job
    front: Front
    at: Record


PARENT, JOB, COST, BOUND, NEXT = range(5)


def empty_level(shop: SmallShop, capacity: int) -> Level:
    return Level(
        np.empty(capacity, np.int32),
        np.empty((capacity, shop.jobs), np.int8),
        np.empty((capacity, shop.machines), np.int32),
        np.empty(capacity, np.int32),
        np.empty(capacity, np.int32),
    )


def empty_workspace(shop: SmallShop) -> Workspace:
    return Workspace(
        empty_level(shop, 2 * MOST_CANDIDATES),
        np.empty((MOST_CANDIDATES + 1, shop.machines), np.int32),
        np.empty((MOST_CANDIDATES, 5), np.int32),
        np.empty(_RANKS, np.int64),
        cache_padded_copy(np.zeros(shop.machines, np.int64)),
        empty_front(shop.machines, _MOST_IN_FRONT),
        record(limit=0, cutoff=0, dropped_bound=0, count=0, effort=0),
    )


@kernel
def index_sets(shop: SmallShop, level: Level, first_node: Array, is_next: Array) -> None:
    """Note where each set's nodes begin, and mark the sets with one job more."""
    for node in range(len(level.placed)):
        placed = level.placed[node]
        if node == 0 or placed != level.placed[node - 1]:
            first_node[placed] = node
            for job in range(shop.jobs):
                if not placed >> job & 1 and may_follow(shop.masks, placed, job):
                    is_next[placed | 1 << job] = True


@kernel
def extend(
    shop: SmallShop, table: BoundTable, parents: Level, first_node: Array, sets: Array, space: Workspace
) -> int:
    """Make the nodes of some of the `sets`, from the first on. Returns how many sets are done."""
    at = space.at
    at.count, at.effort, at.dropped_bound = 0, 0, LARGEST
    for done in range(len(sets)):
        if at.effort > 2 * ITERATION or at.count > MOST_CANDIDATES:
            return done
        placed = untried = int(sets[done])
        open_weight = _measure_open_jobs(shop, placed, space)
        candidates = 0
        room = at.count + MOST_CANDIDATES
        while untried:
            job = lowest_bit(untried)
            untried &= untried - 1
            candidates = _add_candidates(
                shop, table, parents, first_node, placed, job, space, candidates, room - at.count
            )
            # With setups, only candidates that end with the same job are compared.
            if candidates and (shop.has_setups or not untried):
                _keep_undominated(parents, placed, open_weight, space, candidates)
                candidates = 0
    return len(sets)


@inner
def _measure_open_jobs(shop: SmallShop, placed: int, space: Workspace) -> int:
    """Fill `space.shortest`, and return what a delay of the open jobs can cost for each tick."""
    untried, weight = (1 << shop.jobs) - 1 - placed, 0
    for machine in range(shop.machines):
        space.shortest[machine] = LARGEST if untried and not shop.has_setups else -LARGEST
    while untried:
        job = lowest_bit(untried)
        untried &= untried - 1
        weight += shop.weight[job]
        for machine in range(shop.machines):
            space.shortest[machine] = min(space.shortest[machine], shop.times[job, machine])
    space.at.effort += 20 * shop.jobs
    return weight


@inner
def _add_candidates(
    shop: SmallShop,
    table: BoundTable,
    parents: Level,
    first_node: Array,
    placed: int,
    job: int,
    space: Workspace,
    candidates: int,
    room: int,
) -> int:
    """Add the children that end with `job` and pass their bounds. Returns the new number of candidates."""
    at, position, parent_set = space.at, count_bits(placed) - 1, placed ^ 1 << job
    if not may_follow(shop.masks, parent_set, job):
        return candidates
    parent = first_node[parent_set]  # left from another level, if this one lacks the set
    while parent < len(parents.placed) and parents.placed[parent] == parent_set:
        ready = space.ready[candidates]
        before = parents.order[parent, position - 1] if position else shop.jobs
        late = run_next(shop, parents.ready[parent], before, job, ready) - shop.due[job]
        cost = parents.cost[parent] + weight_at(shop, position, job) * max(late, 0)
        for machine in range(1, shop.machines):  # being free before any job can arrive is worth nothing
            ready[machine] = max(ready[machine], ready[machine - 1] + space.shortest[machine - 1])
        bound = cost * shop.parts + least_rest(shop, table, placed, job, ready)
        if bound <= at.limit:
            if bound >= at.cutoff or candidates == room:
                at.dropped_bound = min(at.dropped_bound, bound)
            else:
                entry = space.candidates[candidates]
                entry[PARENT], entry[JOB], entry[COST], entry[BOUND] = parent, job, cost, bound
                candidates += 1
        at.effort += 5 * shop.machines
        parent += 1
    return candidates


@inner
def _keep_undominated(
    parents: Level, placed: int, open_weight: int, space: Workspace, candidates: int
) -> None:
    """Makes a node of each candidate that no other dominates.

    A node's bound is no higher than that of one it dominates, so the lowest bounds are taken first.
    """
    size = 0
    for rank in range(_rank_by_bound(space, candidates)):
        number = space.first_of_rank[rank]
        while number >= 0:
            entry, ready = space.candidates[number], space.ready[number]
            if not is_dominated(space.front, size, ready, entry[COST], open_weight):
                _make(parents, placed, entry, ready, space)
                if size < _MOST_IN_FRONT:
                    join(space.front, size, ready, entry[COST])
                    size += 1
            space.at.effort += (size + LANES) * len(ready) // 16
            number = entry[NEXT]


@inner
def _rank_by_bound(space: Workspace, candidates: int) -> int:
    """Sort the candidates roughly, into a linked list for each range of bounds. Returns how many lists."""
    lowest, highest, ranks = LARGEST, 0, min(_RANKS, 4 * candidates)
    for number in range(candidates):
        lowest, highest = (
            min(lowest, space.candidates[number, BOUND]),
            max(highest, space.candidates[number, BOUND]),
        )
    for rank in range(ranks):
        space.first_of_rank[rank] = -1
    scale = ranks / (highest - lowest + 1)
    for number in range(candidates):
        rank = int((space.candidates[number, BOUND] - lowest) * scale)
        space.candidates[number, NEXT], space.first_of_rank[rank] = (space.first_of_rank[rank], number)
    return ranks


@inner
def _make(parents: Level, placed: int, entry: Array, ready: Array, space: Workspace) -> None:
    made, node = space.made, space.at.count
    copy(parents.order[entry[PARENT]], made.order[node])
    copy(ready, made.ready[node])
    made.order[node, count_bits(placed) - 1] = entry[JOB]
    made.placed[node], made.cost[node], made.bound[node] = placed, entry[COST], entry[BOUND]
    space.at.count += 1
