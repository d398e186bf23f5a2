"""The local search for families and for setup time: rounds of annealing, each ended by iterated greedy.

Annealing settles which batches there are and their order, which moves of single jobs cannot change.
Iterated greedy is the better at fitting the jobs of a batch together.
"""

import math
from collections.abc import Generator
from itertools import count, islice

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.local.iterated_greedy import IteratedGreedy
from xlflow.methods.search.local.segment_annealing import SegmentAnnealing

#: Rounds grow longer by this factor, so that a run that is stopped early has had a whole one.
GROWTH = 5
#: Iterated greedy's share of a round.
FINISH = 0.25
_FIRST_COOLING = 6  # iterations


class AnnealingRounds:
    """Alternates segment annealing and iterated greedy on one thread, in ever longer rounds."""

    def __init__(self, run: Run, annealing: SegmentAnnealing, greedy: IteratedGreedy | None) -> None:
        self.run, self.annealing, self.greedy = run, annealing, greedy
        #: The iterations beyond which a cooling gains less than a fresh start does.
        self.longest = max(_FIRST_COOLING, len(run.order) ** 3 // 1000)

    def compile(self) -> None:
        self.annealing.compile()
        if self.greedy is not None:
            self.greedy.compile()

    def search(self) -> Engine:
        run, length = self.run, float(_FIRST_COOLING)
        while True:
            before = run.share_left
            cooled = yield from self._cool(length)
            yield from self._finish(math.ceil(cooled * FINISH / (1 - FINISH)))
            growth = min(GROWTH, self.longest / cooled)
            # Time that would not pay for a longer round after the next is better spent on the next.
            is_last = run.share_left < (growth + growth**2) * (before - run.share_left)
            length = math.inf if is_last else cooled * growth

    def _cool(self, length: float) -> Generator[None, None, int]:
        """From hot to cold in this many iterations, or fewer if the run would end first. Returns how many."""
        run, annealing = self.run, self.annealing
        annealing.start_from(run.order)
        before, done = run.share_left, 0.0
        share = max(before * (1 - FINISH if self.greedy else 0.98), 1e-9)
        for iteration in count(1):
            annealing.advance(done)
            run.offer(*annealing.best())
            yield
            done = max(iteration / length, (before - run.share_left) / share)
            if done > 1:
                break
        return iteration

    def _finish(self, iterations: int) -> Engine:
        """Runs iterated greedy: half on the annealing's order, and half on the incumbent."""
        if self.greedy is not None:
            yield from islice(self.greedy.improve(*self.annealing.best()), iterations - iterations // 2)
            yield from islice(self.greedy.search(), iterations // 2)
