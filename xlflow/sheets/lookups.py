"""The job data, looked up in the order of a sequence."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlflow.sheets.canvas import Sheet
from xlflow.sheets.formulas import (
    IF,
    INDEX,
    ISNUMBER,
    MIN,
    ZERO,
    Block,
    Cell,
    N,
    Term,
    join,
    pick,
    place_of_name,
)
from xlflow.sheets.job_data import EXTRAS, JobData, Matrix
from xlflow.sheets.workings import Workings


@dataclass(frozen=True)
class Lineup:
    """Columns of cells, with a row for each position. A position that names no job gets zeros."""

    table: Workings
    names: list[Cell]
    rows: list[Cell]  # the job's place in the data, or 0
    times: list[list[Cell]]  # by machine
    setups: list[list[Cell]]  # by machine, or none
    extras: dict[str, list[Cell]]

    def setup(self, position: int, machine: int) -> Term:
        return self.setups[machine][position] if self.setups else ZERO

    def release(self, position: int) -> Term:
        return self.extras["release"][position] if "release" in self.extras else ZERO

    @property
    def steps(self) -> list[list[Cell]]:
        """The times on each machine, and then the unload times if there are any."""
        return [*self.times, self.extras["unload"]] if "unload" in self.extras else self.times


def look_up(sheet: Sheet, title: str, data: JobData, sequence: Block) -> Lineup:
    """`sequence` is a row or column of job names."""
    count = len(sequence.values)
    table = Workings(sheet, title, count)
    positions = table.column("Position", range(1, count + 1))
    # Through INDEX, so that a person who drags a sequence cell does not take this reference along.
    names = table.column("Job", (join(INDEX(sequence, position), "") for position in positions))
    rows = table.column(
        "Data row",
        positions if sequence is data.names else (place_of_name(name, data.names) for name in names),
    )
    times = [
        table.column(join(machine, ""), (N(pick(column, row)) for row in rows))
        for machine, column in zip(data.machines, data.times, strict=True)
    ]
    extras = {
        name: table.column(EXTRAS[name], (_or_default(name, pick(column, row)) for row in rows))
        for name, column in data.extras.items()
    }
    setups = _look_up_setups(table, data, names) if data.setups else []
    return Lineup(table, names, rows, times, setups, extras)


def _or_default(name: str, cell: Term) -> Term:
    if name in ("due", "weight"):
        return IF(ISNUMBER(cell), cell, "" if name == "due" else 1)
    return N(cell)


def _look_up_setups(table: Workings, data: JobData, names: Sequence[Cell]) -> list[list[Cell]]:
    """By name and not by data row, so that sorting the job table does no harm."""
    places = table.column("Setup index", (place_of_name(name, data.setups[0].after) for name in names))

    def setup(matrix: Matrix, position: int) -> Term:
        after = places[position]
        if position == 0:
            return IF(after > 0, N(INDEX(matrix.times, len(names) + 1, after)), 0)
        return IF(
            MIN(places[position - 1], after) > 0, N(INDEX(matrix.times, places[position - 1], after)), 0
        )

    return [
        table.column(join("Setup ", machine), (setup(matrix, position) for position in range(len(names))))
        for machine, matrix in zip(data.machines, data.setups, strict=True)
    ]
