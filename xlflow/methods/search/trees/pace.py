"""How much work a tree search has done, and how much more it can expect to do before the run ends."""

import math

from xlflow.methods.core.run import Engine
from xlflow.methods.search.kernel.jit import ITERATION
from xlflow.methods.search.kernel.threads import Crew

#: The end of a run is left to the walkers, to polish what the last pass found.
_RESERVE = 0.02
_ENOUGH_TO_JUDGE = 50 * ITERATION


class Pace:
    def __init__(self, crew: Crew) -> None:
        self.crew = crew
        self.done = 0
        self._share_at_start = crew.run.share_left
        self._done_per_thread = 0.0
        self._unreported = 0

    def spend(self, effort: int) -> Engine:
        """Yields once for each iteration's worth."""
        self.done += effort
        self._done_per_thread += effort / self.crew.power
        self._unreported += effort
        if self._unreported >= ITERATION:
            self._unreported = 0
            yield

    def effort_left(self, threads: float | None = None) -> float:
        """What this many threads would do in the rest of the run; by default, those in use now."""
        left = self.crew.run.share_left
        spent = self._share_at_start - left
        if spent <= 0 or (spent < 0.01 and self.done < _ENOUGH_TO_JUDGE):
            return math.inf
        return (threads or self.crew.power) * self._done_per_thread * (left - _RESERVE) / spent
