"""Moves for flow time and tardiness in the buffered flow without setups, with a SIMD lane for each target.

One job is inserted at, or swapped with, each of 32 positions in a row. Flow time is tardiness with every job
due at its release. The SIMD vectors work in floats, whatever the size of the times, and only serve to choose
a move; `reschedule` then gives the exact cost.

The cost of the jobs after a position is a convex function of when the machines become free there. So its
slopes in the present schedule give each lane a lower bound, and most lanes need not run to the end.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.constraints.free_jobs import Slots, free_positions
from xlflow.methods.search.kernel.evaluate import FLOWTIME, Shop
from xlflow.methods.search.kernel.jit import Array, cache_padded_copy, inner, kernel
from xlflow.methods.search.kernel.simd import (
    LANES,
    Vector,
    bits,
    broadcast,
    load,
    load_from,
    maximum,
    simd_rows,
    store,
    where,
)

#: A job's row has these numbers, and then its times.
RELEASE, DUE, WEIGHT, TIMES = range(4)
#: A bound costs as much as placing a few jobs, so it is checked only at every so many positions.
CHECK_EVERY = 8


class SumMoves(NamedTuple):
    """The jobs' data and the present schedule, for `try_moves`."""

    constant: int  # what the cost exceeds the tardiness of `rows` by
    exact: Array  # [job]: its row
    rows: Array  # the same in floats
    slots: Slots
    beside: Array  # [position]: the free positions before and after it; itself if it is pinned or has none
    # The present schedule
    columns: Array  # the rows, by position in the last index
    free: Array  # [position, machine]: when the jobs before the position have ended
    charges: Array  # [position]
    slopes: Array  # [position // CHECK_EVERY, machine]: of the cost from that position on, in `free`
    # Buffers
    pulls: Array  # [machine]
    numbers: Array  # each lane's own
    ends: Array  # [machine, lane]


