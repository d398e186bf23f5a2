"""Insertion moves for plain makespan, with a lane for each job that is tried.

All places of one job cost O(nm) together, from the heads and tails of the order without it (Taillard 1990).
The lane that took out position r finds, at position q, the job from q if q < r and from q + 1 otherwise.
So the lanes share their loads and differ only by a select.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.greedy import REINSERT, move
from xlflow.methods.search.jit import Array, inner
from xlflow.methods.search.lanes import (
    LANES,
    Lanes,
    lane,
    lane_rows,
    load,
    maximum,
    spread,
    store,
    where,
)


class MakespanMoves(NamedTuple):
    batch: int
    effort: int
    times: Array  # [job, machine]
    # Buffers, with a last index for the lane
    sources: Array
    moved: Array  # [machine]: the times of the job taken out
    heads: Array  # [machine]
    tails: Array  # [position, machine]


def narrow_times(times: Array) -> Array:
    """The times in the narrowest type that holds any makespan, which puts the most lanes in a register."""
    # Each step of a critical path enters either a new job or a new machine.
    longest = times.max(axis=1).sum() + times.max(axis=0).sum()
    return times.astype(next(kind for kind in (np.int16, np.int32, np.int64) if longest < np.iinfo(kind).max))


def makespan_moves(times: Array) -> MakespanMoves:
    """`times` come from `narrow_times`."""
    (jobs, machines), kind = times.shape, times.dtype.type
    return MakespanMoves(
        LANES,
        (jobs + LANES // 2) * machines * times.itemsize,
        times,
        lane_rows((), np.int16),
        lane_rows((machines,), kind),
        lane_rows((machines,), kind),
        lane_rows((jobs, machines), kind),
    )


def _reinsert(moves: MakespanMoves, order: Array, length: int, picks: Array, cost: int) -> int:
    for index in range(len(picks)):
        moves.sources[index] = picks[index]
        for machine in range(moves.times.shape[1]):
            moves.moved[machine, index] = moves.times[order[picks[index]], machine]
    _fill_tails(moves, order, length)
    makespans, targets = _best_places(moves, order, length)

    best, chosen = lane(makespans, 0), 0
    for index in range(1, len(picks)):
        # A move that ties is better than none: it lets the search drift across a plateau.
        stays = lane(targets, chosen) == picks[chosen]
        if lane(makespans, index) < best + stays:
            best, chosen = lane(makespans, index), index
    move(order, picks[chosen], lane(targets, chosen))
    return int(best)


@inner
def _fill_tails(moves: MakespanMoves, order: Array, length: int) -> None:
    """tails[q, i] is the time from the start of position q on machine i to the end."""
    sources, machines = load(moves.sources), moves.times.shape[1]
    for machine in range(machines):
        store(moves.tails[length - 1, machine], 0)
    for position in range(length - 2, -1, -1):
        shifted = sources <= position
        here, following = moves.times[order[position]], moves.times[order[position + 1]]
        tail = spread(0, moves.times)
        for machine in range(machines - 1, -1, -1):
            time = where(shifted, following[machine], here[machine])
            tail = maximum(tail, load(moves.tails[position + 1, machine])) + time
            store(moves.tails[position, machine], tail)


@inner
def _best_places(moves: MakespanMoves, order: Array, length: int) -> tuple[Lanes, Lanes]:
    """For each lane, the least makespan and the place that gives it."""
    sources, machines = load(moves.sources), moves.times.shape[1]
    for machine in range(machines):
        store(moves.heads[machine], 0)
    best = spread(np.iinfo(moves.times.dtype).max, moves.times)
    best_slack = best
    targets = sources
    for position in range(length):
        shifted = sources <= position
        here, following = moves.times[order[position]], moves.times[order[min(position + 1, length - 1)]]
        head = finish = makespan = paths = spread(0, moves.times)
        for machine in range(machines):
            before = load(moves.heads[machine])
            finish = maximum(finish, before) + load(moves.moved[machine])
            path = finish + load(moves.tails[position, machine])
            makespan = maximum(makespan, path)
            paths = paths + path
            head = maximum(head, before) + where(shifted, following[machine], here[machine])
            store(moves.heads[machine], head)
        # Of places that tie, the one whose other paths fall furthest short leaves most room for later moves.
        slack = paths - makespan * machines
        better = (makespan < best) | ((makespan == best) & (slack < best_slack))
        best, best_slack = where(better, makespan, best), where(better, slack, best_slack)
        targets = where(better, position, targets)
    return best, targets


REINSERT.register(MakespanMoves, _reinsert)
