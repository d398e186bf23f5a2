"""The limits of one analysis, and the ways to spend them.

The kernels are imported only when they run, so that showing a result does not load the compiler.
"""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from math import ceil

from xlflow.methods import solve
from xlflow.methods.core.method import DEFAULT_SECONDS
from xlflow.methods.core.run import Limits, Progress, Run, all_cores, require_hooks
from xlflow.methods.search.constraints.bitmasks import count_orders
from xlflow.methods.search.scan.batch import Aiming, Visit, effort_per_order
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem
from xlflow.shop.result import Result

#: Beyond this, an analysis samples or searches.
MOST_JOBS_TO_SCAN = 11
PATIENCE_SECONDS = 120


class Budget:
    """The limits that the solves and scans of one analysis share."""

    def __init__(
        self,
        problem: Problem,
        time_limit: float | None,
        iterations: int | None,
        threads: int | None,
        seed: int,
        progress: Callable[[Progress], None] | None,
        stop: threading.Event | None,
    ) -> None:
        require_hooks(progress, stop)
        self.problem, self.progress = problem, progress
        self.limits = Limits(time_limit, iterations, all_cores() if threads is None else threads, seed)
        #: Shared by all the runs. Ctrl-C in any of them sets it.
        self.stop = stop or threading.Event()
        #: Spent so far, without compiling.
        self.seconds: float = 0

    def share(self, part: float) -> Limits:
        """That part of the limits for a search, which unlike a scan has no end of its own."""
        seconds, iterations = self.limits.seconds, self.limits.iterations
        if seconds is None and iterations is None:
            seconds = DEFAULT_SECONDS
        return replace(
            self.limits, seconds=seconds and seconds * part, iterations=iterations and ceil(iterations * part)
        )

    def rest(self, part: float) -> Limits:
        """The last part of the limits, and any time that the earlier parts did not need."""
        limits, whole = self.share(part), self.share(1).seconds
        if limits.seconds is None or whole is None:
            return limits
        return replace(limits, seconds=max(limits.seconds, whole - self.seconds))

    def can_enumerate(self, measures: int = 1, patience: float = PATIENCE_SECONDS) -> bool:
        """Whether a scan of all orders is expected to end within the time limit, or else `patience`."""
        if len(self.problem.jobs) > MOST_JOBS_TO_SCAN:
            return False
        nanoseconds = count_orders(self.problem) * measures * effort_per_order(self.problem)
        return nanoseconds * 1e-9 / self.limits.threads <= (self.limits.seconds or patience)

    def solve(
        self, objective: Objective, method: str, limits: Limits, start: Sequence[str] | None = None
    ) -> Result:
        result = solve(
            self.problem,
            objective.name,
            method=method,
            sequence=start,
            time_limit=limits.seconds,
            iterations=limits.iterations,
            threads=limits.threads,
            seed=limits.seed,
            progress=self.progress,
            stop=self.stop,
        )
        self.seconds += result.seconds
        return result

    def scan_all(self, objectives: Sequence[Objective], visit: Visit) -> bool:
        """Whether every allowed order was visited."""
        from xlflow.methods.search.scan.orders import scan_all

        run = self._run(objectives[0], replace(self.limits, iterations=None))
        visited = scan_all(run, objectives, visit)
        self.seconds += run.seconds
        return visited == count_orders(self.problem)

    def scan_sample(self, objective: Objective, count: int, visit: Visit) -> None:
        """Visits some orders even if the analysis has been stopped, so that there is something to show."""
        from xlflow.methods.search.scan.orders import scan_sample

        run = self._run(objective, replace(self.limits, iterations=None))
        if not scan_sample(run, count, visit):
            scan_sample(Run(self.problem, objective, Limits(None, 10, 1, self.limits.seed)), count, visit)
        self.seconds += run.seconds

    def explore(self, objectives: Sequence[Objective], aiming: Aiming, visit: Visit, limits: Limits) -> None:
        from xlflow.methods.search.scan.exploration import explore

        run = self._run(objectives[0], limits)
        explore(run, objectives, aiming, visit)
        self.seconds += run.seconds

    def _run(self, objective: Objective, limits: Limits) -> Run:
        return Run(self.problem, objective, limits, progress=self.progress, stop=self.stop)
