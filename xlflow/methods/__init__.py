"""Problem → Result. One table registers every method."""

import threading
from collections.abc import Callable, Iterable
from typing import Any

from xlflow.methods.core.run import Limits, Progress, Run, all_cores
from xlflow.methods.table import find_method
from xlflow.methods.warm_start import earlier_order, start_from, stay_close
from xlflow.shop.objectives import chosen_objective
from xlflow.shop.problem import Problem
from xlflow.shop.result import Result
from xlflow.shop.schedule import Schedule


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
        method: By default "auto", which takes every problem.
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
    earlier = earlier_order(problem, sequence)
    search = chosen.load()
    run = Run(problem, goal, limits, progress, stop)
    if earlier is None or chosen.is_hand_rule:
        search(run, **options)
    else:
        start_from(run, earlier)
        search(run, **options)
        stay_close(run)
    schedule = Schedule.of(problem, run.order)
    return Result(
        schedule,
        goal.name,
        chosen.name,
        run.lower_bound,
        run.seconds,
        time_limit,
        run.details,
        run.notes,
        earlier,
    )
