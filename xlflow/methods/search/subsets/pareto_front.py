"""The partial schedules of one set of jobs that no other dominates, a lane for each.

The rule is that of `dominance.py`: one dominates if its cost, plus its largest delay on any machine times
the weight of the open jobs, is no more than the other's cost.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.kernel.jit import Array, inner
from xlflow.methods.search.kernel.simd import LANES, bits, broadcast, load, lowest_bit, maximum, simd_rows


class Front(NamedTuple):
    """The machines' ready times and the cost of each undominated partial schedule."""

    ready: Array  # [block, machine, lane]
    cost: Array  # [block, lane]


def empty_front(machines: int, members: int) -> Front:
    blocks = -(-members // LANES)
    return Front(simd_rows((blocks, machines), np.int32), simd_rows((blocks,), np.int32))


@inner
def is_dominated(front: Front, size: int, ready: Array, cost: int, open_weight: int) -> bool:
    """Whether any of the front's first `size` members dominates this partial schedule."""
    for block in range(-(-size // LANES)):
        delay = broadcast(0, front.cost)
        for machine in range(len(ready)):
            delay = maximum(delay, load(front.ready[block, machine]) - ready[machine])
        dominating = bits(load(front.cost[block]) + delay * open_weight <= cost)
        if dominating and block * LANES + lowest_bit(dominating) < size:
            return True
    return False


@inner
def join(front: Front, member: int, ready: Array, cost: int) -> None:
    """Stores a partial schedule as this member of the front."""
    for machine in range(len(ready)):
        front.ready[member // LANES, machine, member % LANES] = ready[machine]
    front.cost[member // LANES, member % LANES] = cost
