"""Beam search, which finds orders and also gives a lower bound.

A pass builds orders one job at a time, prunes the nodes whose bound reaches the incumbent's cost, and keeps
the best few of the rest. Every better order lies below a node that was dropped for lack of width. So the
least bound of those nodes bounds the optimum, and a pass that dropped none is a proof.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from xlflow.methods.core.run import Engine
from xlflow.methods.search.kernel.jit import ITERATION
from xlflow.methods.search.kernel.threads import ThreadPool
from xlflow.methods.search.trees.candidates import (
    CANDIDATE_BYTES,
    Candidates,
    absorb,
    empty_candidates,
    narrow,
)
from xlflow.methods.search.trees.pace import Pace
from xlflow.methods.search.trees.tree import LEVEL_EFFORT, Tree, node_bytes
from xlflow.shop.core.ticks import LARGEST_COST

#: For the two levels of nodes that a pass holds, and their candidates.
MEMORY = 400 * 2**20
_GROWN_AT_ONCE = 2**22  # bytes

#: Shown the nodes of a level, their depth and their count, so that a tree can fit its bounds to them.
LevelHook = Callable[[Any, int, int], Engine]


class Beam:
    """Makes passes of beam search over a tree, on the threads that the pool allows."""

    def __init__(
        self, trees: Sequence[Tree], pool: ThreadPool, pace: Pace, on_level: LevelHook | None = None
    ) -> None:
        """`trees` has a copy of the tree for each thread."""
        self.trees, self.pool, self.run, self.pace = trees, pool, pool.run, pace
        self.on_level = on_level
        self.effort, self.jobs = trees[0].effort, len(trees[0].effort)
        self.widest = max(1, MEMORY // (2 * node_bytes(trees[0]) + 3 * CANDIDATE_BYTES * len(trees)))
        self._batch = 1 + _GROWN_AT_ONCE // node_bytes(trees[0])
        self._effort_from = self.effort[::-1].cumsum()[::-1]
        #: The cost of the order that the last pass ended with, if it got that far.
        self.found = LARGEST_COST
        self._leniency = 0.0

    def affordable(self, depth: int = 0) -> int:
        """The width at which a pass from this depth just ends in time."""
        effort = self.pace.effort_left() - LEVEL_EFFORT * (self.jobs - depth)
        return int(max(1, min(self.widest, effort / self._effort_from[depth])))

    def sweep(self, width: int, guide: int, leniency: float = 0) -> Engine:
        """One pass. It narrows on the way if it would otherwise not end in time.

        It prunes only nodes that are worse than the incumbent by the share `leniency`.
        """
        tree, run = self.trees[0], self.run
        nodes, children = tree.roots(width), tree.roots(width)
        by_thread = [empty_candidates(2 * width + 4 * self.jobs + 1024) for _ in range(self.pool.threads)]
        candidates, tally = by_thread[0], by_thread[0].tally
        count, self.found, self._leniency = 1, LARGEST_COST, leniency
        for depth in range(self.jobs):
            if self.on_level is not None:
                yield from self.on_level(nodes, depth, count)
            yield from self._expand(nodes, depth, count, by_thread, guide, min(width, self.affordable(depth)))
            count = int(tally.count)
            if count == 0:
                break
            run.raise_lower_bound(min(tally.dropped_bound, run.cost, candidates.bound[:count].min()))
            yield from self._grow(nodes, depth, candidates, children)
            nodes, children = children, nodes
        else:
            leaf = int(np.argmin(candidates.bound[:count]))
            self.found = int(candidates.bound[leaf])
            run.offer(tree.order(nodes, leaf), candidates.bound[leaf])
        run.raise_lower_bound(min(tally.dropped_bound, run.cost))

    def _expand(
        self, nodes: Any, depth: int, count: int, by_thread: list[Candidates], guide: int, width: int
    ) -> Engine:
        """Leaves the best `width` children in the first thread's candidates."""
        effort = int(self.effort[depth])
        threads = min(len(by_thread), 1 + 8 * count * effort // ITERATION)
        for candidates in by_thread[:threads]:
            candidates.tally.count, candidates.tally.cutoff = 0, np.inf

        def expand_part(start: int, stop: int, thread: int) -> None:
            first, last = _part(start, stop, thread, threads)
            candidates = by_thread[thread]
            candidates.tally.upper_bound = self.run.cost + int(self._leniency * abs(self.run.cost))
            candidates.tally.cutoff = min(each.tally.cutoff for each in by_thread[:threads])
            while first < last:
                first = self.trees[thread].expand(nodes, depth, first, last, candidates, guide)
                if first < last or stop == count:
                    narrow(candidates, width)

        batch = threads * (threads * ITERATION // effort + 1)
        for start in range(0, count, batch):
            stop = min(count, start + batch)
            self.pool.each(partial(expand_part, start, stop), threads)
            yield from self.pace.spend((stop - start) * effort)
        for candidates in by_thread[1:threads]:
            narrow(candidates, width)
            narrow(by_thread[0], width)
            absorb(by_thread[0], candidates)
        narrow(by_thread[0], width)
        yield from self.pace.spend(LEVEL_EFFORT)

    def _grow(self, nodes: Any, depth: int, candidates: Candidates, children: Any) -> Engine:
        count = int(candidates.tally.count)
        threads = min(self.pool.threads, 1 + 4 * count // self._batch)

        def grow_part(start: int, stop: int, thread: int) -> None:
            self.trees[thread].grow(nodes, depth, *_part(start, stop, thread, threads), candidates, children)

        for start in range(0, count, threads * self._batch):
            if start:
                yield
            self.pool.each(partial(grow_part, start, min(count, start + threads * self._batch)), threads)


def _part(start: int, stop: int, thread: int, threads: int) -> tuple[int, int]:
    return start + (stop - start) * thread // threads, start + (stop - start) * (thread + 1) // threads
