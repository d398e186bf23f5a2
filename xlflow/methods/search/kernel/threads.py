"""The threads of a run, shared between one tree search and the local searches.

The tree search leads. It says what share of the threads it wants, and as many walkers rest while it deals
out its work. With one thread, it takes turns with a walker unless it wants everything.
"""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from xlflow.methods.core.run import Engine, Run

T = TypeVar("T")

HALF, ALL = 0.5, 1.0
#: Beyond this, dealing out work in Python takes longer than doing it. Further threads keep walking.
MOST_HANDS = 8
_NAP = 0.005


class Crew:
    def __init__(self, run: Run) -> None:
        self.run = run
        #: The share of the threads that the tree search wants.
        self.share = HALF
        self.most_hands = min(run.limits.threads, MOST_HANDS)
        self._helpers = ThreadPoolExecutor(self.most_hands, thread_name_prefix="xlflow-hand")

    @property
    def power(self) -> float:
        """How many threads' worth of time the tree search gets."""
        return min(self.share * self.run.limits.threads, self.hands)

    @property
    def hands(self) -> int:
        """How many threads the tree search may use at once."""
        return max(1, min(int(self.share * self.run.limits.threads), self.most_hands))

    def each(self, work: Callable[[int], T], hands: int) -> list[T]:
        """`work(hand)` for that many hands, side by side."""
        others = [self._helpers.submit(work, hand) for hand in range(1, hands)]
        return [work(0), *(other.result() for other in others)]

    def drive(self, lead: Engine, walks: Sequence[Engine]) -> None:
        """There is a walk for each thread."""
        resting = (self._walk_when_free(walks[number], number) for number in range(1, len(walks)))
        with self._helpers:
            self.run.drive([self._lead_then_walk(lead, walks[0]), *resting])

    def _lead_then_walk(self, lead: Engine, walk: Engine) -> Engine:
        while True:
            if self.power < 1:
                yield next(walk)
            try:
                yield next(lead)
            except StopIteration:
                break
        self.share = 0
        yield from walk

    def _walk_when_free(self, walk: Engine, number: int) -> Engine:
        while not self.run.finished:
            if number < self.hands:
                time.sleep(_NAP)
            else:
                yield next(walk)
