"""What the jobs ask of each machine, whatever their order, and the lateness that this forces.

In every permutation flow, take any set of jobs and any machine. The last of the set is complete no earlier
than the head of the first, plus the work of all, plus an entry for each of their families, plus its own tail.
That also holds for the mean of the machines, which is one more column here. Its least setups are longer than
the mean of theirs, because a job has the same job before it on every machine.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np

from xlflow.methods.search.constraints.eligible_jobs import eligibility_of
from xlflow.methods.search.kernel.evaluate import FLOWTIME, Shop
from xlflow.methods.search.kernel.jit import Array
from xlflow.shop.core.constraints import Constraints
from xlflow.shop.core.ticks import NEVER

#: Sums of up to 100,000 floats are off by less than this share of their terms. Every bound gives it up.
ROUNDING = 1e-10


class Workload(NamedTuple):
    """What some jobs ask of the machines. The first four are floats, by [machine, job]."""

    head: Array  # its earliest start, less its least setup and its entry
    work: Array  # its time and least setup
    entry: Array  # what a changeover from another family takes beyond the least setup
    tail: Array  # its times after this machine
    family: Array
    release: Array
    earliest: Array  # completion
    due: Array  # for flow time, its release
    weight: Array

    def among(self, jobs: Array) -> Self:
        """The workload of these jobs alone."""
        return type(self)(*(column.take(jobs, axis=-1) for column in self))

    @property
    def horizon(self) -> float:
        """No time that a bound adds up is further from 0."""
        busy = (self.work + self.entry).sum(axis=1).max()
        return float(self.earliest.max() + busy + np.abs(self.due).max())


def workload_of(shop: Shop, constraints: Constraints | None) -> Workload:
    """The workload of all jobs."""
    times = shop.times[:-1].T.astype(float)
    changeover, least_setup = _least_setups(shop)
    ends, arrival = np.empty_like(times), shop.release
    for machine in range(shop.machines):
        arrival = np.maximum(arrival, shop.available[machine] + changeover[machine]) + times[machine]
        ends[machine] = arrival
    times, ends, tail = map(_with_mean, (times, ends, shop.work - times.cumsum(axis=0)))
    work = times + least_setup
    if constraints:
        ahead = eligibility_of(constraints, shop.jobs).window[:, 0]
        opening = (ends - work)[:, ahead == 0].min(axis=1, keepdims=True)
        shortest = np.sort(work, axis=1)
        ends = np.maximum(ends, opening + (shortest.cumsum(axis=1) - shortest)[:, ahead] + work)
    return Workload(
        head=ends - times - changeover,
        work=work,
        entry=changeover - least_setup,
        tail=tail,
        family=shop.kind[:-1],
        release=shop.release,
        earliest=np.ceil((ends + tail).max(axis=0) * (1 - ROUNDING)).astype(np.int64),
        due=shop.release if shop.objective == FLOWTIME else shop.due,
        weight=shop.weight,
    )


def _with_mean(by_machine: Array) -> Array:
    return np.vstack([by_machine, by_machine.mean(axis=0)])


def _least_setups(shop: Shop) -> tuple[Array, Array]:
    """[machine, job]: its least setup after another family or the start, and its least of all."""
    kind, kinds = shop.kind[:-1], shop.setups.shape[1]
    if not shop.setups.any():
        return (np.zeros((shop.machines + 1, shop.jobs)),) * 2
    is_other = ~np.eye(kinds + 1, kinds, dtype=bool)[:, :, None]
    parts = (shop.setups, shop.setups.mean(axis=2, keepdims=True))
    changeover = np.vstack([part.min(axis=0, where=is_other, initial=NEVER).T for part in parts])
    within = np.vstack([part.diagonal() for part in parts])
    least = np.where(np.bincount(kind) > 1, np.minimum(changeover, within), changeover)
    return changeover.take(kind, axis=1), least.take(kind, axis=1)


def busy_periods(load: Workload) -> list[Array]:
    """The groups of jobs that keep the busiest machine from waiting for a release, the largest first."""
    if not len(load.release):
        return []
    busiest = load.work.sum(axis=1).argmax()
    order = np.argsort(load.release, kind="stable")
    work = load.work[busiest, order]
    idle = np.maximum(load.release[order], load.head[busiest].min()) - (work.cumsum() - work)
    periods = np.split(order, np.flatnonzero(np.diff(np.maximum.accumulate(idle))) + 1)
    return sorted((jobs for jobs in periods if len(jobs) > 1), key=len, reverse=True)


def lateness_by_machine(load: Workload) -> Iterator[int]:
    """Lower bounds on the largest lateness: each machine alone, in the order of Jackson's rule."""
    rounding = ROUNDING * load.horizon
    for head, work, entry, tail in zip(load.head, load.work, load.entry, load.tail, strict=True):
        order = np.argsort(load.due - tail)
        busy = work[order]
        if entry.any():
            firsts = np.unique(load.family[order], return_index=True)[1]
            busy[firsts] += entry[order[firsts]]
        ends = np.minimum.accumulate(head[order]) + busy.cumsum()
        yield math.ceil((ends + (tail - load.due)[order]).max() - rounding)
