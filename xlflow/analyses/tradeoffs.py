"""`tradeoff`: what the best order for one measure costs in the others, after Stafford (1988)."""

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from xlflow.analyses.archives import BestForGoals, BestPerMeasure, Frontier
from xlflow.analyses.arguments import chosen_names, heading, present_order
from xlflow.analyses.budget import Budget
from xlflow.analyses.goals import Goal, Scoring, read_goals
from xlflow.methods.core.run import Progress
from xlflow.methods.search.scan.batch import Batch, Visit
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.features import PERMUTATION_SHOP
from xlflow.shop.objectives import OBJECTIVES, Objective, find_objective, measures_of
from xlflow.shop.problem import Problem, require_problem
from xlflow.shop.schedule import Schedule

TradeoffKind = Literal["table", "priority", "weights", "frontier"]

#: A search for several measures at once starts from `auto`'s order for each, found in this share of its time.
_SHARE_FOR_AUTO = 0.3
#: By priority, no gain in the other goals makes up for a loss in the first. So it gets this much more.
_SHARE_FOR_FIRST_PRIORITY = 0.3
_NOT_PROVED = {
    "table": "Not all orders were tried. A row that is not marked optimal is the best found, not proved.",
    "priority": "Not all orders were tried, so this is the best order found for these goals, not proved.",
    "frontier": "Not all orders were tried, so this frontier is not proved: points may be missing or beaten.",
}
_NOT_PROVED["weights"] = _NOT_PROVED["priority"]


@dataclass(frozen=True)
class Choice:
    """One row. It is "optimal" if it is proved best for its purpose or, on a frontier, efficient."""

    schedule: Schedule
    status: Literal["optimal", "feasible"]
    #: In a table, the measure that this row minimises.
    optimised: str | None = None
    #: How many orders serve that purpose equally well, if they were counted.
    optimal_orders: int | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "optimised": self.optimised,
            "status": self.status,
            "optimal-orders": self.optimal_orders,
            "sequence": self.schedule.sequence,
            "measures": self.schedule.measures,
        }


@dataclass(frozen=True)
class Tradeoff:
    """The result of `tradeoff`: a row for each measure, one for goals, or one for each frontier point."""

    problem: Problem
    kind: TradeoffKind
    measures: tuple[str, ...]
    goals: tuple[Goal, ...]
    rows: tuple[Choice, ...]
    #: Whether all orders were tried.
    exact: bool
    seconds: float

    @property
    def warnings(self) -> list[str]:
        proved = all(row.status == "optimal" for row in self.rows)
        return [*self.problem.warnings, *([] if proved else [_NOT_PROVED[self.kind]])]

    def to_dict(self) -> dict[str, Any]:
        """What `xlflow tradeoff --json` prints."""
        return heading(self.problem) | {
            "kind": self.kind,
            "measures": list(self.measures),
            "goals": [asdict(goal) | {"excess": goal.excess(self.rows[0].schedule)} for goal in self.goals],
            "exact": self.exact,
            "rows": [row.to_dict() for row in self.rows],
            "seconds": round(self.seconds, 4),
            "warnings": self.warnings,
        }


class _Found(NamedTuple):
    kind: TradeoffKind
    rows: list[Choice]
    exact: bool


