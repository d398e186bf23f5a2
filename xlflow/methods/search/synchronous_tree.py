"""The tree for the makespan of a synchronous line. It fixes jobs from the front, bounded by priced walks."""

from itertools import count
from typing import NamedTuple, Self

import numpy as np

from xlflow.methods.run import Engine
from xlflow.methods.search.crew import Crew
from xlflow.methods.search.jit import Array, copy, inner, kernel
from xlflow.methods.search.lanes import lowest_bit
from xlflow.methods.search.offers import Offers, add, drop, has_room
from xlflow.methods.search.placing import Shop
from xlflow.methods.search.priced_walk import (
    Walks,
    cycle,
    emptying,
    fill_table,
    tune_prices,
    unpriced_walks,
    way_on,
)
from xlflow.methods.search.tree import altered
from xlflow.methods.search.tree_search import TreeSearch

_MOST_SEEN_BITS = 19


class Nodes(NamedTuple):
    order: Array  # [node]: three empty stations, then the jobs placed
    open_jobs: Array  # as bits
    open_price: Array
    elapsed: Array  # in parts of a tick
    search: Array  # the number of its root, so that no search is cut short by what another has seen


class SynchronousTree:
    guides = (0,)

    def __init__(self, shop: Shop) -> None:
        self.walks = unpriced_walks(shop)
        self.effort = 100 + 12 * np.arange(shop.jobs, 0, -1)
        #: A hash table of open jobs, state of the line and least time elapsed. New entries replace old.
        self.seen = np.zeros((2 ** min(shop.jobs, _MOST_SEEN_BITS), 3), np.int64)
        self._searches = count(1)

    def twin(self) -> Self:
        return altered(self, seen=np.zeros(self.seen.shape, np.int64))

    def root_bound(self) -> int:
        return -(-fill_table(self.walks, self.walks.price) // self.walks.parts)

    def roots(self, capacity: int) -> Nodes:
        jobs = self.walks.jobs
        nodes = Nodes(np.empty((capacity, jobs + 3), np.int8), *np.empty((4, capacity), np.int64))
        nodes.order[0], nodes.open_jobs[0], nodes.open_price[0] = jobs, 2**jobs - 1, self.walks.price.sum()
        nodes.elapsed[0], nodes.search[0] = 0, next(self._searches)
        return nodes

    def expand(self, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, guide: int) -> int:
        return _expand(self.walks, self.seen, nodes, depth, first, last, offers)

    def grow(self, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, children: Nodes) -> None:
        _grow(self.walks, nodes, depth, first, last, offers, children)

    def order(self, nodes: Nodes, node: int) -> Array:
        order: Array = nodes.order[node, 3:]
        return order


class SynchronousSearch(TreeSearch):
    def __init__(self, shop: Shop, crew: Crew) -> None:
        tree = SynchronousTree(shop)
        super().__init__(tree, crew)
        self.walks = tree.walks

    def search(self) -> Engine:
        yield from tune_prices(self.walks, self.run)
        yield from super().search()


@kernel
def _expand(walks: Walks, seen: Array, nodes: Nodes, depth: int, first: int, last: int, offers: Offers) -> int:
    for node in range(first, last):
        if not has_room(offers, walks.jobs):
            return node
        order, untried = nodes.order[node], nodes.open_jobs[node]
        unload, before, latest = walks.unload[order[depth]], order[depth + 1], order[depth + 2]
        while untried:
            job = lowest_bit(untried)
            untried &= untried - 1
            elapsed = nodes.elapsed[node] + cycle(walks, unload, before, latest, job)
            if depth + 1 < walks.jobs:
                least = elapsed + way_on(walks, depth + 1, before, latest, job) + nodes.open_price[node]
            else:
                least = elapsed + emptying(walks, walks.unload[before], latest, job)
            bound = (least + walks.parts - 1) // walks.parts
            if bound >= offers.tally.best:
                continue
            if least >= offers.tally.cutoff:
                drop(offers, bound)
                continue
            state = _state(walks, nodes.search[node], before, latest, job)
            if not _seen_as_early(seen, nodes.open_jobs[node] ^ (1 << job), state, elapsed):
                add(offers, node, job, bound, least)
    return last


@inner
def _state(walks: Walks, search: int, leaving: int, before: int, last: int) -> int:
    """All that the cycles to come depend on. The leaving job matters only by its unload time."""
    return int(((search << 30 | walks.unload[leaving]) << 6 | before) << 6 | last)


@inner
def _seen_as_early(seen: Array, open_jobs: int, state: int, elapsed: int) -> bool:
    """Whether the search has reached this state no later. If not, this visit is remembered."""
    mixed = (open_jobs * 0x2545F4914F6CDD1D + state) * 0x2545F4914F6CDD1D
    entry = seen[(mixed >> 40) & (len(seen) - 1)]
    if entry[0] == open_jobs and entry[1] == state and entry[2] <= elapsed:
        return True
    entry[0], entry[1], entry[2] = open_jobs, state, elapsed
    return False


@kernel
def _grow(
    walks: Walks, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, children: Nodes
) -> None:
    for child in range(first, last):
        parent, job, order = offers.parent[child], offers.move[child], children.order[child]
        copy(nodes.order[parent], order)
        order[depth + 3] = job
        length = cycle(walks, walks.unload[order[depth]], order[depth + 1], order[depth + 2], job)
        children.elapsed[child] = nodes.elapsed[parent] + length
        children.open_jobs[child] = nodes.open_jobs[parent] ^ (1 << job)
        children.open_price[child] = nodes.open_price[parent] - walks.price[job]
        children.search[child] = nodes.search[parent]
