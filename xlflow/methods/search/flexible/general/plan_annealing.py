"""Simulated annealing on the plan itself, for every objective and kind of data.

A cursor sweeps down the plan, so the schedule above it is always at hand. A trial is scheduled from there
on, until it looks hopeless or no longer differs.
"""

import math
from typing import NamedTuple

import numpy as np

from xlflow.methods.search.flexible.evaluate import (
    Timing,
    append,
    arrival,
    clear_queues,
    cost_of,
    new_timing,
    plan_cost,
    read_completions,
    run_times,
    setup_after,
)
from xlflow.methods.search.flexible.general.energy import (
    allowance,
    energy_of,
    forecast,
    is_sum,
    penalty,
    setup_penalty,
    setup_price,
    slope,
)
from xlflow.methods.search.flexible.general.plan_moves import Moves, new_moves, propose
from xlflow.methods.search.flexible.rules import may_come_next
from xlflow.methods.search.flexible.shop import NONE, Shop
from xlflow.methods.search.kernel.evaluate import FLOWTIME, MAKESPAN, TARDINESS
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
from xlflow.methods.search.kernel.rng import uniform
from xlflow.shop.core.ticks import NEVER

#: How many rows are scheduled between two forecasts.
STRETCH = 16
#: As a temperature: accept only plans that are no worse by cost, then tardiness, makespan and flow time.
BREAK_TIES = -1.0


class Walk(NamedTuple):
    """The schedules of the current plan and the trial, and the best plan."""

    state: Record
    #: Its queues are those at the cursor.
    current: Timing
    trial: Timing
    #: By row: the slopes of the jobs that end from there on.
    pressure: Array
    #: By machine: whether its queue in the trial may differ, and the odds that the cursor stays at it.
    differs: Array
    attention: Array
    best: Array


class PlanAnnealing:
    """Improves a plan by moving operations, jobs and batches."""

    def __init__(self, shop: Shop, busyness: Array, rng: Array) -> None:
        self.shop, self.moves = shop, new_moves(shop, rng)
        state = record(energy=0.0, setups=0, cost=0, tardiness=0, makespan=0, flowtime=0)
        rows = len(shop.operations)
        differs, attention = cache_padded_copy(np.zeros(len(busyness), bool)), 0.3 + 0.5 * busyness**4
        timings, best = (new_timing(shop), new_timing(shop)), np.zeros(rows, np.int64)
        self.walk = Walk(state, *timings, np.zeros(rows + 1), differs, attention, best)

    def start(self, plan: Array) -> None:
        shop, walk, state = self.shop, self.walk, self.walk.state
        state.cost = plan_cost(shop, walk.current, plan)
        state.tardiness = state.makespan = state.flowtime = NEVER
        walk.trial.slots[:] = walk.current.slots
        state.setups = walk.current.slots["setup"].sum()
        starts = walk.current.slots["start"][shop.assignments["operation"][plan]]
        self.moves.plan[:] = walk.best[:] = plan[starts.argsort(kind="stable")]
        self.moves.state.cursor = len(plan)

    def step(self, temperature: float, work: int = ITERATION) -> None:
        anneal_plan(self.shop, self.moves, self.walk, temperature, work)

    def best(self) -> tuple[Array, int]:
        """The best plan since the start, and its cost."""
        return self.walk.best, self.walk.state.cost


@kernel
def anneal_plan(shop: Shop, moves: Moves, walk: Walk, temperature: float, work: int) -> None:
    state, queues = moves.state, walk.current.queues
    while work > 0:
        if state.cursor == len(moves.plan):
            _begin_sweep(shop, moves, walk)
            work -= 10 * len(moves.plan)
        here = shop.assignments[moves.plan[state.cursor]]
        if uniform(moves.rng) > walk.attention[here.machine]:
            append(shop, walk.current, here)
            state.cursor += 1
            continue
        end, is_accepted = state.cursor, False
        if propose(shop, moves, queues[here.machine].kind):
            slack = math.inf if temperature == BREAK_TIES else allowance(moves.rng, temperature)
            end, setups = _schedule_trial(shop, moves, walk, slack)
            if setups != NONE:
                is_accepted = _judge(shop, moves, walk, setups, slack)
                work -= 4 * len(shop.jobs)
        _settle(shop, moves, walk, end, is_accepted)
        work -= 400 + 25 * (end - state.cursor)


@inner
def _begin_sweep(shop: Shop, moves: Moves, walk: Walk) -> None:
    plan, slots = moves.plan, walk.current.slots
    _sort_by_start(shop.assignments, slots, plan)
    copy(plan, moves.trial)
    for row in range(len(plan) - 1, -1, -1):
        assignment = shop.assignments[plan[row]]
        moves.row[assignment.operation] = row
        walk.pressure[row] = walk.pressure[row + 1]
        if shop.operations[assignment.operation].is_last:
            walk.pressure[row] += slope(shop, shop.jobs[assignment.job], slots[assignment.operation].end)
    read_completions(shop.jobs, walk.current)
    walk.state.energy = energy_of(shop, walk.current.completion, walk.state.setups)
    _keep_if_best(shop, walk.state, walk.current.completion, walk.state.setups, plan, walk.best)
    clear_queues(shop.machines, walk.current.queues)
    moves.state.cursor = 0


@inner
def _sort_by_start(assignments: Array, slots: Array, plan: Array) -> None:
    """An insertion sort, since the plan is nearly in order and equal starts must keep theirs."""
    for row in range(1, len(plan)):
        moving = plan[row]
        start = slots[assignments[moving].operation].start
        while row and slots[assignments[plan[row - 1]].operation].start > start:
            plan[row] = plan[row - 1]
            row -= 1
        plan[row] = moving


