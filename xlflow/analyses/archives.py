"""What to keep of a stream of orders: the best for each measure or for some goals, or a frontier."""

from collections.abc import Callable, Iterable
from math import inf
from operator import itemgetter

import numpy as np

from xlflow.analyses.goals import Scoring
from xlflow.methods.search.scan.batch import Aim, Batch
from xlflow.shop.core.ticks import LARGEST_COST, Floats, Ints

_FRONTIER_ROUNDS = 3


class Best:
    """The order with the least keys, compared one after another.

    Ties go to the lower costs, measure by measure, so no order beats the one kept on every measure.
    """

    def __init__(self, keys: Callable[[Ints], Iterable[Ints]]) -> None:
        self.keys = keys
        self.order: tuple[int, ...] = ()
        #: How many of the orders visited have the least keys.
        self.ties = 0
        self._least: tuple[float, ...] = (inf,)
        self._costs: list[int] = []

    def visit(self, batch: Batch) -> None:
        entries = np.arange(batch.costs.shape[1])
        least: tuple[int, ...] = ()
        for row in self.keys(batch.costs):
            keys = row[entries]
            least += (int(keys.min()),)
            if least > self._least:
                return
            entries = entries[keys == least[-1]]
        entry = int(entries[np.lexsort(batch.costs[::-1, entries])[0]])
        costs, order = batch.costs[:, entry].tolist(), batch.order(entry)
        self.ties = len(entries) + (self.ties if least == self._least else 0)
        if (least, costs, order) < (self._least, self._costs, self.order):
            self._least, self._costs, self.order = least, costs, order


class BestPerMeasure:
    """The best order for each measure alone."""

    def __init__(self, measures: int) -> None:
        self.each = [Best(itemgetter(slice(row, row + 1))) for row in range(measures)]

    def visit(self, batch: Batch) -> None:
        for best in self.each:
            best.visit(batch)


class BestForGoals:
    """The best order for some goals."""

    def __init__(self, scoring: Scoring) -> None:
        self.scoring, self.best = scoring, Best(scoring.keys)
        self._per_measure = BestPerMeasure(len(scoring.goals))

    def visit(self, batch: Batch) -> None:
        self.best.visit(batch)
        self._per_measure.visit(batch)

    def aim(self, rng: np.random.Generator, spreads: Floats) -> Aim:
        """A walk from the best so far, or from the best for one measure, which may lead to another valley."""
        per_measure = self._per_measure.each
        start = per_measure[rng.integers(len(per_measure))] if rng.random() < 0.4 else self.best
        return self.scoring.aim(start.order, rng, spreads)


class Frontier:
    """An order for each pair of costs that no other pair beats, by rising first cost."""

    def __init__(self) -> None:
        self.orders: list[tuple[int, ...]] = []
        self._costs = np.zeros((2, 0), np.int64)
        #: [k]: the least second cost among the first k orders.
        self._steps = np.array([LARGEST_COST])

    def visit(self, batch: Batch) -> None:
        first, second = batch.costs
        fresh = np.flatnonzero(second < self._steps[self._costs[0].searchsorted(first, side="right")])
        if len(fresh) == 0:
            return
        known, costs = len(self.orders), np.hstack([self._costs, batch.costs[:, fresh]])
        kept = _efficient(costs)
        self.orders = [self.orders[k] if k < known else batch.order(int(fresh[k - known])) for k in kept]
        self._costs = costs[:, kept]
        self._steps = np.append(LARGEST_COST, self._costs[1])

    def aim(self, rng: np.random.Generator, spreads: Floats) -> Aim:
        """A short walk in a random direction, from the order that is best in that direction."""
        share = rng.uniform(0.01, 0.99)
        weights = np.array([share, 1 - share]) / np.maximum(np.ptp(self._costs, axis=1), spreads)
        start = self.orders[int((weights @ self._costs).argmin())]
        # Orders in the frontier's hollows are best in no direction, and would never be started from.
        if rng.random() < 0.5:
            start = self.orders[rng.integers(len(self.orders))]
        return Aim(start, weights, np.zeros(2), _FRONTIER_ROUNDS)


def _efficient(costs: Ints) -> Ints:
    ranked = np.lexsort(costs[::-1])
    second = costs[1, ranked]
    least_before = np.minimum.accumulate(np.append(LARGEST_COST, second[:-1]))
    kept: Ints = ranked[second < least_before]
    return kept
