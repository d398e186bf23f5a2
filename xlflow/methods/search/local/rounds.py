"""The local search for families and for setup time: rounds of annealing, each ended by iterated greedy.

Annealing settles which batches there are and their order, which moves of single jobs cannot change.
Iterated greedy is the better at fitting the jobs of a batch together.

For flow time and tardiness, the batches of one cooling end several percent from those of the next. So a
population of orders is cooled together, and the worst is replaced again and again by one of the best.
"""

import math
from collections.abc import Generator
from itertools import islice

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.constraints.free_jobs import made_allowed
from xlflow.methods.search.kernel.evaluate import FLOWTIME, TARDINESS
from xlflow.methods.search.local.iterated_greedy import IteratedGreedy
from xlflow.methods.search.local.segment_annealing import SegmentAnnealing

#: Rounds grow longer by this factor, so that a run that is stopped early has had a whole one.
GROWTH = 5
#: Iterated greedy's share of a round.
FINISH = 0.25
_FIRST_COOLING = 6  # iterations
#: A population takes this share of a round for this share of the cooling. Its best order does the rest.
POPULATION_TIME, POPULATION_COOLING = 0.9, 0.55
#: Nothing is replaced in this share of the cooling, in which a cost says little.
FORMING = 0.15
#: The iterations of one order's turn, and the limits on a population's size.
TURN, FEWEST_ORDERS, MOST_ORDERS = 4, 5, 48


class AnnealingRounds:
    """Alternates segment annealing and iterated greedy on one thread, in ever longer rounds."""

    def __init__(self, run: Run, annealing: SegmentAnnealing, greedy: IteratedGreedy | None) -> None:
        self.run, self.annealing, self.greedy = run, annealing, greedy
        self.random = np.random.default_rng(annealing.rng)
        #: The iterations beyond which a cooling gains less than a fresh start does.
        self.longest = max(_FIRST_COOLING, len(run.order) ** 3 // 1000)

    def compile(self) -> None:
        self.annealing.compile()
        if self.greedy is not None:
            self.greedy.compile()

    def search(self) -> Engine:
        run, shop = self.run, self.annealing.shop
        # The heat does not melt good batches, so a population starts from an order that has none.
        by_date = made_allowed(run.problem.constraints, np.lexsort((shop.release, shop.due)))
        length = expected = float(_FIRST_COOLING)
        while True:
            before, size = run.share_left, self._population_size(expected)
            cooled = yield from self._cool([tuple(by_date.tolist())] * size or [run.order], length)
            yield from self._finish(math.ceil(cooled * FINISH / (1 - FINISH)))
            growth, used = min(GROWTH, self.longest / cooled), before - run.share_left
            length = expected = cooled * growth
            # Time that would not pay for a longer round after the next is better spent on the next.
            if run.share_left < (growth + growth**2) * used:
                length, expected = math.inf, cooled * run.share_left / used

    def _population_size(self, iterations: float) -> int:
        """It grows with the root of the iterations, as each order's turns do. It is 0 where none pays."""
        if self.annealing.shop.objective not in (FLOWTIME, TARDINESS):
            return 0
        size = math.sqrt(max(0, iterations)) * min(0.5, 55 / len(self.run.order))
        return min(int(size), MOST_ORDERS) if size >= FEWEST_ORDERS else 0

    def _cool(self, orders: list[tuple[int, ...]], length: float) -> Generator[None, None, int]:
        """From hot to cold in this many iterations, or fewer if the run would end first. Returns how many."""
        run, annealing, iterations = self.run, self.annealing, 0
        before, share = run.share_left, max(run.share_left * (1 - FINISH if self.greedy else 0.98), 1e-9)
        knee = (POPULATION_TIME, POPULATION_COOLING) if len(orders) > 1 else (0, 0)

        def done() -> float:
            time = max(iterations / length, (before - run.share_left) / share)
            return float(np.interp(time, (0, knee[0], 1), (0, knee[1], 1)))

        while (cooled := done()) < knee[1]:
            costs = np.zeros(len(orders))
            for index, order in enumerate(orders):
                annealing.start_from(order)
                for _ in range(TURN):
                    costs[index] += annealing.advance(cooled)
                    run.offer(*annealing.best())
                    iterations += 1
                    yield
                orders[index] = annealing.current()
            orders = [orders[index] for index in costs.argsort(kind="stable")]
            if cooled > FORMING:
                orders[-1] = orders[self.random.integers(len(orders) // 4 + 1)]
        annealing.start_from(orders[0])
        while True:
            annealing.advance(done())
            run.offer(*annealing.best())
            iterations += 1
            yield
            if done() == 1:
                return iterations

    def _finish(self, iterations: int) -> Engine:
        """Runs iterated greedy: half on the annealing's order, and half on the incumbent."""
        if self.greedy is not None:
            yield from islice(self.greedy.improve(*self.annealing.best()), iterations - iterations // 2)
            yield from islice(self.greedy.search(), iterations // 2)
