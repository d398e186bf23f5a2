"""A problem small enough for tables over its sets of jobs, with every objective put as tardiness.

Flow time is tardiness against the releases. Makespan is tardiness against 0, of the last position only.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.constraints.bitmasks import Masks, masks_of
from xlflow.methods.search.kernel.evaluate import (
    BLOCKING,
    FLOWTIME,
    MAKESPAN,
    NO_WAIT,
    Shop,
    start_without_waiting,
)
from xlflow.methods.search.kernel.jit import Array, inner
from xlflow.shop.core.constraints import Constraints
from xlflow.shop.core.ticks import NEVER

#: Bounds are counted in parts of a tick, in 32 bits, and are at most this far from 0.
LARGEST = 2**30
_FINEST = 1024


class SmallShop(NamedTuple):
    """A problem as the subset search's kernels see it."""

    flow: int
    jobs: int
    machines: int
    has_setups: bool
    first_charged: int  # the positions before this one cost nothing
    parts: int  # of a tick; 0 if the numbers are too large
    times: Array  # [job, machine]
    setups: Array  # [job before, job, machine]. Before `jobs` is the start; `jobs` + 1 has the least setups.
    release: Array
    due: Array
    weight: Array
    available: Array
    masks: Masks


def small_shop(shop: Shop, constraints: Constraints | None = None) -> SmallShop:
    """The problem as tardiness. It takes makespan, flow time or tardiness, in any flow but synchronous."""
    jobs, times = shop.jobs, shop.times[:-1]
    setups = shop.setups[np.ix_(shop.kind, shop.kind[:-1])]
    is_own = np.eye(jobs + 1, jobs, dtype=bool)[:, :, None]
    setups = np.concatenate([np.where(is_own, 0, setups), [np.where(is_own, NEVER, setups).min(axis=0)]])
    horizon = int(max(shop.release.max(), shop.available.max()) + times.sum() + setups.max(axis=(0, 2)).sum())
    due = shop.release if shop.objective == FLOWTIME else np.minimum(shop.due, horizon)
    weight, first_charged = shop.weight, 0
    if shop.objective == MAKESPAN:
        due, weight, first_charged = np.zeros_like(due), np.ones_like(weight), jobs - 1
    worst = (horizon + max(0, -int(due.min())) + 1) * (int(weight.sum()) + 1)
    return SmallShop(
        shop.flow,
        jobs,
        shop.machines,
        bool(setups.any()),
        first_charged,
        min(_FINEST, LARGEST // (2 * worst)),
        times.copy(),
        setups,
        shop.release,
        due,
        weight,
        shop.available,
        masks_of(constraints, jobs),
    )


@inner
def run_next(shop: SmallShop, ready: Array, before: int, job: int, after: Array) -> int:
    """Fill `after` with when `job` leaves each machine, if they are free from `ready`; return the last."""
    times, setups, arrival = shop.times[job], shop.setups[before, job], shop.release[job]
    if shop.flow == NO_WAIT:
        arrival = start_without_waiting(times, setups, ready, arrival)
    for machine in range(shop.machines):
        start = max(arrival, ready[machine] + setups[machine])
        if shop.flow == BLOCKING and machine > 0:
            after[machine - 1] = start
        arrival = after[machine] = start + times[machine]
    return int(arrival)


@inner
def weight_at(shop: SmallShop, position: int, job: int) -> int:
    return int(shop.weight[job]) if position >= shop.first_charged else 0
