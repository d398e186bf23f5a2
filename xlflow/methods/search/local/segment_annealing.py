"""Simulated annealing that exchanges segments of the order, for families and for setup time.

What an exchange does to the changeovers is known at once. For setup time that is the whole cost.
Otherwise it says which exchanges are worth costing: the more one adds, the less often it is tried.
"""

import math
from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Run
from xlflow.methods.search.constraints.free_jobs import free_positions, is_in_place, slots_of
from xlflow.methods.search.kernel.evaluate import (
    FLOWTIME,
    JOB_WAIT,
    LATE_JOBS,
    MACHINE_GAPS,
    MACHINE_IDLE,
    MAKESPAN,
    MAX_LATENESS,
    SETUP_TIME,
    TARDINESS,
    Shop,
    cost_of,
    has_families,
    time_scale,
)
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
from xlflow.methods.search.kernel.rng import seeded, uniform
from xlflow.methods.search.local.exchanges import (
    Exchange,
    FamilySequence,
    change_in_arcs,
    draw_exchange,
    family_sequence,
    is_a_change,
)
from xlflow.methods.search.local.segment_costs import (
    CostCache,
    adopt,
    cost_cache,
    cost_within,
    looks_hopeless,
    survey,
)
from xlflow.shop.core.ticks import LARGEST_COST

#: The share of steps that go on to the next slot. Going along the order lets one move's heads serve the next.
_PACE = 0.1


class Temperatures(NamedTuple):
    """The cooling schedule, and the filter on exchanges that add setup time."""

    hot: float  # the first temperature
    cooling: float  # how many times lower the last is
    setup_filter: float  # an exchange that adds this much setup time is costed about one time in three


class SegmentState(NamedTuple):
    """The state of one thread's annealing. Outside the current move, `trial` equals `order`."""

    sequence: FamilySequence
    setup_filter: float
    draw_effort: int
    positions: Array  # [slot]
    order: Array
    trial: Array
    best: Array
    rng: Array
    at: Record


class SegmentAnnealing:
    """Simulated annealing over segment exchanges, on one thread."""

    def __init__(self, shop: Shop, arcs: Array, run: Run, thread: int) -> None:
        """All threads share `arcs`, the `setup_arcs` of the shop."""
        self.shop, self.cache, self.arcs = shop, cost_cache(shop, arcs), arcs
        self.slots = slots_of(run.problem.constraints, shop.jobs)
        self.rng = seeded(run.limits.seed, thread)
        self.temperatures = _temperatures(shop, self.arcs)
        # A draw looks at each pin, and along a batch for its edges.
        self.draw_effort = 200 + 2 * len(self.slots.pins) + 2 * shop.jobs // len(self.arcs)
        self.start_from(run.order)

    def start_from(self, jobs: tuple[int, ...]) -> None:
        shop, slots, order = self.shop, self.slots, np.array(jobs, np.int16)
        self.state = SegmentState(
            family_sequence(slots, order, shop.kind, self.arcs),
            self.temperatures.setup_filter,
            self.draw_effort,
            free_positions(slots, slots.free),
            cache_padded_copy(order),
            cache_padded_copy(order),
            order,
            self.rng,
            record(best_cost=LARGEST_COST, cursor=0),
        )

    def compile(self) -> None:
        self.advance(0, effort=0)

    def advance(self, done: float, effort: int = ITERATION) -> int:
        """Anneals for this much effort, and returns the cost. `done` is the cooling so far, from 0 to 1."""
        temperature = self.temperatures.hot / self.temperatures.cooling**done
        cost = cost_of(self.shop, self.state.order, self.cache.trial_ends)
        _anneal(self.shop, self.cache, self.state, cost, temperature, effort)
        return int(self.cache.at.cost)

    def current(self) -> tuple[int, ...]:
        return tuple(self.state.order.tolist())

    def best(self) -> tuple[tuple[int, ...], int]:
        """The best order since `start_from`, and its cost."""
        return tuple(self.state.best.tolist()), int(self.state.at.best_cost)


def suits_segment_annealing(shop: Shop) -> bool:
    """Whether batching by family pays. It does not for idle time, which leaves out changeovers."""
    return has_families(shop) and shop.objective not in (MACHINE_IDLE, MACHINE_GAPS)


