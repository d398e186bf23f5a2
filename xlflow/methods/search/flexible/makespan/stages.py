"""Simulated annealing on the order at one stage of a line, the *pivot*.

Later stages go first come, first served. So do earlier ones, in reversed time. A *key* is a time with a job
in its low bits. A stage keeps its machines' keys in order, and the one that a job takes over is the next to
leave, so the jobs reach the next stage sorted at no cost.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.kernel.jit import Array, Record, copy, inner, kernel, record
from xlflow.methods.search.kernel.rng import accepts, below, uniform
from xlflow.shop.core.ticks import NEVER

JOB_BITS = 15
JOB_MASK = 2**JOB_BITS - 1
#: The most work that keys have room for.
MOST_TICKS = NEVER >> JOB_BITS
#: A stage with up to this many machines is held in the processor's registers.
IN_REGISTERS = 3
#: Half of all moves touch one of this many jobs at either end, where the pivot waits for the other stages.
END_JOBS = 10


class Line(NamedTuple):
    """A line's times as keys, and the schedule that was last decoded."""

    times: Array  # [stage, job]
    #: By stage, its number of machines.
    counts: Array
    #: [stage, job]: the job's time at all earlier stages.
    heads: Array
    #: By stage, the keys as they leave: one for each empty machine, and then the jobs'.
    leaving: Array
    #: Buffers: by position, by job, and by machine.
    arriving: Array
    starts: Array
    free: Array


class Orders(NamedTuple):
    """The annealing's current order, its trial and its best."""

    state: Record
    rng: Array
    current: Array
    trial: Array
    best: Array


def new_line(times: Array, counts: Array) -> Line:
    (stages, jobs), keys, most = times.shape, times << JOB_BITS, max(IN_REGISTERS, counts.max())
    arriving, starts = np.zeros((2, jobs), np.int64)
    leaving, free = np.zeros((stages, jobs + most), np.int64), np.zeros(most, np.int64)
    return Line(keys, counts.copy(), keys.cumsum(axis=0) - keys, leaving, arriving, starts, free)


def new_orders(order: Array, rng: Array) -> Orders:
    state = record(cost=NEVER, least=NEVER)
    return Orders(state, rng, order.copy(), order.copy(), order.copy())


def stage_orders(line: Line, order: Array, pivot: int) -> Array:
    """[stage, position]: the jobs in the order in which they start."""
    decode(line, order, pivot)
    orders = np.zeros_like(line.times)
    for stage, count in enumerate(line.counts):
        keys = line.leaving[stage, count : count + len(order)]
        jobs = keys & JOB_MASK
        orders[stage] = jobs[::-1] if stage < pivot else jobs[(keys - line.times[stage, jobs]).argsort()]
    return orders


@kernel
def decode(line: Line, order: Array, pivot: int) -> int:
    """Schedules all stages from the order at the pivot, and returns the makespan."""
    arriving, stages, total = line.arriving, len(line.counts), 0
    for position in range(len(order)):
        arriving[position] = line.heads[pivot, order[position]] + order[position]
    for step in range(stages):
        stage = pivot + step if pivot + step < stages else stages - 1 - step
        if stage == pivot - 1:
            _reverse_starts(line, order, pivot)
            arriving = line.arriving
        _run_stage(line, stage, arriving)
        arriving = line.leaving[stage, line.counts[stage] : line.counts[stage] + len(order)]
        if stage == stages - 1 or stage == 0 < pivot:
            total += arriving[-1] >> JOB_BITS
    return total


@inner
def _reverse_starts(line: Line, order: Array, pivot: int) -> None:
    """Makes the pivot's starts the arrivals in reversed time."""
    for key in line.leaving[pivot, line.counts[pivot] : line.counts[pivot] + len(order)]:
        job = key & JOB_MASK
        line.starts[job] = key - job - line.times[pivot, job]
    for position in range(len(order)):
        job = order[len(order) - 1 - position]
        line.arriving[position] = job - line.starts[job]


@inner
def _run_stage(line: Line, stage: int, arriving: Array) -> None:
    """Gives each job in turn the machine that is free first."""
    free, times, leaving, count = line.free, line.times[stage], line.leaving[stage], line.counts[stage]
    for machine in range(len(free)):
        free[machine] = -2 * NEVER if machine < count else 2 * NEVER
    if count <= IN_REGISTERS:
        first, second, third = free[0], free[1], free[2]
        for position in range(len(arriving)):
            leaving[position], end = first, _end(times, first, arriving[position])
            first, second, third = min(second, end), min(third, max(second, end)), max(third, end)
        free[0], free[1], free[2] = first, second, third
    else:
        for position in range(len(arriving)):
            leaving[position], end = free[0], _end(times, free[0], arriving[position])
            for machine in range(count - 1):
                free[machine], end = min(free[machine + 1], end), max(free[machine + 1], end)
            free[count - 1] = end
    for machine in range(count):
        leaving[len(arriving) + machine] = free[machine]


@inner
def _end(times: Array, free: int, arrival: int) -> int:
    job = arrival & JOB_MASK
    end: int = (max(free, arrival) & ~JOB_MASK) + (times[job] + job)
    return end


@kernel
def anneal_pivot(line: Line, orders: Orders, pivot: int, temperature: float, work: int) -> None:
    state = orders.state
    while work > 0:
        work -= 200 + 4 * line.times.size
        _perturb(orders.trial, orders.rng)
        cost = decode(line, orders.trial, pivot)
        if accepts(orders.rng, cost - state.cost, temperature):
            copy(orders.trial, orders.current)
            state.cost = cost
            if cost < state.least:
                state.least = cost
                copy(orders.trial, orders.best)
        else:
            copy(orders.current, orders.trial)


@inner
def _perturb(order: Array, rng: Array) -> None:
    """Swaps two jobs, or moves one to the other's place."""
    one, other = below(rng, len(order)), below(rng, len(order))
    if uniform(rng) < 0.5:
        one = (below(rng, 2 * END_JOBS) - END_JOBS) % len(order)
    if uniform(rng) < 0.4:
        other = (one + below(rng, 2 * END_JOBS) - END_JOBS) % len(order)
    choice = uniform(rng)
    if choice < 0.4:
        order[one], order[other] = order[other], order[one]
        return
    source, target = (one, other) if choice < 0.7 else (other, one)
    step = 1 if target > source else -1
    for position in range(source, target, step):
        order[position], order[position + step] = order[position + step], order[position]
