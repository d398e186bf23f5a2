"""Simulated annealing on the order in which jobs are booked, for every objective and kind of data.

One move changes a job's place on all its machines, so this finds the broad shape of a plan quickly.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.flexible.energy import (
    allowance,
    energy_of,
    forecast,
    penalty,
    setup_penalty,
    slope,
)
from xlflow.methods.search.flexible.priorities import (
    Board,
    book_job,
    cancel_job,
    clear_board,
    new_board,
    read_starts,
)
from xlflow.methods.search.flexible.shop import NONE, Shop, table
from xlflow.methods.search.kernel.jit import ITERATION, Array, Record, copy, inner, kernel, record
from xlflow.methods.search.kernel.rng import below, uniform

#: How many jobs are booked between two forecasts.
STRETCH = 6


class Orders(NamedTuple):
    """The current order, of which the jobs above the cursor are on the board; a trial; and the best."""

    state: Record
    rng: Array
    current: Array
    trial: Array
    best: Array
    #: By job: its end and added setups in the current order, its setups in the trial, and its position there.
    jobs: Array
    completion: Array
    #: By position: the slopes of the jobs from there on.
    pressure: Array


class OrderAnnealing:
    """Improves an order of the jobs, and makes a plan of it."""

    def __init__(self, shop: Shop, rng: Array) -> None:
        self.shop, self.board, jobs = shop, new_board(shop), len(shop.jobs)
        current, trial, best, completion = np.zeros((4, jobs), np.int64)
        self.orders = Orders(
            record(cursor=0, energy=0.0, least=0.0),
            rng,
            current,
            trial,
            best,
            table(jobs, end=0, setups=0, trial_setups=0, position=0),
            completion,
            np.zeros(jobs + 1),
        )

    def start(self, order: Array) -> None:
        """Starts from an order that keeps the pins and precedence."""
        self.orders.current[:] = self.orders.trial[:] = self.orders.best[:] = order
        self.orders.state.cursor = NONE
        self.step(0.0, 0)

    def step(self, temperature: float, work: int = ITERATION) -> None:
        anneal_order(self.shop, self.board, self.orders, temperature, work)

    def plan(self) -> Array:
        """Starts again from the best order, and returns its plan."""
        self.start(self.orders.best)
        slots, position = self.board.slots, self.orders.best.argsort()
        plan: Array = slots["assignment"][np.lexsort((position[self.shop.operations["job"]], slots["start"]))]
        return plan


@kernel
def anneal_order(shop: Shop, board: Board, orders: Orders, temperature: float, work: int) -> None:
    """A cursor of `NONE` has the whole order booked first, as a trial that cannot fail."""
    state, jobs = orders.state, len(orders.current)
    work_per_job = 80 * len(shop.assignments) // jobs
    while work > 0 or state.cursor == NONE:
        is_new = state.cursor == NONE
        if is_new or state.cursor == jobs:
            _begin_sweep(shop, board, orders)
        last = jobs - 1 if is_new else _propose(shop, orders)
        end = state.cursor
        if is_new or (last != NONE and _is_allowed(shop, orders, last)):
            end = _try(shop, board, orders, last, np.inf if is_new else allowance(orders.rng, temperature))
        work -= work_per_job * (1 + end - state.cursor)
        if is_new:
            read_starts(shop, board)
            state.cursor, state.least = jobs, state.energy
        else:
            _advance(shop, board, orders, end, last)


@inner
def _begin_sweep(shop: Shop, board: Board, orders: Orders) -> None:
    clear_board(shop, board)
    orders.state.cursor = 0
    for position in range(len(orders.current) - 1, -1, -1):
        job = orders.current[position]
        orders.pressure[position] = orders.pressure[position + 1] + slope(
            shop, shop.jobs[job], orders.jobs[job].end
        )


@inner
def _advance(shop: Shop, board: Board, orders: Orders, end: int, last: int) -> None:
    """Takes the trial's jobs off the board, up to `end`, and books the current order's next."""
    cursor = orders.state.cursor
    for position in range(end - 1, cursor - 1, -1):
        cancel_job(shop, board, shop.jobs[orders.trial[position]])
    for position in range(cursor, last + 1):
        orders.trial[position] = orders.current[position]
    book_job(shop, board, shop.jobs[orders.current[cursor]])
    orders.state.cursor += 1


@inner
def _propose(shop: Shop, orders: Orders) -> int:
    """Swaps a few jobs at the cursor with a few later ones, or moves either past those between.

    Returns the last position that changed, or `NONE`.
    """
    cursor, order, rng = orders.state.cursor, orders.current, orders.rng
    middle = cursor + _run_length(shop, orders, cursor)
    if middle == len(order):
        return NONE
    other = middle + int((len(order) - middle + 1) ** uniform(rng)) - 1
    choice = uniform(rng)
    if uniform(rng) < 0.5:
        kind = shop.jobs[order[max(0, cursor - 1) if 0.35 <= choice < 0.7 else cursor]].kind
        other = _next_of_kind(shop, order, other, kind)
    end = other + _run_length(shop, orders, other)
    if choice < 0.35:
        other = middle
    elif choice < 0.7:
        middle = other
    position = cursor
    for first, last in ((other, end), (middle, other), (cursor, middle)):
        copy(order[first:last], orders.trial[position:])
        position += last - first
    return int(end - 1)


@inner
def _run_length(shop: Shop, orders: Orders, first: int) -> int:
    """One job; or, now and then, with those of its kind that follow it."""
    order, end = orders.current, first + 1
    limit = min(len(order), end + below(orders.rng, 8)) if uniform(orders.rng) < 0.4 else end
    while end < limit and shop.jobs[order[end]].kind == shop.jobs[order[first]].kind:
        end += 1
    return end - first


@inner
def _next_of_kind(shop: Shop, order: Array, first: int, kind: int) -> int:
    for position in range(first, len(order)):
        if shop.jobs[order[position]].kind == kind:
            return position
    return first


@inner
def _is_allowed(shop: Shop, orders: Orders, last: int) -> bool:
    """Whether the changed part of the trial keeps the pins and precedence."""
    if not shop.has_rules:
        return True
    for position in range(len(orders.trial)):
        orders.jobs[orders.trial[position]].position = position
    for position in range(orders.state.cursor, last + 1):
        job = shop.jobs[orders.trial[position]]
        if job.rank != shop.jobs[orders.current[position]].rank:
            return False
        for row in range(job.first_leader, job.end_leader):
            if orders.jobs[shop.pairs[row].leader].position > position:
                return False
    return True


@inner
def _try(shop: Shop, board: Board, orders: Orders, last: int, slack: float) -> int:
    """Books the trial's jobs until it looks hopeless, or else judges it. Returns where it stopped."""
    change, delay, check = 0.0, 0, last + STRETCH
    for position in range(orders.state.cursor, len(orders.trial)):
        job, known = shop.jobs[orders.trial[position]], orders.jobs[orders.trial[position]]
        known.trial_setups = book_job(shop, board, job)
        end = board.slots[job.end - 1].end
        change += penalty(shop, job, float(end)) - penalty(shop, job, float(known.end))
        change += setup_penalty(shop, known.trial_setups - known.setups)
        delay += (end - known.end) * (position > last)
        if position == check:
            if forecast(change, delay / STRETCH, orders.pressure[position + 1]) > slack:
                return position + 1
            delay, check = 0, check + STRETCH
    _judge(shop, board, orders, slack)
    return len(orders.trial)


@inner
def _judge(shop: Shop, board: Board, orders: Orders, slack: float) -> None:
    state, setups = orders.state, 0
    for position in range(len(orders.trial)):
        job = orders.trial[position]
        orders.completion[job] = board.slots[shop.jobs[job].end - 1].end
        setups += orders.jobs[job].setups if position < state.cursor else orders.jobs[job].trial_setups
    energy = energy_of(shop, orders.completion, setups)
    if energy > state.energy + slack:
        return
    for job in orders.trial[state.cursor :]:
        orders.jobs[job].end, orders.jobs[job].setups = orders.completion[job], orders.jobs[job].trial_setups
    copy(orders.trial, orders.current)
    state.energy = energy
    if energy < state.least:
        state.least = energy
        copy(orders.trial, orders.best)
