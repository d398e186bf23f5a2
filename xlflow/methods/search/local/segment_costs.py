"""What an order costs if it differs from the present one only from position `first` to `last`.

How much must be worked out again depends on the problem:

- Buffered makespan needs the heads through it, which then meet the present tails.
- Buffered flow time and tardiness meet the present paths in the same way. With too many jobs for those, they
  go on to the end, unless the present slopes show that the limit is lost. A guess spares most long trials.
- Anything else is placed job by job to the end, or to the limit.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.kernel.evaluate import (
    BUFFERED,
    FLOWTIME,
    MAKESPAN,
    TARDINESS,
    Shop,
    begin,
    finish,
    job_before,
    place,
    time_scale,
)
from xlflow.methods.search.kernel.jit import Array, Record, cache_padded_copy, copy, inner, kernel, record
from xlflow.methods.search.local.paths import Paths, cost_from, new_paths, prepend, suits_paths

TAILS, PATHS, SLOPES, PLACING = range(4)
#: A bound costs as much as placing a job, so it is checked only at every so many positions.
CHECK_EVERY = 4
#: Changes of more positions than this are guessed at first, with a margin of this share of the time scale.
GUESS_BEYOND, MARGIN = 6, 0.4


class CostCache(NamedTuple):
    """The present order's heads, and its tails, paths or slopes.

    `at.heads` and `at.tails` say up to and from where they are up to date.
    """

    way: int
    due: Array  # for flow time, the releases
    ends: Array  # [position]: the schedule of the jobs before it
    costs: Array  # [position]: their cost
    onward: Array  # [position, machine]: the tail or the slope, from the time in `ends`
    paths: Paths
    trial_ends: Array
    #: For guesses: all machines' setups together, and by position the weight of the late jobs from there on.
    arcs: Array
    pressure: Array
    margin: float
    at: Record


def cost_cache(shop: Shop, arcs: Array) -> CostCache:
    ends = cache_padded_copy(np.zeros((shop.jobs + 1, shop.machines + 1), np.int64))
    ends[0, :-1] = shop.available
    way = _way(shop)
    return CostCache(
        way,
        shop.release if shop.objective == FLOWTIME else shop.due,
        ends,
        cache_padded_copy(np.zeros(shop.jobs + 1, np.int64)),
        cache_padded_copy(np.zeros((shop.jobs + 1, shop.machines), np.int64)),
        new_paths(shop.jobs if way == PATHS else 0, shop.machines),
        cache_padded_copy(ends[-1]),
        arcs,
        cache_padded_copy(np.zeros(shop.jobs + 1, np.int64)),
        MARGIN * time_scale(shop),
        record(cost=0, heads=0, tails=shop.jobs, effort=0),
    )


def _way(shop: Shop) -> int:
    if shop.flow == BUFFERED and shop.objective in (FLOWTIME, TARDINESS):
        return PATHS if suits_paths(shop) else SLOPES
    return (
        TAILS if shop.flow == BUFFERED and shop.objective == MAKESPAN and not shop.release.any() else PLACING
    )


@inner
def cost_within(
    shop: Shop, cache: CostCache, order: Array, trial: Array, first: int, last: int, limit: int
) -> int:
    """The cost of `trial`, or else some number above `limit`."""
    if cache.way == TAILS:
        return _meet_tails(shop, cache, order, trial, first, last)
    if cache.way == PLACING:
        return _place_again(shop, cache, trial, first, limit)
    if cache.way == PATHS:
        return _meet_paths(shop, cache, order, trial, first, last)
    return _follow_slopes(shop, cache, order, trial, first, last, limit)


@inner
def survey(shop: Shop, cache: CostCache, order: Array) -> None:
    """Notes when the jobs end and which are late. Guesses can do with that for many moves."""
    if cache.way in (PATHS, SLOPES):
        _extend_heads(shop, cache, order, shop.jobs)
        for position in range(shop.jobs - 1, -1, -1):
            is_late = cache.costs[position + 1] > cache.costs[position]
            cache.pressure[position] = cache.pressure[position + 1] + shop.weight[order[position]] * is_late


@inner
def looks_hopeless(
    shop: Shop, cache: CostCache, order: Array, trial: Array, first: int, last: int, limit: int
) -> bool:
    """Whether the trial is well above the limit if each job delays the next by its mean time and setup."""
    if cache.way not in (PATHS, SLOPES) or last - first < GUESS_BEYOND:
        return False
    beyond, share, shift, change = min(last + 2, shop.jobs), 1 / shop.machines, 0, 0.0
    old_kind = new_kind = np.uint64(shop.kind[job_before(shop, order, first)])
    for position in range(np.uint64(first), np.uint64(beyond)):
        old, new = np.uint64(order[position]), np.uint64(trial[position])
        shift += shop.work[new] + cache.arcs[new_kind, np.uint64(shop.kind[new])]
        shift -= shop.work[old] + cache.arcs[old_kind, np.uint64(shop.kind[old])]
        old_kind, new_kind = np.uint64(shop.kind[old]), np.uint64(shop.kind[new])
        end = cache.ends[position + np.uint64(1), np.uint64(shop.machines - 1)]
        change += _charge(shop, cache, new, end + int(shift * share)) - _charge(shop, cache, old, end)
    cache.at.effort += 3 * (beyond - first)
    doubt = cache.margin * (cache.pressure[first] + 5 * shop.weight[trial[first]])
    return bool(cache.at.cost + change + shift * share * cache.pressure[beyond] - doubt > limit)


@inner
def adopt(shop: Shop, cache: CostCache, order: Array, first: int, last: int, cost: int) -> None:
    """Note that the present order has changed, and now has this cost."""
    at = cache.at
    at.cost, at.heads, at.tails = cost, min(at.heads, first), max(at.tails, last + 1)
    if cache.way == SLOPES:
        _extend_heads(shop, cache, order, shop.jobs)
        at.tails = shop.jobs


@inner
def _setups_before(shop: Shop, order: Array, position: int) -> tuple[np.uint64, np.uint64]:
    """The index of the setups before a position. Unsigned, to skip numba's negative-index check."""
    before, job = np.uint64(job_before(shop, order, position)), np.uint64(order[np.uint64(position)])
    return np.uint64(shop.kind[before]), np.uint64(shop.kind[job])


