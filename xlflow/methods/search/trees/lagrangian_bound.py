"""The Lagrangian lower bound on the makespan of a synchronous line with three stations.

A cycle's length depends on the job loaded, the two before it, and the unload time of the one before those.
The rule that each job runs once is relaxed, with a multiplier for each job. The cheapest path through those
states is then a table, filled backwards by position. Subgradient steps tune the multipliers.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from xlflow.methods.search.constraints.bitmasks import Masks, masks_of
from xlflow.methods.search.kernel.evaluate import MAKESPAN, SYNCHRONOUS, Shop
from xlflow.methods.search.kernel.jit import ITERATION, Array, inner, kernel
from xlflow.methods.search.kernel.simd import (
    LANES,
    broadcast,
    load,
    load_from,
    maximum,
    minimum,
    simd_rows,
    store,
)
from xlflow.shop.core.constraints import Constraints

#: A set of jobs is the bits of one integer.
MOST_JOBS_IN_MASK = 63
#: The table counts in this many parts of a tick at most, since good multipliers are fractions.
_FINEST = 1024
#: Beyond any path, with room to add a cycle in 32 bits.
_FORBIDDEN = 2**30
_MOST_CLASSES = 6


class Lagrangian(NamedTuple):
    """The data, multipliers and table of the Lagrangian relaxation.

    Times are in parts of a tick. One more job, of no length, stands for an empty station.
    """

    jobs: int
    parts: int
    largest_multiplier: int  # no multiplier is further from 0
    masks: Masks  # a path keeps to the jobs that fit each position
    available: Array  # [cycle]: when it may begin. The table does not count on that.
    by_loading: Array  # the jobs, by rising loading time
    loading: Array
    second: Array
    third: Array
    unload: Array
    unload_class: Array  # [job]
    class_unload: Array  # [class]: the least unload time in it
    multiplier: Array
    #: [jobs placed, class of the third-last, last job, second-last job]: the cheapest way on to the end,
    #: less the multipliers of the last job and those after it.
    table: Array
    visits: Array  # [job]: how often the cheapest paths run it
    cheapest: Array  # buffer, [class, lane]


class Prefixes(NamedTuple):
    """Partial orders of one length, for which multipliers are tuned."""

    placed: int
    latest: Array  # [prefix]: its last three jobs
    open: Array  # [job]: in how many prefixes it is open


def suits_lagrangian_bound(shop: Shop) -> bool:
    """Whether the bound applies to the problem, and its numbers fit in 32 bits."""
    three_stations = shop.machines == 3 or shop.steps == shop.machines < 3
    plain = shop.objective == MAKESPAN and not (shop.release.any() or shop.setups.any())
    # The cycles that empty the line are taken never to wait for a busy station.
    fewest = shop.machines if shop.available.any() else 1
    suits = shop.flow == SYNCHRONOUS and three_stations and plain and fewest <= shop.jobs <= MOST_JOBS_IN_MASK
    return suits and _parts(shop) > 0


def _parts(shop: Shop) -> int:
    """How many parts of a tick the table can count in.

    A multiplier is kept within two longest cycles of 0, so a path is within three of them for each cycle.
    """
    return min(_FINEST, _FORBIDDEN // (4 * (shop.jobs + 3) * _longest_cycle(shop)))


def _longest_cycle(shop: Shop) -> int:
    return int(shop.times.max() + shop.unload.max()) + 1


def lagrangian_of(shop: Shop, constraints: Constraints | None = None) -> Lagrangian:
    """The relaxation with its first multipliers. `fill_table` fills its table."""
    jobs, parts, blocks = shop.jobs, _parts(shop), shop.jobs // LANES + 1
    times = np.zeros((4, blocks * LANES), np.int32)
    times[: shop.machines, : jobs + 1], times[3, :jobs] = parts * shop.times.T, parts * shop.unload
    distinct = np.unique(times[3])
    class_unload = distinct[:: -(-len(distinct) // _MOST_CLASSES)].copy()
    shape = (jobs + 1, len(class_unload), jobs)
    table = simd_rows((*shape, blocks), np.int32).reshape(*shape, -1)
    table[:] = _FORBIDDEN
    loading, second, third, unload = times
    return Lagrangian(
        jobs,
        parts,
        2 * parts * _longest_cycle(shop),
        masks_of(constraints, jobs),
        np.pad(parts * shop.available, (0, jobs)),
        np.argsort(loading[:jobs]),
        loading,
        second,
        third,
        unload,
        unload_class=np.searchsorted(class_unload, unload, side="right") - 1,
        class_unload=class_unload,
        multiplier=np.maximum.reduce([loading + unload, second, third])[:jobs],
        table=table,
        visits=np.zeros(jobs, np.int64),
        cheapest=simd_rows((len(class_unload),), np.int32),
    )


def empty_prefix(relaxed: Lagrangian) -> Prefixes:
    return Prefixes(0, np.full((1, 3), relaxed.jobs), np.ones(relaxed.jobs, np.int64))


def tune_multipliers(relaxed: Lagrangian, prefixes: Prefixes, stride: float, steps: int) -> Iterator[int]:
    """Raises the sum of the prefixes' bounds, and yields it now and then. Keeps the best multipliers."""
    best, highest = relaxed.multiplier.copy(), fill_table(relaxed, prefixes, relaxed.multiplier)
    steps_at_once = 1 + 2 * ITERATION // relaxed.table[prefixes.placed :].size
    for step, value in enumerate(islice(_ascend(relaxed, prefixes, stride), steps), start=1):
        if value > highest:
            best, highest = relaxed.multiplier.copy(), value
        if step % steps_at_once == 0:
            yield highest
    yield fill_table(relaxed, prefixes, best)


