"""Solving again: fitting added jobs into an earlier order, and keeping a new order close to it.

Both count their work, so they take a bounded time at any size and still repeat exactly.
"""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from xlflow.methods.core.run import Run
from xlflow.methods.search.constraints.free_jobs import made_allowed, with_pins, without_pins
from xlflow.methods.search.kernel.evaluate import SYNCHRONOUS
from xlflow.methods.search.scan.neighbours import Neighbours, compiled_neighbours
from xlflow.shop.core.ticks import Ints

#: The most work, in units of about a nanosecond.
FITTING_EFFORT, RESTORING_EFFORT = 1_000_000_000, 300_000_000
#: What a call costs in Python, by itself and for each job.
_CALL, _PER_JOB = 50_000, 150


def with_added_jobs(run: Run, kept: Sequence[int]) -> tuple[int, ...]:
    """An allowed order, with each job that `kept` lacks at its best place.

    Of places that tie, the last delays fewest jobs. If all would take too long, only the last are tried.
    """
    neighbours = compiled_neighbours(run, run.objective, run.problem.constraints)
    order = without_pins(neighbours.slots, kept).tolist()
    added = without_pins(neighbours.slots, sorted(set(run.start) - set(kept))).tolist()
    reach = (FITTING_EFFORT // max(1, len(added)) - _effort(neighbours, 0)) // _effort_per_place(neighbours)
    for job in added:
        place = len(order)
        if reach > 0:
            places = neighbours.allowed_places(order, job, place)[-reach:]
            place = places[-1 - int(neighbours.insertions_at(places, order, job)[::-1].argmin())]
        order.insert(place, job)
    whole = with_pins(neighbours.slots, np.array(order, np.int16))
    return tuple(made_allowed(run.problem.constraints, whole).tolist())


def restore(run: Run) -> None:
    """Move jobs of the incumbent back towards the run's start, wherever that costs nothing."""
    restorer = Restorer(run)
    before = restorer.unmoved()
    while restorer.sweep():
        pass
    if restorer.unmoved() >= before:
        run.order = tuple(with_pins(restorer.neighbours.slots, np.array(restorer.order, np.int16)).tolist())
        run.cost = restorer.cost


class Restorer:
    """Moves the incumbent's jobs back towards the starting order, at no cost.

    Each of its moves leaves fewer pairs of jobs the other way round than they were at the start.
    """

    def __init__(self, run: Run) -> None:
        self.neighbours = compiled_neighbours(run, run.objective, run.problem.constraints)
        self.order: list[int] = without_pins(self.neighbours.slots, run.order).tolist()
        self.rank, self.cost, self.effort_left = np.argsort(run.start), run.cost, RESTORING_EFFORT
        #: How many places are tried for one job, so that there is effort left for the others.
        self.reach = max(2, RESTORING_EFFORT // (2 * len(run.start) * _effort_per_place(self.neighbours)))

    def unmoved(self) -> int:
        """The most jobs that are still in their order: the longest rising subsequence of their ranks."""
        ends: list[int] = []
        for rank in self.rank[self.order].tolist():
            length = bisect_left(ends, rank)
            ends[length : length + 1] = [rank]
        return len(ends)

    def sweep(self) -> bool:
        """Try each job, the furthest from its old place first. Returns whether any moved."""
        distances = np.abs(np.argsort(np.argsort(self.rank[self.order])) - np.arange(len(self.order)))
        moved = False
        for job in np.array(self.order)[np.argsort(-distances, kind="stable")].tolist():
            if self.effort_left <= 0:
                return False
            moved |= self._move_back(job)
        return moved

    def _move_back(self, job: int) -> bool:
        source = self.order.index(job)
        rest = self.order[:source] + self.order[source + 1 :]
        disorder = np.append(0, np.sign(self.rank[rest] - self.rank[job]).cumsum())
        places = self._less_disordered(disorder, source, self.neighbours.allowed_places(rest, job, source))
        self.effort_left -= _effort(self.neighbours, len(places))
        if not places:
            return False
        costs = self.neighbours.insertions_at(places, rest, job)
        scores = np.where(costs <= self.cost, disorder[places], disorder[source])
        if scores[best := int(scores.argmin())] >= disorder[source]:
            return False
        self.order, self.cost = [*rest[: places[best]], job, *rest[places[best] :]], int(costs[best])
        return True

    def _less_disordered(self, disorder: Ints, source: int, allowed: range) -> range:
        """A range of the allowed places that have less disorder than `source`, around the best of them."""
        better = allowed.start + np.flatnonzero(disorder[allowed.start : allowed.stop] < disorder[source])
        if not len(better):
            return range(0)
        best = better[disorder[better].argmin()]
        return range(max(better[0], best - self.reach), min(better[-1], best + self.reach) + 1)


def _effort(neighbours: Neighbours, places: int) -> int:
    return _CALL + _PER_JOB * neighbours.shop.jobs + places * _effort_per_place(neighbours)


def _effort_per_place(neighbours: Neighbours) -> int:
    shop = neighbours.shop
    return (shop.jobs + (shop.steps if shop.flow == SYNCHRONOUS else 0)) * (shop.machines + 5)
