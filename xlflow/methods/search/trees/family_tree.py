"""The tree for setup time. It fixes jobs from the front, bounded by the path through the families left.

Free jobs of one family that no precedence binds are interchangeable, so they are taken in their listed order.
"""

from typing import NamedTuple, Self

import numpy as np

from xlflow.methods.search.bounds.changeovers import EFFORT, Changeovers, changeovers, least_length
from xlflow.methods.search.constraints.eligible_jobs import (
    OPEN,
    Eligibility,
    eligibility_of,
    find_eligible,
    for_another_thread,
)
from xlflow.methods.search.constraints.free_jobs import slots_of
from xlflow.methods.search.kernel.evaluate import Shop, setup_arcs
from xlflow.methods.search.kernel.jit import Array, cache_padded_copy, copy, inner, kernel
from xlflow.methods.search.trees.candidates import Candidates, add, drop, has_room
from xlflow.methods.search.trees.tree import altered
from xlflow.shop.core.constraints import Constraints


class Nodes(NamedTuple):
    """Partial orders, with their setup time so far."""

    position: Array  # [node, job], or OPEN
    family: Array  # that of the job placed last
    cost: Array


class FamilyCounts(NamedTuple):
    """The jobs' families, and buffers that count the open jobs of one node."""

    family: Array  # [job]
    is_pinned: Array  # [job]
    is_open: Array
    left: Array  # [family]


class FamilyTree:
    """The `Tree` for setup time."""

    guides = (0,)

    def __init__(self, shop: Shop, constraints: Constraints | None = None) -> None:
        self.shop, slots = shop, slots_of(constraints, shop.jobs)
        self.table = changeovers(shop, slots, setup_arcs(shop), EFFORT)
        is_pinned = np.isin(np.arange(shop.jobs), slots.pins[:, 0])
        self.eligible = _with_alike_jobs_in_turn(eligibility_of(constraints, shop.jobs), shop.kind, is_pinned)
        self.counts = FamilyCounts(
            shop.kind, is_pinned, np.ones(shop.jobs, np.bool_), np.zeros(len(shop.setups), np.int64)
        )
        self.effort = np.full(shop.jobs, 100 + 6 * shop.jobs + len(self.eligible.pairs))

    def thread_copy(self) -> Self:
        return altered(
            self,
            eligible=for_another_thread(self.eligible),
            counts=FamilyCounts(*map(cache_padded_copy, self.counts)),
        )

    def root_bound(self) -> int:
        return least_length(self.shop, self.table)

    def roots(self, capacity: int) -> Nodes:
        nodes = Nodes(np.empty((capacity, self.shop.jobs), np.int16), *np.empty((2, capacity), np.int64))
        nodes.position[0], nodes.family[0], nodes.cost[0] = OPEN, self.shop.kind[-1], 0
        return nodes

    def expand(
        self, nodes: Nodes, depth: int, first: int, last: int, candidates: Candidates, guide: int
    ) -> int:
        return _expand(self.table, self.eligible, self.counts, nodes, depth, first, last, candidates)

    def grow(
        self, nodes: Nodes, depth: int, first: int, last: int, candidates: Candidates, children: Nodes
    ) -> None:
        _grow(self.table.arcs, self.counts.family, nodes, depth, first, last, candidates, children)

    def order(self, nodes: Nodes, node: int) -> Array:
        return np.argsort(nodes.position[node])


def _with_alike_jobs_in_turn(eligible: Eligibility, family: Array, is_pinned: Array) -> Eligibility:
    jobs = np.setdiff1d(np.flatnonzero(~is_pinned), eligible.pairs)
    jobs = jobs[np.argsort(family[jobs], kind="stable")]
    turns = np.column_stack([jobs[:-1], jobs[1:]])[family[jobs[:-1]] == family[jobs[1:]]]
    return eligible._replace(binding=True, pairs=np.vstack([eligible.pairs, turns]))


@kernel
def _expand(
    table: Changeovers,
    eligible: Eligibility,
    counts: FamilyCounts,
    nodes: Nodes,
    depth: int,
    first: int,
    last: int,
    candidates: Candidates,
) -> int:
    jobs = len(counts.is_open)
    for node in range(first, last):
        if not has_room(candidates, jobs):
            return node
        least, entries, unmet, passed = _count_open_jobs(table, counts, nodes.position[node])
        find_eligible(eligible, counts.is_open, depth)
        for job in range(jobs):
            if eligible.may_go[job]:
                family, stops = counts.family[job], passed + counts.is_pinned[job]
                path = table.rest[min(stops, len(table.rest) - 1), unmet & ~table.bit[family], family]
                bound = (
                    nodes.cost[node] + table.arcs[nodes.family[node], family] + least - table.least[family]
                )
                bound += max(path, entries - table.entry[family]) if depth + 1 < jobs else 0
                # Of equal bounds, staying with a family leaves fewer to come back to.
                guide = bound - 0.5 * (family == nodes.family[node])
                if guide >= candidates.tally.cutoff:
                    drop(candidates, bound)
                elif bound < candidates.tally.upper_bound:
                    add(candidates, node, job, bound, guide)
    return last


@inner
def _count_open_jobs(table: Changeovers, counts: FamilyCounts, position: Array) -> tuple[int, int, int, int]:
    """Of the open jobs: their least arcs, their families' entries and set; and the pinned jobs placed."""
    counts.left[:] = 0
    unmet = passed = 0
    for job in range(len(position)):
        is_open = counts.is_open[job] = position[job] == OPEN
        family = np.uint64(counts.family[job])
        counts.left[family] += is_open
        unmet |= table.bit[family] * (is_open & ~counts.is_pinned[job])
        passed += ~is_open & counts.is_pinned[job]
    least = entries = 0
    for kind, left in enumerate(counts.left):
        least += left * table.least[kind]
        entries += table.entry[kind] * (left > 0)
    return least, entries, unmet, passed


@kernel
def _grow(
    arcs: Array,
    family: Array,
    nodes: Nodes,
    depth: int,
    first: int,
    last: int,
    candidates: Candidates,
    children: Nodes,
) -> None:
    for child in range(first, last):
        parent, job = candidates.parent[child], candidates.move[child]
        copy(nodes.position[parent], children.position[child])
        children.position[child, job], children.family[child] = depth, family[job]
        children.cost[child] = nodes.cost[parent] + arcs[nodes.family[parent], family[job]]
