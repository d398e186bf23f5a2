"""The exact cost of every insertion of a job and of every swap of neighbours, for any flow and objective."""

from collections.abc import Sequence

import numpy as np

from xlflow.methods.core.run import Run
from xlflow.methods.search.constraints.free_jobs import Slots, free_positions, slots_of, span, with_pins
from xlflow.methods.search.kernel.evaluate import Shop, begin, finish, pack, place
from xlflow.methods.search.kernel.jit import Array, compiling, copy, kernel
from xlflow.shop.core.constraints import Constraints
from xlflow.shop.core.ticks import Ints
from xlflow.shop.objectives import Objective


class Neighbours:
    """Costs the insertions and swaps of an order.

    Its orders are of free jobs, and a place is a slot. It has buffers, so each thread needs its own.
    """

    def __init__(self, shop: Shop, slots: Slots) -> None:
        self.shop, self.slots, self.positions = shop, slots, free_positions(slots, slots.free)
        self.prefix, self.ends = np.zeros((2, shop.machines + 1), np.int64)

    def allowed_places(self, order: Sequence[int], job: int, source: int) -> range:
        """Where `job` may be inserted. If there is no such place, it goes back to `source`."""
        if not self.slots.linked:
            return range(len(order) + 1)
        self.slots.slot_of[:] = self.shop.jobs
        self.slots.slot_of[[*order[:source], job, *order[source:]]] = np.arange(len(order) + 1)
        first, last = _span(self.slots, job, len(order) + 1)
        return range(first, last + 1)

    def insertions(self, order: Sequence[int], job: int) -> Ints:
        return self.insertions_at(range(len(order) + 1), order, job)

    def insertions_at(self, places: range, order: Sequence[int], job: int) -> Ints:
        return self._costs([*order[: places.start], job, *order[places.start :]], places, carry=True)

    def swaps(self, order: Sequence[int]) -> Ints:
        return self._costs(order, range(len(order)), carry=False)[1:]

    def _costs(self, order: Sequence[int], places: range, *, carry: bool) -> Ints:
        costs, whole = np.empty(len(places), np.int64), with_pins(self.slots, np.array(order, np.int16))
        positions = self.positions[places.start : places.stop]
        _swap_along(self.shop, whole, positions, carry, self.prefix, self.ends, costs)
        return costs


def compiled_neighbours(run: Run, objective: Objective, constraints: Constraints | None = None) -> Neighbours:
    """`Neighbours` with its kernels compiled.

    Without `constraints` every job is free, as hand rules expect.
    """
    neighbours = Neighbours(pack(run.problem, objective), slots_of(constraints, len(run.start)))
    with compiling(run):
        neighbours.swaps([])
        neighbours.allowed_places([], 0, 0)
    return neighbours


@kernel
def _span(slots: Slots, job: int, length: int) -> tuple[int, int]:
    return span(slots, job, length)


@kernel
def _swap_along(
    shop: Shop, order: Array, positions: Array, carry: bool, prefix: Array, ends: Array, costs: Array
) -> None:
    """costs[0] is that of `order`, and costs[k] that after swapping `positions` k − 1 and k.

    With `carry` the swaps are not undone, so the job at the first position travels from place to place.
    """
    prefix_cost = begin(shop, prefix)
    placed = 0
    for step, later in enumerate(positions):
        earlier = positions[max(0, step - 1)]
        while placed < earlier:
            prefix_cost = place(shop, order, placed, prefix, prefix_cost)
            placed += 1
        order[earlier], order[later] = order[later], order[earlier]
        copy(prefix, ends)
        cost = prefix_cost
        for position in range(earlier, len(order)):
            cost = place(shop, order, position, ends, cost)
        costs[step] = finish(shop, order, len(order), ends, cost)
        if not carry:
            order[earlier], order[later] = order[later], order[earlier]