@inner
def _run_buffered(shop: Shop, order: Array, position: int, before: Array, after: Array) -> int:
    """`place` for the buffered flow alone. Returns when the job is complete."""
    job = np.uint64(order[np.uint64(position)])
    times = shop.times[job]
    setups = shop.setups[_setups_before(shop, order, position)]
    end = shop.release[job]
    for machine in range(len(times)):
        end = after[machine] = max(end, before[machine] + setups[machine]) + times[machine]
    return int(end)


@inner
def _charge(shop: Shop, cache: CostCache, job: int | np.uint64, completion: int) -> int:
    return int(shop.weight[np.uint64(job)] * max(completion - cache.due[np.uint64(job)], 0))


@inner
def _extend_heads(shop: Shop, cache: CostCache, order: Array, until: int) -> None:
    ends, costs, at = cache.ends, cache.costs, cache.at
    for position in range(at.heads, until):
        completion = _run_buffered(shop, order, position, ends[position], ends[position + 1])
        costs[position + 1] = costs[position] + _charge(shop, cache, order[position], completion)
    at.effort += max(0, until - at.heads) * shop.machines
    at.heads = max(at.heads, until)


@inner
def _meet_tails(shop: Shop, cache: CostCache, order: Array, trial: Array, first: int, last: int) -> int:
    beyond, ends = min(last + 2, shop.jobs), cache.trial_ends  # the setup after the segment changes too
    _extend_heads(shop, cache, order, first)
    _extend_tails(shop, cache, order, beyond)
    copy(cache.ends[first], ends)
    for position in range(first, beyond):
        _run_buffered(shop, trial, position, ends, ends)
    cache.at.effort += (beyond - first) * shop.machines
    makespan = 0
    for machine in range(shop.machines):
        makespan = max(makespan, ends[machine] + cache.onward[beyond, machine])
    return makespan


