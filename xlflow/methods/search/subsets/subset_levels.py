"""The kernels that make one level of the subset search from the level before."""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.constraints.eligible_jobs import may_follow
from xlflow.methods.search.kernel.jit import ITERATION, Array, Record, apart, copy, inner, kernel, record
from xlflow.methods.search.kernel.simd import LANES, count_bits, lowest_bit
from xlflow.methods.search.subsets.pareto_front import Front, empty_front, is_dominated, join
from xlflow.methods.search.subsets.small_shop import LARGEST, SmallShop, run_next, weight_at
from xlflow.methods.search.subsets.subset_bounds import Table, least_rest

#: The most children of one set that are compared. Any more are dropped, for lack of width.
MOST_RIVALS = 2**15
#: The most that a child is compared with. They have the lowest bounds, so the others would add little.
_MOST_IN_FRONT = 1024
_RANKS = 1024


class Level(NamedTuple):
    """Nodes with the same set lie together."""

    placed: Array  # as bits
    order: Array
    ready: Array  # [node, machine]
    cost: Array
    bound: Array  # in parts of a tick


class Workbench(NamedTuple):
    """One thread's buffers. In `at`:

    limit: a child whose bound is above it is pruned.
    cutoff: a child whose bound reaches it is dropped, for lack of width.
    floor: the least bound of any child dropped.
    count: how many nodes are `made`.
    """

    made: Level
    ready: Array  # [rival, machine]
    rivals: Array  # [rival]: parent, job, cost, bound and the next rival of its rank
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


def empty_workbench(shop: SmallShop) -> Workbench:
    return Workbench(
        empty_level(shop, 2 * MOST_RIVALS),
        np.empty((MOST_RIVALS + 1, shop.machines), np.int32),
        np.empty((MOST_RIVALS, 5), np.int32),
        np.empty(_RANKS, np.int64),
        apart(np.zeros(shop.machines, np.int64)),
        empty_front(shop.machines, _MOST_IN_FRONT),
        record(limit=0, cutoff=0, floor=0, count=0, effort=0),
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
    shop: SmallShop, table: Table, parents: Level, first_node: Array, sets: Array, bench: Workbench
) -> int:
    """Make the nodes of some of the `sets`, from the first on. Returns how many sets are done."""
    at = bench.at
    at.count, at.effort, at.floor = 0, 0, LARGEST
    for done in range(len(sets)):
        if at.effort > 2 * ITERATION or at.count > MOST_RIVALS:
            return done
        placed = untried = int(sets[done])
        open_weight, rivals, room = _survey_open_jobs(shop, placed, bench), 0, at.count + MOST_RIVALS
        while untried:
            job = lowest_bit(untried)
            untried &= untried - 1
            rivals = _add_rivals(
                shop, table, parents, first_node, placed, job, bench, rivals, room - at.count
            )
            if rivals and (shop.has_setups or not untried):  # with setups, rivals end with the same job
                _keep_undominated(parents, placed, open_weight, bench, rivals)
                rivals = 0
    return len(sets)


@inner
def _survey_open_jobs(shop: SmallShop, placed: int, bench: Workbench) -> int:
    """Fill `bench.shortest`, and return what a delay of the open jobs can cost for each tick."""
    untried, weight = (1 << shop.jobs) - 1 - placed, 0
    for machine in range(shop.machines):
        bench.shortest[machine] = LARGEST if untried and not shop.has_setups else -LARGEST
    while untried:
        job = lowest_bit(untried)
        untried &= untried - 1
        weight += shop.weight[job]
        for machine in range(shop.machines):
            bench.shortest[machine] = min(bench.shortest[machine], shop.times[job, machine])
    bench.at.effort += 20 * shop.jobs
    return weight


@inner
def _add_rivals(
    shop: SmallShop,
    table: Table,
    parents: Level,
    first_node: Array,
    placed: int,
    job: int,
    bench: Workbench,
    rivals: int,
    room: int,
) -> int:
    """Add the children that end with `job` and pass their bounds. Returns the new number of rivals."""
    at, position, parent_set = bench.at, count_bits(placed) - 1, placed ^ 1 << job
    if not may_follow(shop.masks, parent_set, job):
        return rivals
    parent = first_node[parent_set]  # left from another level, if this one lacks the set
    while parent < len(parents.placed) and parents.placed[parent] == parent_set:
        ready, before = bench.ready[rivals], parents.order[parent, position - 1] if position else shop.jobs
        late = run_next(shop, parents.ready[parent], before, job, ready) - shop.due[job]
        cost = parents.cost[parent] + weight_at(shop, position, job) * max(late, 0)
        for machine in range(1, shop.machines):  # being free before any job can arrive is worth nothing
            ready[machine] = max(ready[machine], ready[machine - 1] + bench.shortest[machine - 1])
        bound = cost * shop.parts + least_rest(shop, table, placed, job, ready)
        if bound <= at.limit:
            if bound >= at.cutoff or rivals == room:
                at.floor = min(at.floor, bound)
            else:
                rival = bench.rivals[rivals]
                rival[PARENT], rival[JOB], rival[COST], rival[BOUND] = parent, job, cost, bound
                rivals += 1
        at.effort += 5 * shop.machines
        parent += 1
    return rivals


@inner
def _keep_undominated(parents: Level, placed: int, open_weight: int, bench: Workbench, rivals: int) -> None:
    """A node's bound is no higher than that of one it dominates, so the lowest bounds are taken first."""
    size = 0
    for rank in range(_rank_by_bound(bench, rivals)):
        number = bench.first_of_rank[rank]
        while number >= 0:
            rival, ready = bench.rivals[number], bench.ready[number]
            if not is_dominated(bench.front, size, ready, rival[COST], open_weight):
                _make(parents, placed, rival, ready, bench)
                if size < _MOST_IN_FRONT:
                    join(bench.front, size, ready, rival[COST])
                    size += 1
            bench.at.effort += (size + LANES) * len(ready) // 16
            number = rival[NEXT]


@inner
def _rank_by_bound(bench: Workbench, rivals: int) -> int:
    """Sort the rivals roughly, into a linked list for each range of bounds. Returns how many lists."""
    lowest, highest, ranks = LARGEST, 0, min(_RANKS, 4 * rivals)
    for number in range(rivals):
        lowest, highest = min(lowest, bench.rivals[number, BOUND]), max(highest, bench.rivals[number, BOUND])
    for rank in range(ranks):
        bench.first_of_rank[rank] = -1
    scale = ranks / (highest - lowest + 1)
    for number in range(rivals):
        rank = int((bench.rivals[number, BOUND] - lowest) * scale)
        bench.rivals[number, NEXT], bench.first_of_rank[rank] = bench.first_of_rank[rank], number
    return ranks


@inner
def _make(parents: Level, placed: int, rival: Array, ready: Array, bench: Workbench) -> None:
    made, node = bench.made, bench.at.count
    copy(parents.order[rival[PARENT]], made.order[node])
    copy(ready, made.ready[node])
    made.order[node, count_bits(placed) - 1] = rival[JOB]
    made.placed[node], made.cost[node], made.bound[node] = placed, rival[COST], rival[BOUND]
    bench.at.count += 1
