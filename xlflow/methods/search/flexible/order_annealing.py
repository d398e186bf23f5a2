"""Simulated annealing on an order of the jobs, in the rough model of the stages' loads.

One move changes a job's place at all stages, and costs little, so this finds the broad shape of a plan.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.flexible.energy import allowance, is_sum, penalty, slope
from xlflow.methods.search.flexible.loads import Loads
from xlflow.methods.search.flexible.shop import NONE, Shop
from xlflow.methods.search.kernel.evaluate import MAX_LATENESS, SETUP_TIME
from xlflow.methods.search.kernel.jit import ITERATION, Array, Record, copy, inner, kernel, record
from xlflow.methods.search.kernel.rng import below, uniform

#: The columns of a row, before the stages' times: the last job's end, the penalties so far, and the cost so
#: far of an objective that is no sum over the jobs.
END, PENALTIES, COST, STAGES = range(4)


class Orders(NamedTuple):
    """The current order, a trial that differs from it from the cursor on, and the best."""

    state: Record
    rng: Array
    current: Array
    trial: Array
    best: Array
    #: By job, in the trial.
    position: Array
    #: By position: the state of the model before it, in the current order and in the trial.
    rows: Array
    trial_rows: Array
    #: By position: the slopes of the jobs from there on.
    pressure: Array


class OrderAnnealing:
    """Improves an order of the jobs."""

    def __init__(self, shop: Shop, loads: Loads, rng: Array) -> None:
        self.shop, self.loads, jobs = shop, loads, len(shop.jobs)
        current, trial, best, position = np.zeros((4, jobs), np.int64)
        rows, trial_rows = np.zeros((2, jobs + 1, STAGES + loads.work.shape[1]))
        rows[0, COST] = 0 if is_sum(shop.objective) or shop.objective == SETUP_TIME else -np.inf
        state = record(cursor=0, energy=0.0, least=0.0, wait=0.0, changeover_share=0.0)
        self.orders = Orders(state, rng, current, trial, best, position, rows, trial_rows, np.zeros(jobs + 1))

    def start(self, order: Array, wait: float = 0, changeover_share: float = 1) -> None:
        """Starts from an order that keeps the pins and precedence.

        Each job is taken to `wait` so long in queues. A stage pays only a share of the order's changeovers,
        since its machines can keep a family each.
        """
        orders, state = self.orders, self.orders.state
        orders.current[:] = orders.trial[:] = orders.best[:] = order
        state.cursor, state.least, state.wait, state.changeover_share = NONE, np.inf, wait, changeover_share
        self.step(0.0, 0)

    def step(self, temperature: float, work: int = ITERATION) -> None:
        anneal_order(self.shop, self.loads, self.orders, temperature, work)

    def best(self) -> tuple[Array, Array]:
        """The best order since the start, and by job when it ends in the model."""
        state, order = self.orders.state, self.orders.best.copy()
        self.start(order, state.wait, state.changeover_share)
        return order, self.orders.rows[1:, END][order.argsort()]


@kernel
def anneal_order(shop: Shop, loads: Loads, orders: Orders, temperature: float, work: int) -> None:
    """A cursor of `NONE` has the whole order costed first, as a trial that cannot fail."""
    state, jobs = orders.state, len(orders.current)
    while work > 0 or state.cursor == NONE:
        is_new = state.cursor == NONE
        state.cursor = end = 0 if is_new else below(orders.rng, jobs)
        last = jobs - 1 if is_new else _propose(shop, orders)
        if is_new or (last != NONE and _is_allowed(shop, orders, last)):
            end = _try(shop, loads, orders, last, np.inf if is_new else allowance(orders.rng, temperature))
        for position in range(state.cursor, last + 1):
            orders.trial[position] = orders.current[position]
        work -= 150 + jobs * shop.has_rules + (10 + 2 * loads.work.shape[1]) * (end - state.cursor)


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
    limit = min(len(order), end + below(orders.rng, 12)) if uniform(orders.rng) < 0.4 else end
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
        orders.position[orders.trial[position]] = position
    for position in range(orders.state.cursor, last + 1):
        job = shop.jobs[orders.trial[position]]
        if job.rank != shop.jobs[orders.current[position]].rank:
            return False
        for row in range(job.first_leader, job.end_leader):
            if orders.position[shop.pairs[row].leader] > position:
                return False
    return True


@inner
def _try(shop: Shop, loads: Loads, orders: Orders, last: int, slack: float) -> int:
    """Costs the trial, and takes it if it adds at most `slack`. Returns the position at which it stopped."""
    state, rows, jobs = orders.state, orders.trial_rows, len(orders.trial)
    copy(orders.rows[state.cursor], rows[state.cursor])
    for position in range(state.cursor, jobs):
        if position == last + 2 and _least_change(shop, orders, position) > slack:
            return position
        _place(shop, loads, orders, position)
    energy = rows[jobs, PENALTIES] + rows[jobs, COST]
    if slack == np.inf or energy <= state.energy + slack:
        state.energy = energy
        _keep(shop, loads, orders)
    return jobs


@inner
def _place(shop: Shop, loads: Loads, orders: Orders, position: int) -> None:
    """Works out the trial's row after this position."""
    index, state = np.uint64(orders.trial[position]), orders.state
    job, before, after = loads.jobs[index], orders.trial_rows[position], orders.trial_rows[position + 1]
    changeovers = loads.changeovers[
        loads.jobs[orders.trial[position - 1]].kind if position else NONE, job.kind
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
def _least_change(shop: Shop, orders: Orders, position: int) -> float:
    """A hopeful guess at the trial's change in energy, once the rest of it is the current order."""
    new, old, delay = orders.trial_rows[position], orders.rows[position], np.inf
    for stage in range(STAGES, len(new)):
        delay = min(delay, new[stage] - old[stage])
    change: float = new[PENALTIES] - old[PENALTIES] + delay * orders.pressure[position]
    return change + (new[COST] - old[COST] if shop.objective == SETUP_TIME else 0.0)


@inner
def _keep(shop: Shop, loads: Loads, orders: Orders) -> None:
    state = orders.state
    for position in range(len(orders.trial) - 1, -1, -1):
        if position >= state.cursor:
            orders.current[position] = orders.trial[position]
            copy(orders.trial_rows[position + 1], orders.rows[position + 1])
        job, end = loads.jobs[orders.trial[position]], orders.rows[position + 1, END]
        orders.pressure[position] = orders.pressure[position + 1] + slope(shop, job, int(end - shop.scale))
    if state.energy < state.least:
        state.least = state.energy
        copy(orders.trial, orders.best)
