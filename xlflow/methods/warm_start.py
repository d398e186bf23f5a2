"""The order that a solve starts from. The compiled parts are imported only if there is work for them."""

from collections.abc import Iterable

from xlflow.methods.core.run import Run
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import evaluate


def earlier_order(problem: Problem, sequence: Iterable[object] | None) -> tuple[str, ...] | None:
    """The names of the order that is being solved again, if there is one."""
    given = problem.origin.sequence if sequence is None else sequence
    if given is not None:
        return tuple(evaluate(problem, given).sequence)
    return problem.origin.previous or None


def start_from(run: Run, names: Iterable[str]) -> None:
    """Leave out the jobs that are gone, take in those that are new, and keep the constraints."""
    index = {name: job for job, name in enumerate(run.problem.jobs)}
    order = tuple(index[name] for name in dict.fromkeys(names) if name in index)
    if len(order) < len(index):
        with run.clock_stopped():
            from xlflow.methods.search.replanning import with_added_jobs
        order = with_added_jobs(run, order)
    run.start_from(order)


def stay_close(run: Run) -> None:
    """Undo what the best order changed for no gain."""
    if run.order != run.start:
        with run.clock_stopped():
            from xlflow.methods.search.replanning import restore
        restore(run)
