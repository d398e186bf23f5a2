"""Exchanging two stretches of the free jobs: which to try, and what it does to the changeovers.

A batch is a run of jobs of one family. No single job can leave it without paying a setup, so the stretches
are whole batches and their ends as well as single jobs. They go to the edge of a batch, or join their own
family. A plain move is an exchange in which one stretch is empty.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.constraints.free_jobs import Slots, without_pins
from xlflow.methods.search.kernel.jit import Array, apart, inner
from xlflow.methods.search.kernel.rng import below, uniform

#: How many slots away a near target can be.
NEAR = 10
#: The shares of the stretches that are one job, one end of a batch, and a batch. The others are longer.
SINGLE, END, BATCH = 0.4, 0.26, 0.27
#: The share of the exchanges that have two stretches.
SWAPS = 0.4
#: The shares of the targets that are a job of the same family, and any job. The others are near.
KIN, FAR = 0.3, 0.2


class Exchange(NamedTuple):
    """Slots `first` to `gap` change places with `second` to `beyond`, each without its end."""

    first: int
    gap: int
    second: int
    beyond: int


class Lineup(NamedTuple):
    slots: Slots
    free: Array  # [slot]: its job
    family: Array  # [job]. One more job stands before and after the order.
    kin: Array  # the free jobs, by family
    first_kin: Array  # [family]: where its jobs begin in `kin`
    arcs: Array  # [family, next family]


def line_up(slots: Slots, order: Array, family: Array, arcs: Array) -> Lineup:
    free = without_pins(slots, order)
    kin = free[np.argsort(family[free], kind="stable")]
    return Lineup(slots, apart(free), family, kin, family[kin].searchsorted(np.arange(len(arcs))), arcs)


@inner
def draw_exchange(lineup: Lineup, chance: Array, source: int) -> Exchange:
    """One of the stretches holds the slot `source`. They may overlap."""
    first, beyond = _draw_stretch(lineup, chance, source)
    target, draw = _draw_target(lineup, chance, first, beyond), uniform(chance)
    if draw < SWAPS / 2:  # equal lengths leave the jobs in between beside the same pinned ones
        other = target if beyond - first == 1 else _edge(lineup, target, 2 * below(chance, 2) - 1)
        other = min(max(0, other - (beyond - first) * (other > target)), len(lineup.free) - (beyond - first))
        other_beyond = other + beyond - first
    elif draw < SWAPS:
        other, other_beyond = _draw_stretch(lineup, chance, target)
    elif _family_at(lineup, target) == _family_at(lineup, source):
        other = other_beyond = target + below(chance, 2)
    else:
        other = other_beyond = _edge(lineup, target, 2 * below(chance, 2) - 1)
    if first < other:
        return Exchange(first, beyond, other, other_beyond)
    return Exchange(other, other_beyond, first, beyond)


@inner
def is_a_change(move: Exchange) -> bool:
    parts = int(move.first < move.gap) + int(move.gap < move.second) + int(move.second < move.beyond)
    return move.gap <= move.second and parts > 1


@inner
def _draw_stretch(lineup: Lineup, chance: Array, slot: int) -> tuple[int, int]:
    draw = uniform(chance) - SINGLE
    if draw < 0:
        return slot, slot + 1
    if draw < END:
        return (_edge(lineup, slot, -1), slot + 1) if draw < END / 2 else (slot, _edge(lineup, slot, 1))
    beyond = slot
    for _ in range(1 if draw < END + BATCH else 2 + below(chance, 3)):
        beyond = _edge(lineup, min(beyond, len(lineup.free) - 1), 1)
    return _edge(lineup, slot, -1), beyond


@inner
def _draw_target(lineup: Lineup, chance: Array, first: int, beyond: int) -> int:
    draw, family = uniform(chance), _family_at(lineup, first)
    members = lineup.first_kin[family + 1] - lineup.first_kin[family]
    if draw < KIN and members > 1:
        return int(lineup.slots.slot_of[lineup.kin[lineup.first_kin[family] + below(chance, members)]])
    if draw < KIN + FAR:
        return below(chance, len(lineup.free))
    step = below(chance, 2 * NEAR) - NEAR
    return min(max(0, step + (first if step < 0 else beyond)), len(lineup.free) - 1)


@inner
def _edge(lineup: Lineup, slot: int, direction: int) -> int:
    """The first slot of the batch at `slot`, or with a `direction` of 1 the slot beyond its last."""
    family = _family_at(lineup, slot)
    while _family_at(lineup, slot + direction) == family:
        slot += direction
    return slot + (direction > 0)


@inner
def _family_at(lineup: Lineup, slot: int) -> int:
    """Indices are unsigned, which spares numba's check for one from the end."""
    if np.uint64(slot) >= np.uint64(len(lineup.free)):
        return len(lineup.arcs) - 1
    return int(lineup.family[np.uint64(lineup.free[np.uint64(slot)])])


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
def change_in_arcs(lineup: Lineup, move: Exchange) -> int:
    """Only the seams change, and the neighbours of the pinned jobs in between."""
    first, gap, second, beyond = move
    change, previous = 0, first - 1
    for start, stop in ((second, beyond), (gap, second), (first, gap), (beyond, beyond + 1)):
        if start < stop:
            change += _arc(lineup, previous, start) - _arc(lineup, start - 1, start)
            previous = stop - 1
    for pin in range(len(lineup.slots.pins)):
        slot = lineup.slots.pins[pin, 1]
        if first <= slot <= beyond:
            change += _detour(lineup, pin, origin(move, slot - 1), origin(move, slot))
            change -= _detour(lineup, pin, slot - 1, slot)
    return change


@inner
def _arc(lineup: Lineup, slot: int, following: int) -> int:
    return int(lineup.arcs[np.uint64(_family_at(lineup, slot)), np.uint64(_family_at(lineup, following))])


@inner
def _detour(lineup: Lineup, pin: int, slot: int, following: int) -> int:
    """What a pinned job adds between the jobs of these slots, leaving out its arcs to other pinned ones."""
    pins, detour = lineup.slots.pins, 0
    family = lineup.family[pins[pin, 0]]
    if pin == 0 or pins[pin - 1, 1] < pins[pin, 1]:
        detour += lineup.arcs[_family_at(lineup, slot), family] - _arc(lineup, slot, following)
    if pin + 1 == len(pins) or pins[pin, 1] < pins[pin + 1, 1]:
        detour += lineup.arcs[family, _family_at(lineup, following)]
    return detour
