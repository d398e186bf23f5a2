"""A flexible shop's plan by name, and finding its rows again after the data have changed."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from xlflow.shop.flexible.evaluator import Plan
from xlflow.shop.origin import PlannedStep
from xlflow.shop.problem import Problem


class FoundStep(NamedTuple):
    """A row of an earlier plan, whose operation is still to do."""

    planned: PlannedStep
    operation: int
    #: None if that machine is gone, or can no longer do it.
    assignment: int | None


def planned_steps(problem: Problem, plan: Plan) -> tuple[PlannedStep, ...]:
    """A plan's rows, by name."""
    routes = problem.ticks.flexible
    operations, machines = routes.operation[list(plan)], routes.machine[list(plan)]
    rows = zip(routes.job[operations], routes.step[operations].tolist(), machines, strict=True)
    return tuple(PlannedStep(problem.jobs[job], step + 1, problem.machines[on]) for job, step, on in rows)


def find_steps(problem: Problem, steps: Iterable[PlannedStep]) -> list[FoundStep]:
    """The rows of an earlier plan that still have an operation, in their order.

    A row is its job's step of that number, if its machine can do that. Failing this it is another step that
    its machine can do, since steps may have been added or deleted; and last, its own step on another machine.
    """
    rows, found, taken = list(steps), dict[int, FoundStep](), set[int]()
    for row, operation, assignment in _candidates(problem, rows):
        if row not in found and operation not in taken:
            found[row] = FoundStep(rows[row], operation, assignment)
            taken.add(operation)
    return [found[row] for row in sorted(found)]


def _candidates(problem: Problem, rows: Sequence[PlannedStep]) -> Iterator[tuple[int, int, int | None]]:
    """Each row with an operation and an assignment that it could stand for, the likeliest first."""
    operation_of: list[int] = problem.ticks.flexible.operation.tolist()
    current = planned_steps(problem, range(len(operation_of)))
    exact = {step: (operation_of[assignment], assignment) for assignment, step in enumerate(current)}
    yield from ((row, *exact[step]) for row, step in enumerate(rows) if step in exact)

    by_machine: dict[tuple[str, str], list[tuple[int, int]]] = {}
    for step, each in exact.items():
        by_machine.setdefault((step.job, step.machine), []).append(each)
    done = dict(zip(problem.jobs, problem.steps_done or (), strict=False))
    for row, step in enumerate(rows):
        if step.step > done.get(step.job, 0):
            yield from ((row, *each) for each in by_machine.get((step.job, step.machine), ()))

    by_number = {step[:2]: operation for step, (operation, _) in exact.items()}
    yield from ((row, by_number[step[:2]], None) for row, step in enumerate(rows) if step[:2] in by_number)
