"""What a sheet is asked to show: a result, or just an order."""

import hashlib
from dataclasses import dataclass

from xlflow.sheets.inputs.job_data import ALL_COLUMNS, columns_of
from xlflow.sheets.inputs.shop_tables import has_lot_setups
from xlflow.shop.core.wording import figure
from xlflow.shop.objectives import OBJECTIVES, Objective, measures_of
from xlflow.shop.origin import Settings
from xlflow.shop.problem import Problem
from xlflow.shop.result import Result
from xlflow.shop.schedule import Schedule

PROVED, EDITED = "Proved optimal", "Edited since solving"
#: A wider gap shows that the bound is weak, and says nothing about the order.
_WIDEST_GAP = 0.5


@dataclass(frozen=True)
class Answer:
    """A schedule to show, with its objective and, if it was solved, the result."""

    schedule: Schedule
    objective: Objective
    #: What to remember for the next solve.
    settings: Settings
    warnings: list[str]
    result: Result | None = None
    #: For a sheet whose data will be linked to a person's own cells: how the add-in read those.
    link: str | None = None

    @classmethod
    def of(cls, found: Result | Schedule) -> "Answer":
        if isinstance(found, Result):
            settings = Settings(found.objective, found.method, found.time_limit)
            return cls(found.schedule, OBJECTIVES[found.objective], settings, found.warnings, found)
        settings, known = found.problem.origin.settings, measures_of(found.problem)
        objective = next((each for each in known if each.name == settings.objective), known[0])
        return cls(found, objective, settings, found.warnings)

    @property
    def problem(self) -> Problem:
        return self.schedule.problem

    @property
    def noun(self) -> str:
        """What the sheet calls the thing that was decided."""
        return "order" if self.schedule.plan is None else "plan"

    @property
    def verdict(self) -> str:
        result = self.result
        if result is None:
            return f"Not solved: this is the {self.noun} as given"
        if result.status == "optimal":
            return PROVED
        if not self.schedule.is_usable:
            return f"Not usable: this {self.noun} has a forbidden changeover"
        if result.bound is None or result.gap is None:
            return f"Best found by {result.method}, which gives no bound"
        if result.bound == 0:
            return "Best found, and not proved best"
        if result.gap > _WIDEST_GAP:
            return f"Best found, and not proved best. No {self.noun} is below {figure(result.bound)}"
        gap = f"{result.gap:.2%}" if result.gap >= 0.0001 else "under 0.01%"
        return f"Best found. No {self.noun} is below {figure(result.bound)}: a gap of {gap}"

    @property
    def verdict_once_edited(self) -> str:
        if self.result is None:
            return self.verdict
        return f"{EDITED}, when the {self.objective.label.lower()} was {figure(self.result.value)}"

    @property
    def shape(self) -> str:
        """A digest that is equal for two answers if a sheet's formulas for one also serve the other."""
        problem = self.problem
        size = (problem.flow, self.objective.name, len(problem.jobs), problem.machines)
        data = [*columns_of(problem, ALL_COLUMNS)], problem.setups is None, problem.available is None
        families = sorted(problem.families or ()) if problem.setups else None
        pairs = sorted(pair for pair in zip(problem.jobs, problem.after or (), strict=False) if pair[1])
        calendar = problem.calendar and (problem.calendar, [*problem.dates])  # the sheet describes it
        shape = size, data, families, pairs, calendar
        return digest(repr((*shape, _flexible_shape(problem)) if problem.routes else shape))


def _flexible_shape(problem: Problem) -> object:
    """What a flexible shop's sheet does not follow when it is edited."""
    routes = [[[each.where for each in step] for step in route] for route in problem.routes or ()]
    progress = problem.steps_done, [each and each.machine for each in problem.running or ()]
    shop = problem.stages, problem.hours, problem.stops, has_lot_setups(problem)
    return problem.jobs, routes, progress, shop, [each.name for each in measures_of(problem)]


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
