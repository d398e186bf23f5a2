"""The number of machines at each stage, and the row of a grid that gives it."""

from dataclasses import replace

from xlflow.cells.grid import Area, Cells, Row, Spot
from xlflow.cells.values import Value, shown
from xlflow.cells.vocabulary import Word, says
from xlflow.reading.classify.names import name_key
from xlflow.reading.core.choices import Interpretation, Question
from xlflow.reading.core.draft import Draft
from xlflow.reading.core.faults import Faults
from xlflow.reading.locate.patterns import counts_up
from xlflow.reading.locate.table import Field, Table, TableReading
from xlflow.reading.parse.number_text import is_blank, is_number, rough_number
from xlflow.shop.core.checks import MOST_MACHINES
from xlflow.shop.core.wording import quoted
from xlflow.shop.flexible.machines import UNLIMITED, Machines
from xlflow.shop.flows import FLEXIBLE

#: How many rows away from the table its row of counts may stand.
_NEAR = 3


def read_count(spot: Spot, faults: Faults) -> int | str | None:
    """How many machines a cell gives a stage, or `UNLIMITED`. None if it is empty or bad."""
    value = faults.cells[spot]
    if is_unlimited(value):
        return UNLIMITED
    if is_number(value) and rough_number(value) in range(1, MOST_MACHINES + 1):
        return int(rough_number(value))
    if not is_blank(value):
        faults.add(
            spot, f'Type the number of machines, from 1 to {MOST_MACHINES}, or "{UNLIMITED}" for a wait.'
        )
    return None


def counted_names(stage: str, count: int | str) -> tuple[str, ...]:
    """The names that a stage's machines get, such as "Print 1" and "Print 2"."""
    return Machines([stage], {stage: count}).names


def require_free_names(stage: str, count: int | str, spot: Spot, faults: Faults, draft: Draft) -> None:
    """Records a fault if a column of a grid, such as a second "Coat 2", would pass for a stage's machine."""
    taken = [name for name in counted_names(stage, count) if name != stage and name in draft.machines]
    if taken and stage in draft.machines and draft.routes is None:
        faults.add(spot, f"One of those machines would be {quoted(taken[0])}, as a column is. Rename it.")


def is_unlimited(value: Value) -> bool:
    return isinstance(value, str) and (value == "∞" or says(value, Word.UNLIMITED))


def with_count_row(table: Table, sheet: Cells) -> Table:
    """The table with a row of counts that stands just above its header, or below it after a gap."""
    (top, left), (bottom, right) = table.area
    near = (*range(top - _NEAR, top), *range(bottom + 1, bottom + 1 + _NEAR))
    for row in near if table.jobs_in == "rows" else ():
        values = {
            column: value for column, value in sheet.rows.get(row, {}).items() if left <= column <= right
        }
        label, *counts = [*values.values()] or [None]
        # One number is more likely the size of the shop, and 1, 2, 3 a caption.
        are_counts = len(counts) > 1 and all(is_number(each) or is_unlimited(each) for each in counts)
        if are_counts and says(shown(label), Word.MACHINE_COUNT) and not (row < top and counts_up(counts)):
            cells = replace(table.cells, rows=dict(sorted({**table.cells.rows, row: values}.items())))
            longer = {each: _with_record(each, row, values) for each in table.fields}
            area = table.area.joined(Area(Spot(row, left), Spot(row, right)))
            return replace(table.with_fields(longer), cells=cells, area=area)
    return table


def _with_record(field: Field, row: int, values: Row) -> Field:
    spot = Spot(row, next(filter(None, field.spots), field.label or Spot(0, 0)).column)
    return replace(field, spots=[*field.spots, spot], values=[*field.values, values.get(spot.column)])


class CountRow:
    """Takes the row of counts out of a grid before it is read, and adds it to the draft afterwards."""

    def __init__(self, reading: TableReading) -> None:
        self.reading, self.table, self.faults = reading, reading.table, Faults(reading.table.cells)
        self.label: Spot | None = None
        #: The records that were taken out.
        self.records: list[int] = []
        self._take_counts()

    def added_to(self, draft: Draft, machines: list[Field]) -> Draft:
        if self.label:
            spots = {each.address: each.spots[self.records[0]] for each in self.table.fields}
            self._add_counts(draft, self.label, [spots[each.address] for each in machines])
        self.faults.raise_any()
        return draft

    def _take_counts(self) -> None:
        reading, fields = self.reading, self.table.fields
        found = {
            record: each.spots[record]
            for each in fields
            if str in set(map(type, each.values))
            for record, value in enumerate(each.values)
            if isinstance(value, str) and value[-1] not in "0123456789" and says(value, Word.MACHINE_COUNT)
            if any(is_number(other.values[record]) or is_unlimited(other.values[record]) for other in fields)
        }
        if not found:
            return
        self.records = list(found)
        kept = [record for record in range(len(fields[0].values)) if record not in found]
        reading.table = self.table.with_fields({each: each.only(kept) for each in fields})
        self.label, *others = filter(None, found.values())
        key, ignore = name_key(self.table.cells.text(self.label)), reading.choices.ignore
        if key in map(name_key, ignore):
            reading.account.append(f"Left out as asked: {self.table.cells.text(self.label)}.")
            reading.choices = replace(
                reading.choices, ignore=[each for each in ignore if name_key(each) != key]
            )
            self.label, others = None, []
        for spot in others:
            self.faults.add(spot, f"That is given at {self.label} already. Keep one.")

    def _add_counts(self, draft: Draft, label: Spot, spots: list[Spot | None]) -> None:
        counts = [read_count(spot, self.faults) if spot else None for spot in spots]
        self.faults.raise_any()
        size, text = len(counts), self.table.cells.text(label)
        is_numbering = size > 2 and counts == [*range(1, size + 1)] and len(text.split()) == 1
        is_total = size > 1 and counts == [size, *[None] * (size - 1)] and len(text.split()) > 1
        if (is_numbering or is_total) and draft.choices.flow != FLEXIBLE:
            raise Question(
                f"{self.table.cells.title}: what does {quoted(text)} in {label} give?",
                [
                    Interpretation("how many machines each stage has", {"flow": FLEXIBLE}),
                    Interpretation("something to leave out", {"ignore": (*draft.choices.ignore, text)}),
                ],
            )
        for name, count, spot in zip(draft.machines, counts, spots, strict=True):
            if count and spot:
                draft.stages[name] = count
                require_free_names(name, count, spot, self.faults, draft)
        draft.account.append(f"{quoted(text)} in {label} gives the number of machines at each stage.")
