"""Problem → Result. One table registers every method."""

import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from xlflow.methods.core.method import Method
from xlflow.methods.core.run import Limits, Progress, Run, all_cores
from xlflow.methods.table import find_method
from xlflow.methods.warm_start import Earlier, find_earlier, start_from, stay_close
from xlflow.shop.objectives import Objective, chosen_objective
from xlflow.shop.problem import Problem
from xlflow.shop.result import Result
from xlflow.shop.schedule import Schedule

#: The most time that a local search spends on breaking ties, and the share of the limit that is kept for it.
TIE_SECONDS, TIE_SHARE = 0.15, 0.02
#: Likewise for undoing the needless moves in a flexible shop's plan.
RESTORE_SECONDS, RESTORE_SHARE = 1.5, 0.15


def solve(
    problem: Problem,
    objective: str | None = None,
    *,
    method: str | None = None,
    sequence: Iterable[object] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> Result:
    """The best order that the method finds, as soon as it is proved best or a limit is reached.

    Ctrl-C ends the search early, and so does setting `stop`. Both return the best order so far.
    A problem read from a solved workbook has its objective, method, order and time limit as defaults.

    Args:
        problem: From `read` or `Problem`.
        objective: What to minimise; by default makespan.
        method: By default "auto", which takes every problem. On a line it breaks ties by tardiness, then
            makespan, then flow time, unless it starts from an earlier order.
        sequence: The order to start from; by default the listed one. Any method but a hand rule leaves it
            alone unless it finds a better one, and then undoes the moves that gain nothing.
        time_limit: In seconds; by default 10 (60 for "enumerate"), or none if `iterations` is given.
        iterations: A limit on the work done. With a seed and one thread, the run then repeats exactly.
        threads: By default, one for each core.
        seed: For the random choices of a search.
        progress: Called now and then with a `Progress`, in the caller's thread.
        stop: Set it, from any thread, to end the search.
        options: Those of the method.

    Returns:
        A `Result`, whose status is "optimal" only if that is proved.

    Raises:
        InputError: If an argument is bad, or the method does not support the problem or the objective.

    Example:
        >>> problem = xlflow.Problem([[5, 2], [1, 6], [4, 4]], jobs=["A", "B", "C"])
        >>> result = xlflow.solve(problem, method="johnson")
        >>> result.sequence, result.value, result.status
        (['B', 'C', 'A'], 13, 'optimal')
    """
    goal = chosen_objective(problem, objective)
    remembered = problem.origin.settings
    chosen = find_method(method or remembered.method or "auto", problem, goal, options)
    seconds = time_limit
    if time_limit is None and iterations is None:
        time_limit, seconds = remembered.time_limit, remembered.time_limit or chosen.seconds
    limits = Limits(seconds, iterations, all_cores() if threads is None else threads, seed)
    earlier = find_earlier(problem, sequence)
    result = run_method(chosen, problem, goal, limits, options, earlier, progress, stop)
    return replace(result, time_limit=time_limit)


def run_method(
    method: Method,
    problem: Problem,
    objective: Objective,
    limits: Limits,
    options: Mapping[str, Any],
    earlier: Earlier | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Runs a method that takes this problem, from the earlier order or plan if there is one."""
    search = partial(method.load(), **options)
    run = Run(problem, objective, limits, progress, stop)
    if method.breaks_ties and not (earlier and earlier.is_chosen):
        with run.holding_back(min(TIE_SECONDS, TIE_SHARE * (limits.seconds or 0))):
            search(run)
        with run.clock_stopped():
            from xlflow.methods.search.ties import break_ties
        break_ties(run, TIE_SECONDS)
    elif earlier and not method.is_hand_rule:
        start_from(run, earlier.jobs, earlier.steps)
        with run.holding_back(
            min(RESTORE_SECONDS, RESTORE_SHARE * (limits.seconds or 0)) if earlier.steps else 0
        ):
            search(run)
        stay_close(run, earlier.steps)
    else:
        search(run)
    return Result(
        Schedule.of(problem, run.order),
        objective.name,
        method.name,
        run.lower_bound,
        run.seconds,
        details=run.details,
        notes=run.notes,
        previous=earlier.jobs if earlier else None,
        previous_plan=earlier.steps if earlier else None,
    )
