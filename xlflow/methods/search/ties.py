"""Breaking ties: of the orders that are as good as the incumbent, find the most sensible.

Orders are compared by the objective, then by tardiness, makespan and flow time. The kernels here call
`cost_of` rather than inline it, which keeps them quick to compile.
"""

from collections.abc import Iterator
from functools import cache
from itertools import count
from math import factorial, log
from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.constraints.free_jobs import (
    Slots,
    is_allowed,
    merge_pins,
    slots_of,
    with_pins,
    without_pins,
)
from xlflow.methods.search.kernel.evaluate import OBJECTIVE_CODES, SYNCHRONOUS, Shop, cost_of, pack
from xlflow.methods.search.kernel.jit import ITERATION, Array, compiling, copy, inner, kernel
from xlflow.methods.search.kernel.rng import below, seeded, uniform
from xlflow.shop.core.ticks import LARGEST_COST

#: Up to this many free jobs every order is tried, unless that would be more work than `_MOST_EXACT_EFFORT`.
MOST_EXACT_JOBS = 9
#: Work is counted in units of about a nanosecond, so that a run with an iteration limit repeats.
_MOST_EXACT_EFFORT, _LOCAL_EFFORT = 500_000_000, 60_000_000
#: A small problem needs no more.
_MOST_MOVES_PER_PAIR = 600
#: As shares of what a move typically changes.
_HOT, _COLD = 0.5, 0.02
#: How much more than the measure being improved those before it weigh, round by round.
_PENALTIES = (3, 10, 1, 30, 100)
#: No cost changes by this much, so weights that are this far apart compare costs level by level.
_DOMINANT = 1e19


def break_ties(run: Run, seconds: float) -> None:
    """Replaces the incumbent by the best of its equals. A local search gets at most so many seconds."""
    breaker = TieBreaker(run)
    if breaker.slots.free < 2:
        return
    with compiling(run):
        breaker.compile()
    deadline = run.limits.seconds or np.inf
    if not breaker.is_exact and run.limits.iterations is None:
        deadline = min(deadline, run.seconds + seconds)
    steps = breaker.scan() if breaker.is_exact else breaker.anneal()
    with run.interruptible():
        while run.seconds < deadline and not run.is_stopped and next(steps, True) is None:
            pass
    run.order = tuple(with_pins(breaker.slots, breaker.best.order).tolist())
    run.cost = int(breaker.best.costs[0])
    run.report()


class Costed(NamedTuple):
    """An order of the free jobs, and its cost at each level."""

    order: Array
    costs: Array


class Acceptance(NamedTuple):
    """How the annealing judges its moves."""

    weights: Array  # [level]
    #: [level]: the most that the later levels are likely to win back. A move that is worse is dropped early.
    margins: Array
    temperature: float
    #: What each move multiplies the temperature by.
    cooling: float


