"""The one table of layouts."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.flexible.sheet import draw_plan
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.papers.cycle_grid import cycle_grid_sheet
from xlflow.sheets.papers.position_grid import position_grid_sheet
from xlflow.sheets.papers.precedence_grid import precedence_grid_sheet
from xlflow.sheets.papers.sequence import sequence_sheet
from xlflow.sheets.schedule.dispatch import DispatchSource
from xlflow.sheets.schedule.sheet import draw_order, is_live
from xlflow.sheets.values.sheet import draw_values
from xlflow.shop.core.errors import InputError, require_choice
from xlflow.shop.features import FLEXIBLE_SHOP, PERMUTATION_SHOP, UNCONSTRAINED, Support
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem

#: A grid has a cell for every pair of jobs.
MOST_GRID_JOBS = 1_000


class Layout(NamedTuple):
    """A way to draw an answer as a sheet."""

    draw: Callable[[Answer], Sheet]
    supports: Support
    #: A further reason to refuse a problem that is supported, such as its size.
    check: Callable[[Problem], str | None] = lambda problem: None

    def refusal(self, problem: Problem, objective: Objective | None = None) -> str | None:
        """Why it cannot show a problem, as the rest of a sentence that begins with its name; else None."""
        return self.supports.refusal(problem, objective) or self.check(problem)


def draw_schedule(answer: Answer) -> DispatchSource:
    """Draws the schedule sheet. Returns it with the cells that the dispatch lists repeat."""
    if not is_live(answer.problem):
        return draw_values(answer)
    return draw_plan(answer) if answer.problem.routes else draw_order(answer)


def _grid_sheet(answer: Answer) -> Sheet:
    if answer.problem.setups is not None:
        return precedence_grid_sheet(answer)
    return cycle_grid_sheet(answer) if answer.problem.flow == "synchronous" else position_grid_sheet(answer)


def _waiting_cycles(problem: Problem) -> str | None:
    if problem.flow == "synchronous" and any(problem.release or ()):
        return "adds up cycle times, so it cannot show a line that waits for release times"
    return None


def _grid_check(problem: Problem) -> str | None:
    if len(problem.jobs) > MOST_GRID_JOBS:
        return f"has a cell for every pair of jobs, and takes at most {MOST_GRID_JOBS:,} jobs"
    return _waiting_cycles(problem) if problem.setups is None else None


_EVERY_SHOP = replace(PERMUTATION_SHOP, features=PERMUTATION_SHOP.features | FLEXIBLE_SHOP.features)
_PAPERS = UNCONSTRAINED.without("quantities", "families", "busy-machines", "calendar")

LAYOUTS = {
    "schedule": Layout(lambda answer: draw_schedule(answer).sheet, _EVERY_SHOP),
    "grid": Layout(_grid_sheet, _PAPERS, _grid_check),
    "sequence": Layout(sequence_sheet, _PAPERS, _waiting_cycles),
}


def choose_layout(problem: Problem, layout: str | None, objective: Objective | None = None) -> str:
    """The layout asked for, or else the one that the problem was read from, or else the schedule sheet."""
    if layout is None:
        remembered = problem.origin.settings.layout or ""
        fits = remembered in LAYOUTS and not LAYOUTS[remembered].refusal(problem, objective)
        layout = remembered if fits else "schedule"
    require_choice("layout", layout, LAYOUTS)
    if reason := LAYOUTS[layout].refusal(problem, objective):
        has_remedy = not LAYOUTS["schedule"].refusal(problem, objective)
        remedy = ' The layout "schedule" shows every problem.' if has_remedy else ""
        raise InputError(f'The layout "{layout}" {reason}.{remedy}')
    return layout
