"""Pinned positions and precedence: which orders are allowed, and why none is if they contradict each other.

Each job gets a window of positions, from the pins that it must follow or precede. An order then exists
exactly if no stretch of positions is the only room for more jobs than it holds (Hall's condition).
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from xlflow.shop.core.errors import InputError
from xlflow.shop.core.ticks import Ints
from xlflow.shop.core.wording import counted, listing, quoted

FREE = -1


class Contradiction(InputError):
    """Raised when no order keeps the pins of `pinned` and the precedences of `following`."""

    def __init__(self, message: str, pinned: Iterable[int] = (), following: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.pinned, self.following = sorted(set(pinned)), sorted(set(following))


@dataclass(frozen=True, eq=False)
class Constraints:
    """Pins and precedences that some order keeps. Jobs are indices, and positions count from 0."""

    #: Each job's position, or FREE.
    pins: Ints
    #: A row (earlier, later) for each precedence, as it was given.
    pairs: Ints
    #: No allowed order has the job outside these positions. Both rise along every precedence.
    earliest: Ints
    latest: Ints

    def allows(self, order: Sequence[int] | Ints) -> bool:
        unpinned, reversed_pairs = self._broken(order)
        return not len(unpinned) and not len(reversed_pairs)

    def breaches(self, order: Sequence[int], jobs: Sequence[str]) -> list[str]:
        """What this order does not keep, in words."""
        unpinned, reversed_pairs = self._broken(order)
        return [
            *(f"{quoted(jobs[job])} is pinned to position {self.pins[job] + 1}" for job in unpinned),
            *(f"{quoted(jobs[later])} must come after {quoted(jobs[job])}" for job, later in reversed_pairs),
        ]

    def nearest(self, order: Sequence[int] | Ints) -> tuple[int, ...]:
        """An allowed order: at each position, the first job of this one that leaves room for the rest."""
        if self.allows(order):
            return tuple(map(int, order))
        count, (earlier, later) = len(order), self.pairs.T
        rank, waiting = np.argsort(order), np.bincount(later, minlength=count)
        room = np.arange(1, count + 1) - np.bincount(self.latest, minlength=count).cumsum()
        chosen = []
        for position in range(count):
            full = position + int(np.argmin(room[position:]))  # the last position is always full
            is_ready = (waiting == 0) & (self.earliest <= position) & (self.latest <= full)
            chosen.append(job := int(np.where(is_ready, rank, count).argmin()))
            room[: self.latest[job]] -= 1
            waiting[[job, *later[earlier == job]]] -= 1
        return tuple(chosen)

    def _broken(self, order: Sequence[int] | Ints) -> tuple[Ints, Ints]:
        places = np.argsort(order)
        earlier, later = places[self.pairs.T]
        return np.flatnonzero((self.pins != FREE) & (self.pins != places)), self.pairs[earlier > later]


def constrain(
    jobs: Sequence[str], positions: Sequence[int | None], after: Sequence[Sequence[int]]
) -> Constraints | None:
    """The constraints, or None if every order is allowed. `positions` count from 1, or back from −1."""
    pins = _pins(jobs, positions)
    pairs = np.array([(job, later) for later, each in enumerate(after) for job in each], np.int64)
    if not len(pairs) and (pins == FREE).all():
        return None
    ranked, last = _ranked(jobs, after), len(jobs) - 1
    before: list[list[int]] = [[] for _ in jobs]
    for job, later in pairs:
        before[job].append(later)
    opening = _Limits(pins, ranked, after)
    closing = _Limits(np.where(pins == FREE, FREE, last - pins), ranked[::-1], before)
    constraints = Constraints(pins, pairs.reshape(-1, 2), opening.places, last - closing.places)
    for crowd in _overfull(constraints):
        raise _no_room(jobs, constraints, crowd, opening, closing)
    return constraints


def _pins(jobs: Sequence[str], positions: Sequence[int | None]) -> Ints:
    count, taken = len(jobs), dict[int, int]()
    pins = np.full(count, FREE, np.int64)
    for job, position in enumerate(positions):
        if position is None:
            continue
        if not 1 <= abs(position) <= count:
            raise Contradiction(
                f"{quoted(jobs[job])} is pinned to position {position}, but the plan has "
                f"{counted(count, 'job')}. Use 1 to {count}, or −1 for the last.",
                [job],
            )
        pins[job] = place = position - 1 if position > 0 else count + position
        if (rival := taken.setdefault(place, job)) != job:
            raise Contradiction(
                f"{quoted(jobs[rival])} and {quoted(jobs[job])} are both pinned to position {place + 1}. "
                "Move or clear one pin.",
                [rival, job],
            )
    return pins


def _ranked(jobs: Sequence[str], after: Sequence[Sequence[int]]) -> list[int]:
    """The jobs in topological order: each after its predecessors."""
    try:
        return list(TopologicalSorter(dict(enumerate(after))).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
    links = [f"{quoted(jobs[later])} after {quoted(jobs[job])}" for later, job in pairwise(cycle)]
    raise Contradiction(f"The precedences form a cycle: {listing(links)}. Remove one.", following=cycle)


class _Limits:
    """How near to one end of the order each job can be, given the pins between it and that end."""

    def __init__(self, pins: Ints, ranked: Sequence[int], nearer: Sequence[Sequence[int]]) -> None:
        self.places = np.maximum(pins, 0)
        #: The neighbour that sets a job's limit, if it is not its own pin.
        self._causes: dict[int, int] = {}
        for job in ranked:
            for other in nearer[job]:
                if self.places[other] >= self.places[job]:
                    self.places[job], self._causes[job] = self.places[other] + 1, other

    def chain(self, job: int) -> list[int]:
        """From the job to where its limit starts."""
        chain = [job]
        while chain[-1] in self._causes:
            chain.append(self._causes[chain[-1]])
        return chain


def _overfull(constraints: Constraints) -> Iterator[list[int]]:
    """Groups of jobs with fewer positions than members. A job with no position at all comes first."""
    earliest, latest, count = constraints.earliest, constraints.latest, len(constraints.pins)
    squeezed = np.flatnonzero(earliest > latest).tolist()
    yield from ([job] for job in sorted(squeezed, key=lambda job: constraints.pins[job] == FREE))
    for first in np.unique(earliest)[::-1]:
        is_inside = earliest >= first
        needed = np.bincount(latest[is_inside], minlength=count).cumsum()[first:]
        for last in first + np.flatnonzero(needed > np.arange(1, len(needed) + 1)):
            yield np.flatnonzero(is_inside & (latest <= last)).tolist()


def _no_room(
    jobs: Sequence[str],
    constraints: Constraints,
    crowd: list[int],
    opening: _Limits,
    closing: _Limits,
) -> Contradiction:
    chains = [chain for job in crowd for chain in (opening.chain(job), closing.chain(job)[::-1])]
    links = list(dict.fromkeys(link for chain in chains for link in pairwise(chain)))
    involved = sorted({job for chain in chains for job in chain})
    pinned = [job for job in involved if constraints.pins[job] != FREE]
    pins = [f"{quoted(jobs[job])} is pinned to position {constraints.pins[job] + 1}" for job in pinned]
    rules = [f"{quoted(jobs[later])} after {quoted(jobs[job])}" for later, job in links]
    return Contradiction(
        f"{listing(pins)}, which leaves no room to put {listing(rules)}. "
        "Move or clear a pin, or remove a precedence.",
        pinned,
        (later for later, _ in links),
    )
