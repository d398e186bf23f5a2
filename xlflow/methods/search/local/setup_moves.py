"""Heads and tails for makespan with setups, in the buffered flow without releases.

A tail runs from the start of processing, so it leaves out the setup before it.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.jit import Array, inner
from xlflow.methods.search.lanes import (
    LANES,
    Lanes,
    load,
    load_from,
    maximum,
    narrowest,
    spread,
    store,
    where,
)
from xlflow.methods.search.local.greedy import REINSERT
from xlflow.methods.search.local.insertion import (
    EXTEND_TAILS,
    TRY_PLACE,
    Batch,
    Tables,
    by_lane,
    effort_of,
    job_at,
    make_tables,
    reinsert_in_lanes,
)
from xlflow.methods.search.local.makespan_moves import longest_path


class SetupMoves(NamedTuple):
    batch: int
    effort: int
    tables: Tables
    setups: Array  # [before, after, machine]
    into: Array  # [before, machine, lane's job]
    out_of: Array  # [after, machine, lane's job]


def setup_moves(times: Array, setups: Array) -> SetupMoves:
    """`setups` is [before, after, machine], with a last `before` for the start."""
    kind = narrowest(longest_path(times + setups.max(axis=0)))
    times, setups = times.astype(kind), np.pad(setups.astype(kind), ((0, 0), (0, 1), (0, 0))).copy(order="C")
    into, out_of = by_lane(setups[:, :-1].transpose(0, 2, 1)), by_lane(setups[:-1].transpose(1, 2, 0))
    return SetupMoves(LANES, 2 * effort_of(times), make_tables(times), setups, into, out_of)


@inner
def _neighbours(moves: SetupMoves, batch: Batch, position: int) -> tuple[int, int, int]:
    tables = moves.tables
    return job_at(tables, batch, position - 1), batch.order[position], job_at(tables, batch, position + 1)


@inner
def _setup_before(
    moves: SetupMoves, batch: Batch, position: int, jobs: tuple[int, int, int], machine: int
) -> Lanes:
    """The setup that leads into `position` once each lane's job is out. `jobs` are its `_neighbours`."""
    before, here, following = jobs
    setups = moves.setups
    unshifted = where(
        batch.sources == position, setups[before, following, machine], setups[before, here, machine]
    )
    return where(batch.sources < position, setups[here, following, machine], unshifted)


def _extend_tails(moves: SetupMoves, batch: Batch, position: int) -> None:
    times, tails, shifted = moves.tables.times, moves.tables.tails, batch.sources <= position
    jobs = here, following, _ = _neighbours(moves, batch, position + 1)
    tail = spread(0, times)
    for machine in range(times.shape[1] - 1, -1, -1):
        onward = load(tails[position + 1, machine]) + _setup_before(moves, batch, position + 1, jobs, machine)
        tail = maximum(tail, onward) + where(shifted, times[following, machine], times[here, machine])
        store(tails[position, machine], tail)


def _try_place(moves: SetupMoves, batch: Batch, position: int) -> tuple[Lanes, Lanes]:
    tables, times, job = moves.tables, moves.tables.times, batch.job
    passed, shifted = batch.sources < position, batch.sources <= position
    jobs = before, here, following = _neighbours(moves, batch, position)
    head = finish = makespan = paths = spread(0, times)
    for machine in range(times.shape[1]):
        free = load(tables.heads[machine])
        into = where(
            passed, load_from(moves.into[here, machine], job), load_from(moves.into[before, machine], job)
        )
        out_of = where(
            shifted,
            load_from(moves.out_of[following, machine], job),
            load_from(moves.out_of[here, machine], job),
        )
        finish = maximum(finish, free + into) + load_from(tables.columns[machine], job)
        path = finish + out_of + load(tables.tails[position, machine])
        makespan, paths = maximum(makespan, path), paths + path
        ready = free + _setup_before(moves, batch, position, jobs, machine)
        head = maximum(head, ready) + where(shifted, times[following, machine], times[here, machine])
        store(tables.heads[machine], head)
    return makespan, paths


REINSERT.register(SetupMoves, reinsert_in_lanes)
EXTEND_TAILS.register(SetupMoves, _extend_tails)
TRY_PLACE.register(SetupMoves, _try_place)
