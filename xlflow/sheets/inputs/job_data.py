"""The input cells of a sheet: the job table, and a matrix of setups for each machine."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import time

from xlflow.cells.grid import Spot
from xlflow.cells.values import serial_number
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Content, Sheet, mark
from xlflow.sheets.core.formulas import Block, Cell
from xlflow.sheets.core.growing_tables import Strip
from xlflow.sheets.inputs.calendar_cells import CalendarCells, accept_dates
from xlflow.shop.problem import Problem

#: Each attribute of `Problem` that the papers' sheets have a line for, and its heading.
EXTRAS = {"unload": "Unload", "due": "Due", "weight": "Weight", "release": "Release"}
#: The numbers come before the texts, so that one range holds them all.
ALL_COLUMNS = EXTRAS | {name: name.title() for name in ("quantity", "position", "family", "after", "done")}
TEXTS = ("family", "after", "done", "name")
SIGNED = ("due", "position")
AVAILABLE = "Available from"


@dataclass(frozen=True)
class InputColumn:
    """A column of the job table: its values, and how they are formatted and validated."""

    values: Sequence[float | str | None]
    name: str = ""
    date_format: styles.Style = field(default_factory=dict)

    def style(self, base: styles.Style) -> styles.Style:
        if self.name not in TEXTS:
            return base | self.date_format if self.date_format else base
        return (base if base is styles.LINKED else styles.INPUT_NAME) | {"align": "left", "indent": 1}

    def write(self, strip: Strip) -> Block:
        cells = strip.sheet.span(strip.fill(self.values))
        if self.date_format:
            accept_dates(strip.sheet, cells)
        elif self.name not in TEXTS:
            accept_numbers(strip.sheet, cells, signed=self.name in SIGNED)
        return cells


def columns_of(problem: Problem, headings: Mapping[str, str]) -> dict[str, InputColumn]:
    return {name: column for name in headings if (column := column_of(problem, name))}


def column_of(problem: Problem, name: str) -> InputColumn | None:
    if name == "done":
        return None if problem.origin.done is None else InputColumn([None] * len(problem.jobs), name)
    if dates := problem.dates.get(name):
        has_times = any(date and date.time() != time() for date in dates)
        numbers = [None if date is None else serial_number(date) for date in dates]
        return InputColumn(numbers, name, styles.DATE_AND_TIME if has_times else styles.DATE)
    if name == "after" and problem.after is not None:
        separator = _separator(problem.jobs)
        return InputColumn([separator.join(each) or None for each in problem.after], name)
    return None if (values := getattr(problem, name)) is None else InputColumn(values, name)


def _separator(jobs: Sequence[str]) -> str:
    """A separator for lists of jobs that is in no job's name."""
    return next((f"{mark} " for mark in ",;" if not any(mark in job for job in jobs)), "\n")


def accept_numbers(sheet: Sheet, cells: Block, *, signed: bool = False) -> None:
    rule = {
        "validate": "decimal",
        "criteria": ">=",
        "value": -1e15 if signed else 0,
        "error_message": "Type a number." if signed else "Type a number, 0 or more.",
    }
    sheet.validations.append((cells.area, rule))


@dataclass(frozen=True)
class SetupMatrix:
    """The cells of one machine's setups."""

    whole: Block  # with its labels
    after: Block
    times: Block  # the last row is the start


@dataclass(frozen=True)
class JobData:
    """Where a sheet's input cells are."""

    table: Block  # with its headings
    names: Block
    machines: list[Cell]
    times: list[Block]  # a line for each machine
    extras: dict[str, Block]  # the other lines of numbers
    headings: dict[str, str]  # of the extras
    families: Block | None = None
    setups: Sequence[SetupMatrix] = ()  # one for each of `machines_with_setups`, or none
    available: Sequence[Cell] = ()  # one for each machine, or none
    calendar: CalendarCells | None = None
    #: Any more cells that a person may edit.
    others: Sequence[Block] = ()

    @property
    def inputs(self) -> list[Block]:
        apart = [] if self.names.area.first.row in self.table.area.rows else [self.names]
        setups = [self.setups[0].whole.joined(self.setups[-1].whole)] if self.setups else []
        return [self.table, *apart, *setups, *self.others]


