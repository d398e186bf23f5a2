"""Simulated annealing on an order of the jobs, in the rough model of the stages' loads.

One move changes a job's place at all stages, and costs little, so this finds the broad shape of a plan.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.flexible.general.energy import allowance, is_sum, penalty, slope
from xlflow.methods.search.flexible.general.loads import Loads
from xlflow.methods.search.flexible.general.order_moves import (
    Orders,
    is_allowed,
    new_orders,
    propose,
    restart,
)
from xlflow.methods.search.flexible.shop import NONE, Shop
from xlflow.methods.search.kernel.evaluate import MAX_LATENESS, SETUP_TIME
from xlflow.methods.search.kernel.jit import ITERATION, Array, Record, copy, inner, kernel, record
from xlflow.methods.search.kernel.rng import below

#: The columns of a row, before the stages' times: the last job's end, the penalties so far, and the cost so
#: far of an objective that is no sum over the jobs.
END, PENALTIES, COST, STAGES = range(4)


class Walk(NamedTuple):
    """The orders, and their schedules in the model."""

    state: Record
    orders: Orders
    #: By position: the state of the model before it, in the current order and in the trial.
    rows: Array
    trial_rows: Array
    #: By position: the slopes of the jobs from there on.
    pressure: Array


class LoadAnnealing:
    """Improves an order of the jobs, as the rough model judges it."""

    def __init__(self, shop: Shop, loads: Loads, rng: Array) -> None:
        self.shop, self.loads, jobs = shop, loads, len(shop.jobs)
        rows, trial_rows = np.zeros((2, jobs + 1, STAGES + loads.work.shape[1]))
        rows[0, COST] = 0 if is_sum(shop.objective) or shop.objective == SETUP_TIME else -np.inf
        state = record(cursor=0, energy=0.0, least=0.0, wait=0.0, changeover_share=0.0)
        self.walk = Walk(state, new_orders(jobs, rng), rows, trial_rows, np.zeros(jobs + 1))

    def start(self, order: Array, wait: float = 0, changeover_share: float = 1) -> None:
        """Starts from an order that keeps the pins and precedence.

        Each job is taken to `wait` so long in queues. A stage pays only a share of the order's changeovers,
        since its machines can keep a family each.
        """
        state = self.walk.state
        restart(self.walk.orders, order)
        state.cursor, state.least, state.wait, state.changeover_share = NONE, np.inf, wait, changeover_share
        self.step(0.0, 0)

    def step(self, temperature: float, work: int = ITERATION) -> None:
        anneal_loads(self.shop, self.loads, self.walk, temperature, work)

    def best(self) -> tuple[Array, Array]:
        """The best order since the start, and by job when it ends in the model."""
        state, order = self.walk.state, self.walk.orders.best.copy()
        self.start(order, state.wait, state.changeover_share)
        return order, self.walk.rows[1:, END][order.argsort()]


@kernel
def anneal_loads(shop: Shop, loads: Loads, walk: Walk, temperature: float, work: int) -> None:
    """A cursor of `NONE` has the whole order costed first, as a trial that cannot fail."""
    state, jobs = walk.state, len(walk.orders.current)
    while work > 0 or state.cursor == NONE:
        is_new = state.cursor == NONE
        state.cursor = end = 0 if is_new else below(walk.orders.rng, jobs)
        last = jobs - 1 if is_new else propose(shop, walk.orders, state.cursor)
        if is_new or (last != NONE and is_allowed(shop, walk.orders, state.cursor, last)):
            end = _try(shop, loads, walk, last, np.inf if is_new else allowance(walk.orders.rng, temperature))
        for position in range(state.cursor, last + 1):
            walk.orders.trial[position] = walk.orders.current[position]
        work -= 150 + jobs * shop.has_rules + (10 + 2 * loads.work.shape[1]) * (end - state.cursor)


@inner
def _try(shop: Shop, loads: Loads, walk: Walk, last: int, slack: float) -> int:
    """Costs the trial, and takes it if it adds at most `slack`. Returns the position at which it stopped."""
    state, rows, jobs = walk.state, walk.trial_rows, len(walk.orders.trial)
    copy(walk.rows[state.cursor], rows[state.cursor])
    for position in range(state.cursor, jobs):
        if position == last + 2 and _least_change(shop, walk, position) > slack:
            return position
        _place(shop, loads, walk, position)
    energy = rows[jobs, PENALTIES] + rows[jobs, COST]
    if slack == np.inf or energy <= state.energy + slack:
        state.energy = energy
        _keep(shop, loads, walk)
    return jobs


@inner
def _place(shop: Shop, loads: Loads, walk: Walk, position: int) -> None:
    """Works out the trial's row after this position."""
    index, state = np.uint64(walk.orders.trial[position]), walk.state
    job, before, after = loads.jobs[index], walk.trial_rows[position], walk.trial_rows[position + 1]
    changeovers = loads.changeovers[
        loads.jobs[walk.orders.trial[position - 1]].kind if position else NONE, job.kind
    ]
    head, work, tail = loads.head[index], loads.work[index], loads.tail[index]
    end, setups = loads.earliest_end[index], 0.0
    for stage in range(len(work)):
        setup = changeovers[stage] * state.changeover_share * (work[stage] > 0)
        done = after[STAGES + stage] = max(before[STAGES + stage] + setup, head[stage]) + work[stage]
        end, setups = max(end, done + tail[stage]), setups + setup
    after[END] = end = end + state.wait
    after[PENALTIES], after[COST] = before[PENALTIES] + penalty(shop, job, end), before[COST]
    if shop.objective == SETUP_TIME:
        after[COST] += setups
    elif not is_sum(shop.objective):
        after[COST] = max(before[COST], end - job.due * (shop.objective == MAX_LATENESS))


@inner
def _least_change(shop: Shop, walk: Walk, position: int) -> float:
    """A hopeful guess at the trial's change in energy, once the rest of it is the current order."""
    new, old, delay = walk.trial_rows[position], walk.rows[position], np.inf
    for stage in range(STAGES, len(new)):
        delay = min(delay, new[stage] - old[stage])
    change: float = new[PENALTIES] - old[PENALTIES] + delay * walk.pressure[position]
    return change + (new[COST] - old[COST] if shop.objective == SETUP_TIME else 0.0)


@inner
def _keep(shop: Shop, loads: Loads, walk: Walk) -> None:
    state = walk.state
    for position in range(len(walk.orders.trial) - 1, -1, -1):
        if position >= state.cursor:
            walk.orders.current[position] = walk.orders.trial[position]
            copy(walk.trial_rows[position + 1], walk.rows[position + 1])
        job, end = loads.jobs[walk.orders.trial[position]], walk.rows[position + 1, END]
        walk.pressure[position] = walk.pressure[position + 1] + slope(shop, job, int(end - shop.scale))
    if state.energy < state.least:
        state.least = state.energy
        copy(walk.orders.trial, walk.orders.best)
