"""Ever wider passes of a beam, a depth-first finish when a proof is near, and the threads that each gets.

The beam has half of the threads, and all of them while it keeps up with the walkers. So has the finish.
"""

import math

from xlflow.methods.core.run import Engine
from xlflow.methods.search.kernel.threads import ALL, HALF, Crew
from xlflow.methods.search.trees.beam import Beam, Study
from xlflow.methods.search.trees.candidates import empty_offers
from xlflow.methods.search.trees.depth_first import estimate_effort, exhaust, fits_in_memory
from xlflow.methods.search.trees.guides import Guides
from xlflow.methods.search.trees.pace import Pace
from xlflow.methods.search.trees.tree import Tree

GROWTH = 4
#: A beam that comes within this share of the best cost is likely to win once it is wider.
_NEARLY = 0.002
#: A proof is tried if it should take at most this many times the work so far: while the best order is still
#: improving, and once it is not. Otherwise a better order, which would shorten it, is cheaper to look for.
_WHILE_IMPROVING, _ONCE_SETTLED = 2, 60
#: The depth-first search is about this much quicker than the beam, by whose pace the time left is judged.
_MARGIN = 3
#: A sample often misses the deepest branches, so a proof may take this many times its estimate.
_OVERRUN = 4


class TreeSearch:
    def __init__(self, tree: Tree, crew: Crew, study: Study | None = None) -> None:
        self.tree, self.crew, self.run, self.study = tree, crew, crew.run, study

    def root_bound(self) -> int:
        return self.tree.root_bound()

    def compile(self) -> None:
        nodes, offers = self.tree.roots(1), empty_offers(1)
        self.tree.expand(nodes, 0, 0, 0, offers, 0)
        self.tree.grow(nodes, 0, 0, 0, offers, nodes)

    def search(self) -> Engine:
        """Ends when memory or time allows no pass worth making, and a proof is out of reach."""
        crew, pace = self.crew, Pace(self.crew)
        trees = [self.tree, *(self.tree.twin() for _ in range(1, crew.most_hands))]
        beam = Beam(trees, crew, pace, self.study)
        finish = exhaust(trees, crew, pace) if fits_in_memory(trees) else None
        guides, width = Guides(self.tree.guides), 1
        while True:
            cost_before = self.run.cost
            found = yield from guides.sweep(beam, width)
            yield
            # The first passes keep up only because the walkers have hardly begun.
            keeps_up = found <= self.run.cost + _NEARLY * abs(self.run.cost) and width >= GROWTH**3
            if finish is not None and width > GROWTH**3:
                is_settled = self.run.cost == cost_before and not keeps_up
                patience = _ONCE_SETTLED if is_settled else _WHILE_IMPROVING
                yield from self._try_proof(finish, pace, math.inf if width == beam.widest else patience)
            crew.share = ALL if keeps_up else HALF
            affordable = beam.affordable()
            if width == beam.widest or affordable <= width // GROWTH:
                return
            # Time that would not pay for one more pass after the next is better spent on the next.
            width = affordable if affordable < 2 * GROWTH * width else GROWTH * width

    def _try_proof(self, finish: Engine, pace: Pace, patience: float) -> Engine:
        """Give every thread to the depth-first search, for as long as its end seems near."""
        effort_left = pace.effort_left(self.crew.most_hands)
        within_reach = min(_MARGIN * effort_left, patience * pace.done)
        effort = yield from estimate_effort(self.tree, self.run.cost, pace, within_reach)
        if effort <= within_reach:
            self.crew.share = ALL
            until = pace.done + max(_OVERRUN * effort, effort_left / 2 if patience == math.inf else pace.done)
            for _ in finish:
                yield
                if pace.done > until:
                    break
