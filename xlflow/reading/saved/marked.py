"""The parts of a sheet of ours, found by their markers."""

from dataclasses import replace
from itertools import count, takewhile

from xlflow.cells.book import Page
from xlflow.cells.grid import Area, Cells, Spot
from xlflow.reading.calendar.sheet import read_calendar
from xlflow.reading.core.choices import Choices
from xlflow.reading.core.partial_calendar import PartialCalendar
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option


def marked_area(page: Page, marker: str) -> Area:
    if isinstance(area := page.markers.get(marker), Area):
        return area
    what = marker.replace("_table", " data")
    raise InputError(
        f'The {what} on the sheet "{page.name}" were deleted. Undo that, or use {Option("range")}.'
    )


def marked_block(page: Page, marker: str) -> Cells:
    """A marked range, with any row that was added below it and any column beside it."""
    first, last = marked_area(page, marker)
    cells = page.cells.within(Area(first, page.cells.area.last))
    bottom = max([last.row, *takewhile(lambda row: row in cells.rows, count(last.row + 1))])
    return cells.within(Area(first, Spot(bottom, page.cells.area.last.column)))


def with_marked_calendar(page: Page, choices: Choices) -> Choices:
    """The choices with the sheet's own calendar, if it has one. Any part that they give overrules it."""
    if "calendar" not in page.markers:
        return choices
    own = read_calendar(marked_block(page, "calendar"), choices.dates)
    calendar = (own or PartialCalendar(title=page.cells.title)).overruled_by(choices.calendar)
    return replace(choices, calendar=calendar)
