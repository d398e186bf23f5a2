"""Insertion moves for every flow and objective, by placing the jobs that follow the moved one again."""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.constraints.free_jobs import Slots, merge_pins, note_slots, position_of, span
from xlflow.methods.search.kernel.evaluate import Shop, begin, finish, place
from xlflow.methods.search.kernel.jit import Array, copy, inner
from xlflow.methods.search.local.iterated_greedy import REINSERT, move
from xlflow.shop.core.ticks import LARGEST_COST

#: A job moves at most this far at a time. Longer moves seldom pay for what it costs to try them.
REACH = 40


class GeneralMoves(NamedTuple):
    """The data of `reinsert` for any flow and objective."""

    batch: int
    effort: int
    slots: Slots
    shop: Shop
    prefix: Array
    ends: Array


def general_moves(shop: Shop, slots: Slots) -> GeneralMoves:
    effort = min(shop.jobs, 2 * REACH) * shop.jobs * (shop.machines + 5) // 2
    return GeneralMoves(1, effort, slots, shop, *np.zeros((2, shop.machines + 1), np.int64))


def _reinsert(moves: GeneralMoves, order: Array, length: int, job: int, count: int, cost: int) -> int:
    shop, slots, source = moves.shop, moves.slots, 0
    while source < length and order[source] != job:
        source += 1
    if source == length:
        return cost
    first, last, stride = _places_to_try(slots, order, length, source, cost)
    move(order, source, first)
    merge_pins(slots, order, length)
    merged, placed, position = slots.merged, 0, position_of(slots, first)
    prefix_cost = begin(shop, moves.prefix)
    best, best_slot = (cost, LARGEST_COST), source
    for slot in range(first, last + 1):
        previous, position = position, position_of(slots, slot)
        merged[previous], merged[position] = merged[position], merged[previous]
        while placed < position:
            prefix_cost = place(shop, merged, placed, moves.prefix, prefix_cost)
            placed += 1
        if (slot - first) % stride == 0 or slot == source:
            score = _score(moves, merged, position, length + len(slots.pins), prefix_cost, best[0])
            if score < best:
                best, best_slot = score, slot
    move(order, first, best_slot)
    return best[0]


@inner
def _places_to_try(slots: Slots, order: Array, length: int, source: int, cost: int) -> tuple[int, int, int]:
    """The first slot, the last, and the stride."""
    note_slots(slots, order)
    first, last = span(slots, order[source], length) if slots.linked else (0, length - 1)
    if cost == LARGEST_COST:  # a job that is being put back may belong anywhere
        return first, last, 1 + (last - first + 1) // (2 * REACH)
    middle = min(max(source, first), last)
    return max(first, middle - REACH), min(last, middle + REACH), 1


@inner
def _score(
    moves: GeneralMoves, order: Array, first: int, length: int, cost: int, limit: int
) -> tuple[int, int]:
    """The cost of the order, and to break ties the sum of the machines' end times. Gives up above `limit`."""
    copy(moves.prefix, moves.ends)
    for position in range(first, length):
        cost = place(moves.shop, order, position, moves.ends, cost)
        if cost > limit:
            return cost, 0
    cost = finish(moves.shop, order, length, moves.ends, cost)
    ends = 0
    for end in moves.ends:
        ends += end
    return cost, ends


REINSERT.register(GeneralMoves, _reinsert)
