"""Heads and tails for makespan in the buffered flow, without setups or releases."""

from typing import NamedTuple

from xlflow.methods.search.constraints.free_jobs import Slots
from xlflow.methods.search.kernel.evaluate import Shop
from xlflow.methods.search.kernel.jit import Array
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
    effort_of,
    job_ahead,
    job_at,
    job_behind,
    make_tables,
    reinsert_simd,
)
from xlflow.methods.search.local.iterated_greedy import REINSERT


class MakespanMoves(NamedTuple):
    """The data of `reinsert` for buffered makespan."""

    batch: int
    effort: int
    slots: Slots
    tables: InsertionTables


def longest_path(times: Array) -> int:
    """An upper bound on any makespan: each step of a critical path enters a new job or a new machine."""
    return int(times.max(axis=1).sum() + times.max(axis=0).sum())


def makespan_moves(shop: Shop, slots: Slots) -> MakespanMoves:
    times = shop.times[:-1]
    times = times.astype(narrowest(shop.available.max() + longest_path(times)))
    return MakespanMoves(LANES, effort_of(times), slots, make_tables(times, shop.available))


def _extend_tails(moves: MakespanMoves, batch: InsertionBatch, position: int) -> None:
    times, tails, shifted = moves.tables.times, moves.tables.tails, batch.sources <= position
    here = times[job_behind(moves.tables, batch, position + 1)]
    following = times[job_at(moves.tables, batch, position + 1)]
    tail = broadcast(0, times)
    for machine in range(len(here) - 1, -1, -1):
        time = where(shifted, following[machine], here[machine])
        tail = maximum(tail, load(tails[position + 1, machine])) + time
        store(tails[position, machine], tail)


def _try_place(moves: MakespanMoves, batch: InsertionBatch, position: int) -> tuple[Vector, Vector]:
    tables, shifted = moves.tables, batch.sources <= position
    here = tables.times[job_at(tables, batch, position)]
    following = tables.times[job_ahead(tables, batch, position)]
    head = finish = makespan = paths = broadcast(0, tables.times)
    for machine in range(len(here)):
        before = load(tables.heads[machine])
        finish = maximum(finish, before) + load_from(tables.columns[machine], batch.job)
        path = finish + load(tables.tails[position, machine])
        makespan, paths = maximum(makespan, path), paths + path
        head = maximum(head, before) + where(shifted, following[machine], here[machine])
        store(tables.heads[machine], head)
    return makespan, paths


REINSERT.register(MakespanMoves, reinsert_simd)
EXTEND_TAILS.register(MakespanMoves, _extend_tails)
TRY_PLACE.register(MakespanMoves, _try_place)
