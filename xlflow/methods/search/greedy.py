"""Iterated greedy (Ruiz and Stützle 2007), over any kind of insertion move.

A round takes a few jobs out, improves what is left (Dubois-Lacoste, Pagnozzi and Stützle 2017), puts each
job back at its best place, and improves again. A worse result is accepted with a small probability.
The kernel keeps its place in a round between calls, so that it can return after any single move.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from xlflow.methods.run import Engine, Run
from xlflow.methods.search.chance import below, seeded, shuffle, uniform
from xlflow.methods.search.jit import ITERATION, Array, Record, Variants, copy, inner, kernel, record
from xlflow.shop.ticks import LARGEST_COST


def reinsert(moves: Any, order: Array, length: int, picks: Array, cost: int) -> int:
    """Move the job at one of the positions `picks` to its best place in `order[:length]`; return the cost.

    `cost` is that of `order[:length]` now, or more if it is not known. Each kind of `moves` registers its
    own body, and has the fields `batch` (the most picks it takes) and `effort` (the work of one call).
    """
    raise NotImplementedError("only kernels can call this")


REINSERT = Variants(reinsert)


@inner
def move(order: Array, source: int, target: int) -> None:
    job, step = order[source], 1 if target > source else -1
    for position in range(source, target, step):
        order[position] = order[position + step]
    order[target] = job


class Walk(NamedTuple):
    """The state of one search. In `at`:

    length: how many jobs of `trial` are in place. The rest are waiting to go back.
    untried: how many more jobs to try moving before `trial` counts as improved.
    """

    trial: Array
    current: Array
    best: Array
    positions: Array  # shuffled, and tried in turn
    picks: Array
    chance: Array
    at: Record


class IteratedGreedy:
    def __init__(
        self,
        moves: Any,
        run: Run,
        number: int,
        removals: int,
        temperature: float,
        insertion_order: Array | None = None,
    ) -> None:
        self.moves, self.run, self.insertion_order = moves, run, insertion_order
        listed = np.arange(len(run.order), dtype=np.int16)
        self.walk = Walk(
            listed.copy(),
            listed.copy(),
            listed.copy(),
            listed.copy(),
            np.zeros(moves.batch, np.int64),
            seeded(run.limits.seed, number),
            record(
                length=0,
                untried=0,
                cursor=0,
                trial_cost=LARGEST_COST,
                current_cost=LARGEST_COST,
                best_cost=LARGEST_COST,
                removals=min(removals, len(listed) - 1),
                temperature=float(temperature),
            ),
        )

    def compile(self) -> None:
        _advance(self.moves, self.walk, 0)

    def search(self) -> Engine:
        """Starts by inserting the jobs in the given order, or else from the run's best."""
        walk, run, insertion_order = self.walk, self.run, self.insertion_order
        if insertion_order is not None:
            walk.trial[:] = insertion_order
        while True:
            built = insertion_order is None or walk.at.best_cost < LARGEST_COST
            if built and run.cost < walk.at.best_cost:
                self._adopt(*run.best())
            _advance(self.moves, walk, ITERATION // self.moves.effort + 1)
            run.offer(walk.best, walk.at.best_cost)
            yield

    def _adopt(self, order: tuple[int, ...], cost: int) -> None:
        walk, at = self.walk, self.walk.at
        walk.trial[:] = walk.current[:] = walk.best[:] = order
        at.trial_cost = at.current_cost = at.best_cost = cost
        at.length = at.untried = len(order)


@kernel
def _advance(moves: Any, walk: Walk, count: int) -> None:
    at, jobs = walk.at, len(walk.trial)
    for _ in range(count):
        if at.untried <= 0 and at.length == jobs:
            _accept_or_reject(walk)
            _take_jobs_out(walk)
        if at.untried > 0:
            picks = _pick_positions(walk)
        else:
            picks, walk.picks[0] = 1, at.length
            at.length += 1
            at.trial_cost = LARGEST_COST
        cost = reinsert(moves, walk.trial, at.length, walk.picks[:picks], at.trial_cost)
        improved = cost < at.trial_cost < LARGEST_COST
        if improved or (at.trial_cost == LARGEST_COST and at.length == jobs):
            at.untried = at.length
        at.trial_cost = cost
        if at.length == jobs and cost < at.best_cost:
            copy(walk.trial, walk.best)
            at.best_cost = cost


@inner
def _pick_positions(walk: Walk) -> int:
    at = walk.at
    count = 0
    while count < min(len(walk.picks), at.length):
        at.cursor = at.cursor + 1 if at.cursor + 1 < len(walk.positions) else 0
        if walk.positions[at.cursor] < at.length:
            walk.picks[count] = walk.positions[at.cursor]
            count += 1
    at.untried -= count
    return count


@inner
def _accept_or_reject(walk: Walk) -> None:
    at = walk.at
    if at.trial_cost - at.current_cost <= -at.temperature * math.log(1 - uniform(walk.chance)):
        copy(walk.trial, walk.current)
        at.current_cost = at.trial_cost
    else:
        copy(walk.current, walk.trial)


@inner
def _take_jobs_out(walk: Walk) -> None:
    at = walk.at
    for _ in range(at.removals):
        move(walk.trial, below(walk.chance, at.length), at.length - 1)
        at.length -= 1
    shuffle(walk.chance, walk.positions)
    at.trial_cost, at.untried = LARGEST_COST, at.length
