"""A tree for finding orders of low flow time on large problems, with a lane for each child.

It fixes jobs from the front. The lanes work out only the guide, in floats; a node's own numbers are exact.
Its bound is merely the cost so far, so it does not prove.
"""

from typing import NamedTuple, Self

import numpy as np

from xlflow.methods.search.forward_tree import MOST_JOBS_TO_PROVE, ForwardTree
from xlflow.methods.search.jit import Array, apart, copy, inner, kernel
from xlflow.methods.search.lanes import LANES, Lanes, bits, lane, lane_rows, load, lowest_bit, maximum, spread
from xlflow.methods.search.offers import Offers, add, drop, has_room
from xlflow.methods.search.placing import BUFFERED, FLOWTIME, Shop

OPEN = -1


class Nodes(NamedTuple):
    position: Array  # [node, job], or OPEN
    ends: Array  # [node, machine]
    idle: Array  # [node, machine]
    flowtime: Array  # of the jobs placed, without their weight


class Candidates(NamedTuple):
    """The jobs that are open in any of the nodes at hand. Nodes of a beam have most of theirs in common."""

    is_open: Array  # [job]
    jobs: Array
    times: Array  # [group, machine, lane]
    free: Array  # [machine]: the ends of one node, counted from that of the first machine


class Prices(NamedTuple):
    """The guide is the flow time so far, plus the machines' time so far at these prices."""

    idle: Array  # [machine]
    work: float


def suits_flowtime_tree(shop: Shop) -> bool:
    is_plain = shop.flow == BUFFERED and not (shop.release.any() or shop.setups.any() or np.ptp(shop.weight))
    return shop.objective == FLOWTIME and is_plain and shop.jobs > MOST_JOBS_TO_PROVE


class FlowtimeTree:
    guides = (0,)

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        groups = -(-shop.jobs // LANES)
        self.candidates = Candidates(
            np.zeros(shop.jobs, np.bool_),
            np.zeros(shop.jobs, np.int16),
            lane_rows((groups, shop.machines), np.float32),
            apart(np.zeros(shop.machines, np.float32)),
        )
        self.effort = 100 + shop.jobs // 4 + (np.arange(shop.jobs, 0, -1) // LANES + 3) * 2 * shop.machines

    def twin(self) -> Self:
        return type(self)(self.shop)

    def root_bound(self) -> int:
        return ForwardTree(self.shop).root_bound()

    def roots(self, capacity: int) -> Nodes:
        nodes = Nodes(
            np.empty((capacity, self.shop.jobs), np.int16),
            np.empty((capacity, self.shop.machines), np.int64),
            np.empty((capacity, self.shop.machines), np.float32),
            np.empty(capacity, np.int64),
        )
        nodes.position[0], nodes.ends[0], nodes.idle[0], nodes.flowtime[0] = OPEN, 0, 0, 0
        return nodes

    def expand(self, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, guide: int) -> int:
        return _expand(self.shop, self.candidates, nodes, depth, first, last, offers, self._prices(depth))

    def grow(self, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, children: Nodes) -> None:
        _grow(self.shop, nodes, depth, first, last, offers, children)

    def order(self, nodes: Nodes, node: int) -> Array:
        return np.argsort(nodes.position[node])

    def _prices(self, depth: int) -> Prices:
        """Machine time that is used up delays every job to come (Libralesso and others 2022).

        Work counts for little, as it must be done some time. Early in the order, idle time on the last
        machines counts for less, as they have to wait for the line to fill. The factors are fitted.
        """
        jobs, machines = self.shop.jobs, self.shop.machines
        delayed, tilt = (jobs - depth - 1) / machines, 0.6 - 0.8 * depth / jobs
        idle = 1.2 * delayed * (1 + tilt * np.linspace(1, -1, machines))
        return Prices(idle.astype(np.float32), 0.09 * delayed)


@kernel
def _expand(
    shop: Shop, candidates: Candidates, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, prices: Prices
) -> int:
    count = _gather(shop, candidates, nodes, first, last)
    for node in range(first, last):
        if not has_room(offers, shop.jobs):
            return node
        ends, bound = nodes.ends[node], nodes.flowtime[node] * shop.weight[0]
        if bound >= offers.tally.best:
            continue
        guide = float(nodes.flowtime[node] + ends[0])
        for machine in range(shop.machines):
            candidates.free[machine] = ends[machine] - ends[0]
            idle = nodes.idle[node, machine]
            guide += prices.idle[machine] * idle + prices.work * (ends[machine] - idle)
        if offers.tally.cutoff < np.inf:
            drop(offers, bound)
        for start in range(0, count, LANES):
            guides = _rises(candidates.times[start // LANES], candidates.free, prices) + guide
            passed = bits(guides < offers.tally.cutoff) & ((1 << min(LANES, count - start)) - 1)
            while passed:
                index = lowest_bit(passed)
                passed &= passed - 1
                job = candidates.jobs[start + index]
                if nodes.position[node, job] == OPEN:
                    if depth + 1 == shop.jobs:
                        bound += _completion(shop.times[job], ends) * shop.weight[0]
                    add(offers, node, job, bound, lane(guides, index))
    return last


@inner
def _gather(shop: Shop, candidates: Candidates, nodes: Nodes, first: int, last: int) -> int:
    is_open, count = candidates.is_open, 0
    for job in range(shop.jobs):
        is_open[job] = False
    for node in range(first, last):
        position = nodes.position[node]
        for job in range(len(is_open)):
            is_open[job] |= position[job] == OPEN
    for job in range(shop.jobs):
        if is_open[job]:
            candidates.jobs[count] = job
            copy(shop.times[job], candidates.times[count // LANES, :, count % LANES])
            count += 1
    return count


@inner
def _rises(times: Array, free: Array, prices: Prices) -> Lanes:
    """What each job adds to the guide: its completion time, and the price of the machines' time."""
    end = rise = spread(0, free)
    for machine in range(len(free)):
        start = maximum(end, free[machine])
        rise = rise + (start - free[machine]) * prices.idle[machine] + load(times[machine]) * prices.work
        end = start + load(times[machine])
    return rise + end


@inner
def _completion(times: Array, ends: Array) -> int:
    end = 0
    for machine in range(len(ends)):
        end = max(end, ends[machine]) + times[machine]
    return end


@kernel
def _grow(shop: Shop, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, children: Nodes) -> None:
    for child in range(first, last):
        parent, job, end = offers.parent[child], offers.move[child], 0
        copy(nodes.position[parent], children.position[child])
        children.position[child, job] = depth
        for machine in range(shop.machines):
            idle = max(0, end - nodes.ends[parent, machine])
            children.idle[child, machine] = nodes.idle[parent, machine] + idle
            end = children.ends[child, machine] = nodes.ends[parent, machine] + idle + shop.times[job, machine]
        children.flowtime[child] = nodes.flowtime[parent] + end
