"""No-wait makespan without releases, as a travelling-salesman problem.

The distance from one job to the next is the least time between their starts. One more job, of no length,
closes the tour, whose length is then the makespan.
"""

import threading
from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Engine
from xlflow.methods.search.kernel.evaluate import Shop
from xlflow.methods.search.kernel.jit import ITERATION, Array, inner, kernel
from xlflow.shop.core.ticks import LARGEST_COST

NEAREST = 8


class Distances(NamedTuple):
    """The distances between jobs, and each job's nearest neighbours."""

    between: Array  # [job, next job]
    #: Added to every distance to a job. That lengthens all tours alike, but makes the distances to
    #: different jobs comparable: a job is not near merely because it can always start early.
    price: Array
    nearest: Array  # [job]: the next jobs that are nearest with their prices, in that order


class DistanceMatrix:
    """Computes the distances once for all threads, a few rows at a time."""

    def __init__(self, shop: Shop) -> None:
        self.shop, self.size = shop, shop.jobs + 1
        self.ends = shop.times.cumsum(axis=1)
        offsets = self.ends - shop.times
        self.ends[-1] = shop.available
        self.distances = Distances(
            np.zeros((self.size, self.size), np.int64),
            offsets.sum(axis=1) // shop.machines,
            np.zeros((self.size, min(NEAREST, shop.jobs)), np.int64),
        )
        self._steps, self._lock = self._measure(), threading.Lock()

    def compile(self) -> None:
        _fill_rows(self.shop, self.ends, self.distances.between, 0, 0)

    def complete(self) -> Engine:
        """Computes the rows that are left. Several threads may call it at once."""
        while True:
            with self._lock:
                if next(self._steps, self) is self:
                    return
            yield

    def _measure(self) -> Engine:
        between, price, nearest = self.distances
        rows = ITERATION // (self.size * (self.shop.machines + 10)) + 1
        for first in range(0, self.size, rows):
            last = min(first + rows, self.size)
            _fill_rows(self.shop, self.ends, between, first, last)
            yield
        for first in range(0, self.size, rows):
            priced = between[first : first + rows] + price
            some = np.argpartition(priced, nearest.shape[1] - 1, axis=1)[:, : nearest.shape[1]]
            ranks = np.argsort(np.take_along_axis(priced, some, axis=1), axis=1, kind="stable")
            nearest[first : first + rows] = np.take_along_axis(some, ranks, axis=1)
            yield


@kernel
def _fill_rows(shop: Shop, ends: Array, between: Array, first: int, last: int) -> None:
    for job in range(first, last):
        for following in range(shop.jobs):
            between[job, following] = _delay(shop, ends, job, following)
        between[job, shop.jobs] = ends[job, shop.machines - 1]
        between[job, job] = LARGEST_COST


@inner
def _delay(shop: Shop, ends: Array, job: int, following: int) -> int:
    setups, delay = shop.setups[shop.kind[job], shop.kind[following]], 0
    for machine in range(shop.machines):
        arrival = ends[following, machine] - shop.times[following, machine]
        delay = max(delay, ends[job, machine] + setups[machine] - arrival)
    return delay
