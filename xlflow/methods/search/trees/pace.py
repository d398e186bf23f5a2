"""How much work a tree search has done, and how much more it can expect to do before the run ends."""

import math

from xlflow.methods.core.run import Engine
from xlflow.methods.search.kernel.jit import ITERATION
from xlflow.methods.search.kernel.threads import ThreadPool

#: The end of a run is left to the local searches, to polish what the last pass found.
_RESERVE = 0.02
_ENOUGH_TO_JUDGE = 50 * ITERATION


class Pace:
    """Measures a tree search's rate of work, to predict what it can do in the time left."""

    def __init__(self, pool: ThreadPool) -> None:
        self.pool = pool
        self.done = 0
        self._share_at_start = pool.run.share_left
        self._done_per_thread = 0.0
        self._unreported = 0

    def spend(self, effort: int) -> Engine:
        """Counts work done, and yields once for each iteration's worth."""
        self.done += effort
        self._done_per_thread += effort / self.pool.capacity
        self._unreported += effort
        if self._unreported >= ITERATION:
            self._unreported = 0
            yield

    def effort_left(self, threads: float | None = None) -> float:
        """What this many threads would do in the rest of the run; by default, those in use now."""
        left = self.pool.run.share_left
        spent = self._share_at_start - left
        if spent <= 0 or (spent < 0.01 and self.done < _ENOUGH_TO_JUDGE):
            return math.inf
        return (threads or self.pool.capacity) * self._done_per_thread * (left - _RESERVE) / spent
