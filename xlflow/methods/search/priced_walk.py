"""The priced-walk bound on the makespan of a synchronous line with three stations.

A cycle's length depends on the job loaded, the two before it, and the unload time of the one before those.
Drop the rule that each job runs once, and pay a price for each job run instead: the cheapest walk through
those states is then a table, filled backwards by position. The prices are tuned by subgradient steps.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from xlflow.methods.run import Engine, Run
from xlflow.methods.search.jit import ITERATION, Array, inner, kernel
from xlflow.methods.search.lanes import LANES, lane_rows, least, load, maximum, spread, where
from xlflow.methods.search.placing import MAKESPAN, SYNCHRONOUS, Shop

#: A set of jobs is the bits of one integer.
MOST_JOBS = 63
#: The table counts in this many parts of a tick at most, since good prices are fractions.
_FINEST = 1024
#: Beyond any walk, with room to add a cycle in 32 bits.
_FORBIDDEN = 2**30
_MOST_CLASSES = 6
_STEPS_PER_JOB = 8


class Walks(NamedTuple):
    """Times are in parts of a tick. One more job, of no length, stands for an empty station."""

    jobs: int
    parts: int
    number: Array  # [job]: 0, 1, 2, …
    loading: Array
    second: Array
    third: Array
    unload: Array
    unload_class: Array  # [job]
    class_unload: Array  # [class]: the least unload time in it
    price: Array
    #: [jobs placed, class of the third-last, second-last job, last job]: the cheapest way on to the end,
    #: less the prices of the last job and those after it.
    table: Array
    visits: Array  # [job]: how often the cheapest walk runs it


def has_priced_walks(shop: Shop) -> bool:
    three_stations = shop.machines == 3 or shop.steps == shop.machines < 3
    plain = shop.objective == MAKESPAN and not (shop.release.any() or shop.setups.any())
    return shop.flow == SYNCHRONOUS and three_stations and plain and shop.jobs <= MOST_JOBS and _parts(shop) > 0


def _parts(shop: Shop) -> int:
    """A price is kept within two longest cycles of 0, so a walk is within three of them for each cycle."""
    return min(_FINEST, _FORBIDDEN // (4 * (shop.jobs + 3) * _longest_cycle(shop)))


def _longest_cycle(shop: Shop) -> int:
    return int(shop.times.max() + shop.unload.max()) + 1


def unpriced_walks(shop: Shop) -> Walks:
    jobs, parts, blocks = shop.jobs, _parts(shop), -(-shop.jobs // LANES)
    times = np.zeros((4, blocks * LANES + 1), np.int32)
    times[: shop.machines, : jobs + 1], times[3, :jobs] = parts * shop.times.T, parts * shop.unload
    distinct = np.unique(times[3])
    class_unload = distinct[:: -(-len(distinct) // _MOST_CLASSES)].copy()
    shape = (jobs + 1, len(class_unload), jobs + 1)
    table = lane_rows((*shape, blocks), np.int32).reshape(*shape, -1)
    table[:] = _FORBIDDEN
    loading, second, third, unload = times
    return Walks(
        jobs,
        parts,
        np.arange(len(loading), dtype=np.int32),
        loading,
        second,
        third,
        unload,
        unload_class=np.searchsorted(class_unload, unload, side="right") - 1,
        class_unload=class_unload,
        price=np.zeros(jobs, np.int64),
        table=table,
        visits=np.zeros(jobs, np.int64),
    )


def tune_prices(walks: Walks, run: Run) -> Engine:
    """Raises the run's bound, and leaves the table filled for the best prices found."""
    best, highest = walks.price.copy(), -_FORBIDDEN
    steps_at_once = 1 + ITERATION // walks.table.size
    for step, value in enumerate(islice(_climb(walks), _STEPS_PER_JOB * walks.jobs)):
        if value > highest:
            best, highest = walks.price.copy(), value
            run.raise_bound(-(-highest // walks.parts))
        if step % steps_at_once == 0:
            yield
    fill_table(walks, best)


def _climb(walks: Walks) -> Iterator[int]:
    """The bounds on the way up, by Shor's r-algorithm.

    It follows a subgradient until the bound stops rising, and then shrinks space across the ridge that it
    met. Plain subgradient steps zigzag along such ridges, and end half a tick lower.
    """
    longest = np.maximum.reduce([walks.loading + walks.unload, walks.second, walks.third])[: walks.jobs]
    prices, stride, space = longest.astype(float), 0.3 * longest.mean(), np.eye(walks.jobs)
    yield fill_table(walks, prices)
    slope = 1 - walks.visits
    while (length := np.linalg.norm(slope @ space)) > 0:
        direction = space @ (slope @ space) / length
        if stride * np.abs(direction).max() < 0.5:  # prices are whole numbers
            return
        stride *= 0.95
        while True:
            prices += stride * direction
            yield fill_table(walks, prices.clip(-2 * longest.max(), 2 * longest.max()))
            if (1 - walks.visits) @ direction <= 0:
                break
            stride *= 1.1
        ridge, slope = (1 - walks.visits - slope) @ space, 1 - walks.visits
        space -= 0.6 * np.outer(space @ ridge, ridge) / (ridge @ ridge)


def fill_table(walks: Walks, prices: Array) -> int:
    """Returns the bound that these prices give, in parts of a tick."""
    walks.price[:] = np.rint(prices)
    return _fill(walks) + int(walks.price.sum())


@kernel
def _fill(walks: Walks) -> int:
    for placed in range(walks.jobs, 0, -1):
        for before in range(walks.jobs + 1):
            if (before == walks.jobs) == (placed == 1):
                for last in range(walks.jobs):
                    if last != before:
                        _fill_state(walks, placed, before, last)
    return _follow_cheapest(walks)


@inner
def _fill_state(walks: Walks, placed: int, before: int, last: int) -> None:
    machining = max(walks.second[last], walks.third[before])
    for leaving in range(len(walks.class_unload)):
        unload = walks.class_unload[leaving]
        if placed == walks.jobs:
            rest = emptying(walks, unload, before, last)
        else:
            onward = walks.table[placed + 1, walks.unload_class[before], last]
            cheapest = spread(_FORBIDDEN, onward)
            for first in range(0, walks.jobs, LANES):
                cost = maximum(load(walks.loading[first:]) + unload, machining) + load(onward[first:])
                cost = where(load(walks.number[first:]) == before, cheapest, cost)
                cheapest = where(cost < cheapest, cost, cheapest)
            rest = least(cheapest)
        walks.table[placed, leaving, before, last] = rest - walks.price[last]


@inner
def _follow_cheapest(walks: Walks) -> int:
    """Fills `visits`, and returns the cost of the cheapest walk."""
    for job in range(walks.jobs):
        walks.visits[job] = 0
    leaving = before = last = walks.jobs
    whole = 0
    for placed in range(walks.jobs):
        unload = walks.class_unload[walks.unload_class[leaving]]
        cheapest, chosen = 2 * _FORBIDDEN, 0
        for job in range(walks.jobs):
            cost = cycle(walks, unload, before, last, job) + way_on(walks, placed + 1, before, last, job)
            if cost < cheapest and job != before:
                cheapest, chosen = cost, job
        whole = cheapest if placed == 0 else whole
        walks.visits[chosen] += 1
        leaving, before, last = before, last, chosen
    return whole


@inner
def way_on(walks: Walks, placed: int, leaving: int, before: int, last: int) -> int:
    return int(walks.table[placed, walks.unload_class[leaving], before, last])


@inner
def cycle(walks: Walks, unload: int, before: int, last: int, job: int) -> int:
    """The length of the cycle that loads `job`."""
    return int(max(unload + walks.loading[job], walks.second[last], walks.third[before]))


@inner
def emptying(walks: Walks, unload: int, before: int, last: int) -> int:
    """The length of the three cycles after the last job is loaded."""
    first = max(unload, walks.second[last], walks.third[before])
    return int(first + max(walks.unload[before], walks.third[last]) + walks.unload[last])
