"""Bounds from a table over sets of jobs, for a few duals at once.

A dual turns the cost of the open jobs into a sum of the machines' ready times and a charge for each job in
each position. The least such charge is a table, filled backwards over the sets placed. Where a dual charges
lateness at less than a job's weight, the rest is charged on the earliest that the job can end after that set.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Engine
from xlflow.methods.search.kernel.jit import ITERATION, Array, cache_padded_copy, inner, kernel
from xlflow.methods.search.kernel.simd import (
    LANES,
    Vector,
    broadcast,
    count_bits,
    lane,
    load,
    lowest_bit,
    maximum,
    minimum,
    simd_rows,
    store,
)
from xlflow.methods.search.kernel.threads import ThreadPool
from xlflow.methods.search.subsets.duals import Dual
from xlflow.methods.search.subsets.small_shop import LARGEST, SmallShop

#: Four times as many would save a quarter of the nodes, and the table takes longer than the nodes do.
#: They are the first lanes of a vector. Its other lanes read on into the next rows, and are ignored.
DUALS = 8


class BoundTable(NamedTuple):
    """The lower bounds for every set of jobs, under each dual."""

    rest: Array  # [`row`, dual]: the least charge of the open jobs
    charge: Array  # [position, job before, job, dual]
    uncharged: Array  # [position, job, dual]: the job's weight less the dual's rate
    along: Array  # [position, machine, dual]
    overhang: Array  # [machine, job]: its lateness if the machine were never idle and had it first
    load: Array  # [job, machine]: its time and least setup


def table_bytes(shop: SmallShop) -> int:
    return 4 * DUALS * _rows(shop)


def _rows(shop: SmallShop) -> int:
    return shop.jobs << (shop.jobs - 1) if shop.has_setups else 1 << shop.jobs


@inner
def row(shop: SmallShop, placed: int, last: int) -> int:
    """A set's row in the table. With setups it has one for each last job, whose own bit is left out."""
    if not shop.has_setups:
        return placed
    below = (1 << last) - 1
    return ((placed >> 1) & ~below | placed & below) + (last << (shop.jobs - 1))


def _dual_rows(*shape: int) -> Array:
    size = int(np.prod(shape)) * DUALS
    return simd_rows((size // LANES + 2,), np.int32).ravel()[:size].reshape(*shape, DUALS)


def empty_table(shop: SmallShop) -> BoundTable:
    jobs, times, least_setups = shop.jobs, shop.times, shop.setups[-1]
    before = times.cumsum(axis=1) - times
    opening = np.maximum(shop.release[:, None] + before - least_setups, shop.available).min(axis=0)
    overhang = simd_rows((shop.machines,), np.int32)
    overhang[:, :jobs] = (opening + least_setups + (times.sum(axis=1) - shop.due)[:, None] - before).T
    return BoundTable(
        _dual_rows(_rows(shop)),
        _dual_rows(jobs, jobs + 1, jobs),
        _dual_rows(jobs, jobs),
        _dual_rows(jobs + 1, shop.machines),
        overhang,
        times + least_setups,
    )


def compile_table(shop: SmallShop, table: BoundTable) -> None:
    _fill(shop, table, 0, 0, np.zeros(LANES, np.int32))


def fill_table(shop: SmallShop, table: BoundTable, duals: list[Dual], pool: ThreadPool) -> Engine:
    """Fills the table for these duals, on the pool's threads.

    The sets are dealt out in blocks that differ in their highest bits. A block needs those with more.
    """
    rate, through, along = (np.stack(each, axis=-1) for each in zip(*duals, strict=True))
    own = shop.times @ through - shop.due[:, None] * rate[:, None]
    table.charge[:] = own[:, None] + (shop.setups[:-1] @ along[:, None] if shop.has_setups else 0)
    table.uncharged[:] = shop.parts * shop.weight[:, None] - rate[:, None]
    table.along[:-1] = along

    per_set = shop.jobs * (shop.jobs if shop.has_setups else 4)
    size = min(2**shop.jobs, 1 << (2 * ITERATION // per_set).bit_length())
    firsts = np.arange(0, 2**shop.jobs, size)
    buffers = [cache_padded_copy(np.zeros(LANES, np.int32)) for _ in range(pool.most_threads)]

    def fill_block(thread: int) -> None:
        _fill(shop, table, blocks[thread], blocks[thread] + size, buffers[thread])

    for bits_set in range(shop.jobs, -1, -1):
        blocks = firsts[np.bitwise_count(firsts) == bits_set]
        while threads := min(pool.threads, len(blocks)):
            pool.each(fill_block, threads)
            blocks = blocks[threads:]
            yield


@kernel
def _fill(shop: SmallShop, table: BoundTable, first: int, last: int, tardiness: Array) -> None:
    for placed in range(last - 1, max(first, 1) - 1, -1):
        store(tardiness, _least_tardiness(shop, table, placed))
        untried = placed if shop.has_setups else 1
        while untried:
            before = lowest_bit(untried)
            untried &= untried - 1
            cheapest = _cheapest_rest(shop, table, placed, before, tardiness)
            entry = table.rest[row(shop, placed, before)]
            for dual in range(DUALS):
                entry[dual] = lane(cheapest, dual)


@inner
def _least_tardiness(shop: SmallShop, table: BoundTable, placed: int) -> Vector:
    """Each job's least tardiness if it came straight after this set, by lane. It is 0 for makespan."""
    tardiness = broadcast(0, table.overhang)
    if shop.first_charged == 0:
        for machine in range(shop.machines):
            busy, uncounted = 0, placed
            while uncounted:
                busy += table.load[lowest_bit(uncounted), machine]
                uncounted &= uncounted - 1
            tardiness = maximum(tardiness, load(table.overhang[machine]) + busy)
    return tardiness


@inner
def _cheapest_rest(shop: SmallShop, table: BoundTable, placed: int, before: int, tardiness: Array) -> Vector:
    position, untried = count_bits(placed), (1 << shop.jobs) - 1 - placed
    cheapest = broadcast(LARGEST if untried else 0, table.rest)
    untried &= shop.masks.fits[position]
    while untried:
        job = lowest_bit(untried)
        untried &= untried - 1
        if shop.masks.needs[job] & ~placed:
            continue
        cost = load(table.charge[position, before, job]) + load(table.rest[row(shop, placed | 1 << job, job)])
        cost = cost + load(table.uncharged[position, job]) * tardiness[job]
        cheapest = minimum(cost, cheapest)
    return cheapest


@inner
def least_rest(shop: SmallShop, table: BoundTable, placed: int, last: int, ready: Array) -> int:
    """A bound on what the open jobs cost, in parts of a tick."""
    bounds, along = load(table.rest[row(shop, placed, last)]), table.along[count_bits(placed)]
    for machine in range(shop.machines):
        bounds = bounds + load(along[machine]) * ready[machine]
    bound = 0
    for dual in range(DUALS):
        bound = max(bound, lane(bounds, dual))
    return bound
