"""A steady-state genetic algorithm on orders, for every flow and objective.

A child has a segment of one parent where it stands, and the other jobs in the order of the other parent.
It may then mutate. It replaces the worse of two random members if it is no worse and ties with neither
parent, which keeps copies from taking over. A population that has stopped improving is drawn afresh.

The members are orders of the free jobs. Where precedences bind those, it is the segment that takes the order
of the other parent, since that breaks no precedence which both parents keep.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlflow.methods.search.constraints.free_jobs import (
    Slots,
    is_allowed,
    merge_pins,
    note_slots,
    span,
    without_pins,
)
from xlflow.methods.search.kernel.evaluate import Shop, cost_of
from xlflow.methods.search.kernel.jit import Array, Record, copy, inner, kernel, record
from xlflow.methods.search.kernel.rng import below, shuffle, uniform
from xlflow.methods.search.local.iterated_greedy import move
from xlflow.shop.core.ticks import LARGEST_COST

#: A population has stopped improving after this many children, per member and job, with no better member.
PATIENCE = 20
#: Under precedence, a random order is this many allowed moves away from the one before.
RANDOM_MOVES = 50


class Population(NamedTuple):
    """The state of the genetic algorithm. In `at`:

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
    rng: Array
    at: Record


def new_population(
    shop: Shop, slots: Slots, start: Sequence[int], size: int, mutation_rate: float, rng: Array
) -> Population:
    """A population of `start` and random orders, which `evolve` fills in first."""
    return Population(
        slots=slots,
        orders=np.empty((size, slots.free), np.int16),
        costs=np.empty(size, np.int64),
        child=without_pins(slots, start),
        inherited=np.empty(shop.jobs, np.bool_),
        ends=np.empty(shop.machines + 1, np.int64),
        best=without_pins(slots, start),
        rng=rng,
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
def evolve(shop: Shop, population: Population, count: int) -> None:
    """Try `count` more orders."""
    at, size = population.at, len(population.orders)
    for _ in range(count):
        if at.stale > PATIENCE * size * shop.jobs:
            at.members, at.fittest, at.stale = 0, LARGEST_COST, 0
        cost = _add_random_member(shop, population) if at.members < size else _breed(shop, population)
        at.tried += 1
        at.stale = 0 if cost < at.fittest else at.stale + 1
        at.fittest = min(at.fittest, cost)
        if cost < at.best_cost:
            copy(population.child, population.best)
            at.best_cost = cost


@inner
def _add_random_member(shop: Shop, population: Population) -> int:
    if population.at.tried > 0:
        if population.slots.linked:
            _random_moves(population)
        else:
            shuffle(population.rng, population.child)
    cost = _cost_of_child(shop, population)
    _admit(population, population.at.members, cost)
    population.at.members += 1
    return cost


@inner
def _random_moves(population: Population) -> None:
    for _ in range(RANDOM_MOVES):
        note_slots(population.slots, population.child)
        source = below(population.rng, len(population.child))
        first, last = span(population.slots, population.child[source], len(population.child))
        move(population.child, source, first + below(population.rng, last - first + 1))


@inner
def _cost_of_child(shop: Shop, population: Population) -> int:
    merge_pins(population.slots, population.child, len(population.child))
    return cost_of(shop, population.slots.merged, population.ends)


@inner
def _breed(shop: Shop, population: Population) -> int:
    mother, father, rival = _draw_two(population)[0], _draw_two(population)[0], _draw_two(population)[1]
    _cross(population, population.orders[mother], population.orders[father])
    if uniform(population.rng) < population.at.mutation_rate:
        _mutate(population.rng, population.child)
    if population.slots.linked and not is_allowed(population.slots, population.child):
        copy(population.orders[mother], population.child)
        return int(population.costs[mother])
    cost, costs = _cost_of_child(shop, population), population.costs
    if cost <= costs[rival] and cost != costs[mother] and cost != costs[father]:
        _admit(population, rival, cost)
    return cost


@inner
def _draw_two(population: Population) -> tuple[int, int]:
    """Two random members, the better one first."""
    one, other = below(population.rng, len(population.costs)), below(population.rng, len(population.costs))
    return (one, other) if population.costs[one] <= population.costs[other] else (other, one)


@inner
def _cross(population: Population, mother: Array, father: Array) -> None:
    jobs = len(mother)
    one, other = below(population.rng, jobs + 1), below(population.rng, jobs + 1)
    first, beyond = min(one, other), max(one, other)
    for position in range(jobs):
        population.child[position] = mother[position]
        population.inherited[mother[position]] = (first <= position < beyond) != population.slots.linked
    position = first if population.slots.linked else 0
    for job in father:
        if not population.inherited[job]:
            position = beyond if position == first and not population.slots.linked else position
            population.child[position] = job
            position += 1


@inner
def _mutate(rng: Array, order: Array) -> None:
    """Move a job, or swap two."""
    source, target = below(rng, len(order)), below(rng, len(order))
    if uniform(rng) < 0.5:
        move(order, source, target)
    else:
        order[source], order[target] = order[target], order[source]


@inner
def _admit(population: Population, member: int, cost: int) -> None:
    copy(population.child, population.orders[member])
    population.costs[member] = cost
