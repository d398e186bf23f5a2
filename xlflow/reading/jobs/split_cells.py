"""Cells of a grid such as "15; 10", which have a time for each machine of their stage."""

from dataclasses import replace

from xlflow.cells.grid import Cells, RemoteSpot, Spot
from xlflow.cells.values import Value
from xlflow.cells.vocabulary import Word
from xlflow.reading.core.draft import Draft, DraftAlternative
from xlflow.reading.core.faults import Faults
from xlflow.reading.jobs.other_times import read_times
from xlflow.reading.locate.table import Field, TableReading
from xlflow.reading.parse.number_text import is_number, times_in
from xlflow.shop.core.wording import quoted


class SplitCells:
    """Leaves one time in each such cell while a grid is read, and adds them all to its draft afterwards."""

    def __init__(self, reading: TableReading) -> None:
        self.table = reading.table
        #: By address, the fields that have such cells.
        self.fields = {each.address: each for each in self.table.fields if self._is_split(each)}
        for field in self.fields.values():
            firsts = [next(filter(is_number, _parts(value)), value) for value in field.values]
            shown, cells = _showing(field, reading.table.cells, firsts)
            reading.table = replace(reading.table.with_fields({field: shown}), cells=cells)
            reading.faults.cells = cells

    def added_to(self, draft: Draft, machines: list[Field]) -> Draft:
        if any(each.address in self.fields for each in machines):
            columns = [self._steps(draft, index, each.address) for index, each in enumerate(machines)]
            draft.routes = [list(route) for route in zip(*columns, strict=True)]
        return draft

    def _is_split(self, field: Field) -> bool:
        may_be = field.word in (None, Word.PROCESS, Word.TIME, Word.LOAD) or field.role == "machine"
        has_text = str in set(map(type, field.values))
        return may_be and has_text and field is not self.table.labels and any(map(_parts, field.values))

    def _steps(self, draft: Draft, index: int, address: str) -> list[list[DraftAlternative]]:
        """For each job, the ways to do one stage. A cell with one time gives it for all the machines."""
        name, steps, field = draft.machines[index], draft.column_steps(index), self.fields.get(address)
        if field is None:
            return steps
        records = {spot and self.table.cells.home(spot)[1]: at for at, spot in enumerate(field.spots)}
        field = field.only([records[step[0].source.spots[0]] for step in steps])
        jobs = [job for job, value in enumerate(field.values) if _parts(value)]
        field = field.only(jobs)
        for member in range(self._count(draft, name, field) if jobs else 0):
            part, cells = _showing(field, self.table.cells, [_parts(each)[member] for each in field.values])
            times = read_times(part, "time", Faults(cells), draft, self.table)
            for job, (time, source) in zip(jobs, times, strict=True):
                source = replace(source, obstacle="some cells hold several times")
                steps[job][member:] = [
                    DraftAlternative(name, time or 0, source, member=member, is_column=True)
                ]
        return steps

    def _count(self, draft: Draft, stage: str, field: Field) -> int:
        """The stage's number of machines, which all of its cells must agree on."""
        faults, first = Faults(self.table.cells), field.values[0]
        count = draft.stages.setdefault(stage, len(_parts(first)))
        for spot, value in zip(field.spots, field.values, strict=True):
            if spot and len(_parts(value)) != count:
                remedy = f"Type one time, or one for each of the stage's {count} machines."
                faults.add(spot, f"{remedy} A dash means that a machine cannot do the job.")
        faults.raise_any()
        draft.account.append(f"{stage}: a cell such as {quoted(str(first))} has a time for each machine.")
        return len(_parts(first))


def _parts(value: Value) -> list[str]:
    return [part or "-" for part in times_in(value)] if isinstance(value, str) else []


def _showing(field: Field, cells: Cells, values: list[Value]) -> tuple[Field, Cells]:
    """The field and its table's cells, as they would be with these values. It may be of another sheet."""
    home = cells.home(next(filter(None, field.spots)))[0]
    rows = {row: dict(each) for row, each in home.rows.items()}
    for spot, value in zip(field.spots, values, strict=True):
        if spot and value is not None:
            row, column = cells.home(spot)[1]
            rows[row][column] = value
    changed = replace(home, rows=rows)
    spots: list[Spot | None] = [
        RemoteSpot.of(changed, spot.local) if isinstance(spot, RemoteSpot) else spot for spot in field.spots
    ]
    return replace(field, spots=spots, values=values), changed if home is cells else cells
