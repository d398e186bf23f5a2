"""The tree for the makespan of a synchronous line. It fixes jobs from the front, with a Lagrangian bound."""

from itertools import count
from typing import NamedTuple, Self

import numpy as np

from xlflow.methods.core.run import Engine
from xlflow.methods.search.kernel.evaluate import Shop
from xlflow.methods.search.kernel.jit import Array, copy, inner, kernel
from xlflow.methods.search.kernel.simd import lowest_bit
from xlflow.methods.search.kernel.threads import ThreadPool
from xlflow.methods.search.trees.candidates import Candidates, add, drop, has_room
from xlflow.methods.search.trees.lagrangian_bound import (
    Lagrangian,
    Prefixes,
    cycle,
    empty_prefix,
    emptying,
    fill_table,
    lagrangian_of,
    tune_multipliers,
)
from xlflow.methods.search.trees.tree import altered
from xlflow.methods.search.trees.tree_search import TreeSearch
from xlflow.shop.core.constraints import Constraints

_MOST_SEEN_BITS = 20
#: A narrower level takes less time to expand than to fit multipliers to.
_WORTH_FITTING = 2000
_SAMPLE = 64


class Nodes(NamedTuple):
    """Partial orders, with the time that their cycles have taken."""

    order: Array  # [node]: three empty stations, then the jobs placed
    open_jobs: Array  # as bits
    elapsed: Array  # in parts of a tick
    search: Array  # the number of its root, so that no search is cut short by what another has seen


class LevelTables(NamedTuple):
    """A second table, in which each level has multipliers of its own. All zeros is a valid one."""

    table: Array
    multiplier: Array  # [jobs placed, job]


class SynchronousTree:
    """The `Tree` for synchronous makespan."""

    guides = (0,)

    def __init__(self, shop: Shop, constraints: Constraints | None = None) -> None:
        self.relaxed = lagrangian_of(shop, constraints)
        self.effort = 150 + 16 * np.arange(shop.jobs, 0, -1)
        #: A hash table of open jobs, state of the line and least time elapsed. New entries replace old.
        self.seen = np.zeros((2 ** min(shop.jobs, _MOST_SEEN_BITS), 3), np.int64)
        self._searches = count(1)
        self.fitted = LevelTables(
            np.zeros(self.relaxed.table.shape, np.int32), np.zeros((shop.jobs + 1, shop.jobs), np.int64)
        )
        self._trial = lagrangian_of(shop, constraints)

    def fit_multipliers(self, nodes: Nodes, depth: int, count: int) -> Engine:
        """Fit the multipliers of the next level to a sample of these nodes.

        A beam drifts towards nodes that have used up the jobs which the root's multipliers overrate.
        """
        trial, jobs = self._trial, self.relaxed.jobs
        if count < _WORTH_FITTING or depth + 3 >= jobs:
            return
        if not self.fitted.multiplier[depth].any():
            trial.multiplier[:] = self.relaxed.multiplier
        sample = np.linspace(0, count - 1, _SAMPLE).astype(int)
        is_open = nodes.open_jobs[sample, None] >> np.arange(jobs) & 1
        latest = nodes.order[sample, depth : depth + 3].astype(np.int64, order="C")
        for _ in tune_multipliers(trial, Prefixes(depth, latest, is_open.sum(axis=0)), stride=0.02, steps=20):
            yield
        self.fitted.table[depth + 1], self.fitted.multiplier[depth + 1] = (
            trial.table[depth + 1],
            trial.multiplier,
        )

    def thread_copy(self) -> Self:
        return altered(self, seen=np.zeros(self.seen.shape, np.int64))

    def root_bound(self) -> int:
        return -(
            -fill_table(self.relaxed, empty_prefix(self.relaxed), self.relaxed.multiplier)
            // self.relaxed.parts
        )

    def roots(self, capacity: int) -> Nodes:
        jobs = self.relaxed.jobs
        nodes = Nodes(np.empty((capacity, jobs + 3), np.int8), *np.empty((3, capacity), np.int64))
        nodes.order[0], nodes.open_jobs[0] = jobs, 2**jobs - 1
        nodes.elapsed[0], nodes.search[0] = 0, next(self._searches)
        return nodes

    def expand(
        self, nodes: Nodes, depth: int, first: int, last: int, candidates: Candidates, guide: int
    ) -> int:
        return _expand(self.relaxed, self.fitted, self.seen, nodes, depth, first, last, candidates)

    def grow(
        self, nodes: Nodes, depth: int, first: int, last: int, candidates: Candidates, children: Nodes
    ) -> None:
        _grow(self.relaxed, nodes, depth, first, last, candidates, children)

    def order(self, nodes: Nodes, node: int) -> Array:
        order: Array = nodes.order[node, 3:]
        return order


