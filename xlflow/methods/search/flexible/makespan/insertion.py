"""Simulated annealing on one order for all stages of a line, with a SIMD lane for each place to insert a job.

A stage is only its machines' free times, in rising order, so a job passes it by minima and maxima alone. The
lanes have 16 bits, and longer times are rounded to fit: an order's cost here only guides the search.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.flexible.makespan.stages import IN_REGISTERS, Orders
from xlflow.methods.search.kernel.jit import Array, copy, inner, kernel
from xlflow.methods.search.kernel.rng import below, uniform
from xlflow.methods.search.kernel.simd import (
    LANES,
    broadcast,
    load,
    maximum,
    minimum,
    simd_rows,
    store,
    where,
)

#: The free time of a machine that only fills up the registers.
NEVER_FREE = 2**15 - 1
_GUMBEL = np.random.default_rng(0).gumbel(size=4096)


class Lanes(NamedTuple):
    """A line in 16 bits, and the schedules of all lanes."""

    times: Array  # [stage, job]
    counts: Array
    #: [stage, machine]: the free times after the jobs above the cursor.
    above: Array
    #: By machine of one stage.
    free: Array
    #: By position: when each lane's job arrives at a stage, and its time there.
    ready: Array
    next_times: Array
    #: The lanes' numbers.
    numbers: Array
    noise: Array
    #: The ticks in one unit of `times`.
    unit: float


def new_lanes(times: Array, counts: Array) -> Lanes:
    """From times by [stage, job]. No path is longer than the longest times of all jobs and all stages."""
    unit = max(1.0, (times.max(axis=0).sum() + times.max(axis=1).sum()) / (NEVER_FREE - 1))
    machines = max(IN_REGISTERS, int(counts.max()))
    return Lanes(
        (times / unit).astype(np.int16),
        counts.copy(),
        simd_rows((len(counts), machines), np.int16),
        simd_rows((machines,), np.int16),
        simd_rows((times.shape[1],), np.int16),
        simd_rows((times.shape[1],), np.int16),
        np.arange(LANES, dtype=np.int16),
        _GUMBEL,
        unit,
    )


@kernel
def anneal_insertions(lanes: Lanes, orders: Orders, temperature: float, work: int) -> None:
    """A cursor sweeps the order. At each position, a later job is tried in the next `LANES` places."""
    state, order, rng = orders.state, orders.current, orders.rng
    while work > 0:
        if state.cursor >= len(order) - 1:
            state.cursor = 0
            _clear_stages(lanes)
        rest = order[state.cursor :]
        source = below(rng, min(len(rest), LANES) if uniform(rng) < 0.6 else len(rest))
        _shift(rest, source, 0)
        _schedule(lanes, rest)
        _shift(rest, 0, _choose_place(lanes, orders, source, temperature / lanes.unit))
        if state.cost < state.least:
            state.least = state.cost
            copy(order, orders.best)
        _schedule(lanes, rest[:1])
        state.cursor += 1
        work -= 400 + 10 * (len(rest) + 5) * len(lanes.counts)


@inner
def _clear_stages(lanes: Lanes) -> None:
    for stage in range(len(lanes.counts)):
        for machine in range(len(lanes.free)):
            store(lanes.above[stage, machine], 0 if machine < lanes.counts[stage] else NEVER_FREE)


@inner
def _shift(order: Array, source: int, target: int) -> None:
    job, step = order[source], 1 if target > source else -1
    for position in range(source, target, step):
        order[position] = order[position + step]
    order[target] = job


@inner
def _schedule(lanes: Lanes, jobs: Array) -> None:
    """Lane k schedules these jobs with the first moved to position k. The makespans end up in `free[0]`.

    A single job has no place to choose, so it joins those above the cursor.
    """
    ready, free = lanes.ready[: len(jobs)], lanes.free
    for position in range(len(jobs)):
        store(ready[position], 0)
    for stage in range(len(lanes.counts)):
        _load_times(lanes, lanes.times[stage], jobs)
        if lanes.counts[stage] <= IN_REGISTERS:
            _run_in_registers(lanes.above[stage], free, ready, lanes.next_times)
        else:
            _run_in_memory(lanes.above[stage], free[: lanes.counts[stage]], ready, lanes.next_times)
        for machine in range(lanes.counts[stage] * (len(jobs) == 1)):
            store(lanes.above[stage, machine], load(free[machine]))
    store(free[0], load(free[lanes.counts[-1] - 1]))


@inner
def _load_times(lanes: Lanes, times: Array, jobs: Array) -> None:
    place, mixed = load(lanes.numbers), min(LANES, len(jobs) - 1)
    moved = same = broadcast(times[jobs[0]], times)
    for position in range(mixed):
        passed = broadcast(times[np.uint64(jobs[position + 1])], times)
        store(
            lanes.next_times[position], where(place < position, same, where(place == position, moved, passed))
        )
        same = passed
    store(lanes.next_times[mixed], where(place < mixed, same, moved))
    for position in range(mixed + 1, len(jobs)):
        store(lanes.next_times[np.uint64(position)], times[np.uint64(jobs[np.uint64(position)])])


@inner
def _run_in_memory(before: Array, free: Array, ready: Array, times: Array) -> None:
    """Each job takes the last machine to come free before it arrives, or else the first."""
    for machine in range(len(free)):
        store(free[machine], load(before[machine]))
    for position in range(len(ready)):
        arrives, lower = load(ready[position]), load(free[0])
        carried = maximum(lower, arrives) + load(times[position])
        store(ready[position], carried)
        for machine in range(len(free) - 1):
            upper = load(free[machine + 1])
            kept, lower = where(arrives < upper, upper, lower), upper
            store(free[machine], minimum(kept, carried))
            carried = maximum(kept, carried)
        store(free[len(free) - 1], carried)


@inner
def _run_in_registers(before: Array, free: Array, ready: Array, times: Array) -> None:
    """The same for three machines, several times as fast."""
    first, second, third = load(before[0]), load(before[1]), load(before[2])
    for position in range(len(ready)):
        arrives = load(ready[position])
        end = maximum(first, arrives) + load(times[position])
        store(ready[position], end)
        lower, upper = where(arrives < second, second, first), where(arrives < third, third, second)
        first, second, third = minimum(lower, end), minimum(upper, maximum(lower, end)), maximum(upper, end)
    store(free[0], first)
    store(free[1], second)
    store(free[2], third)


@inner
def _choose_place(lanes: Lanes, orders: Orders, source: int, temperature: float) -> int:
    """Draws a place with its Boltzmann probability, as the least cost less Gumbel noise."""
    state, costs = orders.state, lanes.free[0]
    noise = lanes.noise[below(orders.rng, len(lanes.noise) - LANES - 1) :]
    best, least = source, state.cost - temperature * noise[LANES] if source >= LANES else np.inf
    for place in range(min(LANES, len(orders.current) - state.cursor)):
        if costs[place] - temperature * noise[place] < least:
            best, least = place, costs[place] - temperature * noise[place]
    if best < LANES:
        state.cost = costs[best]
    return best
