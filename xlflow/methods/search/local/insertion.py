"""Insertion moves for makespan, with a lane for each job that is tried.

All places of one job cost O(nm) together, from the heads and tails of the order without it (Taillard 1990).
The lane that took out position r finds, at position q, the job from q if q < r and from q + 1 otherwise.
So the lanes share their loads and differ only by a select. Each flow gives its own two steps.
"""

from typing import Any, NamedTuple

import numpy as np

from xlflow.methods.search.jit import Array, Variants, inner
from xlflow.methods.search.lanes import (
    LANES,
    Lanes,
    bits,
    lane,
    lane_rows,
    load,
    lowest_bit,
    spread,
    store,
    where,
)
from xlflow.methods.search.local.greedy import move


class Tables(NamedTuple):
    """What the moves of every flow hold. Buffers have a last index for the lane."""

    times: Array  # [job, machine]; one more job, of no length, stands before and after the order
    columns: Array  # [machine, job], from `by_lane`
    sources: Array  # the position of each lane's job
    heads: Array  # [machine], and one more that stays 0
    tails: Array  # [position, machine]


class Batch(NamedTuple):
    """The jobs from number `job` on, each taken out of `order[:length]` at its `sources`."""

    order: Array
    length: int
    job: int
    sources: Lanes


def make_tables(times: Array) -> Tables:
    """The type of `times` must hold any makespan."""
    (jobs, machines), kind = times.shape, times.dtype.type
    return Tables(
        np.pad(times, ((0, 1), (0, 0))).copy(order="C"),
        by_lane(times.T),
        lane_rows((), np.int16),
        lane_rows((machines + 1,), kind),
        lane_rows((jobs, machines), kind),
    )


def with_own_buffers(moves: Any) -> Any:
    """The same moves, for another thread."""
    return moves._replace(tables=make_tables(moves.tables.times[:-1]))


def by_lane(table: Array) -> Array:
    """The last index, a job, goes round again, so that the lanes load any run of jobs at once."""
    jobs = table.shape[-1]
    return np.ascontiguousarray(table[..., np.arange(jobs + LANES) % jobs])


def effort_of(times: Array) -> int:
    return int((len(times) + 4) * (times.shape[1] + 4) * times.itemsize * 2)


def extend_tails(moves: Any, batch: Batch, position: int) -> None:
    """Fill tails[position], the time from its start on each machine to the end, from tails[position + 1]."""
    raise NotImplementedError("only kernels can call this")


def try_place(moves: Any, batch: Batch, position: int) -> tuple[Lanes, Lanes]:
    """The longest path and the sum of the paths, one a machine, if the job taken out goes to `position`.

    Then the heads move on, past the job that is at `position` without it.
    """
    raise NotImplementedError("only kernels can call this")


EXTEND_TAILS, TRY_PLACE = Variants(extend_tails), Variants(try_place)


@inner
def job_at(tables: Tables, batch: Batch, position: int) -> int:
    return int(batch.order[position]) if 0 <= position < batch.length else len(tables.times) - 1


def reinsert_in_lanes(moves: Any, order: Array, length: int, job: int, count: int, cost: int) -> int:
    """The body of `reinsert` for moves that have `tables` and the two steps."""
    sources = moves.tables.sources
    store(sources, length)
    for position in range(length):
        index = order[position] - job + (len(order) if order[position] < job else 0)
        if index < count:
            sources[index] = position
    present = bits(load(sources) < length)
    if not present:
        return cost
    makespans, targets = _best_places(moves, Batch(order, length, job, load(sources)))

    chosen = lowest_bit(present)
    for index in range(chosen + 1, count):
        # A move that ties is better than none: it lets the search drift across a plateau.
        stays = lane(targets, chosen) == sources[chosen]
        if sources[index] < length and lane(makespans, index) < lane(makespans, chosen) + stays:
            chosen = index
    move(order, sources[chosen], lane(targets, chosen))
    return int(lane(makespans, chosen))


@inner
def _best_places(moves: Any, batch: Batch) -> tuple[Lanes, Lanes]:
    """For each lane, the least makespan and the place that gives it."""
    tables, machines = moves.tables, moves.tables.times.shape[1]
    for machine in range(machines):
        store(tables.heads[machine], 0)
        store(tables.tails[batch.length - 1, machine], 0)
    for position in range(batch.length - 2, -1, -1):
        extend_tails(moves, batch, position)

    best = most_slack = spread(np.iinfo(tables.times.dtype).max, tables.times)
    targets = batch.sources
    for position in range(batch.length):
        makespan, paths = try_place(moves, batch, position)
        # Of places that tie, the one whose other paths fall furthest short leaves most room for later moves.
        slack = makespan * machines - paths
        better = (makespan < best) | ((makespan == best) & (most_slack < slack))
        best, most_slack = where(better, makespan, best), where(better, slack, most_slack)
        targets = where(better, position, targets)
    return best, targets
