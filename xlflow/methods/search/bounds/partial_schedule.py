"""A lower bound on every completion of a partial schedule, for every flow and objective.

The open jobs are relaxed to a buffered line on which each setup is the least that could come before the
job. Each job alone then gives a bound, and so does each machine alone (Ignall and Schrage 1965; Chung,
Flynn and Kirca 2006 for due dates).
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.kernel.evaluate import (
    FLOWTIME,
    LATE_JOBS,
    MAKESPAN,
    MAX_LATENESS,
    TARDINESS,
    Shop,
    charge,
    overdue,
)
from xlflow.methods.search.kernel.jit import Array, inner
from xlflow.shop.core.ticks import NEVER


class RelaxedShop(NamedTuple):
    """The data and buffers of the job-based and machine-based lower bounds."""

    least_setup: Array  # [job, machine]
    load: Array  # [machine, job]: the time plus the least setup
    tail: Array  # [machine, job]: the work after this machine
    queue: Array  # [machine, rank]: the jobs in the order that is best for this machine alone
    by_due: Array
    # Buffers
    is_open: Array
    opening: Array  # [machine]: the earliest it can begin on the open jobs
    alone: Array  # [job]: its completion if it went next
    by_rank: Array  # [k]: no k + 1 open jobs are complete earlier


def relax(shop: Shop) -> RelaxedShop:
    times = shop.times[:-1]
    least_setup = np.zeros_like(times)
    if len(shop.setups) > 1:
        setups, alone = shop.setups.copy(), np.flatnonzero(np.bincount(shop.kind[:-1]) == 1)
        setups[alone, alone] = NEVER
        least_setup = setups.min(axis=0)[shop.kind[:-1]]
    load = (times + least_setup).T.copy()
    tail = (shop.work[:, None] - times.cumsum(axis=1)).T.copy()
    return RelaxedShop(
        least_setup,
        load,
        tail,
        queue=_queues(shop, load, tail),
        by_due=np.argsort(shop.due, kind="stable"),
        is_open=np.ones(shop.jobs, np.bool_),
        opening=np.zeros(shop.machines, np.int64),
        alone=np.zeros(shop.jobs, np.int64),
        by_rank=np.zeros(shop.jobs, np.int64),
    )


def _queues(shop: Shop, load: Array, tail: Array) -> Array:
    keys = load
    if shop.objective in (MAKESPAN, MAX_LATENESS):  # Jackson's rule
        keys = (0 if shop.objective == MAKESPAN else shop.due) - tail
    elif shop.objective == FLOWTIME and np.ptp(shop.weight) > 0:  # Smith's rule
        # A float ratio could swap two jobs that nearly tie, and the bound would then be too high.
        weight = shop.weight.astype(object)
        keys = np.where(weight > 0, (load.astype(object) << 128) // np.maximum(weight, 1), 1 << 256)
    return np.argsort(keys, axis=1, kind="stable")


@inner
def lower_bound(shop: Shop, relaxed: RelaxedShop, ready: Array, cost: int) -> int:
    """A bound for a cost that depends on completion times, if machines take open jobs from `ready` on."""
    bound = _each_job_alone(shop, relaxed, ready, cost)
    if shop.objective == TARDINESS or shop.objective == LATE_JOBS:
        return max(bound, cost + _ranks_against_due_dates(shop, relaxed))
    for machine in range(shop.machines):
        bound = max(bound, _machine_alone(shop, relaxed, machine, cost))
    if shop.objective == MAKESPAN and shop.steps > shop.machines:
        bound = max(bound, _loading_station_alone(shop, relaxed))
    return bound


@inner
def _each_job_alone(shop: Shop, relaxed: RelaxedShop, ready: Array, cost: int) -> int:
    """The cost if every open job could go next. Fills `opening` and `alone`."""
    for machine in range(shop.machines):
        relaxed.opening[machine] = NEVER
    for job in range(shop.jobs):
        if relaxed.is_open[job]:
            arrival = shop.release[job]
            for machine in range(shop.machines):
                opening = max(arrival - relaxed.least_setup[job, machine], ready[machine])
                relaxed.opening[machine] = min(relaxed.opening[machine], opening)
                arrival = opening + relaxed.load[machine, job]
            relaxed.alone[job] = arrival + shop.unload[job]
            cost = charge(shop, cost, job, relaxed.alone[job])
    return cost


@inner
def _machine_alone(shop: Shop, relaxed: RelaxedShop, machine: int, cost: int) -> int:
    clock = relaxed.opening[machine]
    for rank in range(shop.jobs):
        job = relaxed.queue[machine, rank]
        if relaxed.is_open[job]:
            clock += relaxed.load[machine, job]
            cost = charge(shop, cost, job, clock + relaxed.tail[machine, job])
    return cost


@inner
def _loading_station_alone(shop: Shop, relaxed: RelaxedShop) -> int:
    clock = int(relaxed.opening[0])
    for job in range(shop.jobs):
        if relaxed.is_open[job]:
            clock += relaxed.load[0, job] + shop.unload[job]
    return clock


@inner
def _ranks_against_due_dates(shop: Shop, relaxed: RelaxedShop) -> int:
    """What the open jobs cost if the earliest possible completions go to the most fitting due dates.

    That holds for equal weights, so it is charged at the least weight. What a job weighs beyond that is
    charged as if the job went next.
    """
    _fill_by_rank(shop, relaxed)
    lightest = NEVER
    for job in range(shop.jobs):
        if relaxed.is_open[job]:
            lightest = min(lightest, shop.weight[job])
    cost = rank = 0
    for job in relaxed.by_due:
        if relaxed.is_open[job]:
            late = overdue(shop, relaxed.by_rank[rank] - shop.due[job])
            cost += lightest * late
            cost += (shop.weight[job] - lightest) * overdue(shop, relaxed.alone[job] - shop.due[job])
            if shop.objective == TARDINESS or not late:  # a job that counts as late anyway can go last
                rank += 1
    return cost


@inner
def _fill_by_rank(shop: Shop, relaxed: RelaxedShop) -> None:
    for rank in range(shop.jobs):
        relaxed.by_rank[rank] = 0
    for machine in range(shop.machines):
        shortest_tail = NEVER
        for job in range(shop.jobs):
            if relaxed.is_open[job]:
                shortest_tail = min(shortest_tail, relaxed.tail[machine, job])
        clock, rank = relaxed.opening[machine] + shortest_tail, 0
        for job in relaxed.queue[machine]:
            if relaxed.is_open[job]:
                clock += relaxed.load[machine, job]
                relaxed.by_rank[rank] = max(relaxed.by_rank[rank], clock)
                rank += 1
