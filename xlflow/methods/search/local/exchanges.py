"""Exchanging two segments of the free jobs: which to try, and what it does to the changeovers.

A batch is a run of jobs of one family. No single job can leave it without paying a setup, so the segments
are whole batches and their ends as well as single jobs. They go to the edge of a batch, or join their own
family. A plain move is an exchange in which one segment is empty.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.constraints.free_jobs import Slots, without_pins
from xlflow.methods.search.kernel.jit import Array, cache_padded_copy, inner
from xlflow.methods.search.kernel.rng import below, uniform

#: How many slots away a near target can be.
NEAR = 10
#: The shares of the segments that are one job, one end of a batch, and a batch. The others are longer.
SINGLE, END, BATCH = 0.4, 0.26, 0.27
#: The share of the exchanges that have two segments.
SWAPS = 0.4
#: The shares of the targets that are a job of the same family, and any job. The others are near.
SAME_FAMILY, FAR = 0.3, 0.2


class Exchange(NamedTuple):
    """A move that swaps the slots from `first` up to `gap` with those from `second` up to `beyond`."""

    first: int
    gap: int
    second: int
    beyond: int


class FamilySequence(NamedTuple):
    """The order of the free jobs, indexed by family."""

    slots: Slots
    free: Array  # [slot]: its job
    family: Array  # [job]. One more job stands before and after the order.
    by_family: Array  # the free jobs, by family
    family_start: Array  # [family]: where its jobs begin in `by_family`
    arcs: Array  # [family, next family]


def family_sequence(slots: Slots, order: Array, family: Array, arcs: Array) -> FamilySequence:
    free = without_pins(slots, order)
    by_family = free[np.argsort(family[free], kind="stable")]
    return FamilySequence(
        slots,
        cache_padded_copy(free),
        family,
        by_family,
        family[by_family].searchsorted(np.arange(len(arcs))),
        arcs,
    )


@inner
def draw_exchange(sequence: FamilySequence, rng: Array, source: int) -> Exchange:
    """A random exchange, one of whose segments holds the slot `source`. They may overlap."""
    first, beyond = _draw_segment(sequence, rng, source)
    target, draw = _draw_target(sequence, rng, first, beyond), uniform(rng)
    if draw < SWAPS / 2:  # equal lengths leave the jobs in between beside the same pinned ones
        other = target if beyond - first == 1 else _edge(sequence, target, 2 * below(rng, 2) - 1)
        other = min(
            max(0, other - (beyond - first) * (other > target)), len(sequence.free) - (beyond - first)
        )
        other_beyond = other + beyond - first
    elif draw < SWAPS:
        other, other_beyond = _draw_segment(sequence, rng, target)
    elif _family_at(sequence, target) == _family_at(sequence, source):
        other = other_beyond = target + below(rng, 2)
    else:
        other = other_beyond = _edge(sequence, target, 2 * below(rng, 2) - 1)
    if first < other:
        return Exchange(first, beyond, other, other_beyond)
    return Exchange(other, other_beyond, first, beyond)


@inner
def is_a_change(move: Exchange) -> bool:
    """Whether the segments do not overlap, and exchanging them changes the order."""
    parts = int(move.first < move.gap) + int(move.gap < move.second) + int(move.second < move.beyond)
    return move.gap <= move.second and parts > 1


@inner
def _draw_segment(sequence: FamilySequence, rng: Array, slot: int) -> tuple[int, int]:
    draw = uniform(rng) - SINGLE
    if draw < 0:
        return slot, slot + 1
    if draw < END:
        return (_edge(sequence, slot, -1), slot + 1) if draw < END / 2 else (slot, _edge(sequence, slot, 1))
    beyond = slot
    for _ in range(1 if draw < END + BATCH else 2 + below(rng, 3)):
        beyond = _edge(sequence, min(beyond, len(sequence.free) - 1), 1)
    return _edge(sequence, slot, -1), beyond


@inner
def _draw_target(sequence: FamilySequence, rng: Array, first: int, beyond: int) -> int:
    draw, family = uniform(rng), _family_at(sequence, first)
    members = sequence.family_start[family + 1] - sequence.family_start[family]
    if draw < SAME_FAMILY and members > 1:
        return int(
            sequence.slots.slot_of[sequence.by_family[sequence.family_start[family] + below(rng, members)]]
        )
    if draw < SAME_FAMILY + FAR:
        return below(rng, len(sequence.free))
    step = below(rng, 2 * NEAR) - NEAR
    return min(max(0, step + (first if step < 0 else beyond)), len(sequence.free) - 1)


@inner
def _edge(sequence: FamilySequence, slot: int, direction: int) -> int:
    """The first slot of the batch at `slot`, or with a `direction` of 1 the slot beyond its last."""
    family = _family_at(sequence, slot)
    while _family_at(sequence, slot + direction) == family:
        slot += direction
    return slot + (direction > 0)


@inner
def _family_at(sequence: FamilySequence, slot: int) -> int:
    """The family at a slot, or the last one outside the order. Unsigned indices skip numba's check."""
    if np.uint64(slot) >= np.uint64(len(sequence.free)):
        return len(sequence.arcs) - 1
    return int(sequence.family[np.uint64(sequence.free[np.uint64(slot)])])


@inner
def origin(move: Exchange, slot: int) -> int:
    """Where the job is now that the move brings to `slot`."""
    if not move.first <= slot < move.beyond:
        return slot
    if slot < move.first + move.beyond - move.second:
        return slot + move.second - move.first
    if slot < move.first + move.beyond - move.gap:
        return slot + move.gap - move.first - (move.beyond - move.second)
    return slot + move.gap - move.beyond


@inner
def change_in_arcs(sequence: FamilySequence, move: Exchange) -> int:
    """The change in setup time that the move makes.

    Only the seams change, and the neighbours of the pinned jobs in between.
    """
    first, gap, second, beyond = move
    change, previous = 0, first - 1
    for start, stop in ((second, beyond), (gap, second), (first, gap), (beyond, beyond + 1)):
        if start < stop:
            change += _arc(sequence, previous, start) - _arc(sequence, start - 1, start)
            previous = stop - 1
    for pin in range(len(sequence.slots.pins)):
        slot = sequence.slots.pins[pin, 1]
        if first <= slot <= beyond:
            change += _detour(sequence, pin, origin(move, slot - 1), origin(move, slot))
            change -= _detour(sequence, pin, slot - 1, slot)
    return change


@inner
def _arc(sequence: FamilySequence, slot: int, following: int) -> int:
    return int(
        sequence.arcs[np.uint64(_family_at(sequence, slot)), np.uint64(_family_at(sequence, following))]
    )


@inner
def _detour(sequence: FamilySequence, pin: int, slot: int, following: int) -> int:
    """What a pinned job adds between the jobs of these slots, leaving out its arcs to other pinned ones."""
    pins, detour = sequence.slots.pins, 0
    family = sequence.family[pins[pin, 0]]
    if pin == 0 or pins[pin - 1, 1] < pins[pin, 1]:
        detour += sequence.arcs[_family_at(sequence, slot), family] - _arc(sequence, slot, following)
    if pin + 1 == len(pins) or pins[pin, 1] < pins[pin + 1, 1]:
        detour += sequence.arcs[family, _family_at(sequence, following)]
    return detour
