"""A flexible shop as tables of records, which kernels can take.

A record's `first` and `end` give its rows in the next table: a job's operations, an operation's assignments.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlflow.methods.search.kernel.evaluate import OBJECTIVE_CODES
from xlflow.methods.search.kernel.jit import Array, cache_padded_copy
from xlflow.shop.core.open_hours import ALWAYS_OPEN
from xlflow.shop.core.routes import Routes
from xlflow.shop.core.ticks import Ticks
from xlflow.shop.objectives import Objective

#: In place of a row of any table. As a kind, it is that of a machine before its first job.
NONE = -1


class Shop(NamedTuple):
    """A flexible problem and an objective as the kernels see them."""

    objective: int
    #: Whether pins, precedence or running operations forbid some plans.
    has_rules: bool
    has_setups: bool
    #: The mean time of an operation, which is the scale of what a move changes.
    scale: float
    mean_weight: float
    jobs: Array
    operations: Array
    assignments: Array
    machines: Array
    periods: Array
    pairs: Array
    changeovers: Array  # [machine, kind before, kind after]


def table(rows: int, **columns: ArrayLike) -> Array:
    """An array of records with these fields, all 64-bit integers. A single number fills its column."""
    records = cache_padded_copy(np.zeros(rows, [(name, np.int64) for name in columns]))
    for name, column in columns.items():
        records[name] = column
    return records


def pack(ticks: Ticks, objective: Objective) -> Shop:
    """The problem and objective as tables."""
    routes = ticks.flexible
    operations = _operations(routes)
    nothing = np.zeros((len(routes.hours), 1, 1), np.int64)
    changeovers = nothing if ticks.setups is None else np.ascontiguousarray(ticks.setups)
    changeovers.setflags(write=False)
    is_queued = ~routes.is_wait[routes.machine]
    return Shop(
        objective=OBJECTIVE_CODES[objective.name],
        has_rules=routes.has_constraints or bool(routes.is_running.any()),
        has_setups=bool(changeovers.any() or routes.setup.any()),
        scale=float(routes.time[is_queued].mean()) if is_queued.any() else 1.0,
        mean_weight=float(ticks.weight.mean()) or 1.0,
        jobs=_jobs(ticks),
        operations=operations,
        assignments=_assignments(ticks),
        machines=_machines(ticks),
        periods=_periods(routes),
        pairs=_pairs(routes),
        changeovers=changeovers,
    )


def has_hours(shop: Shop) -> bool:
    return bool(shop.machines["cycle"].any())


def _jobs(ticks: Ticks) -> Array:
    routes = ticks.flexible
    edges = np.arange(len(routes.rank) + 1)
    followers, leaders = (np.searchsorted(np.sort(jobs), edges) for jobs in routes.pairs.T)
    return table(
        len(routes.rank),
        first=routes.first_operation[:-1],
        end=routes.first_operation[1:],
        release=ticks.release,
        due=ticks.due,
        weight=ticks.weight,
        kind=0 if ticks.setups is None else ticks.kind,
        rank=routes.rank,
        first_leader=leaders[:-1],
        end_leader=leaders[1:],
        first_follower=followers[:-1],
        end_follower=followers[1:],
    )


def _operations(routes: Routes) -> Array:
    """`time` is the least on any machine, and `tail` the least that the job needs afterwards."""
    first, number = routes.first_assignment, np.arange(len(routes.job))
    time, last = np.minimum.reduceat(routes.time, first[:-1]), routes.first_operation[routes.job + 1] - 1
    return table(
        len(routes.job),
        job=routes.job,
        first=first[:-1],
        end=first[1:],
        time=time,
        setup=np.minimum.reduceat(routes.setup, first[:-1]),
        tail=time.cumsum()[last] - time.cumsum(),
        is_first=number == routes.first_operation[routes.job],
        is_last=number == last,
    )


def _assignments(ticks: Ticks) -> Array:
    """In a queue, `level` never falls."""
    routes = ticks.flexible
    job = routes.job[routes.operation]
    return table(
        len(job),
        operation=routes.operation,
        job=job,
        machine=routes.machine,
        kind=0 if ticks.setups is None else ticks.kind[job],
        time=routes.time,
        setup=routes.setup,
        is_running=routes.is_running,
        level=np.where(routes.is_running, 0, routes.rank[job] + len(routes.rank) + 1),
    )


def _machines(ticks: Ticks) -> Array:
    """The fields of `OpenHours`, but a machine that is always at work has a `cycle` of 0."""
    routes = ticks.flexible
    first = np.cumsum([0, *(len(hours.begins) for hours in routes.hours)])
    return table(
        len(routes.hours),
        available=ticks.available,
        is_wait=routes.is_wait,
        first=first[:-1],
        end=first[1:],
        until=[hours.until for hours in routes.hours],
        cycle=[0 if hours is ALWAYS_OPEN else hours.cycle for hours in routes.hours],
        worked=[hours.worked[-1] for hours in routes.hours],
        worked_per_cycle=[hours.worked_per_cycle for hours in routes.hours],
    )


def _periods(routes: Routes) -> Array:
    begins = np.concatenate([hours.begins for hours in routes.hours])
    return table(
        len(begins),
        begin=begins,
        end=np.concatenate([hours.ends for hours in routes.hours]),
        worked=np.concatenate([hours.worked[:-1] for hours in routes.hours]),
    )


def _pairs(routes: Routes) -> Array:
    """Each precedence twice: by its later job, with the earlier as `leader`, and by its earlier job."""
    by_later, by_earlier = (routes.pairs[routes.pairs[:, side].argsort(kind="stable")] for side in (1, 0))
    holding = set(map(tuple, routes.start_pairs.tolist()))
    return table(
        len(by_later),
        leader=by_later[:, 0],
        holds_start=[tuple(pair) in holding for pair in by_later.tolist()],
        follower=by_earlier[:, 1],
    )
