"""The statistics of any number of costs, in bounded memory. They do not depend on the order of arrival."""

from fractions import Fraction
from itertools import count
from math import sqrt

import numpy as np

from xlflow.methods.search.scan.batch import Batch
from xlflow.shop.core.ticks import LARGEST_COST, Ints

MOST_BINS = 30
_MOST_FINE_BINS = 1_000


class Distribution:
    """Running statistics of costs in ticks, and how they compare with the `own` cost being ranked."""

    def __init__(self, own: int) -> None:
        self.own = own
        self.count = self.better = self.equal = self.optimal = 0
        self.least, self.most = LARGEST_COST, -LARGEST_COST
        self.best_order: tuple[int, ...] = ()
        # Of the distances from `own`: that keeps the squares small, and so the variance accurate.
        self._sum = self._squares = Fraction()
        # The range is not known in advance. So the bins are fine, and widen tenfold when they must.
        self._width, self._first_bin, self._bins = 1, own, np.zeros(0, np.int64)

    def visit(self, batch: Batch) -> None:
        costs = batch.costs[0]
        self.count += len(costs)
        self.better += int(np.count_nonzero(costs < self.own))
        self.equal += int(np.count_nonzero(costs == self.own))
        distances = (costs - self.own).astype(np.float64)
        self._sum += Fraction(distances.sum())
        self._squares += Fraction(np.square(distances).sum())
        self._note_extremes(batch)
        self._add_to_bins(costs)

    @property
    def mean(self) -> Fraction:
        return self.own + self._sum / self.count

    @property
    def deviation(self) -> float | None:
        """The sample standard deviation, as Excel's STDEV.S."""
        if self.count < 2:
            return None
        variance = (self._squares - self._sum**2 / self.count) / (self.count - 1)
        return sqrt(max(0.0, float(variance)))

    def histogram(self) -> list[tuple[int, int, int]]:
        """(from, below, count) for bins of a round width: 1, 2 or 5 times a power of ten."""
        widths = (step * 10**power for power in count() for step in (1, 2, 5))
        width = next(each for each in widths if self._bins_needed(each) <= MOST_BINS)
        first = self.least // width * width
        return [
            (first + index * width, first + (index + 1) * width, orders)
            for index, orders in enumerate(self._regrouped(width).tolist())
        ]

    def _note_extremes(self, batch: Batch) -> None:
        costs = batch.costs[0]
        best = int(costs.argmin())
        if costs[best] < self.least:
            self.least, self.best_order, self.optimal = int(costs[best]), batch.order(best), 0
        if costs[best] == self.least:
            self.best_order = min(self.best_order, batch.order(best))
            self.optimal += int(np.count_nonzero(costs == self.least))
        self.most = max(self.most, int(costs.max()))

    def _add_to_bins(self, costs: Ints) -> None:
        width = self._width
        while self._bins_needed(width) > _MOST_FINE_BINS:
            width *= 10
        self._width, self._first_bin, self._bins = width, self.least // width, self._regrouped(width)
        self._bins += np.bincount(costs // width - self._first_bin, minlength=len(self._bins))

    def _bins_needed(self, width: int) -> int:
        return self.most // width - self.least // width + 1

    def _regrouped(self, width: int) -> Ints:
        """The counts so far, in bins of a multiple of the fine width that cover the whole range."""
        bins = np.zeros(self._bins_needed(width), np.int64)
        starts = (self._first_bin + np.arange(len(self._bins))) * self._width
        np.add.at(bins, starts // width - self.least // width, self._bins)
        return bins
