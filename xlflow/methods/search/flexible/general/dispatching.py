"""A plan from the jobs' urgencies, by a dispatching rule that hardly lets a machine wait."""

from collections.abc import Generator

import numpy as np

from xlflow.methods.search.flexible.evaluate import (
    Timing,
    append,
    clear_queues,
    new_timing,
    run_times,
    setup_after,
)
from xlflow.methods.search.flexible.general.energy import setup_price
from xlflow.methods.search.flexible.shop import NONE, Shop
from xlflow.methods.search.kernel.jit import ITERATION, Array, inner, kernel

#: How many of the most urgent jobs take part at a time.
CHOICE = 200
#: What counts against an operation, beside its job's urgency: its start, and its setup.
START, SETUP = 30, 3


def dispatch(shop: Shop, urgency: Array) -> Generator[None, None, Array]:
    """A plan in which jobs with a low `urgency`, a time, go first. It may break pins and precedence."""
    timing, plan = new_timing(shop), np.zeros(len(shop.operations), np.int64)
    waiting, placed = shop.jobs["first"][urgency.argsort(kind="stable")], 0
    while (placed := _dispatch(shop, timing, urgency, waiting, plan, placed)) < len(plan):
        yield
    return plan


@kernel
def _dispatch(shop: Shop, timing: Timing, urgency: Array, waiting: Array, plan: Array, placed: int) -> int:
    """Adds rows to the plan for one iteration, and returns how many it then has.

    `waiting` has each job's next operation, the most urgent first, after a `NONE` for each that is complete.
    """
    if placed == 0:
        clear_queues(shop.machines, timing.queues)
    first, work = 0, ITERATION
    while placed < len(plan) and work > 0:
        while waiting[first] == NONE:
            first += 1
        place, row = _choose(shop, timing, urgency, waiting[first : first + CHOICE])
        append(shop, timing, shop.assignments[row])
        plan[placed], placed = row, placed + 1
        if shop.operations[waiting[first + place]].is_last:
            for index in range(first + place, first, -1):
                waiting[index] = waiting[index - 1]
            waiting[first] = NONE
        else:
            waiting[first + place] += 1
        work -= 40 * min(CHOICE, len(waiting) - first)
    return placed


@inner
def _choose(shop: Shop, timing: Timing, urgency: Array, waiting: Array) -> tuple[int, int]:
    """The place in `waiting` of the operation that goes next, and its assignment."""
    least, chosen = np.inf, (0, 0)
    for place in range(len(waiting)):
        operation = shop.operations[waiting[place]]
        ready = (
            shop.jobs[operation.job].release if operation.is_first else timing.slots[waiting[place] - 1].end
        )
        if shop.assignments[operation.first].is_running:
            return place, operation.first
        soonest, best, score = np.inf, 0, 0.0
        for row in range(operation.first, operation.end):
            assignment = shop.assignments[row]
            queue = timing.queues[assignment.machine]
            setup = setup_after(shop.changeovers, queue.kind, assignment)
            start, end, _ = run_times(shop, queue, assignment, ready, setup)
            begin = float(start - setup + setup_price(shop, setup))
            if begin + end + setup < soonest:
                soonest, best, score = begin + end + setup, row, START * begin + SETUP * setup
        if urgency[operation.job] + score < least:
            least, chosen = urgency[operation.job] + score, (place, best)
    return chosen