def _ascend(relaxed: Lagrangian, prefixes: Prefixes, stride: float) -> Iterator[int]:
    """Maximises the bound by Shor's r-algorithm, and yields it at each step.

    It follows a subgradient until the bound stops rising, and then shrinks space across the ridge that it
    met. Plain subgradient steps zigzag along such ridges, and end half a tick lower.
    """
    multipliers = relaxed.multiplier.astype(float)
    space = np.eye(relaxed.jobs)
    slope = prefixes.open - relaxed.visits
    stride *= relaxed.largest_multiplier
    while (length := np.linalg.norm(slope @ space)) > 0:
        direction = space @ (slope @ space) / length
        if stride * np.abs(direction).max() < 0.5:  # multipliers are whole numbers
            return
        stride *= 0.95
        while True:
            multipliers += stride * direction
            yield fill_table(relaxed, prefixes, multipliers)
            if (prefixes.open - relaxed.visits) @ direction <= 0:
                break
            stride *= 1.1
        ridge, slope = (prefixes.open - relaxed.visits - slope) @ space, prefixes.open - relaxed.visits
        space -= 0.6 * np.outer(space @ ridge, ridge) / (ridge @ ridge)


def fill_table(relaxed: Lagrangian, prefixes: Prefixes, multipliers: Array) -> int:
    """Fills the table, and returns the prefixes' total bound on the time to come, in parts of a tick."""
    relaxed.multiplier[:] = np.rint(multipliers).clip(-relaxed.largest_multiplier, relaxed.largest_multiplier)
    return _fill(relaxed, prefixes.placed, prefixes.latest) + int(relaxed.multiplier @ prefixes.open)


@kernel
def _fill(relaxed: Lagrangian, start: int, latest: Array) -> int:
    for before in range(relaxed.jobs + 1):
        for last in range(relaxed.jobs):
            for leaving in range(len(relaxed.class_unload)):
                rest = (
                    emptying(relaxed, relaxed.class_unload[leaving], before, last) - relaxed.multiplier[last]
                )
                relaxed.table[relaxed.jobs, leaving, last, before] = _FORBIDDEN if last == before else rest
    _forbid_ineligible(relaxed, relaxed.jobs)
    for placed in range(relaxed.jobs - 1, start, -1):
        for before in range(relaxed.jobs if placed == 1 else 0, relaxed.jobs + (placed == 1)):
            for first in range(0, relaxed.jobs, LANES):
                _cost_next_jobs(relaxed, placed, before, first)
                _store_cheapest(relaxed, placed, before, first)
        _forbid_ineligible(relaxed, placed)
    for job in range(relaxed.jobs):
        relaxed.visits[job] = 0
    whole = 0
    for jobs in latest:
        whole += _follow_cheapest(relaxed, start, jobs[0], jobs[1], jobs[2])
    return whole


