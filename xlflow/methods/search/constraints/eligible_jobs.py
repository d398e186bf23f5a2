"""Pins and precedence as a tree search sees them: which jobs may go next."""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.constraints.bitmasks import Masks
from xlflow.methods.search.kernel.jit import Array, apart, inner
from xlflow.methods.search.kernel.simd import count_bits
from xlflow.shop.constraints import Constraints


class Gates(NamedTuple):
    binding: bool  # if not, every order is allowed
    window: Array  # [job]: its earliest and latest position
    pairs: Array  # rows of (earlier, later)
    is_ready: Array  # buffer, [job]


def gates_of(constraints: Constraints | None, jobs: int) -> Gates:
    is_ready = np.ones(jobs, np.bool_)
    if constraints is None:
        return Gates(False, np.tile([0, jobs - 1], (jobs, 1)), np.zeros((0, 2), np.int64), is_ready)
    return Gates(
        True, np.column_stack([constraints.earliest, constraints.latest]), constraints.pairs, is_ready
    )


def mirrored(gates: Gates) -> Gates:
    """For filling an order from its end."""
    window = len(gates.window) - 1 - gates.window[:, ::-1]
    return Gates(gates.binding, window.copy(), gates.pairs[:, ::-1].copy(), gates.is_ready.copy())


def for_another_thread(gates: Gates) -> Gates:
    return gates._replace(is_ready=apart(gates.is_ready))


@inner
def find_ready(gates: Gates, is_open: Array, position: int) -> None:
    """Fill `gates.is_ready`. A job at the end of its window must go now, so two such leave none."""
    urgent = 0
    for job in range(len(gates.window)):
        urgent += is_open[job] and gates.window[job, 1] <= position
    for job in range(len(gates.window)):
        has_turn = urgent == 0 or (urgent == 1 and gates.window[job, 1] == position)
        gates.is_ready[job] = is_open[job] and gates.window[job, 0] <= position and has_turn
    for pair in gates.pairs:
        if is_open[pair[0]]:
            gates.is_ready[pair[1]] = False


@inner
def may_follow(masks: Masks, placed: int, job: int) -> bool:
    return bool(masks.fits[count_bits(placed)] >> job & 1 and not masks.needs[job] & ~placed)
