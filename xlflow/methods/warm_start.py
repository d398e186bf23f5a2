"""The order that a solve starts from. The compiled parts are imported only if there is work for them."""

from collections.abc import Iterable

from xlflow.methods.core.run import Run
from xlflow.shop.flexible.dispatching import listed_plan
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import order_of


def earlier_order(problem: Problem, sequence: Iterable[object] | None) -> tuple[str, ...] | None:
    """The names of the order that is being solved again, if there is one."""
    given = problem.origin.sequence if sequence is None else sequence
    if given is not None:
        return tuple(problem.jobs[job] for job in order_of(problem, given))
    return problem.origin.previous or None


def start_from(run: Run, names: Iterable[str]) -> None:
    """Leave out the jobs that are gone, take in those that are new, and keep the constraints."""
    index = {name: job for job, name in enumerate(run.problem.jobs)}
    order = tuple(index[name] for name in dict.fromkeys(names) if name in index)
    if run.problem.ticks.routes:
        order = listed_plan(run.problem.ticks, [*dict.fromkeys([*order, *index.values()])])
    elif len(order) < len(index):
        with run.clock_stopped():
            from xlflow.methods.search.replanning import with_added_jobs
        order = with_added_jobs(run, order)
    run.start_from(order)


def stay_close(run: Run) -> None:
    """Undo what the best order changed for no gain."""
    if run.order != run.start and not run.problem.ticks.routes:
        with run.clock_stopped():
            from xlflow.methods.search.replanning import restore
        restore(run)
