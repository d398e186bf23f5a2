"""Moves on an order of the jobs. Each leaves the jobs before the *cursor* alone."""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.flexible.shop import NONE, Shop
from xlflow.methods.search.kernel.jit import Array, copy, inner
from xlflow.methods.search.kernel.rng import below, uniform


class Orders(NamedTuple):
    """The current order, a trial that differs from it only from the cursor on, and the best."""

    rng: Array
    current: Array
    trial: Array
    best: Array
    #: By job, in the trial.
    position: Array


def new_orders(jobs: int, rng: Array) -> Orders:
    return Orders(rng, *np.zeros((4, jobs), np.int64))


def restart(orders: Orders, order: Array) -> None:
    orders.current[:] = orders.trial[:] = orders.best[:] = order


@inner
def propose(shop: Shop, orders: Orders, cursor: int) -> int:
    """Swaps a few jobs at the cursor with a few later ones, or moves either past those between.

    Returns the last position that changed, or `NONE`.
    """
    order, rng = orders.current, orders.rng
    middle = cursor + _run_length(shop, orders, cursor)
    if middle == len(order):
        return NONE
    other = middle + int((len(order) - middle + 1) ** uniform(rng)) - 1
    choice = uniform(rng)
    if uniform(rng) < 0.5:
        kind = shop.jobs[order[max(0, cursor - 1) if 0.35 <= choice < 0.7 else cursor]].kind
        other = _next_of_kind(shop, order, other, kind)
    end = other + _run_length(shop, orders, other)
    if choice < 0.35:
        other = middle
    elif choice < 0.7:
        middle = other
    position = cursor
    for first, last in ((other, end), (middle, other), (cursor, middle)):
        copy(order[first:last], orders.trial[position:])
        position += last - first
    return int(end - 1)


@inner
def _run_length(shop: Shop, orders: Orders, first: int) -> int:
    """One job; or, now and then, with those of its kind that follow it."""
    order, end = orders.current, first + 1
    limit = min(len(order), end + below(orders.rng, 12)) if uniform(orders.rng) < 0.4 else end
    while end < limit and shop.jobs[order[end]].kind == shop.jobs[order[first]].kind:
        end += 1
    return end - first


@inner
def _next_of_kind(shop: Shop, order: Array, first: int, kind: int) -> int:
    for position in range(first, len(order)):
        if shop.jobs[order[position]].kind == kind:
            return position
    return first


@inner
def is_allowed(shop: Shop, orders: Orders, cursor: int, last: int) -> bool:
    """Whether the changed part of the trial keeps the pins and precedence."""
    if not shop.has_rules:
        return True
    for position in range(len(orders.trial)):
        orders.position[orders.trial[position]] = position
    for position in range(cursor, last + 1):
        job = shop.jobs[orders.trial[position]]
        if job.rank != shop.jobs[orders.current[position]].rank:
            return False
        for row in range(job.first_leader, job.end_leader):
            if orders.position[shop.pairs[row].leader] > position:
                return False
    return True
