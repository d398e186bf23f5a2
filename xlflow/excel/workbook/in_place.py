"""Filling in the decision cells of a sheet that is already there."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, count, takewhile
from typing import Any

from xlflow.cells.grid import Area, Spot, parse_area
from xlflow.cells.markers import PREFIX, Markers
from xlflow.excel.core.facts import Content
from xlflow.excel.workbook.live_book import LiveBook
from xlflow.sheets.core.canvas import Sheet, marked
from xlflow.shop.schedule import Schedule

_DECISIONS = ("sequence", "numbers", "grid", "cycles", "precedence", "plan", "listed", "moved", "changes")
_ALL_DIFFERENT = "6"

Values = list[list[Any]]
#: By marker.
Filling = dict[str, Values]
#: Values to type in, by cell.
Typed = dict[Spot, Any]


@dataclass(frozen=True)
class Target:
    """A sheet to fill in, if the answer turns out to fit it."""

    sheet: str
    layout: str
    #: On a sheet of ours, what its formulas were written for. A person's own copy of a figure has none.
    shape: str | None


def filling_of(sheet: Sheet) -> Filling:
    """What a newly drawn sheet has in its decision cells, and its verdict."""
    filling = {}
    for marker in (*_DECISIONS, "verdict"):
        if PREFIX + marker in sheet.names:
            block = marked(sheet, marker)
            width = len(block.area.columns)
            filling[marker] = [
                block.values[start : start + width] for start in range(0, len(block.values), width)
            ]
    return filling


def fits(filling: Filling, markers: Markers) -> bool:
    """Whether the sheet still has all those decision cells, no more and no fewer."""

    def same_size(area: object, values: Values) -> bool:
        return isinstance(area, Area) and (len(area.rows), len(area.columns)) == (len(values), len(values[0]))

    decisions = (marker for marker in filling if marker != "verdict")
    pairs = [(markers[watched], markers.get(copy)) for watched, copy in _copies(markers)]
    return all(same_size(markers.get(marker), filling[marker]) for marker in decisions) and all(
        isinstance(area, Area) and same_size(copy, [list(area.columns)] * len(area.rows))
        for area, copy in pairs
    )


def cells_to_type(book: LiveBook, sheet: str, markers: Markers, filling: Filling) -> Typed:
    """The cells that must change: the decisions, then the verdict, then the copies that the status checks.

    In that order, a failure halfway leaves no proof beside another order.
    """
    drawn: Typed = {}
    typed: Typed = {}
    present: dict[Spot, Content] = {}
    for marker in (*_DECISIONS, "verdict"):
        if isinstance(area := markers.get(marker), Area) and marker in filling:
            values = dict(zip(spots_in(area), chain(*filling[marker]), strict=True))
            drawn |= values
            present |= book.glance(sheet, area)
            typed |= {spot: value for spot, value in values.items() if _is_typed(marker, area, spot)}
    for names in _copies(markers):
        watched, copy = (markers[name] for name in names)
        if isinstance(watched, Area) and isinstance(copy, Area):
            present |= book.glance(sheet, copy)
            for spot, twin in zip(spots_in(watched), spots_in(copy), strict=True):
                typed[twin] = drawn[spot] if spot in drawn else book.content(sheet, spot).value
    return {
        spot: value
        for spot, value in typed.items()
        if present.get(spot) != Content("" if value is None else value)
    }


def spots_in(area: Area) -> list[Spot]:
    return [Spot(row, column) for row in area.rows for column in area.columns]


def _copies(markers: Markers) -> Iterator[tuple[str, str]]:
    """The markers of each range that the status watches, and of its copy."""
    return takewhile(lambda pair: pair[0] in markers, ((f"watched_{k}", f"copy_{k}") for k in count(1)))


def _is_typed(marker: str, area: Area, spot: Spot) -> bool:
    """Whether a decision cell is typed in. All are, except the lower half of a precedence grid."""
    return marker != "precedence" or spot.column - area.first.column > spot.row - area.first.row


def solver_cells(book: LiveBook, sheet: str, jobs: int) -> Area | None:
    """The changing cells of the sheet's own Solver model, if they are one all-different cell for each job."""
    single = (
        pair for pair in book.names(sheet, "solver_").items() if len(re.findall(r"![$A-Z]", pair[1])) <= 1
    )
    names = {name: formula.rpartition("!")[2] for name, formula in single}
    area = parse_area(names.get("solver_adj", ""))
    if area is None or sorted((len(area.rows), len(area.columns))) != [1, jobs]:
        return None
    # A sheet keeps the names of constraints that were deleted, so only the first solver_num count.
    numbers = range(1, int(names["solver_num"]) + 1) if names.get("solver_num", "").isdigit() else ()
    constraints = (
        (names.get(f"solver_rel{k}"), parse_area(names.get(f"solver_lhs{k}", ""))) for k in numbers
    )
    has_formulas = any(book.content(sheet, spot).formula for spot in spots_in(area))
    return area if (_ALL_DIFFERENT, area) in constraints and not has_formulas else None


def job_numbers(schedule: Schedule, cells: Area) -> Typed:
    """The order as 1 to n for Solver's cells: the jobs' own numbers, or else their places in the table."""
    jobs = schedule.problem.jobs
    is_numbered = set(jobs) == {str(number + 1) for number in range(len(jobs))}
    numbers = [int(jobs[job]) if is_numbered else job + 1 for job in schedule.order]
    return dict(zip(spots_in(cells), numbers, strict=True))
