"""Cells → table: where the job table is, and which way round."""

from dataclasses import dataclass

from xlflow.reading.cells import Area, Cells, Spot
from xlflow.reading.numbers import is_number
from xlflow.reading.vocabulary import Word, are_numbered, meaning
from xlflow.shop.errors import InputError

DIRECTIONS = ("rows", "columns")


@dataclass(frozen=True)
class Table:
    """A record for each job and a field for each thing known about it, by row or column number."""

    cells: Cells
    area: Area
    jobs_in: str
    #: The row (or column) that names the fields, if there is one.
    header: int | None
    records: range
    fields: range

    def spot(self, record: int, field: int) -> Spot:
        return Spot(record, field) if self.jobs_in == "rows" else Spot(field, record)

    def heading(self, field: int) -> str:
        return "" if self.header is None else self.cells.text(self.spot(self.header, field))


def find_areas(cells: Cells) -> list[Area]:
    """Each run of filled rows that could be a table, less any titles above it."""
    areas = []
    for first in (row for row in cells.rows if row - 1 not in cells.rows):
        rows = list(cells.run_down(first))
        rows = rows[_header_index(cells, rows) :]
        columns = [column for row in rows for column in cells.rows[row]]
        has_numbers = any(is_number(value) for row in rows for value in cells.rows[row].values())
        if rows and (has_numbers or (len(rows) > 1 and _names_jobs(cells, rows[0]))):
            areas.append(Area(Spot(rows[0], min(columns)), Spot(rows[-1], max(columns))))
    return areas


def _header_index(cells: Cells, rows: list[int]) -> int:
    """Titles come before the header: rows of a single text, or anything above a row that says "Job"."""
    for index, row in enumerate(rows):
        if _names_jobs(cells, row):
            return index
        if sum(map(is_number, cells.rows[row].values())) > 1:
            break
    return next((index for index, row in enumerate(rows) if len(cells.rows[row]) > 1), len(rows))


def _names_jobs(cells: Cells, row: int) -> bool:
    words = [meaning(value) for value in cells.rows[row].values() if isinstance(value, str)]
    return len(words) == len(cells.rows[row]) > 1 and Word.JOB in words


def is_headed(cells: Cells, area: Area) -> bool:
    return _names_jobs(cells.within(area), area.first.row)


def orient(cells: Cells, area: Area, jobs_in: str | None) -> Table:
    top = [cells.text(Spot(area.first.row, column)) for column in area.columns]
    side = [cells.text(Spot(row, area.first.column)) for row in area.rows]
    jobs_in = jobs_in or _direction(top, side)
    if jobs_in is None:
        raise InputError(
            f"{cells.title}, {area}: nothing shows whether the jobs are the rows or the columns. "
            'Say --jobs-in rows or --jobs-in columns, or head the column of job names "Job".'
        )
    records, fields, first = (
        (area.rows, area.columns, top) if jobs_in == "rows" else (area.columns, area.rows, side)
    )
    counts_up = first[1:] == [str(number) for number in range(1, len(first))]
    named_corner = not first[0] or meaning(first[0]) in (Word.JOB, Word.MACHINE)
    if not any(map(is_number, first[1:] or first)) or named_corner or (counts_up and not is_number(first[0])):
        return Table(cells, area, jobs_in, records[0], records[1:], fields)
    return Table(cells, area, jobs_in, None, records, fields)


def _direction(top: list[str], side: list[str]) -> str | None:
    """The labels themselves are better evidence than the corner, which may name either of them."""
    by_labels = {
        direction
        for direction, jobs, machines in (("rows", side[1:], top[1:]), ("columns", top[1:], side[1:]))
        if (jobs and are_numbered(jobs, "j", "job")) or (machines and are_numbered(machines, "m", "machine"))
    }
    if len(by_labels) == 1:
        return by_labels.pop()
    if any(map(is_number, top[1:] or top)):
        return None
    if meaning(top[0]) is Word.MACHINE:
        return "columns"
    has_no_labels = all(map(is_number, side[1:])) and bool(top[0])
    return "rows" if has_no_labels or {meaning(text) for text in top} & {Word.JOB, Word.DUE} else None
