"""Insertion moves for makespan, with a SIMD lane for each job that is tried.

All places of one job cost O(nm) together, from the heads and tails of the order without it (Taillard 1990).
A position holds its own job, unless the move passes over it. Then it holds the next free job if the moved
one went on, and the one before if that came back. A pinned job stays either way. So the lanes share their
loads and differ only by a select. Each flow gives its own two steps.
"""

from typing import Any, NamedTuple

import numpy as np

from xlflow.methods.search.constraints.free_jobs import Slots, merge_pins, note_slots, span
from xlflow.methods.search.kernel.jit import Array, Variants, cache_padded_copy, inner
from xlflow.methods.search.kernel.simd import (
    LANES,
    Vector,
    bits,
    broadcast,
    lane,
    load,
    lowest_bit,
    simd_rows,
    store,
    where,
)
from xlflow.methods.search.local.iterated_greedy import move

#: The rows of `InsertionTables.places`.
SOURCE, SOURCE_POSITION, FIRST, LAST = range(4)


class InsertionTables(NamedTuple):
    """The times, heads and tails that the moves of every flow use. A buffer's last index is the lane."""

    times: Array  # [job, machine]; one more job, of no length, stands before and after the order
    columns: Array  # [machine, job], from `by_lane`
    available: Array  # [machine]
    strides: Array  # [position]: how far it is to the free positions before and after; 0 for a pinned one
    places: Array  # each lane's job: its slot and its position, and the first and last slot that it may take
    heads: Array  # [machine], and one more that stays 0
    tails: Array  # [position, machine]: of the positions after it


class InsertionBatch(NamedTuple):
    """The jobs from number `job` on, each taken out of the whole `order[:length]` at its `sources`."""

    order: Array
    length: int
    job: int
    sources: Vector


def make_tables(times: Array, available: Array) -> InsertionTables:
    """The tables for these times, whose type must hold any makespan."""
    (jobs, machines), kind = times.shape, times.dtype.type
    return InsertionTables(
        np.pad(times, ((0, 1), (0, 0))).copy(order="C"),
        by_lane(times.T),
        available.astype(kind),
        cache_padded_copy(np.ones((jobs + 1, 2), np.int16)),
        simd_rows((4,), np.int16),
        simd_rows((machines + 1,), kind),
        simd_rows((jobs, machines), kind),
    )


def with_own_buffers(moves: Any, slots: Slots) -> Any:
    """The same moves, for another thread."""
    return moves._replace(slots=slots, tables=make_tables(moves.tables.times[:-1], moves.tables.available))


def by_lane(table: Array) -> Array:
    """The table with its last index, the job, wrapped round, so that any run of jobs loads as one vector."""
    jobs = table.shape[-1]
    return np.ascontiguousarray(table[..., np.arange(jobs + LANES) % jobs])


def effort_of(times: Array) -> int:
    """The work of one call of `reinsert`."""
    return int((len(times) + 4) * (times.shape[1] + 4) * times.itemsize * 2)


def extend_tails(moves: Any, batch: InsertionBatch, position: int) -> None:
    """Fill tails[position] from tails[position + 1], for a job that goes to `position` or before."""
    raise NotImplementedError("only kernels can call this")


def try_place(moves: Any, batch: InsertionBatch, position: int) -> tuple[Vector, Vector]:
    """The longest path and the sum of the paths, one a machine, if the job taken out goes to `position`.

    Then the heads move on, past the job that is at `position` if it goes further.
    """
    raise NotImplementedError("only kernels can call this")


EXTEND_TAILS, TRY_PLACE = Variants(extend_tails), Variants(try_place)


@inner
def job_at(tables: InsertionTables, batch: InsertionBatch, position: int) -> np.uint64:
    """The job at a position, or the empty job outside the order. Unsigned, to skip numba's index check."""
    is_inside = np.uint64(position) < np.uint64(batch.length)
    return np.uint64(batch.order[np.uint64(position)] if is_inside else len(tables.times) - 1)


