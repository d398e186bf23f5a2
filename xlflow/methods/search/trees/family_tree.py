"""The tree for setup time. It fixes jobs from the front, bounded by the walk through the families left.

Free jobs of one family that no precedence binds are interchangeable, so they are taken in their listed order.
"""

from typing import NamedTuple, Self

import numpy as np

from xlflow.methods.search.bounds.changeovers import EFFORT, Changeovers, changeovers, least_length
from xlflow.methods.search.constraints.eligible_jobs import Gates, find_ready, for_another_thread, gates_of
from xlflow.methods.search.constraints.free_jobs import slots_of
from xlflow.methods.search.kernel.evaluate import Shop, setup_arcs
from xlflow.methods.search.kernel.jit import Array, apart, copy, inner, kernel
from xlflow.methods.search.trees.candidates import Offers, add, drop, has_room
from xlflow.methods.search.trees.tree import altered
from xlflow.shop.constraints import Constraints

OPEN = -1


class Nodes(NamedTuple):
    position: Array  # [node, job], or OPEN
    family: Array  # that of the job placed last
    cost: Array


class Stock(NamedTuple):
    """The jobs, and buffers for those that one node has left."""

    family: Array  # [job]
    is_pinned: Array  # [job]
    is_open: Array
    left: Array  # [family]


class FamilyTree:
    guides = (0,)

    def __init__(self, shop: Shop, constraints: Constraints | None = None) -> None:
        self.shop, slots = shop, slots_of(constraints, shop.jobs)
        self.table = changeovers(shop, slots, setup_arcs(shop), EFFORT)
        is_pinned = np.isin(np.arange(shop.jobs), slots.pins[:, 0])
        self.gates = _with_alike_jobs_in_turn(gates_of(constraints, shop.jobs), shop.kind, is_pinned)
        self.stock = Stock(
            shop.kind, is_pinned, np.ones(shop.jobs, np.bool_), np.zeros(len(shop.setups), np.int64)
        )
        self.effort = np.full(shop.jobs, 100 + 6 * shop.jobs + len(self.gates.pairs))

    def twin(self) -> Self:
        return altered(self, gates=for_another_thread(self.gates), stock=Stock(*map(apart, self.stock)))

    def root_bound(self) -> int:
        return least_length(self.shop, self.table)

    def roots(self, capacity: int) -> Nodes:
        nodes = Nodes(np.empty((capacity, self.shop.jobs), np.int16), *np.empty((2, capacity), np.int64))
        nodes.position[0], nodes.family[0], nodes.cost[0] = OPEN, self.shop.kind[-1], 0
        return nodes

    def expand(self, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, guide: int) -> int:
        return _expand(self.table, self.gates, self.stock, nodes, depth, first, last, offers)

    def grow(self, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, children: Nodes) -> None:
        _grow(self.table.arcs, self.stock.family, nodes, depth, first, last, offers, children)

    def order(self, nodes: Nodes, node: int) -> Array:
        return np.argsort(nodes.position[node])


def _with_alike_jobs_in_turn(gates: Gates, family: Array, is_pinned: Array) -> Gates:
    jobs = np.setdiff1d(np.flatnonzero(~is_pinned), gates.pairs)
    jobs = jobs[np.argsort(family[jobs], kind="stable")]
    turns = np.column_stack([jobs[:-1], jobs[1:]])[family[jobs[:-1]] == family[jobs[1:]]]
    return gates._replace(binding=True, pairs=np.vstack([gates.pairs, turns]))


@kernel
def _expand(
    table: Changeovers,
    gates: Gates,
    stock: Stock,
    nodes: Nodes,
    depth: int,
    first: int,
    last: int,
    offers: Offers,
) -> int:
    jobs = len(stock.is_open)
    for node in range(first, last):
        if not has_room(offers, jobs):
            return node
        least, entries, unmet, passed = _take_stock(table, stock, nodes.position[node])
        find_ready(gates, stock.is_open, depth)
        for job in range(jobs):
            if gates.is_ready[job]:
                family, stops = stock.family[job], passed + stock.is_pinned[job]
                walk = table.rest[min(stops, len(table.rest) - 1), unmet & ~table.bit[family], family]
                bound = (
                    nodes.cost[node] + table.arcs[nodes.family[node], family] + least - table.least[family]
                )
                bound += max(walk, entries - table.entry[family]) if depth + 1 < jobs else 0
                # Of equal bounds, staying with a family leaves fewer to come back to.
                guide = bound - 0.5 * (family == nodes.family[node])
                if guide >= offers.tally.cutoff:
                    drop(offers, bound)
                elif bound < offers.tally.best:
                    add(offers, node, job, bound, guide)
    return last


@inner
def _take_stock(table: Changeovers, stock: Stock, position: Array) -> tuple[int, int, int, int]:
    """Of the open jobs: their least arcs, their families' entries and set; and the pinned jobs placed."""
    stock.left[:] = 0
    unmet = passed = 0
    for job in range(len(position)):
        is_open = stock.is_open[job] = position[job] == OPEN
        family = np.uint64(stock.family[job])
        stock.left[family] += is_open
        unmet |= table.bit[family] * (is_open & ~stock.is_pinned[job])
        passed += ~is_open & stock.is_pinned[job]
    least = entries = 0
    for kind, left in enumerate(stock.left):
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
    offers: Offers,
    children: Nodes,
) -> None:
    for child in range(first, last):
        parent, job = offers.parent[child], offers.move[child]
        copy(nodes.position[parent], children.position[child])
        children.position[child, job], children.family[child] = depth, family[job]
        children.cost[child] = nodes.cost[parent] + arcs[nodes.family[parent], family[job]]
