"""The one evaluator: the earliest timetable of an order, under each flow's rule.

This is the reference, in plain Python integers. The kernels and the sheets' formulas are tested against it.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from xlflow.shop.core.ticks import Ticks
from xlflow.shop.core.timetable import Timetable
from xlflow.shop.flexible.evaluator import plan_timetable

Rows = list[list[int]]


class Line(NamedTuple):
    """The jobs' data, with a row for each position of the order."""

    times: Rows
    setups: Rows
    release: list[int]
    unload: list[int] | None
    #: When each machine is first free.
    available: list[int]


#: A flow gives each operation's start, as [position][step], and each job's completion time.
Flow = Callable[[Line], tuple[Rows, list[int]]]


def buffered(line: Line) -> tuple[Rows, list[int]]:
    """A job starts once it has left the machine before, and this one is free and set up."""
    free = list(line.available)
    starts, completions = [], []
    for times, setups, arrival in zip(line.times, line.setups, line.release, strict=True):
        row = []
        for machine, time in enumerate(times):
            row.append(max(arrival, free[machine] + setups[machine]))
            arrival = free[machine] = row[-1] + time
        starts.append(row)
        completions.append(arrival)
    return starts, completions


def blocking(line: Line) -> tuple[Rows, list[int]]:
    """As buffered, but a machine is free only when its job has started on the next one."""
    free = list(line.available)
    starts, completions = [], []
    for times, setups, arrival in zip(line.times, line.setups, line.release, strict=True):
        row = []
        for machine, time in enumerate(times):
            row.append(max(arrival, free[machine] + setups[machine]))
            arrival = row[-1] + time
        free = [*row[1:], arrival]
        starts.append(row)
        completions.append(arrival)
    return starts, completions


def no_wait(line: Line) -> tuple[Rows, list[int]]:
    """A job starts as late as it must to find each machine free and set up when it arrives."""
    free = list(line.available)
    starts, completions = [], []
    for times, setups, release in zip(line.times, line.setups, line.release, strict=True):
        offsets = [0, *accumulate(times)]
        first = max(release, *(free[i] + setups[i] - offsets[i] for i in range(len(times))))
        free = [first + offset for offset in offsets[1:]]
        starts.append([first + offset for offset in offsets[:-1]])
        completions.append(free[-1])
    return starts, completions


def synchronous(line: Line) -> tuple[Rows, list[int]]:
    """All jobs move on together when the slowest station is done.

    In a cycle the first station unloads the leaving job, then sets up, then loads. A cycle waits for the
    release of the job that it loads, and for a station that it is the first to use.
    """
    jobs, machines = len(line.times), len(line.times[0])
    steps = machines + (line.unload is not None)
    starts = [[0] * steps for _ in range(jobs)]
    cycle_ends = []
    end = 0
    for cycle in range(jobs + steps - 1):
        begin = unloaded = end = max(
            [end, *line.release[cycle : cycle + 1], *line.available[cycle : cycle + 1]]
        )
        if line.unload is not None and cycle >= machines:
            starts[cycle - machines][machines] = begin
            end = unloaded = begin + line.unload[cycle - machines]
        for station in range(max(0, cycle - jobs + 1), min(machines, cycle + 1)):
            position = cycle - station
            start = (unloaded if station == 0 else begin) + line.setups[position][station]
            starts[position][station] = start
            end = max(end, start + line.times[position][station])
        cycle_ends.append(end)
    return starts, cycle_ends[steps - 1 :]


PERMUTATION_FLOWS: dict[str, Flow] = {
    "buffered": buffered,
    "blocking": blocking,
    "no-wait": no_wait,
    "synchronous": synchronous,
}
FLEXIBLE = "flexible"
FLOWS = (*PERMUTATION_FLOWS, FLEXIBLE)


def timetable(ticks: Ticks, flow: str, order: Sequence[int]) -> Timetable:
    """The earliest timetable of an order of the jobs; or in the flexible flow, of a plan (see `Routes`)."""
    if flow == FLEXIBLE:
        return plan_timetable(ticks, order)
    jobs = np.array(order, dtype=np.int64)
    times = ticks.times[jobs]
    kinds = ticks.kind[jobs]
    setups = np.zeros_like(times) if ticks.setups is None else ticks.setups[:, [-1, *kinds[:-1]], kinds].T
    unload = None if ticks.unload is None else ticks.unload[jobs].tolist()
    starts, completions = PERMUTATION_FLOWS[flow](
        Line(times.tolist(), setups.tolist(), ticks.release[jobs].tolist(), unload, ticks.available.tolist())
    )

    machine = np.arange(times.shape[1], dtype=np.int64)
    if unload is not None:
        machine = np.append(machine, 0)
        times = np.column_stack([times, unload])
        setups = np.column_stack([setups, np.zeros_like(jobs)])
    start, work = np.array(starts, dtype=np.int64).ravel(), times.ravel()
    job, completion = jobs.repeat(len(machine)), np.array(completions, dtype=np.int64)
    return Timetable(
        jobs, job, np.tile(machine, len(jobs)), setups.ravel(), work, start, start + work, completion
    )