def _temperatures(shop: Shop, arcs: Array) -> Temperatures:
    """The temperatures for the objective. Due dates split batches, so with them the filter is looser."""
    changeover = float(arcs.sum(dtype=float) / max(1, np.count_nonzero(arcs)))
    time, weight = time_scale(shop), float(shop.weight.mean())
    return {
        MAKESPAN: Temperatures(0.6 * time, 8, 0.6 * changeover),
        FLOWTIME: Temperatures(0.3 * time * weight * shop.jobs, 25, 0.6 * changeover),
        TARDINESS: Temperatures(1.3 * time * weight * math.sqrt(shop.jobs), 18, 2 * changeover),
        MAX_LATENESS: Temperatures(0.6 * time, 8, 2 * changeover),
        LATE_JOBS: Temperatures(0.2 * weight, 3, 2 * changeover),
        JOB_WAIT: Temperatures(0.2 * time * shop.jobs, 40, 0.6 * changeover),
        SETUP_TIME: Temperatures(0.4 * changeover, 50, math.inf),
    }[shop.objective]


@kernel
def _anneal(
    shop: Shop, cache: CostCache, state: SegmentState, cost: int, temperature: float, effort: int
) -> None:
    """Makes moves at one temperature until the effort is spent. `cost` is that of `state.order`."""
    first, last, cache.at.effort = 0, len(state.positions) - 1, 0
    adopt(shop, cache, state.order, 0, shop.jobs - 1, cost)
    survey(shop, cache, state.order)
    while first >= 0:
        _keep(state, first, last)
        adopt(shop, cache, state.order, state.positions[first], state.positions[last], cost)
        if cost < state.at.best_cost:
            copy(state.order, state.best)
            state.at.best_cost = cost
        first, last, cost = _find_move(shop, cache, state, temperature, effort)


@inner
def _find_move(
    shop: Shop, cache: CostCache, state: SegmentState, temperature: float, effort: int
) -> tuple[int, int, int]:
    """The first and last slot of a move that is accepted, and its cost; or −1 once the effort is spent."""
    at, rng, is_path = cache.at, state.rng, shop.objective == SETUP_TIME
    while at.effort < effort:
        at.effort += state.draw_effort
        if uniform(rng) < _PACE:
            state.at.cursor = (state.at.cursor + 1) % len(state.positions)
        move = draw_exchange(state.sequence, rng, state.at.cursor)
        if not is_a_change(move):
            continue
        change, draw = change_in_arcs(state.sequence, move), -math.log(1 - uniform(rng))
        if change > draw * (temperature if is_path else state.setup_filter):
            continue
        start, end = state.positions[move.first], state.positions[move.beyond - 1]
        _exchange(state, move)
        at.effort += end - start
        cost = limit = at.cost + change
        if not is_path:
            limit = at.cost - int(temperature * math.log(1 - uniform(rng)))
            is_hopeless = looks_hopeless(shop, cache, state.order, state.trial, start, end, limit)
            cost = (
                limit + 1
                if is_hopeless
                else cost_within(shop, cache, state.order, state.trial, start, end, limit)
            )
        if cost <= limit and _is_allowed(state, move):
            return move.first, move.beyond - 1, cost
        copy(state.order[start : end + 1], state.trial[start:])
    return -1, -1, 0


@inner
def _exchange(state: SegmentState, move: Exchange) -> None:
    slot = move.first
    for start, stop in ((move.second, move.beyond), (move.gap, move.second), (move.first, move.gap)):
        for job in state.sequence.free[start:stop]:
            state.trial[np.uint64(state.positions[np.uint64(slot)])] = job
            slot += 1


@inner
def _is_allowed(state: SegmentState, move: Exchange) -> bool:
    slots, jobs, broken = state.sequence.slots, state.sequence.free[move.first : move.beyond], 0
    if slots.linked:
        for slot in range(move.first, move.beyond):
            slots.slot_of[state.trial[state.positions[slot]]] = slot
        for job in jobs:
            broken += not is_in_place(slots, job)
        for offset, job in enumerate(jobs):
            slots.slot_of[job] = move.first + offset
    return broken == 0


@inner
def _keep(state: SegmentState, first: int, last: int) -> None:
    for slot in range(first, last + 1):
        position = state.positions[slot]
        job = state.sequence.free[slot] = state.order[position] = state.trial[position]
        state.sequence.slots.slot_of[job] = slot
