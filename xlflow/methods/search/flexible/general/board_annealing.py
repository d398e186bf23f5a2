"""Simulated annealing on the order in which jobs are booked, for every objective and kind of data.

One move changes a job's place on all its machines, and is costed exactly, which takes long in a large shop.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.flexible.general.board import (
    Board,
    book_job,
    cancel_job,
    clear_board,
    new_board,
    read_starts,
)
from xlflow.methods.search.flexible.general.energy import (
    allowance,
    energy_of,
    forecast,
    penalty,
    setup_penalty,
    slope,
)
from xlflow.methods.search.flexible.general.order_moves import (
    Orders,
    is_allowed,
    new_orders,
    propose,
    restart,
)
from xlflow.methods.search.flexible.shop import NONE, Shop, table
from xlflow.methods.search.kernel.jit import ITERATION, Array, Record, copy, inner, kernel, record

#: How many jobs are booked between two forecasts.
STRETCH = 6


class Walk(NamedTuple):
    """The orders, and what the current one costs. Its jobs before the cursor are on the board."""

    state: Record
    orders: Orders
    #: By job: its end and added setups in the current order, and its setups in the trial.
    jobs: Array
    completion: Array
    #: By position: the slopes of the jobs from there on.
    pressure: Array


class BoardAnnealing:
    """Improves an order of the jobs, and makes a plan of it."""

    def __init__(self, shop: Shop, rng: Array) -> None:
        self.shop, self.board, jobs = shop, new_board(shop), len(shop.jobs)
        known = table(jobs, end=0, setups=0, trial_setups=0)
        state, completion = record(cursor=0, energy=0.0, least=0.0), np.zeros(jobs, np.int64)
        self.walk = Walk(state, new_orders(jobs, rng), known, completion, np.zeros(jobs + 1))

    def start(self, order: Array) -> None:
        """Starts from an order that keeps the pins and precedence."""
        restart(self.walk.orders, order)
        self.walk.state.cursor = NONE
        self.step(0.0, 0)

    def step(self, temperature: float, work: int = ITERATION) -> None:
        anneal_board(self.shop, self.board, self.walk, temperature, work)

    def best(self) -> Array:
        return self.walk.orders.best.copy()

    def plan(self) -> Array:
        """Starts again from the best order, and returns its plan."""
        self.start(self.walk.orders.best)
        slots, position = self.board.slots, self.walk.orders.best.argsort()
        plan: Array = slots["assignment"][np.lexsort((position[self.shop.operations["job"]], slots["start"]))]
        return plan


@kernel
def anneal_board(shop: Shop, board: Board, walk: Walk, temperature: float, work: int) -> None:
    """A cursor of `NONE` has the whole order booked first, as a trial that cannot fail."""
    state, jobs = walk.state, len(walk.orders.current)
    work_per_job = 80 * len(shop.assignments) // jobs
    while work > 0 or state.cursor == NONE:
        is_new = state.cursor == NONE
        if is_new or state.cursor == jobs:
            _begin_sweep(shop, board, walk)
        last = jobs - 1 if is_new else propose(shop, walk.orders, state.cursor)
        end = state.cursor
        if is_new or (last != NONE and is_allowed(shop, walk.orders, state.cursor, last)):
            end = _try(shop, board, walk, last, np.inf if is_new else allowance(walk.orders.rng, temperature))
        work -= work_per_job * (1 + end - state.cursor)
        if is_new:
            read_starts(shop, board)
            state.cursor, state.least = jobs, state.energy
        else:
            _advance(shop, board, walk, end, last)


@inner
def _begin_sweep(shop: Shop, board: Board, walk: Walk) -> None:
    clear_board(shop, board)
    walk.state.cursor = 0
    for position in range(len(walk.orders.current) - 1, -1, -1):
        job = walk.orders.current[position]
        walk.pressure[position] = walk.pressure[position + 1] + slope(
            shop, shop.jobs[job], walk.jobs[job].end
        )


@inner
def _advance(shop: Shop, board: Board, walk: Walk, end: int, last: int) -> None:
    """Takes the trial's jobs off the board, up to `end`, and books the current order's next."""
    cursor = walk.state.cursor
    for position in range(end - 1, cursor - 1, -1):
        cancel_job(shop, board, shop.jobs[walk.orders.trial[position]])
    for position in range(cursor, last + 1):
        walk.orders.trial[position] = walk.orders.current[position]
    book_job(shop, board, shop.jobs[walk.orders.current[cursor]])
    walk.state.cursor += 1


@inner
def _try(shop: Shop, board: Board, walk: Walk, last: int, slack: float) -> int:
    """Books the trial's jobs until it looks hopeless, or else judges it. Returns where it stopped."""
    change, delay, check = 0.0, 0, last + STRETCH
    for position in range(walk.state.cursor, len(walk.orders.trial)):
        job, known = shop.jobs[walk.orders.trial[position]], walk.jobs[walk.orders.trial[position]]
        known.trial_setups = book_job(shop, board, job)
        end = board.slots[job.end - 1].end
        change += penalty(shop, job, float(end)) - penalty(shop, job, float(known.end))
        change += setup_penalty(shop, known.trial_setups - known.setups)
        delay += (end - known.end) * (position > last)
        if position == check:
            if forecast(change, delay / STRETCH, walk.pressure[position + 1]) > slack:
                return position + 1
            delay, check = 0, check + STRETCH
    _judge(shop, board, walk, slack)
    return len(walk.orders.trial)


@inner
def _judge(shop: Shop, board: Board, walk: Walk, slack: float) -> None:
    state, setups = walk.state, 0
    for position in range(len(walk.orders.trial)):
        job = walk.orders.trial[position]
        walk.completion[job] = board.slots[shop.jobs[job].end - 1].end
        setups += walk.jobs[job].setups if position < state.cursor else walk.jobs[job].trial_setups
    energy = energy_of(shop, walk.completion, setups)
    if energy > state.energy + slack:
        return
    for job in walk.orders.trial[state.cursor :]:
        walk.jobs[job].end, walk.jobs[job].setups = walk.completion[job], walk.jobs[job].trial_setups
    copy(walk.orders.trial, walk.orders.current)
    state.energy = energy
    if energy < state.least:
        state.least = energy
        copy(walk.orders.trial, walk.orders.best)
