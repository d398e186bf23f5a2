"""The types that scans and explorations share with their callers. Importing them needs no compiler."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlflow.shop.core.ticks import Floats, Ints
from xlflow.shop.problem import Problem


class Batch(NamedTuple):
    """Some orders and their costs."""

    costs: Ints  # [measure, entry]
    #: An entry's order. Few are ever wanted, so they are made on demand, and only during the visit.
    order: Callable[[int], tuple[int, ...]]


#: Called by one thread at a time.
Visit = Callable[[Batch], None]


class Aim(NamedTuple):
    """A search of some rounds from `start`, towards the least Σ weight × (cost beyond its target)."""

    start: tuple[int, ...]
    weights: Floats
    targets: Floats
    rounds: int


#: Chooses the next search, given how much each cost typically changes when a job moves.
Aiming = Callable[[np.random.Generator, Floats], Aim]


def effort_per_order(problem: Problem) -> int:
    """About how many nanoseconds a scan of all orders spends on each, for one measure.

    Neighbours share all but about three jobs, but a synchronous line must also be emptied each time.
    """
    machines = len(problem.machines)
    emptying = 2 * machines * (machines + 15) if problem.flow == "synchronous" else 0
    return 60 + 13 * machines + emptying
