"""Ever wider passes of a beam, a depth-first finish when a proof is near, and the threads that each gets."""

from xlflow.methods.run import Engine
from xlflow.methods.search.beam import Beam, Study
from xlflow.methods.search.crew import ALL, HALF, Crew
from xlflow.methods.search.depth_first import estimate_effort, exhaust, fits_in_memory
from xlflow.methods.search.offers import empty_offers
from xlflow.methods.search.pace import Pace
from xlflow.methods.search.tree import Tree

GROWTH = 4
#: A proof is tried if it should take at most this many times the work so far. Otherwise a better order,
#: which would shorten it, is the cheaper thing to look for.
_PATIENCE = 24
#: Estimates of a proof are often too low, and the depth-first search is quicker than the beam's pace.
_MARGIN = 2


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
        crew, guides, pace = self.crew, self.tree.guides, Pace(self.crew)
        trees = [self.tree, *(self.tree.twin() for _ in range(1, crew.most_hands))]
        beam = Beam(trees, crew, pace, self.study)
        finish = exhaust(trees, crew, pace) if fits_in_memory(trees) else None
        width = 1
        wins: list[bool] = []
        while True:
            yield from beam.sweep(width, guides[len(wins) % len(guides)])
            yield
            wins.append(beam.won)
            if finish is not None and width > GROWTH**3:
                yield from self._try_proof(finish, pace, last_chance=width == beam.widest)
            if width == beam.widest:
                return
            # The first passes win only because the walkers have hardly begun.
            crew.share = ALL if any(wins[-len(guides) :]) and width > GROWTH**3 else HALF
            # Time that would not pay for one more pass after this one is better spent on this one.
            affordable = beam.affordable()
            if affordable <= width // GROWTH:
                return
            width = affordable if affordable < 2 * GROWTH * width else GROWTH * width

    def _try_proof(self, finish: Engine, pace: Pace, last_chance: bool) -> Engine:
        """Give every thread to the depth-first search, for as long as its end seems near."""
        within_reach = _MARGIN * pace.effort_left(self.crew.most_hands)
        if not last_chance:
            within_reach = min(within_reach, _PATIENCE * pace.done)
        effort = yield from estimate_effort(self.tree, self.run.cost, pace, within_reach)
        if effort <= within_reach:
            self.crew.share = ALL
            until = pace.done + max(_MARGIN * effort, within_reach / 2 / _MARGIN if last_chance else 0)
            for _ in finish:
                yield
                if pace.done > until:
                    break
