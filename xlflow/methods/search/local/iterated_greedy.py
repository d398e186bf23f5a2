"""Iterated greedy (Ruiz and Stützle 2007), over any kind of insertion move.

A round takes a few jobs out, improves what is left (Dubois-Lacoste, Pagnozzi and Stützle 2017), puts each
job back at its best place, and improves again. A worse result is accepted with a small probability.
The kernel keeps its place in a round between calls, so that it can return after any single move.
"""

from typing import Any, NamedTuple

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.constraints.free_jobs import is_allowed, with_pins, without_pins
from xlflow.methods.search.kernel.jit import (
    ITERATION,
    Array,
    Record,
    Variants,
    apart,
    copy,
    inner,
    kernel,
    record,
)
from xlflow.methods.search.kernel.rng import accepts, below, seeded, shuffle, uniform
from xlflow.shop.ticks import LARGEST_COST

#: How many positions count as one end of an order.
END = 8


def reinsert(moves: Any, order: Array, length: int, job: int, count: int, cost: int) -> int:
    """Move one of `count` jobs to its best place in `order[:length]`, and return the cost.

    The jobs are numbered from `job` on, and 0 follows the last. Those beyond `length` stay where they are,
    and pinned ones are not in `order`. `cost` is that of `order[:length]` now, or more if it is not known.
    Each kind of `moves` registers its own body, and has the fields `batch` (the most jobs it takes), `effort`
    (the work of one call) and `slots`.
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
    untried: how many more batches to try before `trial` counts as improved.
    end_share: the share of rounds that take their jobs, and a few more, from one end.
    offset: added to `batches`, so that a job has other company in each round.
    """

    trial: Array
    current: Array
    best: Array
    batches: Array  # the first job of each; shuffled, and tried in turn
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
        end_share: float = 0,
    ) -> None:
        self.moves, self.run, self.insertion_order = moves, run, insertion_order
        start = without_pins(moves.slots, run.order)
        self.walk = Walk(
            apart(start),
            apart(start),
            apart(start),
            apart(np.arange(0, len(run.order), moves.batch, dtype=np.int16)),
            seeded(run.limits.seed, number),
            record(
                length=0,
                untried=0,
                cursor=0,
                offset=0,
                trial_cost=LARGEST_COST,
                current_cost=LARGEST_COST,
                best_cost=LARGEST_COST,
                removals=removals,
                end_share=float(end_share),
                temperature=float(temperature),
            ),
        )

    def compile(self) -> None:
        _advance(self.moves, self.walk, 0)

    def search(self) -> Engine:
        """Starts by inserting the jobs in the given order, or else from the run's best."""
        walk, run, insertion_order = self.walk, self.run, self.insertion_order
        if insertion_order is not None:
            walk.trial[:] = without_pins(self.moves.slots, insertion_order)
        while True:
            built = insertion_order is None or walk.at.best_cost < LARGEST_COST
            if built and run.cost < walk.at.best_cost:
                self._adopt(*run.incumbent())
            self._iterate()
            yield

    def improve(self, order: tuple[int, ...], cost: int) -> Engine:
        """Works on this order, even if the run has a better one."""
        self._adopt(order, cost)
        while True:
            self._iterate()
            yield

    def _iterate(self) -> None:
        _advance(self.moves, self.walk, ITERATION // self.moves.effort + 1)
        self.run.offer(with_pins(self.moves.slots, self.walk.best), self.walk.at.best_cost)

    def _adopt(self, order: tuple[int, ...], cost: int) -> None:
        walk, at = self.walk, self.walk.at
        walk.trial[:] = walk.current[:] = walk.best[:] = without_pins(self.moves.slots, order)
        at.trial_cost = at.current_cost = at.best_cost = cost
        at.length, at.untried = len(walk.trial), len(walk.batches)


@kernel
def _advance(moves: Any, walk: Walk, steps: int) -> None:
    at, free, jobs = walk.at, len(walk.trial), len(moves.slots.slot_of)
    for _ in range(steps):
        if at.untried <= 0 and at.length == free:
            _accept_or_reject(walk)
            _take_jobs_out(walk)
        if at.untried > 0:
            at.untried -= 1
            at.cursor = (at.cursor + 1) % len(walk.batches)
            job, count = (walk.batches[at.cursor] + at.offset) % jobs, min(moves.batch, jobs)
        else:
            job, count = walk.trial[at.length], 1
            at.length += 1
            at.trial_cost = LARGEST_COST
        cost = reinsert(moves, walk.trial, at.length, job, count, at.trial_cost)
        is_rebuilt = at.trial_cost == LARGEST_COST and at.length == free
        if is_rebuilt and moves.slots.linked and not is_allowed(moves.slots, walk.trial):
            # The others closed ranks while a job was out, and left it no place.
            copy(walk.current, walk.trial)
            cost = at.current_cost
        elif is_rebuilt or cost < at.trial_cost < LARGEST_COST:
            at.untried = len(walk.batches)
        at.trial_cost = cost
        if at.length == free and cost < at.best_cost:
            copy(walk.trial, walk.best)
            at.best_cost = cost


@inner
def _accept_or_reject(walk: Walk) -> None:
    at = walk.at
    if accepts(walk.chance, at.trial_cost - at.current_cost, at.temperature):
        copy(walk.trial, walk.current)
        at.current_cost = at.trial_cost
    else:
        copy(walk.current, walk.trial)


@inner
def _take_jobs_out(walk: Walk) -> None:
    at = walk.at
    removals, among, from_the_back = at.removals, at.length, False
    if uniform(walk.chance) < at.end_share:
        removals, among, from_the_back = removals + below(walk.chance, 3), END, below(walk.chance, 2) == 0
    for _ in range(min(removals, at.length - 1)):
        position = below(walk.chance, min(among, at.length))
        move(walk.trial, at.length - 1 - position if from_the_back else position, at.length - 1)
        at.length -= 1
    shuffle(walk.chance, walk.batches)
    at.offset = below(walk.chance, len(walk.trial))
    at.trial_cost, at.untried = LARGEST_COST, len(walk.batches)
