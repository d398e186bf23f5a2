"""Insertion moves for every flow and objective, by placing the jobs that follow the moved one again."""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.jit import Array, copy, inner
from xlflow.methods.search.local.greedy import REINSERT, move
from xlflow.methods.search.placing import Shop, begin, finish, place
from xlflow.shop.ticks import LARGEST_COST

#: A job moves at most this far at a time. Longer moves seldom pay for what it costs to try them.
REACH = 40


class GeneralMoves(NamedTuple):
    batch: int
    effort: int
    shop: Shop
    prefix: Array
    ends: Array


def general_moves(shop: Shop) -> GeneralMoves:
    effort = min(shop.jobs, 2 * REACH) * shop.jobs * (shop.machines + 5) // 2
    return GeneralMoves(1, effort, shop, *np.zeros((2, shop.machines + 1), np.int64))


def _reinsert(moves: GeneralMoves, order: Array, length: int, job: int, count: int, cost: int) -> int:
    shop, source = moves.shop, 0
    while order[source] != job:
        source += 1
    if source >= length:
        return cost
    # A job that is being put back may belong anywhere, so its places are spread over the whole order.
    first, last, stride = 0, length - 1, 1 + length // (2 * REACH)
    if cost < LARGEST_COST:
        first, last, stride = max(first, source - REACH), min(last, source + REACH), 1
    move(order, source, 0)
    prefix_cost = begin(shop, moves.prefix)
    best, best_place = (cost, LARGEST_COST), source
    for position in range(last + 1):
        if position >= first and (position % stride == 0 or position == source):
            score = _score(moves, order, position, length, prefix_cost, best[0])
            if score < best:
                best, best_place = score, position
        if position < last:
            order[position], order[position + 1] = order[position + 1], order[position]
            prefix_cost = place(shop, order, position, moves.prefix, prefix_cost)
    move(order, last, best_place)
    return best[0]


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