@inner
def _schedule_trial(shop: Shop, moves: Moves, walk: Walk, slack: float) -> tuple[int, int]:
    """Returns the row at which it stopped, and the total of the setups, or `NONE` if it gave up."""
    state, trial = moves.state, walk.trial
    copy(walk.current.queues, trial.queues)
    for machine in range(len(walk.differs)):
        walk.differs[machine] = False
    change, delay, added, check, reach = 0.0, 0, 0, state.last + STRETCH, state.last
    for row in range(state.cursor, len(moves.trial)):
        assignment = shop.assignments[np.uint64(moves.trial[row])]
        operation = np.uint64(assignment.operation)
        is_moved = state.chooses_machines and row > state.cursor and moves.mark[assignment.job] == state.move
        if is_moved or moves.stage[operation] == state.stage:
            moves.trial[row] = _soonest_assignment(shop, trial, moves.trial[row])
            assignment = shop.assignments[moves.trial[row]]
        append(shop, trial, assignment)
        new, old = trial.slots[operation], walk.current.slots[operation]
        added += new.setup - old.setup
        delay += (new.end - old.end) * (row > state.last)
        is_changed = (new.end != old.end) | (new.machine != old.machine)
        walk.differs[new.machine] = walk.differs[old.machine] = is_changed | (row <= state.last)
        if is_changed:
            job = shop.jobs[np.uint64(assignment.job)]
            if shop.operations[operation].is_last:
                change += penalty(shop, job, float(new.end)) - penalty(shop, job, float(old.end))
            else:
                reach = max(reach, moves.row[assignment.operation + 1])
            if job.first_follower < job.end_follower:
                reach = len(moves.trial)
        if row == check:
            if row >= reach and not _any(walk.differs):
                break
            if forecast(change + setup_penalty(shop, added), delay / STRETCH, walk.pressure[row]) > slack:
                return row + 1, NONE
            delay, check = 0, check + STRETCH
    return row + 1, NONE if is_sum(shop.objective) and change > slack else walk.state.setups + added


@inner
def _any(flags: Array) -> bool:
    count = 0
    for flag in flags:
        count += flag
    return count > 0


@inner
def _soonest_assignment(shop: Shop, timing: Timing, present: int) -> int:
    """The one that would end first, with its setup counted once more for the capacity that it takes."""
    operation = shop.assignments[present].operation
    ready, best, least = arrival(shop, timing.slots, operation), NONE, NEVER
    for row in range(shop.operations[operation].first, shop.operations[operation].end):
        assignment = shop.assignments[row]
        queue = timing.queues[assignment.machine]
        setup = setup_after(shop.changeovers, queue.kind, assignment)
        end = run_times(shop, queue, assignment, ready, setup)[1] + setup + setup_price(shop, setup)
        if end < least + (row == present):
            best, least = row, end
    return best


@inner
def _judge(shop: Shop, moves: Moves, walk: Walk, setups: int, slack: float) -> bool:
    """Whether the trial is accepted. With no limit on its energy, it must be as good as the best."""
    state, completion = walk.state, walk.trial.completion
    read_completions(shop.jobs, walk.trial)
    energy = energy_of(shop, completion, setups)
    if energy > state.energy + slack or (shop.has_rules and not _is_allowed(shop, moves.trial, walk.trial)):
        return False
    if not _keep_if_best(shop, state, completion, setups, moves.trial, walk.best) and slack == math.inf:
        return False
    state.energy, state.setups = energy, setups
    return True


@inner
def _is_allowed(shop: Shop, plan: Array, timing: Timing) -> bool:
    """Places the plan again, without its times, to check each row against the rules."""
    slots, queues, is_allowed = timing.slots, timing.queues, True
    for operation in range(len(slots)):
        slots[operation].machine = NONE
    clear_queues(shop.machines, queues)
    for row in plan:
        assignment = shop.assignments[row]
        is_allowed = is_allowed and may_come_next(shop, slots, queues[assignment.machine].level, assignment)
        slots[assignment.operation].machine = assignment.machine
        queues[assignment.machine].level = assignment.level
    return is_allowed


@inner
def _keep_if_best(
    shop: Shop, state: Record, completion: Array, setups: int, plan: Array, best: Array
) -> bool:
    cost = cost_of(shop.objective, shop.jobs, completion, setups)
    if cost > state.cost:
        return False
    measures = (
        cost,
        cost_of(TARDINESS, shop.jobs, completion, setups),
        cost_of(MAKESPAN, shop.jobs, completion, setups),
        cost_of(FLOWTIME, shop.jobs, completion, setups),
    )
    if measures > (state.cost, state.tardiness, state.makespan, state.flowtime):
        return False
    state.cost, state.tardiness, state.makespan, state.flowtime = measures
    copy(plan, best)
    return True


@inner
def _settle(shop: Shop, moves: Moves, walk: Walk, end: int, is_accepted: bool) -> None:
    """Makes the current plan and the trial equal again. The trial was scheduled up to `end`."""
    kept, lost = (walk.trial, walk.current) if is_accepted else (walk.current, walk.trial)
    for row in range(moves.state.cursor, max(end, moves.state.last + 1)):
        operation = shop.assignments[moves.trial[row]].operation
        lost.slots[operation] = kept.slots[operation]
        if is_accepted:
            moves.plan[row], moves.row[operation] = moves.trial[row], row
        else:
            moves.trial[row] = moves.plan[row]
