"""Simulated annealing for flow time and tardiness.

A step takes one job and 32 moves for it, and draws one of them, or none, with odds exp(−change ÷ temperature).
It draws by giving each a random allowance, and taking the one that is furthest below its own.
"""

import math
from typing import NamedTuple

import numpy as np

from xlflow.methods.run import Engine, Run
from xlflow.methods.search.chance import below, seeded, uniform
from xlflow.methods.search.greedy import move
from xlflow.methods.search.jit import ITERATION, Array, Record, copy, inner, kernel, record
from xlflow.methods.search.lanes import LANES, bits, lane, load, load_from, lowest_bit, where
from xlflow.methods.search.sum_moves import SumMoves, reschedule, try_moves
from xlflow.shop.ticks import LARGEST_COST

P={}

class State(NamedTuple):
    order: Array
    best: Array
    allowances: Array  # Gumbel's distribution gives those odds
    chance: Array
    at: Record


class Annealing:
    def __init__(self, moves: SumMoves, run: Run, number: int, temperature: float) -> None:
        self.moves, self.run, self.temperature = moves, run, temperature
        order, best = np.zeros((2, len(run.order)), np.int16)
        allowances = np.random.default_rng([run.limits.seed, number]).gumbel(size=4096).astype(np.float32)
        at = record(cost=LARGEST_COST, best_cost=LARGEST_COST, temperature=0.0, swaps=P.get("sw",.5), far=P.get("far",.3), tried=0, taken=0)
        self.state = State(order, best, allowances, seeded(run.limits.seed, number), at)

    def compile(self) -> None:
        _anneal(self.moves, self.state, 0)

    def search(self) -> Engine:
        state, run, at = self.state, self.run, self.state.at
        state.order[:] = run.best()[0]
        while True:
            at.temperature = self.temperature * P.get("cool",.1) ** (1 - run.share_left)
            _anneal(self.moves, state, ITERATION // self.moves.rows.size + 1)
            run.offer(state.best, at.best_cost)
            if run.share_left<=0 and P.get("v"): print(at.tried, at.taken/at.tried)
            yield


@kernel
def _anneal(moves: SumMoves, state: State, steps: int) -> None:
    at, order = state.at, state.order
    first, last = 0, len(order) - 1
    for _ in range(steps):
        if first < last or at.cost == LARGEST_COST:
            at.cost = reschedule(moves, order, first, last)
            at.taken += 1
            if at.cost < at.best_cost:
                copy(order, state.best)
                at.best_cost = at.cost
        first, last = _step(moves, state)
        at.tried += 1


@inner
def _step(moves: SumMoves, state: State) -> tuple[int, int]:
    """Make a move or none, and return the first and last positions that changed."""
    order, chance, jobs = state.order, state.chance, len(state.order)
    source, swapping = below(chance, jobs), uniform(chance) < state.at.swaps
    middle = below(chance, jobs) if uniform(chance) < state.at.far else source
    first = max(0, min(middle - LANES // 2, jobs - LANES))

    draw = below(chance, len(state.allowances) - LANES)
    limits = (load_from(state.allowances, draw) - state.allowances[draw + LANES]) * state.at.temperature
    targets = load(moves.numbers) + first
    limits = where((targets == source) | (jobs <= targets), -math.inf, limits)
    margins = try_moves(moves, order, source, first, swapping, limits) - limits

    target, least = source, 0.0
    if bits(margins < 0):
        for index in range(LANES):
            if lane(margins, index) < least:
                target, least = first + index, lane(margins, index)
    if swapping:
        order[source], order[target] = order[target], order[source]
    else:
        move(order, source, target)
    return min(source, target), max(source, target)
