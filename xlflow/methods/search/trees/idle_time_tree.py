"""A tree for flow time and for blocking makespan on large problems, with a SIMD lane for each child.

It fixes jobs from the front, and prefers those that fit the machines' ends with little idle time.
The SIMD vectors work out only the guide, in floats; a node's own numbers are exact.
Its bound is merely the cost so far, so it does not prove.
"""

from typing import NamedTuple, Self

import numpy as np

from xlflow.methods.search.constraints.eligible_jobs import (
    OPEN,
    Eligibility,
    eligibility_of,
    find_eligible_in,
)
from xlflow.methods.search.kernel.evaluate import BLOCKING, BUFFERED, FLOWTIME, MAKESPAN, Shop
from xlflow.methods.search.kernel.jit import Array, cache_padded_copy, copy, inner, kernel
from xlflow.methods.search.kernel.simd import (
    LANES,
    Vector,
    bits,
    broadcast,
    lane,
    load,
    lowest_bit,
    maximum,
    simd_rows,
)
from xlflow.methods.search.trees.candidates import Candidates, add, drop, has_room
from xlflow.methods.search.trees.forward_tree import MOST_JOBS_TO_PROVE, ForwardTree
from xlflow.shop.core.constraints import Constraints


class Nodes(NamedTuple):
    """Partial orders, with the end and the work so far of each machine."""

    position: Array  # [node, job], or OPEN
    ends: Array  # [node, machine]
    work: Array  # [node, machine]
    cost: Array  # of the jobs placed, without their weight


class OpenJobs(NamedTuple):
    """The jobs that are open in any node being expanded. Nodes of a beam have most of theirs in common."""

    is_open: Array  # [job]
    jobs: Array
    times: Array  # [group, machine, lane]
    free: Array  # [machine]: the ends of one node, counted from that of the first machine; and a 0
    ends: Array


class GuideWeights(NamedTuple):
    """The weights of idle time and work in the guide.

    The guide is the machines' time so far at these weights, plus the cost so far if that is flow time.
    """

    idle: Array  # [machine]
    work: float


def suits_idle_time_tree(shop: Shop) -> bool:
    """Whether the problem is too large to prove, and of a kind that idle time guides well."""
    if shop.jobs <= MOST_JOBS_TO_PROVE or shop.release.any() or shop.setups.any():
        return False
    if shop.objective == FLOWTIME:
        return shop.flow == BUFFERED and not np.ptp(shop.weight)
    return shop.objective == MAKESPAN and shop.flow == BLOCKING


