"""Heads and tails for makespan with setups, in the buffered flow without releases.

A tail runs from the start of processing, so it leaves out the setup before it.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.constraints.free_jobs import Slots
from xlflow.methods.search.kernel.evaluate import Shop
from xlflow.methods.search.kernel.jit import Array, inner
from xlflow.methods.search.kernel.simd import (
    LANES,
    Vector,
    broadcast,
    load,
    load_from,
    maximum,
    narrowest,
    store,
    where,
)
from xlflow.methods.search.local.insertion import (
    EXTEND_TAILS,
    TRY_PLACE,
    InsertionBatch,
    InsertionTables,
    by_lane,
    effort_of,
    job_ahead,
    job_at,
    job_behind,
    make_tables,
    reinsert_simd,
)
from xlflow.methods.search.local.iterated_greedy import REINSERT
from xlflow.methods.search.local.makespan_moves import longest_path

#: The job at a position if the one taken out was later in the order, and if it was earlier.
Pair = tuple[np.uint64, np.uint64]


class SetupMoves(NamedTuple):
    """The data of `reinsert` for buffered makespan with setups."""

    batch: int
    effort: int
    slots: Slots
    tables: InsertionTables
    kind: Array  # [job]. The last stands before and after the order.
    setups: Array  # [kind before, kind after, machine]
    into: Array  # [kind before, machine, lane's job]
    out_of: Array  # [kind after, machine, lane's job]


def setup_moves(shop: Shop, slots: Slots) -> SetupMoves:
    times, kind = shop.times[:-1], shop.kind[:-1]
    number = narrowest(shop.available.max() + longest_path(times + shop.setups.max(axis=0)[kind]))
    times, setups = times.astype(number), np.pad(shop.setups.astype(number), ((0, 0), (0, 1), (0, 0)))
    return SetupMoves(
        LANES,
        2 * effort_of(times),
        slots,
        make_tables(times, shop.available),
        shop.kind.astype(np.uint64),
        setups.copy(order="C"),
        into=by_lane(setups[:, kind].transpose(0, 2, 1)),
        out_of=by_lane(setups[kind].transpose(1, 2, 0)),
    )


@inner
def _setups_between(moves: SetupMoves, firsts: Pair, seconds: Pair) -> tuple[Array, Array, Array]:
    """Between two positions: if the job taken out was later for both, for the first only, or for neither."""
    kind, setups = moves.kind, moves.setups
    return (
        setups[kind[firsts[0]], kind[seconds[0]]],
        setups[kind[firsts[0]], kind[seconds[1]]],
        setups[kind[firsts[1]], kind[seconds[1]]],
    )


@inner
def _by_source(
    batch: InsertionBatch, position: int, rows: tuple[Array, Array, Array], machine: int
) -> Vector:
    """From the first row for the lanes whose source is after `position`, then at it, then before it."""
    unshifted = where(batch.sources == position, rows[1][machine], rows[0][machine])
    return where(batch.sources < position, rows[2][machine], unshifted)


@inner
def _in_tail(tables: InsertionTables, batch: InsertionBatch, position: int) -> Pair:
    return job_behind(tables, batch, position), job_at(tables, batch, position)


@inner
def _in_head(tables: InsertionTables, batch: InsertionBatch, position: int) -> Pair:
    here = job_at(tables, batch, position)
    return here, job_ahead(tables, batch, position) if position >= 0 else here


def _extend_tails(moves: SetupMoves, batch: InsertionBatch, position: int) -> None:
    tables, times, shifted = moves.tables, moves.tables.times, batch.sources <= position
    jobs, is_last = _in_tail(tables, batch, position + 1), position + 2 == batch.length
    end = job_at(tables, batch, batch.length)
    setups = _setups_between(moves, jobs, (end, end) if is_last else _in_tail(tables, batch, position + 2))
    tail = broadcast(0, times)
    for machine in range(times.shape[1] - 1, -1, -1):
        onward = load(tables.tails[position + 1, machine]) + _by_source(batch, position + 1, setups, machine)
        tail = maximum(tail, onward) + where(shifted, times[jobs[1], machine], times[jobs[0], machine])
        store(tables.tails[position, machine], tail)


def _try_place(moves: SetupMoves, batch: InsertionBatch, position: int) -> tuple[Vector, Vector]:
    tables, times, kind, job = moves.tables, moves.tables.times, moves.kind, batch.job
    passed, shifted = batch.sources < position, batch.sources <= position
    before, here = _in_head(tables, batch, position - 1), _in_head(tables, batch, position)
    end = job_at(tables, batch, batch.length)
    after = _in_tail(tables, batch, position + 1) if position + 1 < batch.length else (end, end)
    setups = _setups_between(moves, before, here)
    into = moves.into[kind[before[0]]], moves.into[kind[before[1]]]
    out_of = moves.out_of[kind[after[0]]], moves.out_of[kind[after[1]]]
    head = finish = makespan = paths = broadcast(0, times)
    for machine in range(times.shape[1]):
        free = load(tables.heads[machine])
        setup = where(passed, load_from(into[1][machine], job), load_from(into[0][machine], job))
        finish = maximum(finish, free + setup) + load_from(tables.columns[machine], job)
        setup = where(shifted, load_from(out_of[1][machine], job), load_from(out_of[0][machine], job))
        path = finish + setup + load(tables.tails[position, machine])
        makespan, paths = maximum(makespan, path), paths + path
        ready = free + _by_source(batch, position, setups, machine)
        head = maximum(head, ready) + where(shifted, times[here[1], machine], times[here[0], machine])
        store(tables.heads[machine], head)
    return makespan, paths


REINSERT.register(SetupMoves, reinsert_simd)
EXTEND_TAILS.register(SetupMoves, _extend_tails)
TRY_PLACE.register(SetupMoves, _try_place)
