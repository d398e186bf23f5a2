"""Heads and tails for makespan in the blocking flow, without setups or releases.

A head is when a job leaves a machine, and a tail runs from when it enters one.
"""

from typing import NamedTuple

from xlflow.methods.search.constraints.free_jobs import Slots
from xlflow.methods.search.kernel.evaluate import Shop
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


class BlockingMoves(NamedTuple):
    """The data of `reinsert` for blocking makespan."""

    batch: int
    effort: int
    slots: Slots
    tables: InsertionTables


def blocking_moves(shop: Shop, slots: Slots) -> BlockingMoves:
    times = shop.times[:-1]
    # A critical path has one operation for each value of position + machine.
    longest = int(times.max()) * (sum(times.shape) - 1)
    times = times.astype(narrowest(shop.available.max() + min(longest, int(times.sum()))))
    return BlockingMoves(LANES, effort_of(times), slots, make_tables(times, shop.available))


def _extend_tails(moves: BlockingMoves, batch: InsertionBatch, position: int) -> None:
    times, tails, shifted = moves.tables.times, moves.tables.tails, batch.sources <= position
    here = times[job_behind(moves.tables, batch, position + 1)]
    following = times[job_at(moves.tables, batch, position + 1)]
    tail = load(tails[position + 1, len(here) - 1])
    for machine in range(len(here) - 1, 0, -1):
        time = where(shifted, following[machine], here[machine])
        tail = maximum(tail + time, load(tails[position + 1, machine - 1]))
        store(tails[position, machine], tail)
    store(tails[position, 0], tail + where(shifted, following[0], here[0]))


def _try_place(moves: BlockingMoves, batch: InsertionBatch, position: int) -> tuple[Vector, Vector]:
    tables, shifted = moves.tables, batch.sources <= position
    here = tables.times[job_at(tables, batch, position)]
    following = tables.times[job_ahead(tables, batch, position)]
    head = leaving = load(tables.heads[0])
    makespan = paths = broadcast(0, tables.times)
    for machine in range(len(here)):
        next_free = load(tables.heads[machine + 1])
        leaving = maximum(leaving + load_from(tables.columns[machine], batch.job), next_free)
        path = leaving + load(tables.tails[position, machine])
        makespan, paths = maximum(makespan, path), paths + path
        head = maximum(head + where(shifted, following[machine], here[machine]), next_free)
        store(tables.heads[machine], head)
    return makespan, paths


REINSERT.register(BlockingMoves, reinsert_simd)
EXTEND_TAILS.register(BlockingMoves, _extend_tails)
TRY_PLACE.register(BlockingMoves, _try_place)
