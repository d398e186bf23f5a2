"""The order or plan that a solve starts from. The compiled parts are imported only when needed."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlflow.methods.core.run import Run
from xlflow.methods.replanning.fitting import fitted_plan
from xlflow.methods.replanning.restoring import restore_plan
from xlflow.shop.flexible.dispatching import listed_plan
from xlflow.shop.flexible.evaluator import by_start
from xlflow.shop.origin import PlannedStep
from xlflow.shop.planned_steps import find_steps, planned_steps
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import order_of


class Earlier(NamedTuple):
    """What is being solved again, by name. Its jobs may have come and gone since."""

    jobs: tuple[str, ...]
    #: Only in the flexible flow.
    steps: tuple[PlannedStep, ...] | None = None
    #: False if it is no more than the listed order, on a sheet that was never solved.
    is_chosen: bool = True


def find_earlier(problem: Problem, sequence: Iterable[object] | None) -> Earlier | None:
    """The order or plan that is being solved again, if there is one."""
    origin, is_flexible = problem.origin, problem.ticks.routes is not None
    planned = tuple(dict.fromkeys(step.job for step in origin.plan or ()))
    if sequence is None and planned and is_flexible:
        return Earlier(planned, origin.plan)
    given = origin.sequence if sequence is None else sequence
    if given is not None:
        jobs = tuple(problem.jobs[job] for job in order_of(problem, given))
    elif not (jobs := origin.previous or planned):
        return None
    if is_flexible:
        return Earlier(jobs, _steps_by_priority(problem, jobs))
    is_listed = sequence is None and given == problem.jobs and origin.settings.method is None
    return Earlier(jobs, is_chosen=not is_listed)


def _steps_by_priority(problem: Problem, jobs: Sequence[str]) -> tuple[PlannedStep, ...]:
    """The rows of these jobs in the plan that their order stands for."""
    ticks, names = problem.ticks, set(jobs)
    plan = listed_plan(ticks, _indices(problem, [*jobs, *problem.jobs]))
    return tuple(step for step in planned_steps(problem, by_start(ticks, plan)) if step.job in names)


def _indices(problem: Problem, names: Iterable[str]) -> tuple[int, ...]:
    index = {name: job for job, name in enumerate(problem.jobs)}
    return tuple(index[name] for name in dict.fromkeys(names) if name in index)


def start_from(run: Run, names: Iterable[str], steps: Sequence[PlannedStep] | None = None) -> None:
    """Leave out the work that is gone, take in what is new, and keep the constraints."""
    if steps is not None:
        run.start_from(fitted_plan(run.problem.ticks, run.objective, find_steps(run.problem, steps)))
        return
    order = _indices(run.problem, names)
    if len(order) < len(run.problem.jobs):
        with run.clock_stopped():
            from xlflow.methods.search.replanning import with_added_jobs
        order = with_added_jobs(run, order)
    run.start_from(order)


def stay_close(run: Run, steps: Sequence[PlannedStep] | None = None) -> None:
    """Undo what the best order changed for no gain."""
    if run.order == run.start:
        return
    if steps is None:
        with run.clock_stopped():
            from xlflow.methods.search.replanning import restore
        restore(run)
    elif (cost := run.objective.cost_of(run.problem, run.start)) <= run.cost:
        run.order, run.cost = run.start, cost
    else:
        restore_plan(run, find_steps(run.problem, steps))
