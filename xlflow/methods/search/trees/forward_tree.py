"""The general tree: it fixes jobs from the front, for every flow and objective."""

from typing import NamedTuple, Self

import numpy as np

from xlflow.methods.search.bounds.partial_schedule import RelaxedShop, lower_bound, relax
from xlflow.methods.search.constraints.eligible_jobs import (
    Eligibility,
    eligibility_of,
    find_eligible,
    for_another_thread,
)
from xlflow.methods.search.kernel.evaluate import (
    FLOWTIME,
    JOB_WAIT,
    MACHINE_IDLE,
    MAKESPAN,
    SYNCHRONOUS,
    Shop,
    begin,
    free_at,
    place,
    run_cycle,
)
from xlflow.methods.search.kernel.jit import Array, cache_padded_copy, copy, inner, kernel
from xlflow.methods.search.trees.candidates import Candidates, add, drop, has_room
from xlflow.methods.search.trees.tree import altered
from xlflow.shop.core.constraints import Constraints

#: With more jobs a proof is out of reach, and a bound for each child costs more than it prunes.
MOST_JOBS_TO_PROVE = 30


class Nodes(NamedTuple):
    """Partial orders, with their schedules, costs and lower bounds."""

    order: Array  # [node]: the jobs placed, then the open ones
    ends: Array
    cost: Array
    bound: Array


class Guide(NamedTuple):
    """The weights of the sum that ranks children.

    Waste is the machine time so far that was not processing.
    """

    bound: float
    cost: float
    waste: float


class Scratch(NamedTuple):
    """Buffers for the schedule of one child."""

    ends: Array
    ready: Array


class ForwardTree:
    """The `Tree` for any flow and objective."""

    guides = (0,)

    def __init__(self, shop: Shop, constraints: Constraints | None = None) -> None:
        self.shop, self.relaxed, self.eligible = shop, relax(shop), eligibility_of(constraints, shop.jobs)
        self.scratch = Scratch(np.zeros(shop.machines + 1, np.int64), np.zeros(shop.machines, np.int64))
        self.bounding = shop.jobs <= MOST_JOBS_TO_PROVE
        per_child = 10 + shop.machines * (shop.steps if shop.flow == SYNCHRONOUS else 1)
        if self.bounding:
            per_child += shop.jobs * shop.machines
        self.effort = np.arange(shop.jobs, 0, -1) * per_child

    def thread_copy(self) -> Self:
        buffers = {
            name: cache_padded_copy(getattr(self.relaxed, name))
            for name in ("is_open", "opening", "alone", "by_rank")
        }
        relaxed = self.relaxed._replace(**buffers)
        scratch = Scratch(*map(cache_padded_copy, self.scratch))
        return altered(self, relaxed=relaxed, scratch=scratch, eligible=for_another_thread(self.eligible))

    @property
    def worthwhile(self) -> bool:
        """Whether a beam can either prove or, by a guide that needs no bound, find good orders."""
        return self.bounding or self._guide(0).bound == 0

    def root_bound(self) -> int:
        cost = begin(self.shop, self.scratch.ends)
        if self.shop.objective >= MACHINE_IDLE:
            return cost
        self.relaxed.is_open[:] = True
        return _bound(self.shop, self.relaxed, self.shop.available, cost)

    def roots(self, capacity: int) -> Nodes:
        nodes = Nodes(
            np.empty((capacity, self.shop.jobs), np.int16),
            np.empty((capacity, self.shop.machines + 1), np.int64),
            np.empty(capacity, np.int64),
            np.empty(capacity, np.int64),
        )
        nodes.order[0] = range(self.shop.jobs)
        nodes.cost[0] = nodes.bound[0] = begin(self.shop, nodes.ends[0])
        return nodes

    def expand(
        self, nodes: Nodes, depth: int, first: int, last: int, candidates: Candidates, guide: int
    ) -> int:
        parts, weights = (self.shop, self.relaxed, self.eligible, self.scratch), self._guide(depth + 1)
        return _expand(*parts, nodes, depth, first, last, candidates, weights, self.bounding)

    def grow(
        self, nodes: Nodes, depth: int, first: int, last: int, candidates: Candidates, children: Nodes
    ) -> None:
        _grow(self.shop, nodes, depth, first, last, candidates, children)

    def order(self, nodes: Nodes, node: int) -> Array:
        order: Array = nodes.order[node]
        return order

    def _guide(self, placed: int) -> Guide:
        """Early on, wasted machine time says most about a node; near the end, its cost does."""
        shop, share = self.shop, placed / self.shop.jobs
        if shop.objective == MAKESPAN:
            return Guide(0.0, 0.0, 1.0)
        if shop.objective >= MACHINE_IDLE:
            return Guide(0.0, 1.0, (1 - share) / shop.machines if shop.objective == JOB_WAIT else 0.0)
        if shop.objective == FLOWTIME and not np.ptp(shop.weight) and not shop.release.any():
            # Libralesso and others (2022)
            return Guide(0.0, share, float((1 - share) * placed / shop.machines * shop.weight[0]))
        # The cost so far would favour putting off every job that is heavy or urgent.
        return Guide(1.0, 0.0, 0.01 / shop.machines)


