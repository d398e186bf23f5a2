"""The evaluator's rule for kernels: a schedule that grows by one operation at a time, and its cost."""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.flexible.clocks import own_time, resumption
from xlflow.methods.search.flexible.shop import NONE, Shop, table
from xlflow.methods.search.kernel.evaluate import FLOWTIME, MAKESPAN, MAX_LATENESS, SETUP_TIME, TARDINESS
from xlflow.methods.search.kernel.jit import Array, Record, inner, kernel
from xlflow.shop.core.ticks import NEVER


class Timing(NamedTuple):
    """A partial schedule."""

    #: By operation. Its machine is `NONE` until it is placed.
    slots: Array
    #: By machine: what its last operation left behind. It works without a pause from `free` to `open_until`.
    queues: Array
    #: By job, as of the last `read_completions`.
    completion: Array


def new_timing(shop: Shop) -> Timing:
    return Timing(
        table(len(shop.operations), machine=NONE, setup=0, start=0, end=0),
        table(len(shop.machines), free=0, open_until=0, kind=NONE, level=0),
        np.zeros(len(shop.jobs), np.int64),
    )


@inner
def clear_queues(machines: Array, queues: Array) -> None:
    for index in range(len(machines)):
        queue, machine = queues[index], machines[index]
        queue.free, queue.kind, queue.level = machine.available, NONE, 0
        queue.open_until = 0 if machine.cycle else NEVER


@inner
def setup_after(changeovers: Array, kind: int, assignment: Record) -> int:
    """An assignment's whole setup, when its machine last did this kind."""
    return (
        0
        if assignment.is_running
        else assignment.setup + changeovers[np.uint64(assignment.machine), kind, np.uint64(assignment.kind)]
    )


@inner
def arrival(shop: Shop, slots: Array, operation: int) -> int:
    """When the job is ready for this operation."""
    if not shop.operations[operation].is_first:
        return int(slots[operation - 1].end)
    job = shop.jobs[shop.operations[operation].job]
    ready: int = job.release
    for row in range(job.first_leader, job.end_leader):
        if shop.pairs[row].holds_start:
            ready = max(ready, slots[shop.jobs[shop.pairs[row].leader].first].start)
    return ready


@inner
def run_times(shop: Shop, queue: Record, assignment: Record, ready: int, setup: int) -> tuple[int, int, int]:
    """The start and end of an assignment if it came next, and until when its machine is then at work."""
    start = max(ready, queue.free + setup)
    if start + assignment.time <= queue.open_until:
        return start, start + assignment.time, queue.open_until
    machine, periods = shop.machines[assignment.machine], shop.periods
    begin = own_time(machine, periods, queue.free) + setup
    if ready > queue.free:
        begin = max(begin, own_time(machine, periods, ready))
    start, open_until = resumption(machine, periods, begin)
    if start + assignment.time <= open_until:
        return start, start + assignment.time, open_until
    last_tick, open_until = resumption(machine, periods, begin + assignment.time - 1)
    return start, last_tick + 1, open_until


@inner
def append(shop: Shop, timing: Timing, assignment: Record) -> None:
    """Puts an assignment at the end of its machine's queue."""
    queue, slot = timing.queues[np.uint64(assignment.machine)], timing.slots[np.uint64(assignment.operation)]
    ready = arrival(shop, timing.slots, assignment.operation)
    setup = setup_after(shop.changeovers, queue.kind, assignment) if shop.has_setups else 0
    start, end, open_until = run_times(shop, queue, assignment, ready, setup)
    slot.machine, slot.setup, slot.start, slot.end = assignment.machine, setup, start, end
    if not shop.machines[assignment.machine].is_wait:
        queue.free, queue.open_until = end, open_until
        queue.kind, queue.level = assignment.kind, assignment.level


@inner
def read_completions(jobs: Array, timing: Timing) -> None:
    for job in range(len(jobs)):
        timing.completion[job] = timing.slots[jobs[job].end - 1].end


@inner
def cost_of(objective: int, jobs: Array, completion: Array, setups: int) -> int:
    """The objective's cost, from the jobs' completion times and the total of all setups."""
    if objective == SETUP_TIME:
        return setups
    cost = -NEVER if objective == MAX_LATENESS else 0
    for index in range(len(jobs)):
        job, end = jobs[index], completion[index]
        if objective == MAKESPAN:
            cost = max(cost, end)
        elif objective == MAX_LATENESS:
            cost = max(cost, end - job.due)
        elif objective == FLOWTIME:
            cost += job.weight * (end - job.release)
        elif end > job.due:
            cost += job.weight * (end - job.due if objective == TARDINESS else 1)
    return cost


@kernel
def plan_cost(shop: Shop, timing: Timing, plan: Array) -> int:
    """Schedules an allowed plan, and returns its cost."""
    clear_queues(shop.machines, timing.queues)
    setups = 0
    for row in range(len(plan)):
        assignment = shop.assignments[plan[row]]
        append(shop, timing, assignment)
        setups += timing.slots[assignment.operation].setup
    read_completions(shop.jobs, timing)
    return cost_of(shop.objective, shop.jobs, timing.completion, setups)
