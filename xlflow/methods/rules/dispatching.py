"""The dispatching rules of the flexible flow: a machine that comes free takes its most urgent waiting job."""

from xlflow.methods.core.run import Run
from xlflow.methods.rules.rule import answer
from xlflow.shop.core.ticks import Ticks
from xlflow.shop.flexible.dispatching import dispatch


def first_come(ticks: Ticks) -> tuple[int, ...]:
    """The plan in which each machine takes the job that has waited for it longest."""
    return dispatch(ticks, lambda _, arrival: arrival)


def shortest_first(ticks: Ticks) -> tuple[int, ...]:
    """The plan in which each machine takes the operation with the least time on it, setups aside."""
    times: list[int] = ticks.flexible.time.tolist()
    return dispatch(ticks, lambda assignment, _: times[assignment])


def earliest_due(ticks: Ticks) -> tuple[int, ...]:
    """The plan in which each machine takes the job that is due first. Jobs with no due date go last."""
    routes = ticks.flexible
    due: list[int] = ticks.due[routes.job[routes.operation]].tolist()
    return dispatch(ticks, lambda assignment, _: due[assignment])


def fcfs(run: Run) -> None:
    answer(run, first_come(run.problem.ticks))


def spt(run: Run) -> None:
    answer(run, shortest_first(run.problem.ticks))


def edd(run: Run) -> None:
    answer(run, earliest_due(run.problem.ticks))
