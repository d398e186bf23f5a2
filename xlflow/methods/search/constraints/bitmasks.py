"""Pins and precedence for searches that hold a set of jobs as the bits of one integer."""

from collections import Counter
from math import factorial
from typing import NamedTuple

import numpy as np

from xlflow.shop.core.constraints import FREE, Constraints
from xlflow.shop.core.ticks import Ints
from xlflow.shop.problem import Problem


class Masks(NamedTuple):
    """Pins and precedence as bitmasks of jobs."""

    fits: Ints  # [position]: the jobs that may be there; and none beyond the last
    needs: Ints  # [job]: those that must come earlier


def masks_of(constraints: Constraints | None, jobs: int) -> Masks:
    """The constraints as bitmasks, for up to 63 jobs."""
    masks = Masks(np.append(np.full(jobs, 2**jobs - 1), 0), np.zeros(jobs, np.int64))
    if constraints is not None:
        positions, bit = np.arange(jobs)[:, None], 1 << np.arange(jobs)
        masks.fits[:-1] = ((constraints.earliest <= positions) & (positions <= constraints.latest)) @ bit
        is_pinned = constraints.pins != FREE
        masks.fits[constraints.pins[is_pinned]] = bit[is_pinned]
        earlier, later = constraints.pairs.T
        np.bitwise_or.at(masks.needs, later, bit[earlier])
    return masks


def next_jobs(masks: Masks, placed: int) -> list[int]:
    """The jobs that may follow this set."""
    fitting = int(masks.fits[placed.bit_count()]) & ~placed
    return [
        job for job, needs in enumerate(masks.needs.tolist()) if fitting >> job & 1 and not needs & ~placed
    ]


def count_orders(problem: Problem) -> int:
    """How many orders are allowed. With constraints, it goes through the sets of jobs."""
    jobs = len(problem.jobs)
    if problem.constraints is None:
        return factorial(jobs)
    masks, ways = masks_of(problem.constraints, jobs), Counter({0: 1})
    for _ in range(jobs):
        shorter, ways = ways, Counter()
        for placed, count in shorter.items():
            ways.update({placed | 1 << job: count for job in next_jobs(masks, placed)})
    return ways.total()
