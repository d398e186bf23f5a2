"""Iterative beam search: ever wider passes, and a depth-first search when a proof is near.

The beam has half of the threads, and all of them while it keeps up with the local searches. The depth-first
search has them all.
"""

import math

from xlflow.methods.core.run import Engine
from xlflow.methods.search.kernel.threads import ALL, HALF, ThreadPool
from xlflow.methods.search.trees.beam import Beam, LevelHook
from xlflow.methods.search.trees.candidates import empty_candidates
from xlflow.methods.search.trees.depth_first import estimate_effort, exhaust, fits_in_memory
from xlflow.methods.search.trees.guides import GuideSelector
from xlflow.methods.search.trees.pace import Pace
from xlflow.methods.search.trees.tree import Tree

GROWTH = 4
#: A beam that comes within this share of the incumbent's cost is likely to win once it is wider.
_NEARLY = 0.002
#: A proof is tried if it should take at most this many times the work so far: while the incumbent is still
#: improving, and once it is not. Otherwise a better order, which would shorten it, is cheaper to look for.
_WHILE_IMPROVING, _ONCE_SETTLED = 2, 60
#: The depth-first search is about this much quicker than the beam, by whose pace the time left is judged.
_MARGIN = 3
#: A sample often misses the deepest branches, so a proof may take this many times its estimate.
_OVERRUN = 4


class TreeSearch:
    """The exact search over a `Tree`."""

    def __init__(self, tree: Tree, pool: ThreadPool, on_level: LevelHook | None = None) -> None:
        self.tree, self.pool, self.run, self.on_level = tree, pool, pool.run, on_level

    def root_bound(self) -> int:
        return self.tree.root_bound()

    def compile(self) -> None:
        nodes, candidates = self.tree.roots(1), empty_candidates(1)
        self.tree.expand(nodes, 0, 0, 0, candidates, 0)
        self.tree.grow(nodes, 0, 0, 0, candidates, nodes)

    def search(self) -> Engine:
        """Widens the beam until memory or time allows no pass worth making, and a proof is out of reach."""
        pool, pace = self.pool, Pace(self.pool)
        trees = [self.tree, *(self.tree.thread_copy() for _ in range(1, pool.most_threads))]
        beam = Beam(trees, pool, pace, self.on_level)
        finish = exhaust(trees, pool, pace) if fits_in_memory(trees) else None
        guides, width = GuideSelector(self.tree.guides), 1
        while True:
            cost_before = self.run.cost
            found = yield from guides.sweep(beam, width)
            yield
            # The first passes keep up only because the local searches have hardly begun.
            keeps_up = found <= self.run.cost + _NEARLY * abs(self.run.cost) and width >= GROWTH**3
            if finish is not None and width > GROWTH**3:
                is_settled = self.run.cost == cost_before and not keeps_up
                patience = _ONCE_SETTLED if is_settled else _WHILE_IMPROVING
                yield from self._try_proof(finish, pace, math.inf if width == beam.widest else patience)
            pool.share = ALL if keeps_up else HALF
            affordable = beam.affordable()
            if width == beam.widest or affordable <= width // GROWTH:
                return
            # Time that would not pay for one more pass after the next is better spent on the next.
            width = affordable if affordable < 2 * GROWTH * width else GROWTH * width

    def _try_proof(self, finish: Engine, pace: Pace, patience: float) -> Engine:
        """Give every thread to the depth-first search, for as long as its end seems near."""
        effort_left = pace.effort_left(self.pool.most_threads)
        within_reach = min(_MARGIN * effort_left, patience * pace.done)
        effort = yield from estimate_effort(self.tree, self.run.cost, pace, within_reach)
        if effort <= within_reach:
            self.pool.share = ALL
            until = pace.done + max(_OVERRUN * effort, effort_left / 2 if patience == math.inf else pace.done)
            for _ in finish:
                yield
                if pace.done > until:
                    break
