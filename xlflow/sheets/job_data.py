"""The input cells of a sheet: the job table, and a matrix of setups for each machine."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xlflow.reading.cells import Spot
from xlflow.sheets import styles
from xlflow.sheets.canvas import Content, Sheet
from xlflow.sheets.formulas import Block, Cell
from xlflow.sheets.markers import mark
from xlflow.sheets.workings import Strip
from xlflow.shop.problem import Problem

#: Each attribute of `Problem` that has a line after the machines, and its heading.
EXTRAS = {"unload": "Unload", "due": "Due", "weight": "Weight", "release": "Release"}


@dataclass(frozen=True)
class Matrix:
    whole: Block  # with its labels
    after: Block
    times: Block  # the last row is the start


@dataclass(frozen=True)
class JobData:
    table: Block  # with its headings
    names: Block
    machines: list[Cell]
    times: list[Block]  # a line for each machine
    extras: dict[str, Block]
    headings: dict[str, str]  # of the extras
    setups: Sequence[Matrix] = ()  # one for each machine, or none

    @property
    def inputs(self) -> list[Block]:
        apart = [] if self.names.area.first.row in self.table.area.rows else [self.names]
        setups = [self.setups[0].whole.joined(self.setups[-1].whole)] if self.setups else []
        return [self.table, *apart, *setups]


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
        first = (
            Spot(corner.row + line, corner.column + 1)
            if across
            else Spot(corner.row + 1, corner.column + line)
        )
        return Strip(sheet, first, style, across)

    extras = {name: heading for name, heading in headings.items() if getattr(problem, name) is not None}
    heading_style = styles.HEADER | {"align": style.get("align", "right")}
    header = Strip(sheet, corner, styles.ROW_LABEL if across else heading_style, not across)
    titles = header.fill([*problem.machines, *extras.values()], first=1)
    if not across:
        sheet.put(*corner, "Job", styles.NAME_HEADER)
        for title in titles:
            sheet.fit_height(corner.row, title.value, [title.spot.column])
    name_style = style | {"align": "left"} if style is styles.LINKED else styles.INPUT_NAME
    labels = strip(0, styles.CENTRED_HEADER if across else name_style).fill(names or problem.jobs)

    values = [*zip(*problem.times, strict=True), *(getattr(problem, name) for name in extras)]
    lines = [sheet.span(strip(line, style).fill(each)) for line, each in enumerate(values, 1)]
    machines = len(problem.machines)
    by_name = dict(zip(extras, lines[machines:], strict=True))
    for line in lines:
        accept_numbers(sheet, line, signed=line is by_name.get("due"))

    table = sheet.block(corner, lines[-1].area.last)
    mark(sheet, jobs=table, times=sheet.block(lines[0].area.first, lines[machines - 1].area.last))
    return JobData(table, sheet.span(labels), titles[:machines], lines[:machines], by_name, extras)


def accept_numbers(sheet: Sheet, cells: Block, *, signed: bool = False) -> None:
    rule = {
        "validate": "decimal",
        "criteria": ">=",
        "value": -1e15 if signed else 0,
        "error_message": "Type a number." if signed else "Type a number, 0 or more.",
    }
    sheet.validations.append((cells.area, rule))


def setup_rows(problem: Problem) -> int:
    return 0 if problem.setups is None else 1 + len(problem.machines) * (len(problem.jobs) + 3)


def write_setups(
    sheet: Sheet, problem: Problem, corner: Spot, style: styles.Style = styles.INPUT
) -> list[Matrix]:
    """A line of explanation, and the matrices one below another."""
    if problem.setups is None:
        return []
    top, left = corner
    sheet.put(top, left, "Setups, from the job down the side to the job across the top.", styles.LABEL)
    start = "Start"
    while start in problem.jobs:
        start += "*"

    matrices = []
    for machine, rows in zip(problem.machines, problem.setups, strict=True):
        first = sheet.put(top + 1, left, machine, styles.NAME_HEADER)
        after = sheet.put_row(top + 1, left + 1, problem.jobs, styles.HEADER)
        sheet.fit_height(top + 1, max(problem.jobs, key=len), [left + 1])
        sheet.put_column(top + 2, left, [*problem.jobs, start], styles.NAME)
        for row, times in enumerate(rows, top + 2):
            last = sheet.put_row(row, left + 1, times, style)[-1]
        body = sheet.block(Spot(top + 2, left + 1), last)
        accept_numbers(sheet, body)
        matrices.append(Matrix(sheet.block(first, last), sheet.span(after), body))
        top += len(rows) + 2
    mark(sheet, setups=matrices[0].whole.joined(matrices[-1].whole))
    return matrices
