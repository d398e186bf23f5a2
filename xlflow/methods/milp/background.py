"""Work that cannot be interrupted, kept from holding up the answer."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from xlflow.methods.core.run import Run

T = TypeVar("T")

_LOOK_EVERY = 0.02
#: How long a finished run still waits for the work to notice.
_PATIENCE = 0.15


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
