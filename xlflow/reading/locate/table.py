"""A block of cells, turned so that it has a record for each job and a field for each thing known about it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlflow.cells.grid import Area, Cells, Spot
from xlflow.cells.units import Unit, says_minutes_and_seconds, unit_in_heading, unit_in_title, unit_named
from xlflow.cells.values import Value, shown
from xlflow.cells.vocabulary import Word, meaning
from xlflow.reading.core.choices import Choices
from xlflow.reading.core.faults import Faults
from xlflow.reading.locate.frame import TableFrame
from xlflow.reading.parse.number_text import is_blank, is_number, is_word

#: The meaning that comes closest to each role that has none of its own name.
_NEAREST_WORD = {"step": Word.POSITION, "product": Word.NAME, "ignore": Word.NO_MACHINE}


@dataclass(frozen=True)
class CellLine(Sequence[Spot]):
    """The addresses of some cells in one column or one row, made only when asked for."""

    number: int
    records: Sequence[int]
    is_column: bool

    def __len__(self) -> int:
        return len(self.records)

    def __iter__(self) -> Iterator[Spot]:
        return map(self.at, self.records)

    def __getitem__(self, index: Any) -> Any:
        picked = self.records[index]
        return replace(self, records=picked) if isinstance(index, slice) else self.at(picked)

    def at(self, record: int) -> Spot:
        return Spot(record, self.number) if self.is_column else Spot(self.number, record)


@dataclass(frozen=True, eq=False)
class Field:
    """One column of a table; or one row, if the jobs are in columns."""

    heading: str
    #: Where the heading is or would be. None in a table with no header.
    label: Spot | None
    #: Its column letters or row number.
    address: str
    #: A cell and a value for each record. Only a list of operations can lack a cell.
    spots: Sequence[Spot | None]
    values: list[Value]
    unit: Unit | None = None
    #: One of `ROLES`, if the person has said what the field holds. Nothing overrules it.
    role: str | None = None

    def __str__(self) -> str:
        return self.heading or self.address

    @property
    def word(self) -> Word | None:
        """What the field means: by its role, or else by its heading."""
        return (_NEAREST_WORD.get(self.role) or Word(self.role)) if self.role else meaning(self.heading)

    @property
    def given(self) -> list[Value]:
        """The values that are neither empty nor a dash."""
        return [value for value in self.values if not is_blank(value)]

    def only(self, records: Sequence[int]) -> "Field":
        spots = self.spots
        kept = (
            replace(spots, records=[spots.records[index] for index in records])
            if isinstance(spots, CellLine)
            else [spots[index] for index in records]
        )
        return replace(self, spots=kept, values=[self.values[index] for index in records])


@dataclass(frozen=True)
class Table:
    """A job table as fields and records, whichever way round it stands on the sheet."""

    cells: Cells
    area: Area
    jobs_in: str
    fields: list[Field]
    #: The field that the layout suggests for the names of the jobs.
    labels: Field | None = None
    #: The unit that a title or the corner gives for the whole table.
    unit: Unit | None = None
    #: Whether they say that times are mm:ss.
    counts_seconds: bool = False
    #: The unit that a field of units gives each row, or each column if the jobs are there.
    record_units: Mapping[int, Unit] | None = None

    def __str__(self) -> str:
        return f"{self.cells.title}, {self.area}"

    @property
    def line(self) -> str:
        """What a field is called on the sheet."""
        return "column" if self.jobs_in == "rows" else "row"

    def with_fields(self, changed: Mapping[Field, Field]) -> "Table":
        """The table, with these fields replaced."""
        fields = [changed.get(each, each) for each in self.fields]
        return replace(self, fields=fields, labels=self.labels and changed.get(self.labels, self.labels))


class TableReading:
    """A table that is being read, with the person's choices and all that there is to tell them so far."""

    def __init__(self, table: Table, choices: Choices) -> None:
        self.table, self.choices, self.faults = table, choices, Faults(table.cells)
        #: What was read, and what was plainly no part of the problem.
        self.account: list[str] = []
        #: What a person may have meant otherwise.
        self.warnings: list[str] = []