def sum_moves(shop: Shop, slots: Slots) -> SumMoves:
    horizon = max(shop.release.max(), shop.available.max()) + shop.work.sum()
    due = shop.release if shop.objective == FLOWTIME else np.minimum(shop.due, horizon)
    # A due date far in the past would swamp the floats.
    rows = np.column_stack([shop.release, np.maximum(due, 0), shop.weight, shop.times[:-1]])
    return SumMoves(
        int(shop.weight @ np.maximum(-due, 0)),
        rows.copy(order="C"),
        rows.astype(np.float32, order="C"),
        slots,
        _free_neighbours(slots, shop.jobs),
        np.zeros((rows.shape[1], shop.jobs + LANES), np.float32),
        np.tile(shop.available, (shop.jobs + 1, 1)),
        np.zeros(shop.jobs, np.int64),
        np.zeros((shop.jobs // CHECK_EVERY + 1, shop.machines), np.float32),
        cache_padded_copy(np.zeros(shop.machines, np.int64)),
        np.arange(LANES, dtype=np.int32),
        simd_rows((shop.machines,), np.float32),
    )


def _free_neighbours(slots: Slots, jobs: int) -> Array:
    beside, free = np.tile(np.arange(jobs)[:, None], 2), free_positions(slots, slots.free)
    beside[free[1:], 0], beside[free[:-1], 1] = free[:-1], free[1:]
    return beside


@kernel
def reschedule(moves: SumMoves, order: Array, first: int, last: int) -> int:
    """Make `order` the present schedule, and return its cost. It is new only from `first` to `last`."""
    for position in range(first, last + 1):
        for field, number in enumerate(moves.rows[order[position]]):
            moves.columns[field, position] = number
    for position in range(first, len(order)):
        row, before, after = moves.exact[order[position]], moves.free[position], moves.free[position + 1]
        end = row[RELEASE]
        for machine in range(len(after)):
            end = after[machine] = max(end, before[machine]) + row[TIMES + machine]
        moves.charges[position] = row[WEIGHT] * max(end - row[DUE], 0)
    _find_slopes(moves, order)
    total = 0
    for charge in moves.charges:
        total += charge
    return int(moves.constant + total)


@inner
def _find_slopes(moves: SumMoves, order: Array) -> None:
    """Pass the weight of each late job back along its critical path."""
    pulls = moves.pulls
    for machine in range(len(pulls)):
        pulls[machine] = 0
    for position in range(len(order) - 1, 0, -1):
        row, before, after = moves.exact[order[position]], moves.free[position], moves.free[position + 1]
        pull = row[WEIGHT] * (moves.charges[position] > 0)
        for machine in range(len(pulls) - 1, -1, -1):
            pull += pulls[machine]
            waited = before[machine] + row[TIMES + machine] == after[machine]
            pulls[machine] = pull * waited
            pull -= pulls[machine]
        if position % CHECK_EVERY == 0:
            for machine in range(len(pulls)):
                moves.slopes[position // CHECK_EVERY, machine] = pulls[machine]


@inner
def try_moves(
    moves: SumMoves, order: Array, source: int, first: int, swapping: bool, limits: Vector
) -> Vector:
    """How the cost changes if the job at `source` goes to `first` + the lane's number.

    The result for a pinned target means nothing. If no change can be below its lane's limit, the result
    may be only a bound that shows so.
    """
    start, last = min(source, first), max(source, first + LANES - 1)
    for machine in range(len(moves.ends)):
        store(moves.ends[machine], moves.free[start, machine])
    targets, changes, moved = load(moves.numbers) + first, broadcast(0, limits), moves.rows[order[source]]
    for position in range(start, len(order)):
        if position > last and position % CHECK_EVERY == 0:
            bounds = changes + _least_change_from(moves, position)
            if not bits(bounds < limits):
                return bounds
        # What the lanes hold here whose target is behind, and those whose target is still ahead
        before = moves.beside[position, 0] if not swapping and position <= source else position
        after = moves.beside[position, 1] if not swapping and position >= source else position
        behind, ahead = moves.rows[order[before]], moves.rows[order[after]]
        if swapping and position == source:
            charges = _place_partners(moves, first)
        elif first <= position < first + LANES:
            charges = _place_mixed(moves, targets < position, targets == position, behind, moved, ahead)
        else:
            charges = _place_shared(moves, ahead if position < first else behind)
        changes = changes + (charges - moves.charges[position])
    return changes


@inner
def _place_shared(moves: SumMoves, row: Array) -> Vector:
    end = broadcast(row[RELEASE], row)
    for machine in range(len(moves.ends)):
        end = _process(moves, machine, end, row[TIMES + machine])
    return _charge(end, broadcast(row[DUE], row), broadcast(row[WEIGHT], row))


@inner
def _place_partners(moves: SumMoves, first: int) -> Vector:
    end = load_from(moves.columns[RELEASE], first)
    for machine in range(len(moves.ends)):
        end = _process(moves, machine, end, load_from(moves.columns[TIMES + machine], first))
    return _charge(end, load_from(moves.columns[DUE], first), load_from(moves.columns[WEIGHT], first))


@inner
def _place_mixed(
    moves: SumMoves, passed: Vector, here: Vector, behind: Array, moved: Array, ahead: Array
) -> Vector:
    choice = (passed, here, behind, moved, ahead)
    end = _field(choice, RELEASE)
    for machine in range(len(moves.ends)):
        end = _process(moves, machine, end, _field(choice, TIMES + machine))
    return _charge(end, _field(choice, DUE), _field(choice, WEIGHT))


@inner
def _field(choice: tuple[Vector, Vector, Array, Array, Array], field: int) -> Vector:
    passed, here, behind, moved, ahead = choice
    return where(passed, behind[field], where(here, moved[field], ahead[field]))


@inner
def _process(moves: SumMoves, machine: int, arrival: Vector, time: Vector) -> Vector:
    end = maximum(arrival, load(moves.ends[machine])) + time
    store(moves.ends[machine], end)
    return end


@inner
def _charge(completion: Vector, due: Vector, weight: Vector) -> Vector:
    return maximum(completion - due, 0) * weight


@inner
def _least_change_from(moves: SumMoves, position: int) -> Vector:
    slopes = moves.slopes[position // CHECK_EVERY]
    change = broadcast(0, slopes)
    for machine in range(len(slopes)):
        change = change + (load(moves.ends[machine]) - moves.free[position, machine]) * slopes[machine]
    return change