@kernel
def _bound(shop: Shop, relaxed: RelaxedShop, ready: Array, cost: int) -> int:
    return lower_bound(shop, relaxed, ready, cost)


@kernel
def _expand(
    shop: Shop,
    relaxed: RelaxedShop,
    eligible: Eligibility,
    scratch: Scratch,
    nodes: Nodes,
    depth: int,
    first: int,
    last: int,
    candidates: Candidates,
    weights: Guide,
    bounding: bool,
) -> int:
    tally = candidates.tally
    bounding = bounding and shop.objective < MACHINE_IDLE and depth + 1 < shop.jobs
    for node in range(first, last):
        if not has_room(candidates, shop.jobs):
            return node
        if nodes.bound[node] >= tally.upper_bound:
            continue
        order = nodes.order[node]
        work = _mark_open_jobs(shop, relaxed, order, depth)
        if eligible.binding:
            find_eligible(eligible, relaxed.is_open, depth)
        for slot in range(depth, shop.jobs):
            job = order[slot]
            if not eligible.may_go[job]:
                continue
            order[slot], order[depth] = order[depth], job
            copy(nodes.ends[node], scratch.ends)
            cost = place(shop, order, depth, scratch.ends, nodes.cost[node])
            cost, busy = _look_ahead(shop, order, depth + 1, scratch, cost)
            order[depth], order[slot] = order[slot], job

            bound = max(cost, nodes.bound[node])
            guide = weights.cost * cost + weights.waste * (busy - work - shop.work[job])
            if bounding and bound < tally.upper_bound and guide + weights.bound * bound < tally.cutoff:
                relaxed.is_open[job] = False
                bound = max(bound, _bound(shop, relaxed, scratch.ready, cost))
                relaxed.is_open[job] = True
            guide += weights.bound * bound
            if guide >= tally.cutoff:
                drop(candidates, bound)
            elif bound < tally.upper_bound:
                add(candidates, node, slot, bound, guide)
    return last


@inner
def _mark_open_jobs(shop: Shop, relaxed: RelaxedShop, order: Array, depth: int) -> int:
    """Fills `relaxed.is_open`, and returns the work of the jobs that are placed."""
    work = 0
    for slot in range(shop.jobs):
        relaxed.is_open[order[slot]] = slot >= depth
        if slot < depth:
            work += shop.work[order[slot]]
    return work


@inner
def _look_ahead(shop: Shop, order: Array, length: int, scratch: Scratch, cost: int) -> tuple[int, int]:
    """The least that the placed jobs will cost, and the sum of the times that machines are `ready` for more.

    A synchronous line still holds jobs. More jobs can only lengthen the cycles that empty it, so those
    bound every completion time; but more jobs can fill idle time.
    """
    ends, ready = scratch
    settled, busy = cost, 0
    for step in range(shop.steps):
        if shop.flow == SYNCHRONOUS and step > 0:
            cost = run_cycle(shop, order, length, length + step - 1, ends, cost)
        if step < shop.machines:
            is_synchronous = shop.flow == SYNCHRONOUS
            ready[step] = (
                ends[shop.machines] if is_synchronous else free_at(shop, order[length - 1], ends, step)
            )
            busy += ready[step]
    return (cost if shop.objective < MACHINE_IDLE or length == shop.jobs else settled), busy


@kernel
def _grow(
    shop: Shop, nodes: Nodes, depth: int, first: int, last: int, candidates: Candidates, children: Nodes
) -> None:
    for child in range(first, last):
        parent, slot = candidates.parent[child], candidates.move[child]
        order, ends = children.order[child], children.ends[child]
        copy(nodes.order[parent], order)
        copy(nodes.ends[parent], ends)
        order[depth], order[slot] = order[slot], order[depth]
        children.cost[child] = place(shop, order, depth, ends, nodes.cost[parent])
        children.bound[child] = candidates.bound[child]