class TieBreaker:
    """Keeps the order whose costs, read level by level, are least."""

    def __init__(self, run: Run) -> None:
        problem = run.problem
        names = [run.objective.name, *["tardiness"] * (problem.due is not None), "makespan", "flowtime"]
        shop = pack(problem, run.objective)
        self.shops = [shop._replace(objective=OBJECTIVE_CODES[name]) for name in dict.fromkeys(names)]
        self.slots, self.ends = (
            slots_of(problem.constraints, shop.jobs),
            np.zeros(shop.machines + 1, np.int64),
        )
        self.rng, self.iterations = seeded(run.limits.seed), run.limits.iterations
        whole = np.array(run.order, np.int16)
        costs = [cost_of(each, whole, self.ends) for each in self.shops]
        self.best = Costed(without_pins(self.slots, whole), np.array(costs))
        cycles = shop.jobs + (shop.steps if shop.flow == SYNCHRONOUS else 0)
        self.effort_per_order = cycles * (shop.machines + 5)
        self.is_exact = (
            self.slots.free <= MOST_EXACT_JOBS
            and factorial(self.slots.free) * self.effort_per_order <= _MOST_EXACT_EFFORT
        )

    def compile(self) -> None:
        self._costs(self.shops[0], self.best.order[None, :])
        if not self.is_exact:
            self._walk(self.best, self._descent(np.ones(len(self.shops))), 0)

    def scan(self) -> Engine:
        """Tries every order. Of those that tie at every level, the first in the listed order wins."""
        jobs = np.sort(self.best.order)
        for numbers in np.array_split(_permutations(len(jobs)), len(jobs) ** max(0, len(jobs) - 7)):
            orders, least = jobs[numbers], list[int]()
            for shop in self.shops:
                costs = self._costs(shop, orders)
                least.append(costs.min())
                orders = orders[costs == least[-1]]
                if least > self.best.costs[: len(least)].tolist():
                    break
            if (least, orders[0].tolist()) < (self.best.costs.tolist(), self.best.order.tolist()):
                self.best = Costed(orders[0], np.array(least))
            yield

    def anneal(self) -> Engine:
        """Rounds of local search, each from the best order so far."""
        effort = min(_LOCAL_EFFORT, (self.iterations or _LOCAL_EFFORT) * ITERATION // 2)
        per_move = 100 + 2 * self.effort_per_order
        left = min(effort // per_move, _MOST_MOVES_PER_PAIR * self.slots.free**2)
        chunk = 1 + ITERATION // per_move
        for acceptance, moves in self._rounds(self._scales(min(30, 1 + left // 100))):
            current = Costed(self.best.order.copy(), self.best.costs.copy())
            for done in range(0, moves, chunk):
                if (size := min(chunk, moves - done, left)) == 0:
                    return
                temperature = acceptance.temperature * acceptance.cooling**done
                self._walk(current, acceptance._replace(temperature=temperature), size)
                left -= size
                yield

    def _rounds(self, scales: Array) -> Iterator[tuple[Acceptance, int]]:
        """Descents take turns with annealing, which may cross worse orders on its way to another tie."""
        pairs, last = self.slots.free**2, len(scales) - 1
        for number in count():
            yield self._descent(scales), (10 if number == 0 else 3) * pairs
            first = next((level for level in range(1, last) if self.best.costs[level] > 0), last)
            level = last if number % 4 == 3 else first
            weights = np.zeros(len(scales))
            weights[:level], weights[level] = _PENALTIES[number % len(_PENALTIES)], 1
            moves = 30 * pairs
            yield _acceptance(weights / scales, scales, _HOT, (_COLD / _HOT) ** (1 / moves)), moves

    def _descent(self, scales: Array) -> Acceptance:
        return _acceptance(_DOMINANT ** -np.arange(len(scales), dtype=float), scales, 0.0, 1.0)

    def _scales(self, samples: int) -> Array:
        """How much moving a job typically changes each cost."""
        orders = np.tile(self.best.order, (samples, 1))
        for order in orders:
            _move(order, self.rng)
        unlinked = self.slots._replace(linked=False)
        costs = np.array([self._costs(shop, orders, unlinked) for shop in self.shops])
        scales: Array = np.maximum(np.abs(costs.T - self.best.costs).mean(axis=0), 1)
        return scales

    def _costs(self, shop: Shop, orders: Array, slots: Slots | None = None) -> Array:
        costs = np.empty(len(orders), np.int64)
        _cost_each(shop, slots or self.slots, orders, self.ends, costs)
        return costs

    def _walk(self, current: Costed, acceptance: Acceptance, moves: int) -> None:
        shop, objectives = self.shops[0], np.array([each.objective for each in self.shops])
        trial = Costed(current.order.copy(), current.costs.copy())
        _anneal(
            shop, objectives, self.slots, current, trial, self.best, acceptance, moves, self.ends, self.rng
        )


def _acceptance(weights: Array, scales: Array, temperature: float, cooling: float) -> Acceptance:
    from_level = (3 * weights * scales)[::-1].cumsum()[::-1]
    return Acceptance(weights, np.append(from_level[1:], 0), temperature, cooling)


@cache
def _permutations(length: int) -> Array:
    """Every order of so many numbers, in dictionary order."""
    if length == 1:
        return np.zeros((1, 1), np.int8)
    rest = _permutations(length - 1)
    return np.vstack([np.insert(rest + (rest >= first), 0, first, axis=1) for first in range(length)])


@kernel
def _cost_each(shop: Shop, slots: Slots, orders: Array, ends: Array, costs: Array) -> None:
    """The cost of each order of the free jobs. One that is not allowed gets the largest."""
    for entry in range(len(orders)):
        is_barred = not _merge_if_allowed(slots, orders[entry])
        costs[entry] = LARGEST_COST if is_barred else cost_of(shop, slots.merged, ends)


@kernel
def _anneal(
    shop: Shop,
    objectives: Array,
    slots: Slots,
    current: Costed,
    trial: Costed,
    best: Costed,
    acceptance: Acceptance,
    moves: int,
    ends: Array,
    rng: Array,
) -> None:
    """Tries so many random moves of `current`, and keeps `best` up to date. `trial` is a buffer."""
    temperature = acceptance.temperature
    for _ in range(moves):
        temperature *= acceptance.cooling
        copy(current.order, trial.order)
        _move(trial.order, rng)
        if not _merge_if_allowed(slots, trial.order):
            continue
        excess = temperature * log(1 - uniform(rng))
        for level in range(len(trial.costs)):
            trial.costs[level] = cost_of(Shop(shop.flow, objectives[level], *shop[2:]), slots.merged, ends)
            excess += acceptance.weights[level] * (trial.costs[level] - current.costs[level])
            if excess > acceptance.margins[level]:
                break
        else:
            _assign(trial, current)
            if _is_less(trial.costs, best.costs):
                _assign(trial, best)


@inner
def _merge_if_allowed(slots: Slots, order: Array) -> bool:
    merge_pins(slots, order, len(order))
    return not slots.linked or is_allowed(slots, order)


@kernel
def _move(order: Array, rng: Array) -> None:
    """Swaps two jobs, or carries one to the other's place. Short distances are the likeliest."""
    distance = int(len(order) ** uniform(rng))
    source = below(rng, len(order) - distance)
    target, kind = source + distance, below(rng, 3)
    if kind == 0:
        source, target = target, source
    step = distance if kind == 2 else 1 if source < target else -1
    for place in range(source, target, step):
        order[place], order[place + step] = order[place + step], order[place]


@inner
def _assign(source: Costed, target: Costed) -> None:
    copy(source.order, target.order)
    copy(source.costs, target.costs)


@inner
def _is_less(costs: Array, others: Array) -> bool:
    level = 0
    while level + 1 < len(costs) and costs[level] == others[level]:
        level += 1
    return bool(costs[level] < others[level])
