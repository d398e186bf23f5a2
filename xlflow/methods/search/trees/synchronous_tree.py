"""The tree for the makespan of a synchronous line. It fixes jobs from the front, bounded by priced walks."""

from itertools import count
from typing import NamedTuple, Self

import numpy as np

from xlflow.methods.core.run import Engine
from xlflow.methods.search.kernel.evaluate import Shop
from xlflow.methods.search.kernel.jit import Array, copy, inner, kernel
from xlflow.methods.search.kernel.simd import lowest_bit
from xlflow.methods.search.kernel.threads import Crew
from xlflow.methods.search.trees.candidates import Offers, add, drop, has_room
from xlflow.methods.search.trees.lagrangian_bound import (
    Starts,
    Walks,
    cycle,
    empty_line,
    emptying,
    fill_table,
    tune_prices,
    unpriced_walks,
)
from xlflow.methods.search.trees.tree import altered
from xlflow.methods.search.trees.tree_search import TreeSearch
from xlflow.shop.constraints import Constraints

_MOST_SEEN_BITS = 20
#: A narrower level takes less time to expand than to fit prices to.
_WORTH_FITTING = 2000
_SAMPLE = 64


class Nodes(NamedTuple):
    order: Array  # [node]: three empty stations, then the jobs placed
    open_jobs: Array  # as bits
    elapsed: Array  # in parts of a tick
    search: Array  # the number of its root, so that no search is cut short by what another has seen


class Fitted(NamedTuple):
    """A second table, in which each level has prices of its own. All zeros is a valid one."""

    table: Array
    price: Array  # [jobs placed, job]


class SynchronousTree:
    guides = (0,)

    def __init__(self, shop: Shop, constraints: Constraints | None = None) -> None:
        self.walks = unpriced_walks(shop, constraints)
        self.effort = 150 + 16 * np.arange(shop.jobs, 0, -1)
        #: A hash table of open jobs, state of the line and least time elapsed. New entries replace old.
        self.seen = np.zeros((2 ** min(shop.jobs, _MOST_SEEN_BITS), 3), np.int64)
        self._searches = count(1)
        self.fitted = Fitted(
            np.zeros(self.walks.table.shape, np.int32), np.zeros((shop.jobs + 1, shop.jobs), np.int64)
        )
        self._trial = unpriced_walks(shop, constraints)

    def fit_prices(self, nodes: Nodes, depth: int, count: int) -> Engine:
        """Fit the prices of the next level to a sample of these nodes.

        A beam drifts towards nodes that have used up the jobs which the root's prices overrate.
        """
        trial, jobs = self._trial, self.walks.jobs
        if count < _WORTH_FITTING or depth + 3 >= jobs:
            return
        if not self.fitted.price[depth].any():
            trial.price[:] = self.walks.price
        sample = np.linspace(0, count - 1, _SAMPLE).astype(int)
        is_open = nodes.open_jobs[sample, None] >> np.arange(jobs) & 1
        latest = nodes.order[sample, depth : depth + 3].astype(np.int64, order="C")
        for _ in tune_prices(trial, Starts(depth, latest, is_open.sum(axis=0)), stride=0.02, steps=20):
            yield
        self.fitted.table[depth + 1], self.fitted.price[depth + 1] = trial.table[depth + 1], trial.price

    def twin(self) -> Self:
        return altered(self, seen=np.zeros(self.seen.shape, np.int64))

    def root_bound(self) -> int:
        return -(-fill_table(self.walks, empty_line(self.walks), self.walks.price) // self.walks.parts)

    def roots(self, capacity: int) -> Nodes:
        jobs = self.walks.jobs
        nodes = Nodes(np.empty((capacity, jobs + 3), np.int8), *np.empty((3, capacity), np.int64))
        nodes.order[0], nodes.open_jobs[0] = jobs, 2**jobs - 1
        nodes.elapsed[0], nodes.search[0] = 0, next(self._searches)
        return nodes

    def expand(self, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, guide: int) -> int:
        return _expand(self.walks, self.fitted, self.seen, nodes, depth, first, last, offers)

    def grow(self, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, children: Nodes) -> None:
        _grow(self.walks, nodes, depth, first, last, offers, children)

    def order(self, nodes: Nodes, node: int) -> Array:
        order: Array = nodes.order[node, 3:]
        return order


class SynchronousSearch(TreeSearch):
    def __init__(self, shop: Shop, crew: Crew) -> None:
        tree = SynchronousTree(shop, crew.run.problem.constraints)
        super().__init__(tree, crew, tree.fit_prices)
        self.walks = tree.walks

    def search(self) -> Engine:
        walks = self.walks
        for bound in tune_prices(walks, empty_line(walks), stride=0.1, steps=8 * walks.jobs):
            self.run.raise_lower_bound(-(-bound // walks.parts))
            yield
        yield from super().search()


@kernel
def _expand(
    walks: Walks, fitted: Fitted, seen: Array, nodes: Nodes, depth: int, first: int, last: int, offers: Offers
) -> int:
    for node in range(first, last):
        if not has_room(offers, walks.jobs):
            return node
        order, untried = nodes.order[node], nodes.open_jobs[node]
        unload, before, latest = walks.unload[order[depth]], order[depth + 1], order[depth + 2]
        price, fitted_price = _price_of(walks.price, untried), _price_of(fitted.price[depth + 1], untried)
        opening, untried = max(nodes.elapsed[node], walks.available[depth]), untried & walks.masks.fits[depth]
        while untried:
            job = lowest_bit(untried)
            untried &= untried - 1
            if walks.masks.needs[job] & nodes.open_jobs[node]:
                continue
            elapsed = opening + cycle(walks, unload, before, latest, job)
            if depth + 1 < walks.jobs:
                entry = depth + 1, walks.unload_class[before], job, np.int64(latest)
                least = elapsed + max(walks.table[entry] + price, fitted.table[entry] + fitted_price)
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
def _price_of(price: Array, jobs: int) -> int:
    total = 0
    while jobs:
        total += price[lowest_bit(jobs)]
        jobs &= jobs - 1
    return total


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
        children.elapsed[child] = max(nodes.elapsed[parent], walks.available[depth]) + length
        children.open_jobs[child] = nodes.open_jobs[parent] ^ (1 << job)
        children.search[child] = nodes.search[parent]
