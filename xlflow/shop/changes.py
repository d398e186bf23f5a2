"""What a new order changes in the one before it."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlflow.shop.core.wording import listing


class Move(NamedTuple):
    """A job's old and new position, each counted from 1."""

    job: str
    was: int
    now: int

    def in_words(self) -> str:
        if self.was == self.now:
            return f"{self.job} past others but still at {self.now}"
        return f"{self.job} from {self.was} to {self.now}"


@dataclass(frozen=True)
class Changes:
    """The jobs that were moved, added and removed between two orders."""

    #: The fewest jobs that must be picked up to turn one order into the other. The rest only close ranks.
    moved: list[Move]
    added: list[str]
    #: Deleted, or done.
    removed: list[str]

    @classmethod
    def between(cls, previous: Sequence[str], sequence: Sequence[str]) -> "Changes":
        was = {job: place for place, job in enumerate(previous, 1)}
        now = {job: place for place, job in enumerate(sequence, 1)}
        still = _longest_rise([was[job] for job in sequence if job in was])
        return cls(
            [Move(job, was[job], now[job]) for job in sequence if job in was and was[job] not in still],
            [job for job in sequence if job not in was],
            [job for job in previous if job not in now],
        )

    def in_words(self, most: int = 8) -> str:
        parts = {
            "Moved": [move.in_words() for move in self.moved],
            "Added": self.added,
            "Gone": self.removed,
        }
        said = [f"{label}: {listing(items, most)}." for label, items in parts.items() if items]
        return " ".join(said if self.moved else ["No job moved.", *said])

    def to_dict(self) -> dict[str, object]:
        return {**vars(self), "moved": [move._asdict() for move in self.moved]}


def _longest_rise(numbers: Sequence[int]) -> set[int]:
    """A longest increasing subsequence of different numbers above 0, by patience sorting."""
    tops: list[int] = []
    below = {}
    for number in numbers:
        pile = bisect_left(tops, number)
        below[number] = tops[pile - 1] if pile else 0
        tops[pile : pile + 1] = [number]
    rise, number = set(), tops[-1] if tops else 0
    while number:
        rise.add(number)
        number = below[number]
    return rise
