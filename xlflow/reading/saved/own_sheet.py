"""Reading back a sheet that xlflow wrote. Its markers say where each part is, so nothing is guessed."""

import re
from dataclasses import replace
from itertools import count, takewhile

from xlflow.cells.book import Page
from xlflow.cells.grid import Area, Spot, parse_area
from xlflow.cells.markers import refuse_newer_format
from xlflow.cells.values import shown
from xlflow.reading.core.choices import Choices, Interpretation, Question
from xlflow.reading.core.draft import Draft
from xlflow.reading.jobs.job_table import read_marked_table
from xlflow.reading.locate.table import CellLine, Table, fields_at
from xlflow.reading.saved.decisions import read_order
from xlflow.reading.saved.flexible_sheet import read_flexible_sheet
from xlflow.reading.saved.marked import marked_area, marked_block, with_marked_calendar
from xlflow.shop.core.errors import InputError
from xlflow.shop.origin import Settings

_COPY_TITLE = re.compile(r"(\S+) as it was solved")
_FLEXIBLE_TITLES = frozenset({"Routes", "Machine list"})


def is_ours(page: Page) -> bool:
    """Whether the page has a marked job table. Refuses one from a later xlflow."""
    refuse_newer_format(page.markers, f'The sheet "{page.name}"')
    return page.markers.get("format") is not None and "jobs" in page.markers


def is_unmarked_copy(page: Page) -> bool:
    return any(map(_COPY_TITLE.fullmatch, _titles(page)))


def refuse_unmarked_copy(page: Page) -> None:
    """Refuses a solved sheet that has lost its markers, and offers its job data if that has the times.

    Saved as text or pasted elsewhere, a sheet of ours shows many tables. One holds stale data.
    """
    titles = _titles(page)
    match = next(filter(None, map(_COPY_TITLE.fullmatch, titles)), None)
    if not match or not (area := parse_area(match[1])):
        return
    lost = f"{page.cells.title} is a copy of a solved sheet that has lost its hidden names, and with them"
    remedy = "Solve the workbook that it came from"
    if _FLEXIBLE_TITLES.issubset(titles):
        raise InputError(
            f"{lost} its routes, machines and plan. {remedy}, or the tables that you began with."
        )
    raise Question(
        f"{lost} its flow, objective and setups. {remedy}, or else read:",
        [Interpretation("only the job data, if no rows or columns were added", {"area": area})],
    )


def _titles(page: Page) -> list[str]:
    return [shown(row.get(0)) for row in page.cells.rows.values()]


def remembered_choices(page: Page, choices: Choices) -> Choices:
    """The choices, with the flow that the sheet remembers unless one is given."""
    return choices if choices.flow else replace(choices, flow=_text(page, "flow"), is_flow_remembered=True)


def remembered_settings(page: Page) -> Settings:
    """The objective, method, time limit and layout that a sheet remembers."""
    limit = page.markers.get("time_limit")
    seconds = limit if isinstance(limit, float) else None
    return Settings(_text(page, "objective"), _text(page, "method"), seconds, _text(page, "layout"))


def read_own_sheet(page: Page, choices: Choices) -> Draft:
    """Reads a marked sheet: its job table, calendar, setups and order."""
    if "route_table" in page.markers:
        return read_flexible_sheet(page, choices)
    table, times = _job_table(page), marked_area(page, "times")
    machines = [each for each in table.fields[1:] if each.spots and times.holds(each.spots[0] or times.first)]
    marked = marked_area(page, "jobs")
    records = len(marked.rows if table.jobs_in == "rows" else marked.columns) - 1
    choices = with_marked_calendar(page, choices)
    draft = read_marked_table(table, machines, records, choices)
    if stray := _typed_nearby(page, table):
        draft.warnings.append(
            f"The numbers from {stray} on were not read. Type a job or a machine right next to the job data, "
            "on a schedule sheet."
        )
    if "setups" in page.markers:
        draft.setups = marked_block(page, "setups")
    draft.previous = read_order(page, draft.jobs)
    return draft


def _job_table(page: Page) -> Table:
    """The marked table, and any job that was typed right next to it; on a schedule sheet, any column too."""
    cells, (corner, last), layout = page.cells, marked_area(page, "jobs"), _text(page, "layout")

    def extend(index: int, is_row: bool, across: range) -> int:
        def is_filled(line: int) -> bool:
            return any(cells[CellLine(line, across, not is_row).at(each)] is not None for each in across)

        return max([index, *takewhile(is_filled, count(index + 1))])

    marked = Area(corner, last)
    if layout == "sequence":
        area = Area(corner, Spot(last.row, extend(last.column, False, marked.rows)))
        names = marked_area(page, "names").first.row if "names" in page.markers else corner.row
        lines = [CellLine(row, area.columns[1:], False) for row in (names, *area.rows[1:])]
        header = corner.column
    else:
        right = extend(last.column, False, marked.rows) if layout == "schedule" else last.column
        area = Area(corner, Spot(extend(last.row, True, marked.columns), right))
        available = page.markers.get("available")
        rows = [*area.rows[1:], *(available.rows if isinstance(available, Area) else ())]
        lines, header = [CellLine(column, rows, True) for column in area.columns], corner.row
    # The numbers here are already in one unit, whatever a machine's name says.
    fields = fields_at(cells, lines, header)
    fields = [replace(each, unit=None) if marked.holds(each.label or corner) else each for each in fields]
    inside = area.joined(Area(lines[0].at(header), lines[0].at(header))).joined(Area(lines[0][-1], last))
    return Table(cells.within(inside), area, "columns" if layout == "sequence" else "rows", fields)


def _typed_nearby(page: Page, table: Table) -> Spot | None:
    """The name of a job or machine typed where we do not look: after a gap, or on a sequence sheet."""
    (first, last), layout = table.area, _text(page, "layout")
    starts = {
        "schedule": [
            (Spot(last.row + 2, first.column), Spot(0, 1)),
            (Spot(first.row, last.column + 2), Spot(1, 0)),
        ],
        "sequence": [] if "names" in page.markers else [(Spot(last.row + 1, first.column), Spot(0, 1))],
    }
    for name, step in starts.get(layout or "", ()):
        following = page.cells[Spot(name.row + step.row, name.column + step.column)]
        if page.cells[name] is not None and type(following) is float:  # ours there are words and formulas
            return name
    return None


def _text(page: Page, marker: str) -> str | None:
    return value or None if isinstance(value := page.markers.get(marker), str) else None
