"""One solve in progress: its limits, its incumbent, its lower bound, and its threads.

Every method stops and reports in the same way, because each does so through a `Run`.
"""

import math
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, replace
from numbers import Integral, Real

from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.core.ticks import LARGEST_COST
from xlflow.shop.flexible.dispatching import listed_plan
from xlflow.shop.flexible.plans import nearest_plan
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem
from xlflow.shop.result import gap_between

#: An engine does one iteration, a few milliseconds of work, each time it is advanced.
Engine = Iterator[None]

REPORT_EVERY = 0.05
MOST_THREADS = 256


@dataclass(frozen=True)
class Progress:
    """What `solve` tells its `progress` callback, about twenty times a second.

    Attributes:
        value: That of the best order so far, or None before there is one.
        bound, gap: The lower bound so far, and its relative distance from the value; or None.
        seconds: How long the search has run.
        compiling: The search is being compiled. That happens once, outside the time limit.
        share: How much of the limit is used up, from 0 to 1.

    Example:
        >>> problem = xlflow.Problem([[5, 2], [1, 6], [4, 4]], jobs=["A", "B", "C"])
        >>> reports = []
        >>> result = xlflow.solve(problem, method="neh", progress=reports.append)
        >>> reports[-1].value
        13
    """

    value: float | None
    bound: float | None
    seconds: float
    compiling: bool = False
    share: float = 0

    @property
    def gap(self) -> float | None:
        return None if self.value is None or self.bound is None else gap_between(self.value, self.bound)


@dataclass(frozen=True)
class Limits:
    """How long a run may take, on how many threads, and from which seed. Checked when made."""

    seconds: float | None
    iterations: int | None
    threads: int
    seed: int

    def __post_init__(self) -> None:
        seconds = self.seconds
        if seconds is not None and not (isinstance(seconds, Real) and 0 < seconds < math.inf):
            raise InputError(f"The time limit is {seconds!r}, but it must be a number of seconds above 0.")
        if self.iterations is not None:
            require_whole("iteration limit", self.iterations, 1, 10**18)
        require_whole("number of threads", self.threads, 1, MOST_THREADS)
        require_whole("seed", self.seed, 0, 10**18)


def require_whole(what: str, number: object, least: int, most: int) -> None:
    if not (isinstance(number, Integral) and least <= int(number) <= most):
        raise InputError(f"The {what} is {number!r}, but it must be a whole number from {least} to {most:,}.")


def require_hooks(progress: object, stop: object) -> None:
    """Refuses a progress callback that cannot be called, and a stop that is no event."""
    if progress is not None and not callable(progress):
        raise InputError(f"Give {Option('progress')} a function that takes a Progress, not {progress!r}.")
    if stop is not None and not hasattr(stop, "is_set"):
        raise InputError(f"Give {Option('stop')} a threading.Event, not {stop!r}.")


def all_cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return min(len(allowed(0)) if allowed else os.cpu_count() or 1, MOST_THREADS)


class Run:
    """The state of one solve, shared by all its threads. Costs and bounds are in ticks.

    In the flexible flow, each order here is a plan: an order of the operations, each with its machine.
    """

    def __init__(
        self,
        problem: Problem,
        objective: Objective,
        limits: Limits,
        progress: Callable[[Progress], None] | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        require_hooks(progress, stop)
        self.problem = problem
        self.objective = objective
        self.limits = limits
        listed = tuple(range(len(problem.jobs)))
        self.start_from(listed_plan(problem.ticks, listed) if problem.ticks.routes else listed)
        self.cost = LARGEST_COST
        self.lower_bound: int | None = None
        self.iterations = 0
        #: The method's own figures, such as a count of nodes, as plain JSON values.
        self.details: dict[str, object] = {}
        #: Warnings for the person, as sentences.
        self.notes: list[str] = []
        self._progress = progress
        self._stop = stop or threading.Event()
        self._halted = False
        self._lock = threading.Lock()
        self._started = time.perf_counter()

    def start_from(self, order: tuple[int, ...]) -> None:
        constraints, routes = self.problem.constraints, self.problem.ticks.routes
        if routes:
            order = nearest_plan(routes, order)
        elif constraints:
            order = constraints.nearest(order)
        #: The order to beat: the one on the person's sheet or else the listed one, made allowed.
        self.start = self.order = order

    def offer(self, order: Iterable[int], cost: int) -> None:
        """Keep this allowed order if it is the best so far."""
        with self._lock:
            if cost < self.cost:
                self.order, self.cost = tuple(map(int, order)), int(cost)

    def evaluate_and_offer(self, order: Sequence[int]) -> None:
        """Offer an allowed order at the evaluator's cost."""
        self.offer(order, self.objective.cost_of(self.problem, order))

    def incumbent(self) -> tuple[tuple[int, ...], int]:
        """The best order so far, and its cost."""
        with self._lock:
            return self.order, self.cost

    def raise_lower_bound(self, bound: int) -> None:
        """Record that no order costs less than `bound`."""
        with self._lock:
            self.lower_bound = int(bound if self.lower_bound is None else max(bound, self.lower_bound))

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def share_left(self) -> float:
        """How much of the run is still to come. It ignores the clock if it can, so that a run repeats."""
        if self.limits.iterations is not None:
            return 1 - self.iterations / self.limits.iterations
        return 1 - self.seconds / (self.limits.seconds or math.inf)

    @property
    def finished(self) -> bool:
        proved = self.lower_bound is not None and self.lower_bound >= self.cost
        out_of_time = self.seconds >= (self.limits.seconds or math.inf)
        return proved or out_of_time or self.share_left <= 0 or self._halted or self.is_stopped

    @property
    def is_stopped(self) -> bool:
        """Whether the person has asked for the end."""
        return self._stop.is_set()

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Lets Ctrl-C end the work inside, and stop the run."""
        try:
            yield
        except KeyboardInterrupt:
            self._stop.set()  # so that a series of runs that share it ends too

    @contextmanager
    def holding_back(self, seconds: float) -> Iterator[None]:
        """Keeps so much of the time limit for what comes afterwards."""
        limits = self.limits
        self.limits = replace(limits, seconds=limits.seconds and limits.seconds - seconds)
        yield
        self.limits = limits

    @contextmanager
    def clock_stopped(self) -> Iterator[None]:
        stopped = time.perf_counter()
        yield
        self._started += time.perf_counter() - stopped

    def report(self, *, compiling: bool = False) -> None:
        if self._progress is not None:
            value = None if self.cost == LARGEST_COST else self.objective.value(self.problem, self.cost)
            bound = None if self.lower_bound is None else self.objective.value(self.problem, self.lower_bound)
            share = min(1, max(1 - self.share_left, self.seconds / (self.limits.seconds or math.inf)))
            self._progress(
                Progress(value, bound, 0, compiling)
                if compiling
                else Progress(value, bound, self.seconds, share=share)
            )

    def drive(self, engines: Sequence[Engine]) -> None:
        """Advance each engine in a thread of its own, until they end, the run does, or Ctrl-C is pressed."""
        with ThreadPoolExecutor(len(engines), thread_name_prefix="xlflow") as pool, self.interruptible():
            try:
                running = {pool.submit(self._advance, engine) for engine in engines}
                while running:
                    done, running = wait(running, REPORT_EVERY, FIRST_EXCEPTION)
                    for future in done:
                        future.result()
                    self.report()
            finally:
                self._halted = True

    def _advance(self, engine: Engine) -> None:
        if self.finished:
            return
        for _ in engine:
            with self._lock:
                self.iterations += 1
            if self.finished:
                return