def orient(frame: TableFrame, jobs_in: str) -> Table:
    """Makes a table of a block, given whether its jobs are in "rows" or "columns"."""
    cells = frame.cells
    if jobs_in == "rows":
        header, names, numbers, records = frame.header, frame.labels, frame.columns, _without_repeats(frame)
    else:
        header, names = frame.labels, frame.header
        numbers = frame.body if names is None else [names, *frame.body]
        records = [column for column in frame.columns if header is None or column > header]
    lines = [CellLine(number, records, jobs_in == "rows") for number in numbers]
    fields = fields_at(cells, lines, header)
    if jobs_in == "rows":
        fields = [_headed_from_above(frame, each) for each in fields]
    fields = _with_units(fields) if records else fields
    labels = None if names is None else fields[numbers.index(names)]
    stated = [labels and labels.unit, *map(unit_in_title, frame.titles)]
    unit = next((unit for unit in stated if isinstance(unit, Unit)), None)
    counts_seconds = any(map(says_minutes_and_seconds, [*frame.titles, labels.heading if labels else ""]))
    units = record_units_in([each for each in fields if each is not labels], jobs_in)
    return Table(cells, frame.area, jobs_in, fields, labels, unit, counts_seconds, units)


def fields_at(cells: Cells, lines: Sequence[CellLine], header: int | None) -> list[Field]:
    """A field for each line of cells. The lines all have the same direction and records."""
    numbers, nothing = [line.number for line in lines], dict[int, Value]()
    if lines and lines[0].is_column:  # row by row, which is several times as fast as column by column
        rows = [[*map(cells.rows.get(row, nothing).get, numbers)] for row in lines[0].records]
        values = [list(column) for column in zip(*rows, strict=True)] or [[] for _ in lines]
    else:
        values = [[*map(cells.rows.get(line.number, nothing).get, line.records)] for line in lines]
    return [_field(cells, line, header, each) for line, each in zip(lines, values, strict=True)]


def _field(cells: Cells, line: CellLine, header: int | None, values: list[Value]) -> Field:
    label = None if header is None else line.at(header)
    heading = "" if label is None else cells.text(label)
    address = line.at(0).letters if line.is_column else str(line.number + 1)
    return Field(heading, label, address, line, values, unit_in_heading(heading))


def _without_repeats(frame: TableFrame) -> list[int]:
    """The rows of the body, less any header that is repeated on each page."""
    header = None if frame.header is None else frame.cells.rows[frame.header]
    is_worded = header is not None and not any(map(is_number, header.values()))
    return [row for row in frame.body if not (is_worded and frame.cells.rows[row] == header)]


def _headed_from_above(frame: TableFrame, field: Field) -> Field:
    if field.label is None or field.label.column not in frame.upper:
        return field
    above = shown(frame.upper[field.label.column])
    if field.heading and not _is_unit(field.heading):
        return field
    label = Spot(field.label.row - 1, field.label.column)
    return replace(field, heading=above, label=label, unit=field.unit or unit_in_heading(above))


def _with_units(fields: list[Field]) -> list[Field]:
    """Takes each field's unit from a first or last record that holds units instead of a job."""
    count = len(fields[0].values)
    for index in {0, count - 1}:
        values = [each.values[index] for each in fields]
        units = [value for value in values[1:] if is_word(value) and _is_unit(shown(value))]
        if units and 2 * len(units) >= len(fields) - 1 and not any(map(is_number, values)):
            rest = [other for other in range(count) if other != index]
            return [
                replace(each.only(rest), unit=unit_named(shown(value).strip("([")) or each.unit)
                for each, value in zip(fields, values, strict=True)
            ]
    return fields


def record_units_in(fields: list[Field], jobs_in: str) -> dict[int, Unit] | None:
    """Each record's unit, if just one field holds only units.

    With several, nothing says which times each is for.
    """

    def holds_units(field: Field) -> bool:
        given = (value for value in field.values if value is not None)
        return any(field.values) and all(isinstance(value, str) and _is_unit(value) for value in given)

    found = [each for each in fields if holds_units(each)]
    if len(found) != 1:
        return None
    units = zip(found[0].spots, map(unit_named, map(shown, found[0].values)), strict=True)
    return {spot[jobs_in != "rows"]: unit for spot, unit in units if spot and unit}


def _is_unit(text: str) -> bool:
    return not (len(text) == 1 and text.isupper()) and unit_named(text.strip("([")) is not None
