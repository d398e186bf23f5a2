"""A lower bound on a path through the jobs, whose arcs depend only on their families.

Each job is first charged the cheapest arc into it. What the arcs cost beyond that is at least the shortest
path that meets every family with a free job, and the pinned jobs' families in their order. That is a table
over sets of families (Held and Karp 1962). If there are too many, it has those that are dearest to enter.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.constraints.eligible_jobs import eligibility_of
from xlflow.methods.search.constraints.free_jobs import Slots, slots_of, without_pins
from xlflow.methods.search.kernel.evaluate import Shop
from xlflow.methods.search.kernel.jit import Array, inner, kernel
from xlflow.methods.search.kernel.simd import lowest_bit
from xlflow.shop.core.constraints import Constraints
from xlflow.shop.core.ticks import LATEST_TICK

#: Longer than any path, with room to add a few.
NO_WAY = 8 * LATEST_TICK
#: Beyond this, finding the shortest ways between families takes too long.
MOST_FAMILIES = 100
#: The most steps of work for the tables of one problem, which also keeps them under 100 MB.
EFFORT = 80_000_000
#: How many of the busiest machines bound the makespan.
BUSIEST = 10


class Changeovers(NamedTuple):
    """The tables of the changeover bound.

    Families are kinds, and the last stands for the start as well as the end.
    """

    arcs: Array
    least: Array  # [family]: the cheapest arc into it
    beyond: Array  # [family, next family]: what the arc costs beyond that
    entry: Array  # [family]: the least of those from another family
    shortest: Array  # [family, family]: the cheapest way, beyond `least`
    bit: Array  # [family]: in a set, or 0
    members: Array  # [bit number]: its family
    stops: Array  # the families of the pinned jobs in the table, and then the end
    has_room: Array  # [stop]: whether a free job can come just before it
    rest: Array  # [stops passed, set still to meet, present family]


def changeovers(shop: Shop, slots: Slots, arcs: Array, effort: int) -> Changeovers:
    """The tables for these arcs, within `effort`. `rest` is empty until `least_length` fills it."""
    end = len(arcs) - 1
    is_alone = np.bincount(shop.kind) == 1
    possible = np.where(np.diag(is_alone), NO_WAY, arcs)
    least = possible.min(axis=0)
    beyond = possible - least
    entry = np.where(np.eye(end + 1, dtype=bool), NO_WAY, beyond).min(axis=0)
    # Of a great many pins, only the first few are stops. The others may then be anywhere after them.
    pins = slots.pins[: effort // (end + 1) ** 2 // 2**8]
    has_room = np.diff([0, *pins[:, 1], slots.free + len(slots.pins) - len(pins)]) > 0
    families = np.unique(shop.kind[without_pins(slots, range(shop.jobs))])
    size = max(n for n in range(len(families) + 1) if not n or len(has_room) * (end + 1) * n << n <= effort)
    members = families[np.argsort(-entry[families], kind="stable")[:size]]
    bit = np.zeros(end + 1, np.int64)
    bit[members] = 1 << np.arange(size)
    rest = np.empty((len(has_room), 1 << size, end + 1), np.int64)
    stops = np.append(shop.kind[pins[:, 0]], end)
    return Changeovers(
        arcs, least, beyond, entry, _shortest_ways(beyond), bit, members, stops, has_room, rest
    )


def _shortest_ways(arcs: Array) -> Array:
    """Shortest paths by Floyd and Warshall. None leads through the start or the end."""
    ways = arcs.copy()
    if len(ways) > MOST_FAMILIES:
        return np.zeros_like(ways)
    np.fill_diagonal(ways[:-1, :-1], 0)
    for middle in range(len(ways) - 1):
        np.minimum(ways, ways[:, middle, None] + ways[middle], out=ways)
    return ways


def least_length(shop: Shop, table: Changeovers) -> int:
    """Fills the table, and returns a lower bound on the path of any allowed order."""
    _fill(table)
    path = table.rest[0, -1, -1]
    return int(table.least[shop.kind].sum() + max(path, table.entry.sum()))


def least_makespan(shop: Shop, constraints: Constraints | None) -> int:
    """A lower bound on the makespan, from the changeovers of the busiest machines.

    Each machine must wait for its first job, do all its work and changeovers, and let the last job out.
    """
    slots, window = slots_of(constraints, shop.jobs), eligibility_of(constraints, shop.jobs).window
    firsts, lasts = np.flatnonzero(window[:, 0] == 0), np.flatnonzero(window[:, 1] == shop.jobs - 1)
    starts = _starts_if_first(shop, firsts)
    tails = shop.work[lasts, None] - shop.times[lasts].cumsum(axis=1)
    loads, bound = shop.times.sum(axis=0), 0
    busiest = np.argsort(-(loads + starts.min(axis=0) + tails.min(axis=0)))[:BUSIEST]
    for machine in busiest:
        arcs = np.pad(shop.setups[:, :, machine], ((0, 0), (0, 1)))
        arcs[-1] = _least_by_family(shop, firsts, starts[:, machine])
        arcs[:, -1] = _least_by_family(shop, lasts, tails[:, machine])
        table = changeovers(shop, slots, arcs, EFFORT // len(busiest))
        bound = max(bound, int(loads[machine]) + least_length(shop, table))
    return bound


def _starts_if_first(shop: Shop, jobs: Array) -> Array:
    """[job, machine]: its start if it goes first on a buffered line. No other flow is earlier."""
    starts, arrivals = shop.available + shop.setups[-1, shop.kind[jobs]], shop.release[jobs]
    for machine in range(shop.machines):
        starts[:, machine] = np.maximum(starts[:, machine], arrivals)
        arrivals = starts[:, machine] + shop.times[jobs, machine]
    result: Array = starts
    return result


def _least_by_family(shop: Shop, jobs: Array, times: Array) -> Array:
    least = np.full(len(shop.setups), NO_WAY)
    np.minimum.at(least, shop.kind[jobs], times)
    return least


@kernel
def _fill(table: Changeovers) -> None:
    stops, sets, families = table.rest.shape
    for passed in range(stops - 1, -1, -1):
        stop, ways = table.stops[passed], table.shortest if table.has_room[passed] else table.beyond
        for unmet in range(sets):
            rest = table.rest[passed, unmet]
            if passed + 1 < stops:
                onward = table.rest[passed + 1, unmet & ~table.bit[stop], stop]
            else:
                onward = NO_WAY if unmet else 0
            for family in range(families):
                rest[family] = min(ways[family, stop] + onward, NO_WAY)
            if table.has_room[passed]:
                _try_members(table, passed, unmet)


@inner
def _try_members(table: Changeovers, passed: int, unmet: int) -> None:
    rest, untried = table.rest[passed, unmet], unmet
    while untried:
        member = table.members[lowest_bit(untried)]
        untried &= untried - 1
        onward = table.rest[passed, unmet ^ table.bit[member], member]
        for family in range(len(rest)):
            rest[family] = min(rest[family], table.shortest[family, member] + onward)
