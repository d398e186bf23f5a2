"""A steady-state genetic algorithm on orders, for every flow and objective.

A child has a stretch of one parent where it stands, and the other jobs in the order of the other parent.
It may then mutate. It replaces the worse of two random members if it is no worse and ties with neither
parent, which keeps copies from taking over. A population that has stopped improving is drawn afresh.

The members are orders of the free jobs. Where precedences bind those, it is the stretch that takes the order
of the other parent, since that breaks no precedence which both parents keep.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlflow.methods.search.constraints.free_jobs import (
    Slots,
    is_allowed,
    note_slots,
    span,
    weave,
    without_pins,
)
from xlflow.methods.search.kernel.evaluate import Shop, cost_of
from xlflow.methods.search.kernel.jit import Array, Record, copy, inner, kernel, record
from xlflow.methods.search.kernel.rng import below, shuffle, uniform
from xlflow.methods.search.local.iterated_greedy import move
from xlflow.shop.ticks import LARGEST_COST

#: A population has stopped improving after this many children, per member and job, with no better member.
PATIENCE = 20
#: Under precedence, a random order is this many allowed moves away from the one before.
STIRS = 50


class Pool(NamedTuple):
    """In `at`:

    members: how many rows of `orders` are filled.
    fittest: the least cost among them. The best of all populations so far has `best_cost`.
    stale: the children since `fittest` fell.
    """

    slots: Slots
    orders: Array
    costs: Array
    child: Array
    inherited: Array  # [job]: whether the child has it from the first parent
    ends: Array
    best: Array
    chance: Array
    at: Record


def found_pool(
    shop: Shop, slots: Slots, founder: Sequence[int], size: int, mutation_rate: float, chance: Array
) -> Pool:
    """A population of `founder` and random orders, which `evolve` fills in first."""
    return Pool(
        slots=slots,
        orders=np.empty((size, slots.free), np.int16),
        costs=np.empty(size, np.int64),
        child=without_pins(slots, founder),
        inherited=np.empty(shop.jobs, np.bool_),
        ends=np.empty(shop.machines + 1, np.int64),
        best=without_pins(slots, founder),
        chance=chance,
        at=record(
            members=0,
            fittest=LARGEST_COST,
            best_cost=LARGEST_COST,
            stale=0,
            tried=0,
            mutation_rate=float(mutation_rate),
        ),
    )


@kernel
def evolve(shop: Shop, pool: Pool, count: int) -> None:
    """Try `count` more orders."""
    at, size = pool.at, len(pool.orders)
    for _ in range(count):
        if at.stale > PATIENCE * size * shop.jobs:
            at.members, at.fittest, at.stale = 0, LARGEST_COST, 0
        cost = _immigrate(shop, pool) if at.members < size else _breed(shop, pool)
        at.tried += 1
        at.stale = 0 if cost < at.fittest else at.stale + 1
        at.fittest = min(at.fittest, cost)
        if cost < at.best_cost:
            copy(pool.child, pool.best)
            at.best_cost = cost


@inner
def _immigrate(shop: Shop, pool: Pool) -> int:
    if pool.at.tried > 0:
        if pool.slots.linked:
            _stir(pool)
        else:
            shuffle(pool.chance, pool.child)
    cost = _cost_of_child(shop, pool)
    _admit(pool, pool.at.members, cost)
    pool.at.members += 1
    return cost


@inner
def _stir(pool: Pool) -> None:
    for _ in range(STIRS):
        note_slots(pool.slots, pool.child)
        source = below(pool.chance, len(pool.child))
        first, last = span(pool.slots, pool.child[source], len(pool.child))
        move(pool.child, source, first + below(pool.chance, last - first + 1))


@inner
def _cost_of_child(shop: Shop, pool: Pool) -> int:
    weave(pool.slots, pool.child, len(pool.child))
    return cost_of(shop, pool.slots.woven, pool.ends)


@inner
def _breed(shop: Shop, pool: Pool) -> int:
    mother, father, rival = _draw_two(pool)[0], _draw_two(pool)[0], _draw_two(pool)[1]
    _cross(pool, pool.orders[mother], pool.orders[father])
    if uniform(pool.chance) < pool.at.mutation_rate:
        _mutate(pool.chance, pool.child)
    if pool.slots.linked and not is_allowed(pool.slots, pool.child):
        copy(pool.orders[mother], pool.child)
        return int(pool.costs[mother])
    cost = _cost_of_child(shop, pool)
    if cost <= pool.costs[rival] and cost != pool.costs[mother] and cost != pool.costs[father]:
        _admit(pool, rival, cost)
    return cost


@inner
def _draw_two(pool: Pool) -> tuple[int, int]:
    """Two random members, the better one first."""
    one, other = below(pool.chance, len(pool.costs)), below(pool.chance, len(pool.costs))
    return (one, other) if pool.costs[one] <= pool.costs[other] else (other, one)


@inner
def _cross(pool: Pool, mother: Array, father: Array) -> None:
    jobs = len(mother)
    one, other = below(pool.chance, jobs + 1), below(pool.chance, jobs + 1)
    first, beyond = min(one, other), max(one, other)
    for position in range(jobs):
        pool.child[position] = mother[position]
        pool.inherited[mother[position]] = (first <= position < beyond) != pool.slots.linked
    position = first if pool.slots.linked else 0
    for job in father:
        if not pool.inherited[job]:
            position = beyond if position == first and not pool.slots.linked else position
            pool.child[position] = job
            position += 1


@inner
def _mutate(chance: Array, order: Array) -> None:
    """Move a job, or swap two."""
    source, target = below(chance, len(order)), below(chance, len(order))
    if uniform(chance) < 0.5:
        move(order, source, target)
    else:
        order[source], order[target] = order[target], order[source]


@inner
def _admit(pool: Pool, member: int, cost: int) -> None:
    copy(pool.child, pool.orders[member])
    pool.costs[member] = cost