class IdleTimeTree:
    """The `Tree` guided by idle time."""

    guides: tuple[int, ...] = (0,)

    def __init__(self, shop: Shop, constraints: Constraints | None = None) -> None:
        self.shop = shop
        self.constraints = constraints
        self.eligible = eligibility_of(constraints, shop.jobs)
        groups = -(-shop.jobs // LANES)
        self.open_jobs = OpenJobs(
            np.zeros(shop.jobs, np.bool_),
            np.zeros(shop.jobs, np.int64),
            simd_rows((groups, shop.machines), np.float32),
            cache_padded_copy(np.zeros(shop.machines + 1, np.float32)),
            cache_padded_copy(np.zeros(shop.machines, np.int64)),
        )
        self.effort = 100 + shop.jobs // 4 + (np.arange(shop.jobs, 0, -1) // LANES + 3) * 2 * shop.machines

    def thread_copy(self) -> Self:
        return type(self)(self.shop, self.constraints)

    def root_bound(self) -> int:
        return ForwardTree(self.shop).root_bound()

    def roots(self, capacity: int) -> Nodes:
        nodes = Nodes(
            np.empty((capacity, self.shop.jobs), np.int16),
            np.empty((capacity, self.shop.machines), np.int64),
            np.empty((capacity, self.shop.machines), np.int64),
            np.empty(capacity, np.int64),
        )
        nodes.position[0], nodes.ends[0], nodes.work[0], nodes.cost[0] = OPEN, self.shop.available, 0, 0
        return nodes

    def expand(
        self, nodes: Nodes, depth: int, first: int, last: int, candidates: Candidates, guide: int
    ) -> int:
        weights = self.weights(depth)
        return _expand(
            self.shop, self.eligible, self.open_jobs, nodes, depth, first, last, candidates, weights
        )

    def grow(
        self, nodes: Nodes, depth: int, first: int, last: int, candidates: Candidates, children: Nodes
    ) -> None:
        _grow(self.shop, nodes, depth, first, last, candidates, children)

    def order(self, nodes: Nodes, node: int) -> Array:
        return np.argsort(nodes.position[node])

    def weights(self, depth: int) -> GuideWeights:
        """The guide's weights at this depth.

        For flow time, machine time that is used up delays every job to come (Libralesso and others 2022).

        Work counts for little, as it must be done some time. Early in the order, idle time on the last
        machines counts for less, as they have to wait for the line to fill. The factors are fitted.
        """
        jobs, machines = self.shop.jobs, self.shop.machines
        if self.shop.flow == BLOCKING:
            return GuideWeights(np.ones(machines, np.float32), 0.0)
        delayed, tilt = (jobs - depth - 1) / machines, 0.6 - 0.8 * depth / jobs
        idle = 1.2 * delayed * (1 + tilt * np.linspace(1, -1, machines))
        return GuideWeights(idle.astype(np.float32), 0.09 * delayed)


@kernel
def _expand(
    shop: Shop,
    eligible: Eligibility,
    open_jobs: OpenJobs,
    nodes: Nodes,
    depth: int,
    first: int,
    last: int,
    candidates: Candidates,
    weights: GuideWeights,
) -> int:
    count = _gather(shop, open_jobs, nodes, first, last)
    is_blocking = shop.flow == BLOCKING
    weight = 1 if is_blocking else shop.weight[0]
    for node in range(first, last):
        if not has_room(candidates, shop.jobs):
            return node
        bound, guide = nodes.cost[node] * weight, _open_node(shop, nodes, node, open_jobs.free, weights)
        if candidates.tally.cutoff < np.inf:
            drop(candidates, bound)
        if eligible.binding:
            find_eligible_in(eligible, nodes.position[node], open_jobs.is_open, depth)
        for start in range(0, count, LANES):
            times, free = open_jobs.times[start // LANES], open_jobs.free
            guides = (
                _blocking_rises(times, free, weights) if is_blocking else _rises(times, free, weights)
            ) + guide
            passed = bits(guides < candidates.tally.cutoff) & ((1 << min(LANES, count - start)) - 1)
            while passed:
                index = lowest_bit(passed)
                passed &= passed - 1
                job = open_jobs.jobs[start + index]
                if nodes.position[node, job] == OPEN and eligible.may_go[job]:
                    if depth + 1 == shop.jobs:
                        bound = _place(shop, nodes, node, job, open_jobs.ends) * weight
                    if bound < candidates.tally.upper_bound:
                        add(candidates, node, job, bound, lane(guides, index))
    return last


@inner
def _open_node(shop: Shop, nodes: Nodes, node: int, free: Array, weights: GuideWeights) -> float:
    """Fill `free`, and return the part of the guide that the node's children share."""
    ends, work = nodes.ends[node], nodes.work[node]
    guide = 0.0 if shop.flow == BLOCKING else float(nodes.cost[node] + ends[0])
    for machine in range(shop.machines):
        free[machine] = ends[machine] - ends[0]
        guide += weights.idle[machine] * (ends[machine] - work[machine]) + weights.work * work[machine]
    return guide


@inner
def _gather(shop: Shop, open_jobs: OpenJobs, nodes: Nodes, first: int, last: int) -> int:
    is_open, count = open_jobs.is_open, 0
    for job in range(shop.jobs):
        is_open[job] = False
    for node in range(first, last):
        position = nodes.position[node]
        for job in range(len(is_open)):
            is_open[job] |= position[job] == OPEN
    for job in range(shop.jobs):
        if is_open[job]:
            open_jobs.jobs[count] = job
            copy(shop.times[job], open_jobs.times[count // LANES, :, count % LANES])
            count += 1
    return count


@inner
def _rises(times: Array, free: Array, weights: GuideWeights) -> Vector:
    """What each job adds to the guide: its completion time, and the weighted time of the machines."""
    end = rise = broadcast(0, free)
    for machine in range(len(times)):
        start = maximum(end, free[machine])
        rise = rise + (start - free[machine]) * weights.idle[machine] + load(times[machine]) * weights.work
        end = start + load(times[machine])
    return rise + end


@inner
def _blocking_rises(times: Array, free: Array, weights: GuideWeights) -> Vector:
    """What each job adds to the guide. A machine is also idle while it holds a job that it has finished."""
    leaving = rise = broadcast(0, free)
    for machine in range(len(times)):
        time = load(times[machine])
        leaving = maximum(leaving + time, free[machine + 1])
        rise = rise + (leaving - time - free[machine]) * weights.idle[machine]
    return rise


@inner
def _place(shop: Shop, nodes: Nodes, node: int, job: int, ends: Array) -> int:
    """Fill `ends` for the child of `node` that places `job`, and return the child's cost."""
    before, end = nodes.ends[node], 0
    for machine in range(shop.machines):
        end = max(end, before[machine]) + shop.times[job, machine]
        if shop.flow == BLOCKING and machine + 1 < shop.machines:
            end = max(end, before[machine + 1])
        ends[machine] = end
    return end if shop.flow == BLOCKING else int(nodes.cost[node] + end)


@kernel
def _grow(
    shop: Shop, nodes: Nodes, depth: int, first: int, last: int, candidates: Candidates, children: Nodes
) -> None:
    for child in range(first, last):
        parent, job = candidates.parent[child], candidates.move[child]
        copy(nodes.position[parent], children.position[child])
        children.position[child, job] = depth
        children.cost[child] = _place(shop, nodes, parent, job, children.ends[child])
        for machine in range(shop.machines):
            children.work[child, machine] = nodes.work[parent, machine] + shop.times[job, machine]
