"""`compare`: methods side by side on one problem."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from typing import Any, Literal

from xlflow.analyses.arguments import chosen_names, heading
from xlflow.analyses.budget import Budget
from xlflow.methods.core.method import DEFAULT_SECONDS
from xlflow.methods.core.run import Progress
from xlflow.methods.table import METHODS
from xlflow.shop.core.errors import InputError
from xlflow.shop.flows import FLEXIBLE
from xlflow.shop.objectives import Objective, chosen_objective
from xlflow.shop.problem import Problem
from xlflow.shop.result import Result


@dataclass(frozen=True)
class MethodRow:
    """One method's row. If it was refused or skipped, it has a reason and no figures."""

    method: str
    status: Literal["optimal", "feasible", "refused", "skipped"]
    value: float | None = None
    #: How far the value is above the best in the table, as a share of that best. None if only the best is 0.
    gap: float | None = None
    bound: float | None = None
    seconds: float | None = None
    sequence: list[str] | None = None
    reason: str | None = None
    result: Result | None = None

    def to_dict(self) -> dict[str, Any]:
        row = {each.name: getattr(self, each.name) for each in fields(self) if each.name != "result"}
        return row | {"details": dict(self.result.details) if self.result else {}}


@dataclass(frozen=True)
class Comparison:
    """The result of `compare`: a row for each method."""

    problem: Problem
    objective: str
    rows: tuple[MethodRow, ...]
    #: The result with the least value, a proved one if there is any; None if no method ran.
    best: Result | None

    @property
    def warnings(self) -> list[str]:
        notes = [f"{row.method}: {note}" for row in self.rows if row.result for note in row.result.notes]
        return [*self.problem.warnings, *notes]

    def to_dict(self) -> dict[str, Any]:
        """What `xlflow compare --json` prints."""
        return heading(self.problem) | {
            "objective": self.objective,
            "best": self.best and self.best.value,
            "status": self.best and self.best.status,
            "rows": [row.to_dict() for row in self.rows],
            "warnings": self.warnings,
        }


def compare(
    problem: Problem,
    objective: str | None = None,
    *,
    methods: Iterable[str] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Comparison:
    """Run several methods on one problem, one after another. Ctrl-C or `stop` ends one, and skips the rest.

    Args:
        problem, objective: As for `solve`.
        methods: Their names; by default all that suit the problem.
        time_limit, iterations: The limits for each method.
        threads, seed, progress, stop: As for `solve`.

    Returns:
        A `Comparison`, with a row for each method. One that refuses the problem has its reason there.

    Raises:
        InputError: If an argument is bad, such as an unknown or repeated method.

    Example:
        >>> problem = xlflow.Problem([[5, 2], [1, 6], [4, 4]], jobs=["A", "B", "C"])
        >>> comparison = xlflow.compare(problem, methods=["spt", "johnson", "edd"])
        >>> [(row.method, row.status, row.value) for row in comparison.rows]
        [('spt', 'feasible', 17), ('johnson', 'optimal', 13), ('edd', 'refused', None)]
    """
    goal = chosen_objective(problem, objective)
    budget = Budget(problem, time_limit, iterations, threads, seed, progress, stop)
    names = _suitable(budget, goal) if methods is None else chosen_names("method", methods, METHODS)
    outcomes = [_attempt(budget, goal, name) for name in names]
    results = [each for each in outcomes if isinstance(each, Result)]
    best = min(results, key=lambda each: (each.schedule.cost(goal), each.status != "optimal"), default=None)
    rows = (_row(each, best or each, goal) if isinstance(each, Result) else each for each in outcomes)
    return Comparison(problem, goal.name, tuple(rows), best)


def _suitable(budget: Budget, objective: Objective) -> list[str]:
    """The methods that take the problem, with `milp` standing for its formulations.

    On a line without release times, `fcfs` would be no more than the listed order.
    """
    return [
        name
        for name, method in METHODS.items()
        if not name.startswith("milp-")
        and method.refusal(budget.problem, objective) is None
        and (name != "enumerate" or budget.can_enumerate(patience=DEFAULT_SECONDS))
        and (name != "fcfs" or budget.problem.flow == FLEXIBLE or any(budget.problem.release or ()))
    ]


def _attempt(budget: Budget, objective: Objective, method: str) -> Result | MethodRow:
    if budget.stop.is_set():
        return MethodRow(method, "skipped", reason="The comparison was stopped before its turn.")
    try:
        return budget.solve(objective, method, budget.limits)
    except InputError as refusal:
        return MethodRow(method, "refused", reason=str(refusal))


def _row(result: Result, best: Result, objective: Objective) -> MethodRow:
    cost, least = result.schedule.cost(objective), best.schedule.cost(objective)
    gap = None if least == 0 < cost else (cost - least) / max(abs(least), 1)
    seconds = round(result.seconds, 4)
    return MethodRow(
        result.method, result.status, result.value, gap, result.bound, seconds, result.sequence, result=result
    )
