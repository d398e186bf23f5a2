"""Reading back a sheet that xlflow wrote. Its markers say where each part is, so nothing is guessed."""

from dataclasses import replace
from itertools import count, takewhile

from xlflow.reading.book import Page
from xlflow.reading.cells import Area, Cells, Spot
from xlflow.reading.choices import Choices
from xlflow.reading.draft import Draft
from xlflow.reading.jobs import read_marked_table
from xlflow.reading.markers import FORMAT_VERSION
from xlflow.reading.table import Line, Table, field_at
from xlflow.shop.errors import InputError
from xlflow.shop.origin import Settings


def is_ours(page: Page) -> bool:
    """Whether the page has a marked job table. Refuses one from a later xlflow."""
    version = page.markers.get("format")
    if isinstance(version, float) and version > FORMAT_VERSION:
        raise InputError(f'The sheet "{page.name}" was written by a newer xlflow. Upgrade xlflow to read it.')
    return version is not None and "jobs" in page.markers


def read_own_sheet(page: Page, choices: Choices) -> Draft:
    flow = choices.flow or _text(page, "flow")
    table = _job_table(page)
    times = _area(page, "times").columns
    machines = [each for each in table.fields if each.label and each.label.column in times]
    draft = read_marked_table(table, machines, replace(choices, flow=flow))
    limit = page.markers.get("time_limit")
    draft.settings = Settings(
        _text(page, "objective"), _text(page, "method"), limit if isinstance(limit, float) else None
    )
    if "setups" in page.markers:
        draft.setups = _setups(page)
    if isinstance(area := page.markers.get("sequence"), Area):
        names = tuple(page.cells.text(Spot(row, column)) for row in area.rows for column in area.columns)
        draft.sequence = names if sorted(names) == sorted(draft.jobs) else None
    return draft


def _job_table(page: Page) -> Table:
    """The marked table, and any job or column that was typed right next to it."""
    cells, (corner, last) = page.cells, _area(page, "jobs")
    bottom = max([last.row, *cells.run_down(last.row + 1)])
    right = max([last.column, *takewhile(lambda c: cells[Spot(corner.row, c)], count(last.column + 1))])
    area = Area(corner, Spot(bottom, right))
    fields = [field_at(cells, Line(column, area.rows[1:], True), corner.row) for column in area.columns]
    # The numbers here are already in one unit, whatever a machine's name says.
    return Table(cells.within(area), area, "rows", [replace(each, unit=None) for each in fields])


def _setups(page: Page) -> Cells:
    first, last = _area(page, "setups")
    bottom = max([last.row, *page.cells.run_down(last.row + 1)])
    right = max(column for row in page.cells.rows.values() for column in row)
    return page.cells.within(Area(first, Spot(bottom, right)))


def _area(page: Page, marker: str) -> Area:
    if isinstance(area := page.markers.get(marker), Area):
        return area
    raise InputError(
        f'The {marker} on the sheet "{page.name}" were deleted. Undo that, or give the table\'s --range.'
    )


def _text(page: Page, marker: str) -> str | None:
    return value if isinstance(value := page.markers.get(marker), str) else None
