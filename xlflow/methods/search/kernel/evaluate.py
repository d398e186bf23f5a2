"""Incremental evaluation of an order, one job at a time, for every flow, objective and kind of data.

A partial schedule is the first jobs of `order`, a cost so far, and `ends`: when each machine ended its
last operation, followed by when the last cycle ended. The cost never falls as jobs are placed.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.kernel.jit import Array, copy, inner, kernel
from xlflow.shop.core.ticks import NEVER
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem

BUFFERED, BLOCKING, NO_WAIT, SYNCHRONOUS = range(4)
FLOW_CODES = {"buffered": BUFFERED, "blocking": BLOCKING, "no-wait": NO_WAIT, "synchronous": SYNCHRONOUS}

# Those before MACHINE_IDLE depend only on completion times, and never fall when one of them rises.
MAKESPAN, FLOWTIME, TARDINESS, MAX_LATENESS, LATE_JOBS = range(5)
MACHINE_IDLE, MACHINE_GAPS, JOB_WAIT, SETUP_TIME = range(5, 9)
OBJECTIVE_CODES = {
    "makespan": MAKESPAN,
    "flowtime": FLOWTIME,
    "tardiness": TARDINESS,
    "max-lateness": MAX_LATENESS,
    "late-jobs": LATE_JOBS,
    "machine-idle": MACHINE_IDLE,
    "machine-gaps": MACHINE_GAPS,
    "job-wait": JOB_WAIT,
    "setup-time": SETUP_TIME,
}


class Shop(NamedTuple):
    """A problem and an objective as the kernels see them. One more job, of no length, is the start."""

    flow: int
    objective: int
    jobs: int
    machines: int
    steps: int  # machines, plus one for unloading
    times: Array  # [job, machine]
    work: Array
    unload: Array
    release: Array
    due: Array
    weight: Array
    available: Array  # [machine]
    kind: Array  # each job's index in the setups. Every kind has a job, and the start's is the last.
    setups: Array  # [kind before, kind after, machine]


def pack(problem: Problem, objective: Objective) -> Shop:
    """The problem and objective as arrays that kernels can take."""
    ticks = problem.ticks
    jobs, machines = ticks.times.shape
    if ticks.setups is None:
        kind, setups = np.zeros(jobs + 1, np.int64), np.zeros((1, 1, machines), np.int64)
    else:
        used, kind = np.unique(ticks.kind, return_inverse=True)
        kind = np.append(kind, len(used))
        setups = ticks.setups.transpose(1, 2, 0)[np.ix_(np.append(used, -1), used)].copy(order="C")
    return Shop(
        flow=FLOW_CODES[problem.flow],
        objective=OBJECTIVE_CODES[objective.name],
        jobs=jobs,
        machines=machines,
        steps=machines + (ticks.unload is not None),
        times=np.vstack([ticks.times, np.zeros(machines, np.int64)]).copy(order="C"),
        work=ticks.work,
        unload=np.zeros(jobs, np.int64) if ticks.unload is None else ticks.unload.copy(),
        release=ticks.release.copy(),
        due=ticks.due.copy(),
        weight=ticks.weight.copy(),
        available=ticks.available.copy(),
        kind=kind,
        setups=setups,
    )


def has_families(shop: Shop) -> bool:
    """Whether there are setups, and they are shared by two jobs or more on average."""
    return bool(shop.setups.any()) and 2 * shop.setups.shape[1] <= shop.jobs


def setup_arcs(shop: Shop) -> Array:
    """[kind, next kind]: the setups of all machines together. The last kind is the start, and the end."""
    return np.pad(shop.setups.sum(axis=2), ((0, 0), (0, 1)))


def time_scale(shop: Shop) -> float:
    """How much one operation differs from another, which is the scale of what a move changes."""
    return float(np.hypot(shop.times[:-1].std(), shop.setups.std()))


@inner
def begin(shop: Shop, ends: Array) -> int:
    """Make `ends` an empty schedule, and return its cost."""
    copy(shop.available, ends)
    ends[shop.machines] = 0
    return -NEVER if shop.objective == MAX_LATENESS else 0


@inner
def place(shop: Shop, order: Array, position: int, ends: Array, cost: int) -> int:
    """Add the job at `position` to the schedule of those before it, and return the new cost."""
    if shop.flow == SYNCHRONOUS:
        return run_cycle(shop, order, position + 1, position, ends, cost)
    job, before = order[position], job_before(shop, order, position)
    times, setups = shop.times[job], shop.setups[shop.kind[before], shop.kind[job]]
    arrival = shop.release[job]
    if shop.flow == NO_WAIT:
        arrival = start_without_waiting(times, setups, ends, arrival)
    idle = 0
    for machine in range(shop.machines):
        start = max(arrival, free_at(shop, before, ends, machine) + setups[machine])
        idle += start - setups[machine] - ends[machine]
        arrival = ends[machine] = start + times[machine]

    if shop.objective < MACHINE_IDLE:
        return charge(shop, cost, job, arrival)
    if shop.objective == JOB_WAIT:
        return int(cost + arrival - (ends[0] - times[0]) - shop.work[job])
    if shop.objective == SETUP_TIME:
        return cost + setup_time(shop, order, position)
    return cost + idle if counts_idle(shop, position) else cost


@inner
def finish(shop: Shop, order: Array, length: int, ends: Array, cost: int) -> int:
    """The cost once the `length` jobs placed have all left the line."""
    if shop.flow == SYNCHRONOUS:
        for cycle in range(length, length + shop.steps - 1):
            cost = run_cycle(shop, order, length, cycle, ends, cost)
    return cost


@kernel
def cost_of(shop: Shop, order: Array, ends: Array) -> int:
    """The cost of a whole or partial order. `ends` is a buffer."""
    cost = begin(shop, ends)
    for position in range(len(order)):
        cost = place(shop, order, position, ends, cost)
    return finish(shop, order, len(order), ends, cost)


@inner
def charge(shop: Shop, cost: int, job: int, completion: int) -> int:
    """The cost once `job` is complete at this time."""
    if shop.objective == FLOWTIME:
        return int(cost + shop.weight[job] * (completion - shop.release[job]))
    if shop.objective == MAKESPAN:
        return max(cost, completion)
    lateness = int(completion - shop.due[job])
    if shop.objective == MAX_LATENESS:
        return max(cost, lateness)
    return int(cost + shop.weight[job] * overdue(shop, lateness))


@inner
def overdue(shop: Shop, lateness: int) -> int:
    """What this lateness costs, for each unit of weight."""
    return max(lateness, 0) if shop.objective == TARDINESS else int(lateness > 0)


@inner
def job_before(shop: Shop, order: Array, position: int) -> int:
    return int(order[position - 1]) if position > 0 else shop.jobs


@inner
def setup_time(shop: Shop, order: Array, position: int) -> int:
    """What all machines together spend on setting up for this position."""
    total = 0
    for setup in shop.setups[shop.kind[job_before(shop, order, position)], shop.kind[order[position]]]:
        total += setup
    return total


@inner
def free_at(shop: Shop, last: int, ends: Array, machine: int) -> int:
    """When the `last` job placed has left the machine."""
    if shop.flow == BLOCKING and machine + 1 < shop.machines and last < shop.jobs:
        return int(ends[machine + 1] - shop.times[last, machine + 1])
    return int(ends[machine])


@inner
def start_without_waiting(times: Array, setups: Array, ends: Array, start: int) -> int:
    """The earliest time from `start` at which a job can pass through all machines without waiting."""
    offset = 0
    for machine in range(len(times)):
        start = max(start, ends[machine] + setups[machine] - offset)
        offset += times[machine]
    return start


@inner
def counts_idle(shop: Shop, position: int) -> bool:
    """Whether the objective charges the idle time before this position."""
    return position > 0 or shop.objective == MACHINE_IDLE


@inner
def run_cycle(shop: Shop, order: Array, length: int, cycle: int, ends: Array, cost: int) -> int:
    """Run one synchronous cycle, in which station i holds position `cycle` − i, if that is below `length`."""
    previous = ends[shop.machines]
    opening = max(previous, shop.release[order[cycle]]) if cycle < length else previous
    if cycle < shop.machines:
        opening = max(opening, shop.available[cycle])
    closing = unloaded = opening
    idle = wait = riding = 0  # each riding job waits until the cycle closes
    leaving = cycle - shop.steps + 1

    if shop.steps > shop.machines and leaving >= 0:
        idle += opening - ends[0]
        closing = unloaded = ends[0] = opening + shop.unload[order[leaving]]
        wait, riding = opening - unloaded - previous, 1
    for station in range(max(0, cycle - length + 1), min(shop.machines, cycle + 1)):
        position = cycle - station
        job = order[position]
        setup = shop.setups[shop.kind[job_before(shop, order, position)], shop.kind[job], station]
        available = unloaded if station == 0 else opening
        if counts_idle(shop, position):
            idle += available - ends[station]
        ends[station] = available + setup + shop.times[job, station]
        closing = max(closing, ends[station])
        wait -= ends[0] if station == 0 else previous + shop.times[job, station]
        riding += 1
    ends[shop.machines] = closing

    if shop.objective == SETUP_TIME:
        return cost + setup_time(shop, order, cycle) if cycle < length else cost
    if shop.objective >= MACHINE_IDLE:
        return int(cost + (wait + riding * closing if shop.objective == JOB_WAIT else idle))
    return charge(shop, cost, order[leaving], closing) if leaving >= 0 else cost
