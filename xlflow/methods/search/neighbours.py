"""The exact cost of every insertion of a job and of every swap of neighbours, for any flow and objective."""

from collections.abc import Sequence

import numpy as np

from xlflow.methods.run import Run
from xlflow.methods.search.jit import Array, compiling, copy, kernel
from xlflow.methods.search.placing import Shop, begin, finish, pack, place
from xlflow.shop.objectives import Objective
from xlflow.shop.ticks import Ints


class Neighbours:
    """It has buffers of its own, so each thread needs one."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.prefix, self.ends = np.zeros((2, shop.machines + 1), np.int64)

    def insertions(self, order: Sequence[int], job: int) -> Ints:
        return self.insertions_at(range(len(order) + 1), order, job)

    def insertions_at(self, places: range, order: Sequence[int], job: int) -> Ints:
        return self._costs([*order[: places.start], job, *order[places.start :]], places, carry=True)

    def swaps(self, order: Sequence[int]) -> Ints:
        return self._costs(order, range(len(order)), carry=False)[1:]

    def _costs(self, order: Sequence[int], places: range, *, carry: bool) -> Ints:
        costs = np.empty(len(places), np.int64)
        _swap_along(self.shop, np.array(order, np.int16), places.start, carry, self.prefix, self.ends, costs)
        return costs


def compiled_neighbours(run: Run, objective: Objective) -> Neighbours:
    neighbours = Neighbours(pack(run.problem, objective))
    with compiling(run):
        neighbours.swaps([])
    return neighbours


@kernel
def _swap_along(
    shop: Shop, order: Array, first: int, carry: bool, prefix: Array, ends: Array, costs: Array
) -> None:
    """costs[0] is that of `order`, and costs[k] that after swapping position `first` + k with the one before.

    With `carry` the swaps are not undone, so the job at `first` travels from place to place.
    """
    prefix_cost = begin(shop, prefix)
    placed = 0
    for later in range(first, first + len(costs)):
        earlier = max(first, later - 1)
        while placed < earlier:
            prefix_cost = place(shop, order, placed, prefix, prefix_cost)
            placed += 1
        order[earlier], order[later] = order[later], order[earlier]
        copy(prefix, ends)
        cost = prefix_cost
        for position in range(earlier, len(order)):
            cost = place(shop, order, position, ends, cost)
        costs[later - first] = finish(shop, order, len(order), ends, cost)
        if not carry:
            order[earlier], order[later] = order[later], order[earlier]
