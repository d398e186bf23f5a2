"""Allowed orders drawn evenly: the free jobs are shuffled, and orders against a precedence dropped."""

import numpy as np

from xlflow.methods.search.constraints.free_jobs import free_positions, slots_of, with_pins, without_pins
from xlflow.methods.search.kernel.jit import Array
from xlflow.shop.core.errors import InputError
from xlflow.shop.problem import Problem

#: With fewer allowed orders than one in this many, a sample would take too long.
RAREST = 200
_TRIAL = 10 * RAREST


class Sampler:
    """Draws allowed orders uniformly at random."""

    def __init__(self, problem: Problem) -> None:
        jobs, self.constraints = len(problem.jobs), problem.constraints
        slots = slots_of(self.constraints, jobs)
        self.listed = with_pins(slots, without_pins(slots, range(jobs)))
        self.free = free_positions(slots, slots.free)
        if slots.linked and RAREST * len(self._some(np.random.default_rng(0), _TRIAL)) < _TRIAL:
            raise InputError(
                "There are too many orders to try them all, and the precedences allow too few of the random "
                f"ones (under 1 in {RAREST}) to draw a fair sample. Remove some precedences, or use compare."
            )

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        orders = self._some(rng, count)
        while len(orders) < count:
            orders = np.concatenate([orders, self._some(rng, count)])
        return orders[:count]

    def _some(self, rng: np.random.Generator, tries: int) -> Array:
        orders = np.tile(self.listed, (tries, 1))
        if self.constraints is None:
            return rng.permuted(orders, axis=1)
        orders[:, self.free] = rng.permuted(orders[:, self.free], axis=1)
        positions, (earlier, later) = np.argsort(orders, axis=1, kind="stable"), self.constraints.pairs.T
        allowed: Array = orders[(positions[:, earlier] < positions[:, later]).all(axis=1)]
        return allowed
