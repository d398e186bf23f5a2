"""Having an answer whenever a run ends: a warm start, and work that cannot be interrupted set aside."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.rules import dispatching, neh
from xlflow.methods.rules.move_costs import MoveCosts, move_costs_for

T = TypeVar("T")

_LOOK_EVERY = 0.02
#: How long a finished run still waits for the work to notice.
_PATIENCE = 0.15


def warm_start_and_drive(run: Run, search: Engine) -> None:
    """Take the better of the person's order and one built by a rule, and then run the search."""
    run.evaluate_and_offer(run.start)
    is_flexible = run.problem.ticks.routes is not None
    run.drive(
        [_dispatch_then(search, run) if is_flexible else _insert_then(search, run, move_costs_for(run))]
    )


def _dispatch_then(search: Engine, run: Run) -> Engine:
    for rule in (dispatching.first_come, dispatching.shortest_first, dispatching.earliest_due):
        run.evaluate_and_offer(rule(run.problem.ticks))
    yield from search


def _insert_then(search: Engine, run: Run, moves: MoveCosts) -> Engine:
    constraints = run.problem.constraints
    for draft in neh.drafts(run.problem, moves):
        run.evaluate_and_offer(constraints.nearest(draft) if constraints else draft)
        if run.finished:
            return
    yield from search


def unless_finished(run: Run, work: Callable[[], T]) -> T | None:
    """What `work` returns, or None if the run finishes first.

    Pyomo cannot be stopped while it builds, nor HiGHS in its presolve or its first LP, and each can take
    seconds. Such work is left to end by itself, at its next look at the run. Its thread is no daemon, because
    HiGHS must not call back into an interpreter that is shutting down.
    """
    if run.finished:
        return None
    pool = ThreadPoolExecutor(1, thread_name_prefix="xlflow-milp")
    future = pool.submit(work)
    pool.shutdown(wait=False)
    while not (future.done() or run.finished):
        wait([future], _LOOK_EVERY)
    return future.result() if wait([future], _PATIENCE).done else None