@inner
def _forbid_ineligible(relaxed: Lagrangian, placed: int) -> None:
    for last in range(relaxed.jobs):
        if not relaxed.masks.fits[placed - 1] >> last & 1:
            for leaving in range(len(relaxed.class_unload)):
                for before in range(relaxed.jobs + 1):
                    relaxed.table[placed, leaving, last, before] = _FORBIDDEN


@inner
def _cost_next_jobs(relaxed: Lagrangian, placed: int, before: int, first: int) -> None:
    """Fill `relaxed.cheapest`, with a SIMD lane for each last job from `first` on.

    Next jobs with the same loading time make the same cycle, so only the best of them is tried.
    """
    onward = relaxed.table[placed + 1, relaxed.unload_class[before]]
    machining = maximum(load_from(relaxed.second, first), relaxed.third[before])
    best_alike = none = broadcast(_FORBIDDEN, onward)
    for leaving in range(len(relaxed.class_unload)):
        store(relaxed.cheapest[leaving], none)
    for rank in range(relaxed.jobs):
        job = relaxed.by_loading[rank]
        if job != before:
            best_alike = minimum(best_alike, load_from(onward[job], first))
        if rank + 1 == relaxed.jobs or relaxed.loading[relaxed.by_loading[rank + 1]] > relaxed.loading[job]:
            for leaving in range(len(relaxed.class_unload)):
                cost = maximum(machining, relaxed.class_unload[leaving] + relaxed.loading[job]) + best_alike
                store(relaxed.cheapest[leaving], minimum(cost, load(relaxed.cheapest[leaving])))
            best_alike = none


@inner
def _store_cheapest(relaxed: Lagrangian, placed: int, before: int, first: int) -> None:
    for leaving in range(len(relaxed.class_unload)):
        column, cheapest = relaxed.table[placed, leaving, first:, before], relaxed.cheapest[leaving]
        store(cheapest, load(cheapest) - load_from(relaxed.multiplier, first))
        for last in range(min(LANES, relaxed.jobs - first)):
            column[last] = cheapest[last]
        if before < relaxed.jobs:
            relaxed.table[placed, leaving, before, before] = _FORBIDDEN


@inner
def _follow_cheapest(relaxed: Lagrangian, start: int, leaving: int, before: int, last: int) -> int:
    """Returns the cost of the cheapest path on from this state, and adds its jobs to `visits`."""
    whole = 0
    for placed in range(start, relaxed.jobs):
        unload = relaxed.class_unload[relaxed.unload_class[leaving]]
        onward = relaxed.table[placed + 1, relaxed.unload_class[before]]
        cheapest, chosen = 2 * _FORBIDDEN, 0
        for job in range(relaxed.jobs):
            cost = cycle(relaxed, unload, before, last, job) + onward[job, last]
            if cost < cheapest and job != before:
                cheapest, chosen = cost, job
        whole = cheapest if placed == start else whole
        relaxed.visits[chosen] += 1
        leaving, before, last = before, last, chosen
    return whole


@inner
def cycle(relaxed: Lagrangian, unload: int, before: int, last: int, job: int) -> int:
    """The length of the cycle that loads `job`."""
    return int(max(unload + relaxed.loading[job], relaxed.second[last], relaxed.third[before]))


@inner
def emptying(relaxed: Lagrangian, unload: int, before: int, last: int) -> int:
    """The length of the three cycles after the last job is loaded."""
    first = max(unload, relaxed.second[last], relaxed.third[before])
    return int(first + max(relaxed.unload[before], relaxed.third[last]) + relaxed.unload[last])
