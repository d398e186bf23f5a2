"""Pins and precedence as a local search sees them: where a job may move.

A local search orders only the free jobs, those without a pin. A place among them is a slot. The pinned jobs
are merged in at their positions whenever an order is costed, so no move can unseat one. A precedence between
a free job and a pinned one becomes a window of slots.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from xlflow.methods.search.kernel.jit import Array, cache_padded_copy, copy, inner, kernel
from xlflow.shop.core.constraints import FREE, Constraints


class Slots(NamedTuple):
    """The constraints on the free jobs, by slot. It has buffers, so each thread needs its own."""

    free: int  # how many jobs
    linked: bool  # whether a precedence binds any of them
    pins: Array  # rows of (job, how many slots come before it), by position
    window: Array  # [job]: its earliest and latest slot
    tied_to_pins: Array  # the free jobs that must precede or follow a pinned one
    links: Array  # for each free job in turn, the free jobs that must precede it, then those that must follow
    starts: Array  # where each of those lists begins
    # Buffers
    slot_of: Array  # [job]
    merged: Array


def slots_of(constraints: Constraints | None, jobs: int) -> Slots:
    constraints = constraints or _no_constraints(jobs)
    is_free, pairs = constraints.pins == FREE, constraints.pairs
    pinned = np.argsort(constraints.pins)[is_free.sum() :]
    positions = np.setdiff1d(np.arange(jobs), constraints.pins)
    earlier, later = pairs[is_free[pairs].all(axis=1)].T
    lists = np.concatenate([2 * later, 2 * earlier + 1])
    tied = np.unique(pairs[~is_free[pairs].all(axis=1)])
    return Slots(
        free=len(positions),
        linked=bool(is_free[pairs].any()),
        pins=np.column_stack([pinned, positions.searchsorted(constraints.pins[pinned])]),
        window=np.column_stack(
            [positions.searchsorted(constraints.earliest), positions.searchsorted(constraints.latest + 1) - 1]
        ),
        tied_to_pins=tied[is_free[tied]],
        links=np.concatenate([earlier, later])[np.argsort(lists, kind="stable")],
        starts=np.append(0, np.bincount(lists, minlength=2 * jobs).cumsum()),
        slot_of=cache_padded_copy(np.zeros(jobs, np.int64)),
        merged=cache_padded_copy(np.zeros(jobs, np.int16)),
    )


def _no_constraints(jobs: int) -> Constraints:
    pairs = np.zeros((0, 2), np.int64)
    return Constraints(np.full(jobs, FREE), pairs, np.zeros(jobs, np.int64), np.full(jobs, jobs - 1))


def without_pins(slots: Slots, order: Iterable[int]) -> Array:
    jobs = np.fromiter(order, np.int16)
    return jobs[~np.isin(jobs, slots.pins[:, 0])] if len(slots.pins) else jobs


def with_pins(slots: Slots, order: Array) -> Array:
    """The whole order, from one of free jobs. If some of those are missing, later pins move up."""
    if not len(slots.pins):
        return order
    return np.insert(order, np.minimum(slots.pins[:, 1], len(order)), slots.pins[:, 0])


def free_positions(slots: Slots, length: int) -> Array:
    """The position of each of the first `length` slots."""
    numbers = np.arange(length)
    positions: Array = numbers + slots.pins[:, 1].searchsorted(numbers, side="right")
    return positions


def made_allowed(constraints: Constraints | None, order: Array) -> Array:
    """The nearest allowed order. Pins are placed first, since `constraints.nearest` is slow for many jobs."""
    if constraints is None:
        return order.astype(np.int16)
    slots = slots_of(constraints, len(order))
    return np.array(constraints.nearest(with_pins(slots, without_pins(slots, order))), np.int16)


@inner
def merge_pins(slots: Slots, order: Array, length: int) -> None:
    """Put `with_pins` of `order[:length]` at the front of `slots.merged`."""
    slot = 0
    for pin in range(len(slots.pins) + 1):
        until = min(slots.pins[pin, 1], length) if pin < len(slots.pins) else length
        copy(order[slot:until], slots.merged[slot + pin :])
        slot = until
        if pin < len(slots.pins):
            slots.merged[slot + pin] = slots.pins[pin, 0]


@inner
def position_of(slots: Slots, slot: int) -> int:
    """The position of a slot in the whole order."""
    pins = 0
    while pins < len(slots.pins) and slots.pins[pins, 1] <= slot:
        pins += 1
    return slot + pins


@inner
def note_slots(slots: Slots, order: Array) -> None:
    """Records each job's slot, for `span` and `is_in_place`."""
    if slots.linked:
        for slot in range(len(order)):
            slots.slot_of[order[slot]] = slot


@inner
def span(slots: Slots, job: int, length: int) -> tuple[int, int]:
    """The first and last slot that `job` may move to, if only the first `length` free jobs are in place.

    Jobs that are missing may yet push others into their windows. A job with nowhere to go must stay.
    """
    source, missing = slots.slot_of[job], slots.free - length
    first, last = max(0, slots.window[job, 0] - missing), min(length - 1, slots.window[job, 1])
    for link in range(slots.starts[2 * job], slots.starts[2 * job + 2]):
        slot = slots.slot_of[slots.links[link]]
        if slot < length:
            if link < slots.starts[2 * job + 1]:
                first = max(first, slot + (slot < source))
            else:
                last = min(last, slot - (slot > source))
    for other in slots.tied_to_pins:
        slot = slots.slot_of[other]
        if slot < length and other != job:
            rank = slot - (slot > source)
            if rank >= slots.window[other, 1]:
                first = max(first, rank + 1)
            if rank < slots.window[other, 0] - missing:
                last = min(last, rank)
    return (first, last) if first <= last else (source, source)


@inner
def is_in_place(slots: Slots, job: int) -> bool:
    """Whether the job is in its window, after its predecessors and before its successors."""
    slot = slots.slot_of[job]
    for link in range(slots.starts[2 * job], slots.starts[2 * job + 2]):
        if (slots.slot_of[slots.links[link]] < slot) != (link < slots.starts[2 * job + 1]):
            return False
    return bool(slots.window[job, 0] <= slot <= slots.window[job, 1])


@kernel
def is_allowed(slots: Slots, order: Array) -> bool:
    """Whether an order of all the free jobs keeps every precedence."""
    note_slots(slots, order)
    broken = 0
    for job in order:
        broken += slots.linked and not is_in_place(slots, job)
    return broken == 0
