"""Simulated annealing for flow time and tardiness.

A step takes one job and 32 moves for it, and draws one, or none, with odds exp(−change ÷ temperature).
It draws by giving each a random allowance, and taking the one whose change is furthest below its own.
"""

import math
from itertools import count
from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.constraints.free_jobs import free_positions, is_in_place, span
from xlflow.methods.search.kernel.jit import (
    ITERATION,
    Array,
    Record,
    cache_padded_copy,
    copy,
    inner,
    kernel,
    record,
)
from xlflow.methods.search.kernel.rng import below, seeded, uniform
from xlflow.methods.search.kernel.simd import LANES, Vector, bits, lane, load_from, where
from xlflow.methods.search.local.sum_moves import SumMoves, reschedule, try_moves
from xlflow.shop.core.ticks import LARGEST_COST

#: The share of steps that swap, and of those whose targets lie anywhere instead of around the job.
SWAPS, FAR = 0.7, 0.3
#: Coolings grow longer by this factor, so that a run that is stopped early has had a whole one.
GROWTH = 6
_FIRST_COOLING = 10  # iterations
#: The share of the run that the last cooling leaves for polishing.
_RESERVE = 0.01


class AnnealingState(NamedTuple):
    """The orders and buffers of one thread's annealing."""

    order: Array
    best: Array
    positions: Array  # [slot]
    slot_at: Array  # [position], or −1 for a pinned one and those beyond the last
    allowances: Array  # Gumbel's distribution gives those odds
    rng: Array
    at: Record


class Annealing:
    """The local search for flow time and tardiness: ever longer coolings from the incumbent."""

    def __init__(self, moves: SumMoves, run: Run, thread: int, hot: float, cold: float) -> None:
        self.moves, self.run, self.hot, self.cold = moves, run, hot, cold
        self.allowances = np.random.default_rng([run.limits.seed, thread]).gumbel(size=4096).astype("f4")
        self.rng = seeded(run.limits.seed, thread)
        self.positions = free_positions(moves.slots, moves.slots.free)
        self.slot_at = np.full(len(run.order) + LANES, -1, np.int32)
        self.slot_at[self.positions] = range(len(self.positions))
        #: The incumbent's cost when this search last had nothing to add to it.
        self._polished = LARGEST_COST

    def compile(self) -> None:
        _anneal(self.moves, self._from_incumbent(), 0.0, 0)

    def search(self) -> Engine:
        run, length = self.run, float(_FIRST_COOLING)
        while True:
            yield from self._polish()
            before = run.share_left
            yield from self._cool(length)
            # Time that would not pay for a longer cooling after the next is better spent on the next.
            is_last = run.share_left < 3 * GROWTH * (before - run.share_left)
            length = math.inf if is_last else length * GROWTH

    def _cool(self, length: float) -> Engine:
        """From hot to cold in this many iterations, or sooner if the run would end first."""
        run, state = self.run, self._from_incumbent()
        before, done = run.share_left, 0.0
        for iteration in count(1):
            self._advance(state, self.hot * (self.cold / self.hot) ** done if self.hot else 0.0)
            self._polished = min(self._polished, state.at.best_cost)
            yield
            yield from self._polish()
            done = max(iteration / length, (before - run.share_left) / max(before - _RESERVE, _RESERVE))
            if done >= 1:
                break
        yield from self._descend(state)

    def _polish(self) -> Engine:
        """Improve an order that another search found. Heat would undo what is good in it."""
        if self.run.cost < self._polished:
            yield from self._descend(self._from_incumbent())

    def _descend(self, state: AnnealingState) -> Engine:
        """Anneals nearly cold from the state's best order, for as long as that gains."""
        state.order[:], before = state.best, None
        while state.at.best_cost != before:
            before = state.at.best_cost
            self._advance(state, self.cold / 4)
            yield
        self._polished = min(self._polished, state.at.best_cost)

    def _from_incumbent(self) -> AnnealingState:
        order = np.array(self.run.order, np.int16)
        at = record(best_cost=LARGEST_COST)
        return AnnealingState(
            cache_padded_copy(order), order, self.positions, self.slot_at, self.allowances, self.rng, at
        )

    def _advance(self, state: AnnealingState, temperature: float) -> None:
        _anneal(self.moves, state, temperature, ITERATION // self.moves.rows.size + 1)
        self.run.offer(state.best, state.at.best_cost)


@kernel
def _anneal(moves: SumMoves, state: AnnealingState, temperature: float, steps: int) -> None:
    first, last = 0, len(state.order) - 1
    for step in range(steps + 1):
        if step > 0:
            first, last = _step(moves, state, temperature)
        if step == 0 or first < last:
            _note_slots(moves, state, first, last)
            cost = reschedule(moves, state.order, first, last)
            if cost < state.at.best_cost:
                copy(state.order, state.best)
                state.at.best_cost = cost


@inner
def _step(moves: SumMoves, state: AnnealingState, temperature: float) -> tuple[int, int]:
    """Make a move or none, and return the first and last positions that changed."""
    order, rng, jobs = state.order, state.rng, len(state.order)
    source, swapping = state.positions[below(rng, len(state.positions))], uniform(rng) < SWAPS
    middle = below(rng, jobs) if uniform(rng) < FAR else source
    first = max(0, min(middle - LANES // 2, jobs - LANES))

    draw = below(rng, len(state.allowances) - LANES)
    limits = (load_from(state.allowances, draw) - state.allowances[draw + LANES]) * temperature
    limits = where(_is_barred(moves, state, source, first, swapping), -math.inf, limits)
    margins = try_moves(moves, order, source, first, swapping, limits) - limits

    target, least = source, 0.0
    if bits(margins < 0):
        for index in range(LANES):
            if lane(margins, index) < least and (
                not swapping or _may_swap(moves, state, source, first + index)
            ):
                target, least = first + index, lane(margins, index)
    _make_move(moves, order, source, target, swapping)
    return min(source, target), max(source, target)


@inner
def _note_slots(moves: SumMoves, state: AnnealingState, first: int, last: int) -> None:
    if moves.slots.linked:
        for position in range(first, last + 1):
            moves.slots.slot_of[state.order[position]] = state.slot_at[position]


@inner
def _is_barred(moves: SumMoves, state: AnnealingState, source: int, first: int, swapping: bool) -> Vector:
    """The targets that are no move at all, or that the job may not be inserted at."""
    slots, targets = moves.slots, load_from(state.slot_at, first)
    earliest, latest = 0, slots.free - 1
    if slots.linked and not swapping:
        earliest, latest = span(slots, state.order[source], slots.free)
    return (targets == state.slot_at[source]) | (targets < earliest) | (latest < targets)


@inner
def _may_swap(moves: SumMoves, state: AnnealingState, source: int, target: int) -> bool:
    slots, one, other = moves.slots, state.order[source], state.order[target]
    if not slots.linked:
        return True
    slots.slot_of[one], slots.slot_of[other] = state.slot_at[target], state.slot_at[source]
    allowed = is_in_place(slots, one) and is_in_place(slots, other)
    slots.slot_of[one], slots.slot_of[other] = state.slot_at[source], state.slot_at[target]
    return allowed


@inner
def _make_move(moves: SumMoves, order: Array, source: int, target: int, swapping: bool) -> None:
    while source != target:
        following = target if swapping else moves.beside[source, int(target > source)]
        order[source], order[following] = order[following], order[source]
        source = following
