"""The input cells of a sheet: the job table, and a matrix of setups for each machine."""

from dataclasses import dataclass

from xlflow.reading.cells import Spot
from xlflow.sheets import styles
from xlflow.sheets.canvas import Sheet
from xlflow.sheets.formulas import Block, Cell
from xlflow.sheets.markers import mark
from xlflow.shop.problem import Problem

#: Each attribute of `Problem` that has a column after the machines, and its heading.
EXTRAS = {"unload": "Unload", "due": "Due", "weight": "Weight", "release": "Release"}
#: The first column holds the sheet's labels.
LEFT = 1


@dataclass(frozen=True)
class Matrix:
    whole: Block  # with its labels
    before: Block
    after: Block
    times: Block  # the last row is the start


@dataclass(frozen=True)
class JobData:
    table: Block  # with its headings
    names: Block
    machines: list[Cell]
    times: list[Block]  # a column for each machine
    extras: dict[str, Block]
    setups: list[Matrix]  # one for each machine, or none


def write_job_data(sheet: Sheet, problem: Problem) -> JobData:
    """Writes below whatever has been set aside so far."""
    jobs = len(problem.jobs)
    top = sheet.rows(jobs + 2, gap=2)
    sheet.put(top, 0, "Job data", styles.SECTION)
    if sheet.live:
        sheet.put(
            top,
            LEFT,
            "Change any yellow cell. To add a job, type it below the last and solve again.",
            styles.LABEL,
        )
    corner = sheet.put(top + 1, LEFT, "Job", styles.NAME_HEADER)
    names = sheet.put_column(top + 2, LEFT, problem.jobs, styles.INPUT_NAME)

    extras = [name for name in EXTRAS if getattr(problem, name) is not None]
    headings = [*problem.machines, *(EXTRAS[name] for name in extras)]
    values = [*zip(*problem.times, strict=True), *(getattr(problem, name) for name in extras)]
    header = sheet.put_row(top + 1, LEFT + 1, headings, styles.HEADER)
    columns = []
    for cell, column in zip(header, values, strict=True):
        sheet.fit_height(top + 1, cell.value, [cell.spot.column])
        columns.append(sheet.span(sheet.put_column(top + 2, cell.spot.column, column, styles.INPUT)))
    machines = len(problem.machines)
    by_name = dict(zip(extras, columns[machines:], strict=True))
    for column in columns:
        accept_numbers(sheet, column, signed=column is by_name.get("due"))

    table = sheet.block(corner, columns[-1].area.last)
    mark(sheet, jobs=table, times=sheet.block(columns[0].area.first, columns[machines - 1].area.last))
    setups = write_setups(sheet, problem)
    return JobData(table, sheet.span(names), header[:machines], columns[:machines], by_name, setups)


def accept_numbers(sheet: Sheet, cells: Block, *, signed: bool = False) -> None:
    rule = {
        "validate": "decimal",
        "criteria": ">=",
        "value": -1e15 if signed else 0,
        "error_message": "Type a number." if signed else "Type a number, 0 or more.",
    }
    sheet.validations.append((cells.area, rule))


def write_setups(sheet: Sheet, problem: Problem) -> list[Matrix]:
    if problem.setups is None:
        return []
    top = sheet.rows(1, gap=0)
    sheet.put(top, 0, "Setups", styles.SECTION)
    sheet.put(top, LEFT, "From the job down the side to the job across the top.", styles.LABEL)
    start = "Start"
    while start in problem.jobs:
        start += "*"

    matrices = []
    for machine, rows in zip(problem.machines, problem.setups, strict=True):
        top = sheet.rows(len(rows) + 1)
        corner = sheet.put(top, LEFT, machine, styles.NAME_HEADER)
        after = sheet.put_row(top, LEFT + 1, problem.jobs, styles.HEADER)
        sheet.fit_height(top, max(problem.jobs, key=len), [LEFT + 1])
        before = sheet.put_column(top + 1, LEFT, [*problem.jobs, start], styles.NAME)
        for row, times in enumerate(rows, top + 1):
            last = sheet.put_row(row, LEFT + 1, times, styles.INPUT)[-1]
        body = sheet.block(Spot(top + 1, LEFT + 1), last)
        accept_numbers(sheet, body)
        matrices.append(Matrix(sheet.block(corner, last), sheet.span(before), sheet.span(after), body))
    mark(sheet, setups=sheet.block(matrices[0].whole.area.first, matrices[-1].whole.area.last))
    return matrices