@inner
def _extend_tails(shop: Shop, cache: CostCache, order: Array, until: int) -> None:
    """Updates the tails back to `until`. A tail includes its setup, so a changed job spoils the next's."""
    at = cache.at
    for position in range(min(at.tails, shop.jobs - 1), until - 1, -1):
        times, setups = shop.times[order[position]], shop.setups[_setups_before(shop, order, position)]
        later, here, tail = cache.onward[position + 1], cache.onward[position], 0
        for step in range(len(times)):
            machine = np.uint64(len(times) - 1 - step)
            tail = max(tail, later[machine]) + times[machine]
            here[machine] = tail + setups[machine]
        at.effort += shop.machines
    at.tails = min(at.tails, until - 1)


@inner
def _meet_paths(shop: Shop, cache: CostCache, order: Array, trial: Array, first: int, last: int) -> int:
    beyond, ends, at = min(last + 2, shop.jobs), cache.trial_ends, cache.at
    _extend_heads(shop, cache, order, first)
    for position in range(min(at.tails, shop.jobs - 1), beyond - 1, -1):
        job, setups = order[position], shop.setups[_setups_before(shop, order, position)]
        prepend(shop, cache.paths, position, job, setups, cache.due[job])
        at.effort += shop.machines * (2 + (shop.jobs - position) // 16)
    at.tails, cost = min(at.tails, beyond - 1), cache.costs[first]
    copy(cache.ends[first], ends)
    for position in range(first, beyond):
        cost += _charge(shop, cache, trial[position], _run_buffered(shop, trial, position, ends, ends))
    at.effort += shop.machines * (beyond - first + (shop.jobs - beyond) // 16)
    return int(cost + cost_from(cache.paths, beyond, ends))


@inner
def _follow_slopes(
    shop: Shop, cache: CostCache, order: Array, trial: Array, first: int, last: int, limit: int
) -> int:
    """The cost of `trial`, or a lower bound on it that is above `limit`.

    The cost of the later jobs is convex in when the machines become free, so its slopes give a bound.
    """
    ends, cost = cache.trial_ends, cache.costs[first]
    copy(cache.ends[first], ends)
    for position in range(first, shop.jobs):
        if position > last + 1 and (position - last - 2) % CHECK_EVERY == 0:
            _extend_slopes(shop, cache, order, position)
            bound = cost + cache.at.cost - cache.costs[position]
            for machine in range(shop.machines):
                bound += cache.onward[position, machine] * (ends[machine] - cache.ends[position, machine])
            if bound > limit:
                return int(bound)
        cost += _charge(shop, cache, trial[position], _run_buffered(shop, trial, position, ends, ends))
        cache.at.effort += shop.machines
        if cost > limit:
            break
    return int(cost)


@inner
def _extend_slopes(shop: Shop, cache: CostCache, order: Array, until: int) -> None:
    """Pass the weight of each late job back along its critical path."""
    at = cache.at
    for position in range(at.tails - 1, until - 1, -1):
        job, before, after = order[position], cache.ends[position], cache.ends[position + 1]
        times, setups = shop.times[job], shop.setups[_setups_before(shop, order, position)]
        later, here = cache.onward[position + 1], cache.onward[position]
        pull = shop.weight[job] * (cache.costs[position + 1] > cache.costs[position])
        for step in range(len(times)):
            machine = np.uint64(len(times) - 1 - step)
            pull += later[machine]
            here[machine] = pull * (before[machine] + setups[machine] + times[machine] == after[machine])
            pull -= here[machine]
        at.effort += shop.machines
    at.tails = min(at.tails, until)


@kernel  # not inlined, which would crowd the quicker ways out of the registers
def _place_again(shop: Shop, cache: CostCache, trial: Array, first: int, limit: int) -> int:
    """The cost of `trial`, job by job, or some number above `limit`.

    Up to `first` the two orders agree, so that part brings the present schedule up to date.
    """
    ends, at = cache.trial_ends, cache.at
    cache.costs[0], start = begin(shop, ends), min(at.heads, first)
    cost = cache.costs[start]
    copy(cache.ends[start], ends)
    at.heads = max(at.heads, first)
    for position in range(start, shop.jobs):
        cost = place(shop, trial, position, ends, cost)
        at.effort += shop.machines + 5
        if position < first:
            copy(ends, cache.ends[position + 1])
            cache.costs[position + 1] = cost
        elif cost > limit:
            return int(cost)
    return finish(shop, trial, shop.jobs, ends, cost)