@inner
def job_behind(tables: InsertionTables, batch: InsertionBatch, position: int) -> np.uint64:
    """The job that comes to `position` when a move to the front passes over it."""
    return job_at(tables, batch, position - tables.strides[np.uint64(position), 0])


@inner
def job_ahead(tables: InsertionTables, batch: InsertionBatch, position: int) -> np.uint64:
    """The job that comes to `position` when a move to the back passes over it."""
    return job_at(tables, batch, position + tables.strides[np.uint64(position), 1])


def reinsert_simd(moves: Any, order: Array, length: int, job: int, count: int, cost: int) -> int:
    """The body of `reinsert` for moves that have `tables` and the two steps."""
    slots, places = moves.slots, moves.tables.places
    present = _find_sources(slots, places, order, length, job, count)
    if not present:
        return cost
    if len(slots.pins):
        merge_pins(slots, order, length)
        _measure_strides(slots, moves.tables.strides, length)
    whole = slots.merged if len(slots.pins) else order
    batch = InsertionBatch(whole, length + len(slots.pins), job, load(places[SOURCE_POSITION]))
    makespans, targets = _best_places(moves, batch)
    sources, chosen = places[SOURCE], lowest_bit(present)
    for index in range(chosen + 1, count):
        # A move that ties is better than none: it lets the search drift across a plateau.
        stays = lane(targets, chosen) == sources[chosen]
        if sources[index] < length and lane(makespans, index) < lane(makespans, chosen) + stays:
            chosen = index
    move(order, sources[chosen], lane(targets, chosen))
    return int(lane(makespans, chosen))


@inner
def _find_sources(slots: Slots, places: Array, order: Array, length: int, job: int, count: int) -> int:
    """Fill `places`, and return a bit for each lane that has a job."""
    store(places[SOURCE], length)
    for slot in range(length):
        index = order[slot] - job + (len(slots.slot_of) if order[slot] < job else 0)
        if index < count:
            places[SOURCE, index] = slot
    sources = positions = load(places[SOURCE])
    for pin in slots.pins:
        positions = where(pin[1] <= sources, positions + 1, positions)
    store(places[SOURCE_POSITION], positions)
    note_slots(slots, order)
    for index in range(count if slots.linked else 0):
        slot = places[SOURCE, index]
        if slot < length:
            places[FIRST, index], places[LAST, index] = span(slots, order[slot], length)
    return int(bits(sources < length))


@inner
def _measure_strides(slots: Slots, strides: Array, length: int) -> None:
    strides[:] = 0
    previous, pins = -1, 0
    for slot in range(length):
        while pins < len(slots.pins) and slots.pins[pins, 1] <= slot:
            pins += 1
        position = slot + pins
        strides[position, 0], strides[position, 1] = position - previous, 1
        if previous >= 0:
            strides[previous, 1] = position - previous
        previous = position


@inner
def _best_places(moves: Any, batch: InsertionBatch) -> tuple[Vector, Vector]:
    """For each lane, the least makespan and the slot that gives it."""
    tables, machines = moves.tables, moves.tables.times.shape[1]
    for machine in range(machines):
        store(tables.heads[machine], tables.available[machine])
        store(tables.tails[batch.length - 1, machine], 0)
    for position in range(batch.length - 2, -1, -1):
        extend_tails(moves, batch, position)
    best = most_slack = broadcast(np.iinfo(tables.times.dtype).max, tables.times)
    targets, slot = load(tables.places[SOURCE]), 0
    for position in range(batch.length):
        makespan, paths = try_place(moves, batch, position)
        if tables.strides[position, 0]:
            # Of places that tie, the one whose other paths fall furthest short leaves most room for later.
            slack = makespan * machines - paths
            better = (makespan < best) | ((makespan == best) & (most_slack < slack))
            if moves.slots.linked:
                better = better & (load(tables.places[FIRST]) <= slot) & (slot <= load(tables.places[LAST]))
            best, most_slack = where(better, makespan, best), where(better, slack, most_slack)
            targets, slot = where(better, slot, targets), slot + 1
    return best, targets
