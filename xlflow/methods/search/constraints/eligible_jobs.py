"""Pins and precedence as a tree search sees them: which jobs may go next."""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.constraints.bitmasks import Masks
from xlflow.methods.search.kernel.jit import Array, cache_padded_copy, inner
from xlflow.methods.search.kernel.simd import count_bits
from xlflow.shop.core.constraints import Constraints

#: The position of a job that a node has not placed.
OPEN = -1


class Eligibility(NamedTuple):
    """The position windows and precedences that decide which jobs may go next."""

    binding: bool  # if not, every order is allowed
    window: Array  # [job]: its earliest and latest position
    pairs: Array  # rows of (earlier, later)
    may_go: Array  # buffer, [job]


def eligibility_of(constraints: Constraints | None, jobs: int) -> Eligibility:
    may_go = np.ones(jobs, np.bool_)
    if constraints is None:
        return Eligibility(False, np.tile([0, jobs - 1], (jobs, 1)), np.zeros((0, 2), np.int64), may_go)
    return Eligibility(
        True, np.column_stack([constraints.earliest, constraints.latest]), constraints.pairs, may_go
    )


def mirrored(eligible: Eligibility) -> Eligibility:
    """The same constraints, for filling an order from its end."""
    window = len(eligible.window) - 1 - eligible.window[:, ::-1]
    return Eligibility(
        eligible.binding, window.copy(), eligible.pairs[:, ::-1].copy(), eligible.may_go.copy()
    )


def for_another_thread(eligible: Eligibility) -> Eligibility:
    """A copy with its own buffer."""
    return eligible._replace(may_go=cache_padded_copy(eligible.may_go))


@inner
def find_eligible(eligible: Eligibility, is_open: Array, position: int) -> None:
    """Marks the jobs that may go at `position`, in `eligible.may_go`.

    A job at the end of its window must go now, so two such leave none.
    """
    urgent = 0
    for job in range(len(eligible.window)):
        urgent += is_open[job] and eligible.window[job, 1] <= position
    for job in range(len(eligible.window)):
        has_turn = urgent == 0 or (urgent == 1 and eligible.window[job, 1] == position)
        eligible.may_go[job] = is_open[job] and eligible.window[job, 0] <= position and has_turn
    for pair in eligible.pairs:
        if is_open[pair[0]]:
            eligible.may_go[pair[1]] = False


@inner
def find_eligible_in(eligible: Eligibility, positions: Array, is_open: Array, position: int) -> None:
    """`find_eligible` for a node that holds each job's position. `is_open` is a buffer."""
    for job in range(len(is_open)):
        is_open[job] = positions[job] == OPEN
    find_eligible(eligible, is_open, position)


@inner
def may_follow(masks: Masks, placed: int, job: int) -> bool:
    """Whether `job` may go next after the set `placed`."""
    return bool(masks.fits[count_bits(placed)] >> job & 1 and not masks.needs[job] & ~placed)
