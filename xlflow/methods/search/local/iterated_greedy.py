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
    cache_padded_copy,
    copy,
    inner,
    kernel,
    record,
)
from xlflow.methods.search.kernel.rng import accepts, below, seeded, shuffle, uniform
from xlflow.shop.core.ticks import LARGEST_COST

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
    """Moves the job at `source` to `target`, shifting those in between."""
    job, step = order[source], 1 if target > source else -1
    for position in range(source, target, step):
        order[position] = order[position + step]
    order[target] = job


class GreedyState(NamedTuple):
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
    rng: Array
    at: Record


class IteratedGreedy:
    """Iterated greedy on one thread, with the given kind of insertion move."""

    def __init__(
        self,
        moves: Any,
        run: Run,
        thread: int,
        removals: int,
        temperature: float,
        insertion_order: Array | None = None,
        end_share: float = 0,
    ) -> None:
        self.moves, self.run, self.insertion_order = moves, run, insertion_order
        start = without_pins(moves.slots, run.order)
        self.state = GreedyState(
            cache_padded_copy(start),
            cache_padded_copy(start),
            cache_padded_copy(start),
            cache_padded_copy(np.arange(0, len(run.order), moves.batch, dtype=np.int16)),
            seeded(run.limits.seed, thread),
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
        _advance(self.moves, self.state, 0)

    def search(self) -> Engine:
        """Searches without end, from a build in `insertion_order` or else from the incumbent."""
        state, run, insertion_order = self.state, self.run, self.insertion_order
        if insertion_order is not None:
            state.trial[:] = without_pins(self.moves.slots, insertion_order)
        while True:
            built = insertion_order is None or state.at.best_cost < LARGEST_COST
            if built and run.cost < state.at.best_cost:
                self._adopt(*run.incumbent())
            self._iterate()
            yield

    def improve(self, order: tuple[int, ...], cost: int) -> Engine:
        """Searches without end from this order, even if the incumbent is better."""
        self._adopt(order, cost)
        while True:
            self._iterate()
            yield

    def _iterate(self) -> None:
        _advance(self.moves, self.state, ITERATION // self.moves.effort + 1)
        self.run.offer(with_pins(self.moves.slots, self.state.best), self.state.at.best_cost)

    def _adopt(self, order: tuple[int, ...], cost: int) -> None:
        state, at = self.state, self.state.at
        state.trial[:] = state.current[:] = state.best[:] = without_pins(self.moves.slots, order)
        at.trial_cost = at.current_cost = at.best_cost = cost
        at.length, at.untried = len(state.trial), len(state.batches)


@kernel
def _advance(moves: Any, state: GreedyState, steps: int) -> None:
    at, free, jobs = state.at, len(state.trial), len(moves.slots.slot_of)
    for _ in range(steps):
        if at.untried <= 0 and at.length == free:
            _accept_or_reject(state)
            _take_jobs_out(state)
        if at.untried > 0:
            at.untried -= 1
            at.cursor = (at.cursor + 1) % len(state.batches)
            job, count = (state.batches[at.cursor] + at.offset) % jobs, min(moves.batch, jobs)
        else:
            job, count = state.trial[at.length], 1
            at.length += 1
            at.trial_cost = LARGEST_COST
        cost = reinsert(moves, state.trial, at.length, job, count, at.trial_cost)
        is_rebuilt = at.trial_cost == LARGEST_COST and at.length == free
        if is_rebuilt and moves.slots.linked and not is_allowed(moves.slots, state.trial):
            # The others closed ranks while a job was out, and left it no place.
            copy(state.current, state.trial)
            cost = at.current_cost
        elif is_rebuilt or cost < at.trial_cost < LARGEST_COST:
            at.untried = len(state.batches)
        at.trial_cost = cost
        if at.length == free and cost < at.best_cost:
            copy(state.trial, state.best)
            at.best_cost = cost


@inner
def _accept_or_reject(state: GreedyState) -> None:
    at = state.at
    if accepts(state.rng, at.trial_cost - at.current_cost, at.temperature):
        copy(state.trial, state.current)
        at.current_cost = at.trial_cost
    else:
        copy(state.current, state.trial)


@inner
def _take_jobs_out(state: GreedyState) -> None:
    at = state.at
    removals, among, from_the_back = at.removals, at.length, False
    if uniform(state.rng) < at.end_share:
        removals, among, from_the_back = removals + below(state.rng, 3), END, below(state.rng, 2) == 0
    for _ in range(min(removals, at.length - 1)):
        position = below(state.rng, min(among, at.length))
        move(state.trial, at.length - 1 - position if from_the_back else position, at.length - 1)
        at.length -= 1
    shuffle(state.rng, state.batches)
    at.offset = below(state.rng, len(state.trial))
    at.trial_cost, at.untried = LARGEST_COST, len(state.batches)
