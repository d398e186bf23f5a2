"""The one table of layouts."""

from collections.abc import Callable
from typing import NamedTuple

from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.papers.cycle_grid import cycle_grid_sheet
from xlflow.sheets.papers.position_grid import position_grid_sheet
from xlflow.sheets.papers.precedence_grid import precedence_grid_sheet
from xlflow.sheets.papers.sequence import sequence_sheet
from xlflow.sheets.schedule.sheet import schedule_sheet
from xlflow.shop.errors import InputError, require_choice
from xlflow.shop.problem import Problem

#: A grid has a cell for every pair of jobs.
MOST_GRID_JOBS = 1_000


class Layout(NamedTuple):
    draw: Callable[[Answer], Sheet]
    #: Why it cannot show a problem, if it cannot.
    refusal: Callable[[Problem], str | None]


def _grid_sheet(answer: Answer) -> Sheet:
    if answer.problem.setups is not None:
        return precedence_grid_sheet(answer)
    return cycle_grid_sheet(answer) if answer.problem.flow == "synchronous" else position_grid_sheet(answer)


def _papers_refusal(problem: Problem) -> str | None:
    lacking = {
        "quantities": problem.quantity is not None,
        "setups between families": bool(problem.families and problem.setups),
        "pins or precedence": problem.constraints is not None,
        "busy machines": any(problem.available or ()),
        "a calendar": problem.calendar is not None,
    }
    return next((f"is a paper's model, with no place for {what}" for what in lacking if lacking[what]), None)


def _cycles_refusal(problem: Problem) -> str | None:
    if problem.flow == "synchronous" and any(problem.release or ()):
        return "adds up cycle times, so it cannot show a line that waits for release times"
    return _papers_refusal(problem)


def _grid_refusal(problem: Problem) -> str | None:
    if len(problem.jobs) > MOST_GRID_JOBS:
        return f"has a cell for every pair of jobs, and takes at most {MOST_GRID_JOBS:,} jobs"
    return _cycles_refusal(problem) if problem.setups is None else _papers_refusal(problem)


LAYOUTS = {
    "schedule": Layout(schedule_sheet, lambda problem: None),
    "grid": Layout(_grid_sheet, _grid_refusal),
    "sequence": Layout(sequence_sheet, _cycles_refusal),
}


def choose_layout(problem: Problem, layout: str | None) -> str:
    """The layout asked for, or else the one that the problem was read from, or else the schedule sheet."""
    remembered = problem.origin.settings.layout
    if layout is None:
        return (
            remembered if remembered in LAYOUTS and not LAYOUTS[remembered].refusal(problem) else "schedule"
        )
    require_choice("layout", layout, LAYOUTS)
    if reason := LAYOUTS[layout].refusal(problem):
        raise InputError(f'The layout "{layout}" {reason}. The layout "schedule" shows every problem.')
    return layout