class SynchronousSearch(TreeSearch):
    """A tree search that first tunes the Lagrangian multipliers at the root."""

    def __init__(self, shop: Shop, pool: ThreadPool) -> None:
        tree = SynchronousTree(shop, pool.run.problem.constraints)
        super().__init__(tree, pool, tree.fit_multipliers)
        self.relaxed = tree.relaxed

    def search(self) -> Engine:
        relaxed = self.relaxed
        for bound in tune_multipliers(relaxed, empty_prefix(relaxed), stride=0.1, steps=8 * relaxed.jobs):
            self.run.raise_lower_bound(-(-bound // relaxed.parts))
            yield
        yield from super().search()


@kernel
def _expand(
    relaxed: Lagrangian,
    fitted: LevelTables,
    seen: Array,
    nodes: Nodes,
    depth: int,
    first: int,
    last: int,
    candidates: Candidates,
) -> int:
    for node in range(first, last):
        if not has_room(candidates, relaxed.jobs):
            return node
        order, untried = nodes.order[node], nodes.open_jobs[node]
        unload, before, latest = relaxed.unload[order[depth]], order[depth + 1], order[depth + 2]
        multiplier = _multiplier_sum(relaxed.multiplier, untried)
        fitted_sum = _multiplier_sum(fitted.multiplier[depth + 1], untried)
        opening, untried = (
            max(nodes.elapsed[node], relaxed.available[depth]),
            untried & relaxed.masks.fits[depth],
        )
        while untried:
            job = lowest_bit(untried)
            untried &= untried - 1
            if relaxed.masks.needs[job] & nodes.open_jobs[node]:
                continue
            elapsed = opening + cycle(relaxed, unload, before, latest, job)
            if depth + 1 < relaxed.jobs:
                entry = depth + 1, relaxed.unload_class[before], job, np.int64(latest)
                least = elapsed + max(relaxed.table[entry] + multiplier, fitted.table[entry] + fitted_sum)
            else:
                least = elapsed + emptying(relaxed, relaxed.unload[before], latest, job)
            bound = (least + relaxed.parts - 1) // relaxed.parts
            if bound >= candidates.tally.upper_bound:
                continue
            if least >= candidates.tally.cutoff:
                drop(candidates, bound)
                continue
            state = _state(relaxed, nodes.search[node], before, latest, job)
            if not _seen_as_early(seen, nodes.open_jobs[node] ^ (1 << job), state, elapsed):
                add(candidates, node, job, bound, least)
    return last


@inner
def _multiplier_sum(multiplier: Array, jobs: int) -> int:
    total = 0
    while jobs:
        total += multiplier[lowest_bit(jobs)]
        jobs &= jobs - 1
    return total


@inner
def _state(relaxed: Lagrangian, search: int, leaving: int, before: int, last: int) -> int:
    """All that the cycles to come depend on. The leaving job matters only by its unload time."""
    return int(((search << 30 | relaxed.unload[leaving]) << 6 | before) << 6 | last)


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
    relaxed: Lagrangian,
    nodes: Nodes,
    depth: int,
    first: int,
    last: int,
    candidates: Candidates,
    children: Nodes,
) -> None:
    for child in range(first, last):
        parent, job, order = candidates.parent[child], candidates.move[child], children.order[child]
        copy(nodes.order[parent], order)
        order[depth + 3] = job
        length = cycle(relaxed, relaxed.unload[order[depth]], order[depth + 1], order[depth + 2], job)
        children.elapsed[child] = max(nodes.elapsed[parent], relaxed.available[depth]) + length
        children.open_jobs[child] = nodes.open_jobs[parent] ^ (1 << job)
        children.search[child] = nodes.search[parent]
