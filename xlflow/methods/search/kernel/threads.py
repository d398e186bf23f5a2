"""The threads of a run, shared between one exact search and the local searches.

The exact search says what share of the threads it wants, and as many local searches pause while it uses them.
With one thread, it takes turns with a local search unless it wants everything.
"""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from xlflow.methods.core.run import Engine, Run

T = TypeVar("T")

HALF, ALL = 0.5, 1.0
#: Beyond this, dealing out work in Python takes longer than doing it. Further threads stay on local search.
MOST_THREADS = 8
_POLL_SECONDS = 0.005


class ThreadPool:
    """Divides a run's threads between the exact search and the local searches."""

    def __init__(self, run: Run) -> None:
        self.run = run
        #: The share of the threads that the exact search wants.
        self.share = HALF
        self.most_threads = min(run.limits.threads, MOST_THREADS)
        self._executor = ThreadPoolExecutor(self.most_threads, thread_name_prefix="xlflow-search")

    @property
    def capacity(self) -> float:
        """How many threads' worth of time the exact search gets."""
        return min(self.share * self.run.limits.threads, self.threads)

    @property
    def threads(self) -> int:
        """How many threads the exact search may use at once."""
        return max(1, min(int(self.share * self.run.limits.threads), self.most_threads))

    def each(self, work: Callable[[int], T], threads: int) -> list[T]:
        """Runs `work(thread)` on `threads` threads, and returns the results."""
        others = [self._executor.submit(work, thread) for thread in range(1, threads)]
        return [work(0), *(other.result() for other in others)]

    def drive(self, exact: Engine, local_searches: Sequence[Engine]) -> None:
        """Runs the exact search, and a local search for each thread, until the run ends."""
        others = (
            self._local_when_free(local_searches[thread], thread) for thread in range(1, len(local_searches))
        )
        with self._executor:
            self.run.drive([self._exact_then_local(exact, local_searches[0]), *others])

    def _exact_then_local(self, exact: Engine, local: Engine) -> Engine:
        while True:
            if self.capacity < 1:
                yield next(local)
            try:
                yield next(exact)
            except StopIteration:
                break
        self.share = 0
        yield from local

    def _local_when_free(self, local: Engine, thread: int) -> Engine:
        while not self.run.finished:
            if thread < self.threads:
                time.sleep(_POLL_SECONDS)
            else:
                yield next(local)
