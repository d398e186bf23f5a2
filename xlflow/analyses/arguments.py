"""The arguments and JSON keys that the analyses share."""

from collections.abc import Collection, Iterable
from typing import Any

from xlflow.shop.core.errors import InputError, require_choice, require_type
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import Schedule, evaluate


def chosen_names(kind: str, given: Iterable[str], choices: Collection[str]) -> list[str]:
    """One or more different names, all among the choices."""
    if isinstance(given, str):
        raise InputError(f'The {kind}s must be a list of names, not the single text "{given}".')
    require_type(f"The {kind}s", given, Iterable, "a list of names")
    names = list(given)
    if not names:
        raise InputError(f"Name at least one {kind}. Choose from: {', '.join(choices)}.")
    for name in names:
        require_choice(kind, name, choices)
        if (uses := names.count(name)) > 1:
            raise InputError(f'The {kind} "{name}" is named {uses} times. Name it once.')
    return names


def present_order(problem: Problem) -> Schedule:
    """The order on the sheet, or else the listed one; or the nearest to it that is allowed."""
    schedule = evaluate(problem, problem.origin.sequence)
    if problem.constraints is None or not schedule.breaches:
        return schedule
    return Schedule(problem, problem.constraints.nearest(schedule.order))


def heading(problem: Problem) -> dict[str, Any]:
    """The keys that every JSON object begins with."""
    return {"jobs": len(problem.jobs), "machines": len(problem.machines), "flow": problem.flow}
