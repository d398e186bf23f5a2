"""The priced-walk bound on the makespan of a synchronous line with three stations.

A cycle's length depends on the job loaded, the two before it, and the unload time of the one before those.
Drop the rule that each job runs once, and pay a price for each job run instead: the cheapest walk through
those states is then a table, filled backwards by position. The prices are tuned by subgradient steps.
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
    Lanes,
    lane_rows,
    load,
    load_from,
    maximum,
    spread,
    store,
    where,
)
from xlflow.shop.constraints import Constraints

#: A set of jobs is the bits of one integer.
MOST_JOBS = 63
#: The table counts in this many parts of a tick at most, since good prices are fractions.
_FINEST = 1024
#: Beyond any walk, with room to add a cycle in 32 bits.
_FORBIDDEN = 2**30
_MOST_CLASSES = 6


class Walks(NamedTuple):
    """Times are in parts of a tick. One more job, of no length, stands for an empty station."""

    jobs: int
    parts: int
    dearest: int  # no price is further from 0
    masks: Masks  # a walk keeps to the jobs that fit each position
    available: Array  # [cycle]: when it may begin. The table does not count on that.
    by_loading: Array  # the jobs, by rising loading time
    loading: Array
    second: Array
    third: Array
    unload: Array
    unload_class: Array  # [job]
    class_unload: Array  # [class]: the least unload time in it
    price: Array
    #: [jobs placed, class of the third-last, last job, second-last job]: the cheapest way on to the end,
    #: less the prices of the last job and those after it.
    table: Array
    visits: Array  # [job]: how often the cheapest walks run it
    cheapest: Array  # buffer, [class, lane]


class Starts(NamedTuple):
    """Partial orders of one length, for which prices are tuned."""

    placed: int
    latest: Array  # [start]: its last three jobs
    open: Array  # [job]: in how many starts it is open


def has_priced_walks(shop: Shop) -> bool:
    three_stations = shop.machines == 3 or shop.steps == shop.machines < 3
    plain = shop.objective == MAKESPAN and not (shop.release.any() or shop.setups.any())
    # The cycles that empty the line are taken never to wait for a busy station.
    fewest = shop.machines if shop.available.any() else 1
    suits = shop.flow == SYNCHRONOUS and three_stations and plain and fewest <= shop.jobs <= MOST_JOBS
    return suits and _parts(shop) > 0


def _parts(shop: Shop) -> int:
    """A price is kept within two longest cycles of 0, so a walk is within three of them for each cycle."""
    return min(_FINEST, _FORBIDDEN // (4 * (shop.jobs + 3) * _longest_cycle(shop)))


def _longest_cycle(shop: Shop) -> int:
    return int(shop.times.max() + shop.unload.max()) + 1


def unpriced_walks(shop: Shop, constraints: Constraints | None = None) -> Walks:
    jobs, parts, blocks = shop.jobs, _parts(shop), shop.jobs // LANES + 1
    times = np.zeros((4, blocks * LANES), np.int32)
    times[: shop.machines, : jobs + 1], times[3, :jobs] = parts * shop.times.T, parts * shop.unload
    distinct = np.unique(times[3])
    class_unload = distinct[:: -(-len(distinct) // _MOST_CLASSES)].copy()
    shape = (jobs + 1, len(class_unload), jobs)
    table = lane_rows((*shape, blocks), np.int32).reshape(*shape, -1)
    table[:] = _FORBIDDEN
    loading, second, third, unload = times
    return Walks(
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
        price=np.maximum.reduce([loading + unload, second, third])[:jobs],
        table=table,
        visits=np.zeros(jobs, np.int64),
        cheapest=lane_rows((len(class_unload),), np.int32),
    )


def empty_line(walks: Walks) -> Starts:
    return Starts(0, np.full((1, 3), walks.jobs), np.ones(walks.jobs, np.int64))


def tune_prices(walks: Walks, starts: Starts, stride: float, steps: int) -> Iterator[int]:
    """Raise the sum of the starts' bounds, and yield it now and then. Ends with the best prices in use."""
    best, highest = walks.price.copy(), fill_table(walks, starts, walks.price)
    steps_at_once = 1 + 2 * ITERATION // walks.table[starts.placed :].size
    for step, value in enumerate(islice(_climb(walks, starts, stride), steps), start=1):
        if value > highest:
            best, highest = walks.price.copy(), value
        if step % steps_at_once == 0:
            yield highest
    yield fill_table(walks, starts, best)


def _climb(walks: Walks, starts: Starts, stride: float) -> Iterator[int]:
    """The bounds on the way up, by Shor's r-algorithm.

    It follows a subgradient until the bound stops rising, and then shrinks space across the ridge that it
    met. Plain subgradient steps zigzag along such ridges, and end half a tick lower.
    """
    prices, space, slope = walks.price.astype(float), np.eye(walks.jobs), starts.open - walks.visits
    stride *= walks.dearest
    while (length := np.linalg.norm(slope @ space)) > 0:
        direction = space @ (slope @ space) / length
        if stride * np.abs(direction).max() < 0.5:  # prices are whole numbers
            return
        stride *= 0.95
        while True:
            prices += stride * direction
            yield fill_table(walks, starts, prices)
            if (starts.open - walks.visits) @ direction <= 0:
                break
            stride *= 1.1
        ridge, slope = (starts.open - walks.visits - slope) @ space, starts.open - walks.visits
        space -= 0.6 * np.outer(space @ ridge, ridge) / (ridge @ ridge)