def write_jobs(
    sheet: Sheet,
    problem: Problem,
    corner: Spot,
    *,
    names: Sequence[Content] | None = None,
    headings: Mapping[str, str] = EXTRAS,
    across: bool = False,
    style: styles.Style = styles.INPUT,
) -> JobData:
    """The job table, with a row for each job; or with `across`, a column."""

    def strip(line: int, style: styles.Style) -> Strip:
        down, right = (line, 1) if across else (1, line)
        return Strip(sheet, Spot(corner.row + down, corner.column + right), style, across)

    extras = columns_of(problem, headings)
    heading_style = styles.HEADER | {"align": style.get("align", "right")}
    header = Strip(sheet, corner, styles.ROW_LABEL if across else heading_style, not across)
    titles = header.fill([*problem.machines, *(headings[name] for name in extras)], first=1)
    if not across:
        sheet.put(*corner, "Job", styles.NAME_HEADER)
        for title, name in zip(titles, [*([""] * len(problem.machines)), *extras], strict=True):
            sheet.fit_height(corner.row, title.value, [title.spot.column])
            if name in TEXTS:
                sheet.put(*title.spot, title.value, styles.TEXT_HEADER)
    name_style = style | {"align": "left"} if style is styles.LINKED else styles.INPUT_NAME
    labels = strip(0, styles.CENTRED_HEADER if across else name_style).fill(names or problem.jobs)

    columns = [*(InputColumn(times) for times in zip(*problem.times, strict=True)), *extras.values()]
    lines = [each.write(strip(line, each.style(style))) for line, each in enumerate(columns, 1)]
    machines = len(problem.machines)
    by_name = dict(zip(extras, lines[machines:], strict=True))
    numbers = {name: line for name, line in by_name.items() if name not in TEXTS}

    table = sheet.block(corner, lines[-1].area.last)
    mark(sheet, jobs=table, times=sheet.block(lines[0].area.first, lines[machines - 1].area.last))
    return JobData(
        table,
        sheet.span(labels),
        titles[:machines],
        lines[:machines],
        numbers,
        dict(headings),
        by_name.get("family"),
    )


def write_available(
    sheet: Sheet, problem: Problem, label: Spot, style: styles.Style = styles.INPUT
) -> list[Cell]:
    """The row "Available from", in the machines' columns."""
    column = column_of(problem, "available")
    if column is None:
        return []
    sheet.put(*label, AVAILABLE, styles.NAME | {"bold": True})
    cells = column.write(Strip(sheet, Spot(label.row, label.column + 1), column.style(style), across=True))
    return sheet.cells_of(cells)


def write_matrix(
    sheet: Sheet,
    corner: Spot,
    machine: str,
    kinds: Sequence[str],
    rows: Sequence[Sequence[Content]],
    style: styles.Style,
) -> SetupMatrix:
    """Writes one machine's setups between jobs or families. The last row is from the start."""
    (top, left), start = corner, "Start"
    while start in kinds:  # a job may be called Start
        start += "*"
    sheet.put(top, left, machine, styles.NAME_HEADER)
    after = sheet.put_row(top, left + 1, kinds, styles.HEADER)
    sheet.put_column(top + 1, left, [*kinds, start], styles.NAME)
    cells = [sheet.put_row(row, left + 1, times, style) for row, times in enumerate(rows, top + 1)]
    body = sheet.block(cells[0][0], cells[-1][-1])
    accept_numbers(sheet, body)
    return SetupMatrix(sheet.block(corner, body.area.last), sheet.span(after), body)


def machines_with_setups(problem: Problem) -> list[int]:
    """Those that get a matrix. A wait has no setups."""
    routes, every = problem.ticks.routes, range(len(problem.machines))
    return [machine for machine in every if not (routes and routes.is_wait[machine])] or [*every]


def setup_rows(problem: Problem) -> int:
    if problem.setups is None:
        return 0
    return 1 + len(machines_with_setups(problem)) * (len(problem.setups[0]) + 2)


def write_setups(
    sheet: Sheet, problem: Problem, corner: Spot, style: styles.Style = styles.INPUT
) -> list[SetupMatrix]:
    """A line of explanation, and the matrices one below another."""
    if problem.setups is None:
        return []
    top, left = corner
    kind, kinds = ("family", problem.families) if problem.families else ("job", problem.jobs)
    sheet.put(top, left, f"Setups, from the {kind} down the side to the {kind} across the top.", styles.LABEL)

    matrices = []
    for each in machines_with_setups(problem):
        machine, rows = problem.machines[each], problem.setups[each]
        matrices.append(write_matrix(sheet, Spot(top + 1, left), machine, kinds, rows, style))
        sheet.fit_height(top + 1, max(kinds, key=len), [left + 1])
        top += len(rows) + 2
    mark(sheet, setups=matrices[0].whole.joined(matrices[-1].whole))
    return matrices