def tradeoff(
    problem: Problem,
    *,
    measures: Iterable[str] | None = None,
    goals: Iterable[str] | None = None,
    weights: Iterable[float] | None = None,
    targets: Iterable[float | None] | None = None,
    frontier: Iterable[str] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Tradeoff:
    """Show what the best order for one measure costs in the others.

    All orders are tried if that fits the time limit, and otherwise they are searched.
    Give at most one of `measures`, `goals` and `frontier`.

    Args:
        problem: From `read` or `Problem`.
        measures: A table with the best order for each of these. The default is a table of all measures.
        goals: One order for these measures, the most important first.
        weights: One for each goal. Their weighted sum is then minimised.
        targets: For each goal, the value that is good enough; or None, for the lower the better.
        frontier: Two measures, and every pair of their values that no order beats.
        time_limit, iterations: The limits for the whole analysis.
        threads, seed, progress, stop: As for `solve`.

    Returns:
        A `Tradeoff`, whose rows each have a schedule and say whether it is proved.

    Raises:
        InputError: If an argument is bad, or the problem lacks the data for a measure.

    Example:
        >>> problem = xlflow.Problem([[5, 2], [1, 6], [4, 4]], jobs=["A", "B", "C"])
        >>> table = xlflow.tradeoff(problem, measures=["makespan", "flowtime"])
        >>> [(row.optimised, row.schedule.sequence) for row in table.rows]
        [('makespan', ['B', 'C', 'A']), ('flowtime', ['B', 'A', 'C'])]
    """
    require_problem(problem)
    asked = [names for names in (measures, goals, frontier) if names is not None]
    if len(asked) > 1:
        raise InputError("Ask for one thing at a time: a table of measures, goals, or a frontier.")
    if goals is None and (weights is not None or targets is not None):
        raise InputError(f"Weights and targets belong to goals. Name the goals too, with {Option('goals')}.")
    every = [each.name for each in measures_of(problem)]
    names = tuple(chosen_names("measure", asked[0] if asked else every, OBJECTIVES))
    objectives = [find_objective(name, problem) for name in names]
    PERMUTATION_SHOP.require("A trade-off", problem, *objectives)
    wishes = () if goals is None else read_goals(names, weights, targets)
    budget = Budget(problem, time_limit, iterations, threads, seed, progress, stop)

    if wishes:
        kind, rows, exact = _goals(budget, objectives, wishes)
    else:
        kind, rows, exact = (_table if frontier is None else _frontier)(budget, objectives)
    return Tradeoff(problem, kind, names, wishes, tuple(rows), exact, budget.seconds)


def _table(budget: Budget, objectives: Sequence[Objective]) -> _Found:
    count = len(objectives)
    per_measure = BestPerMeasure(count)
    if budget.can_enumerate(count):
        exact = _enumerate(budget, objectives, per_measure.visit)
        proved = [exact] * count
    else:
        exact, proved = False, _solve_each(budget, objectives, per_measure.visit, [1 / count] * count)
    rows = [
        Choice(Schedule(budget.problem, best.order), _status(sure), each.name, best.ties if exact else None)
        for each, best, sure in zip(objectives, per_measure.each, proved, strict=True)
    ]
    return _Found("table", rows, exact)


def _goals(budget: Budget, objectives: Sequence[Objective], goals: Sequence[Goal]) -> _Found:
    scoring = Scoring(budget.problem, goals)
    archive = BestForGoals(scoring)
    exact = _survey(budget, objectives, archive, 0 if scoring.weighted else _SHARE_FOR_FIRST_PRIORITY)
    schedule, ties = Schedule(budget.problem, archive.best.order), archive.best.ties
    row = Choice(schedule, _status(exact), optimal_orders=ties if exact else None)
    return _Found("weights" if scoring.weighted else "priority", [row], exact)


def _frontier(budget: Budget, objectives: Sequence[Objective]) -> _Found:
    if len(objectives) != 2:
        raise InputError(
            f"A frontier needs two measures, such as makespan and flowtime, not {len(objectives)}."
        )
    frontier = Frontier()
    exact = _survey(budget, objectives, frontier)
    rows = [Choice(Schedule(budget.problem, order), _status(exact)) for order in frontier.orders]
    return _Found("frontier", rows, exact)


def _survey(
    budget: Budget,
    objectives: Sequence[Objective],
    archive: BestForGoals | Frontier,
    extra_for_first: float = 0,
) -> bool:
    """Visit all orders, or else promising ones. Returns whether it was all."""
    if budget.can_enumerate(len(objectives)):
        return _enumerate(budget, objectives, archive.visit)
    shares = [_SHARE_FOR_AUTO / len(objectives)] * len(objectives)
    shares[0] += extra_for_first
    _solve_each(budget, objectives, archive.visit, shares)
    budget.explore(objectives, archive.aim, archive.visit, budget.rest(1 - sum(shares)))
    return False


def _enumerate(budget: Budget, objectives: Sequence[Objective], visit: Visit) -> bool:
    complete = budget.scan_all(objectives, visit)
    if not complete:  # it may have seen none at all
        visit(_batch_of(present_order(budget.problem), objectives))
    return complete


def _solve_each(
    budget: Budget, objectives: Sequence[Objective], visit: Visit, shares: list[float]
) -> list[bool]:
    """Visit `auto`'s order for each measure. Returns which of them are proved."""
    proved = []
    for objective, share in zip(objectives, shares, strict=True):
        result = budget.solve(objective, "auto", budget.share(share))
        visit(_batch_of(result.schedule, objectives))
        proved.append(result.status == "optimal")
    return proved


def _batch_of(schedule: Schedule, objectives: Sequence[Objective]) -> Batch:
    return Batch(np.array([[schedule.cost(each)] for each in objectives], np.int64), lambda _: schedule.order)


def _status(proved: bool) -> Literal["optimal", "feasible"]:
    return "optimal" if proved else "feasible"