def fill_table(walks: Walks, starts: Starts, prices: Array) -> int:
    """Returns the sum of the starts' bounds on the time still to come, in parts of a tick."""
    walks.price[:] = np.rint(prices).clip(-walks.dearest, walks.dearest)
    return _fill(walks, starts.placed, starts.latest) + int(walks.price @ starts.open)


@kernel
def _fill(walks: Walks, start: int, latest: Array) -> int:
    for before in range(walks.jobs + 1):
        for last in range(walks.jobs):
            for leaving in range(len(walks.class_unload)):
                rest = emptying(walks, walks.class_unload[leaving], before, last) - walks.price[last]
                walks.table[walks.jobs, leaving, last, before] = _FORBIDDEN if last == before else rest
    _forbid_misfits(walks, walks.jobs)
    for placed in range(walks.jobs - 1, start, -1):
        for before in range(walks.jobs if placed == 1 else 0, walks.jobs + (placed == 1)):
            for first in range(0, walks.jobs, LANES):
                _price_next_jobs(walks, placed, before, first)
                _store_lanes(walks, placed, before, first)
        _forbid_misfits(walks, placed)
    for job in range(walks.jobs):
        walks.visits[job] = 0
    whole = 0
    for jobs in latest:
        whole += _follow_cheapest(walks, start, jobs[0], jobs[1], jobs[2])
    return whole


@inner
def _forbid_misfits(walks: Walks, placed: int) -> None:
    for last in range(walks.jobs):
        if not walks.masks.fits[placed - 1] >> last & 1:
            for leaving in range(len(walks.class_unload)):
                for before in range(walks.jobs + 1):
                    walks.table[placed, leaving, last, before] = _FORBIDDEN


@inner
def _price_next_jobs(walks: Walks, placed: int, before: int, first: int) -> None:
    """Fill `walks.cheapest`, with a lane for each last job from `first` on.

    Next jobs with the same loading time make the same cycle, so only the best of them is tried.
    """
    onward = walks.table[placed + 1, walks.unload_class[before]]
    machining = maximum(load_from(walks.second, first), walks.third[before])
    best_alike = none = spread(_FORBIDDEN, onward)
    for leaving in range(len(walks.class_unload)):
        store(walks.cheapest[leaving], none)
    for rank in range(walks.jobs):
        job = walks.by_loading[rank]
        if job != before:
            best_alike = _minimum(best_alike, load_from(onward[job], first))
        if rank + 1 == walks.jobs or walks.loading[walks.by_loading[rank + 1]] > walks.loading[job]:
            for leaving in range(len(walks.class_unload)):
                cost = maximum(machining, walks.class_unload[leaving] + walks.loading[job]) + best_alike
                store(walks.cheapest[leaving], _minimum(cost, load(walks.cheapest[leaving])))
            best_alike = none


@inner
def _minimum(left: Lanes, right: Lanes) -> Lanes:
    return where(left < right, left, right)


@inner
def _store_lanes(walks: Walks, placed: int, before: int, first: int) -> None:
    for leaving in range(len(walks.class_unload)):
        column, cheapest = walks.table[placed, leaving, first:, before], walks.cheapest[leaving]
        store(cheapest, load(cheapest) - load_from(walks.price, first))
        for last in range(min(LANES, walks.jobs - first)):
            column[last] = cheapest[last]
        if before < walks.jobs:
            walks.table[placed, leaving, before, before] = _FORBIDDEN


@inner
def _follow_cheapest(walks: Walks, start: int, leaving: int, before: int, last: int) -> int:
    """Returns the cost of the cheapest walk on from this state, and adds its jobs to `visits`."""
    whole = 0
    for placed in range(start, walks.jobs):
        unload = walks.class_unload[walks.unload_class[leaving]]
        onward = walks.table[placed + 1, walks.unload_class[before]]
        cheapest, chosen = 2 * _FORBIDDEN, 0
        for job in range(walks.jobs):
            cost = cycle(walks, unload, before, last, job) + onward[job, last]
            if cost < cheapest and job != before:
                cheapest, chosen = cost, job
        whole = cheapest if placed == start else whole
        walks.visits[chosen] += 1
        leaving, before, last = before, last, chosen
    return whole


@inner
def cycle(walks: Walks, unload: int, before: int, last: int, job: int) -> int:
    """The length of the cycle that loads `job`."""
    return int(max(unload + walks.loading[job], walks.second[last], walks.third[before]))


@inner
def emptying(walks: Walks, unload: int, before: int, last: int) -> int:
    """The length of the three cycles after the last job is loaded."""
    first = max(unload, walks.second[last], walks.third[before])
    return int(first + max(walks.unload[before], walks.third[last]) + walks.unload[last])
