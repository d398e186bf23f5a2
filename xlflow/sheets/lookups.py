"""The job data, looked up in the order of a sequence."""

from collections.abc import Callable, Sequence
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
from xlflow.sheets.job_data import JobData, Matrix
from xlflow.sheets.workings import Figures, Workings

#: The formula that finds, in one line of the job data, the figure for a position.
Fetch = Callable[[Block, int], Term]


@dataclass(frozen=True)
class Lineup:
    """Lines of cells, each with a cell for each position."""

    table: Figures
    names: Sequence[Term]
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


@dataclass(frozen=True)
class NamedLineup(Lineup):
    """For a sequence of names. A position that names no job gets zeros."""

    names: list[Cell]
    rows: list[Cell]  # the job's place in the data, or 0


def line_up(table: Figures, data: JobData, names: Sequence[Term], time: Fetch, cell: Fetch) -> Lineup:
    """`time` gives 0 for an empty cell; `cell` gives the cell itself."""
    positions = range(len(names))
    times = [
        table.add(join(machine, ""), (time(line, position) for position in positions))
        for machine, line in zip(data.machines, data.times, strict=True)
    ]

    def extra(name: str, line: Block, position: int) -> Term:
        if name not in ("due", "weight"):
            return time(line, position)
        return IF(ISNUMBER(cell(line, position)), cell(line, position), "" if name == "due" else 1)

    extras = {
        name: table.add(data.headings[name], (extra(name, line, position) for position in positions))
        for name, line in data.extras.items()
    }
    return Lineup(table, names, times, _look_up_setups(table, data, names) if data.setups else [], extras)


def look_up(sheet: Sheet, title: str, data: JobData, sequence: Block) -> NamedLineup:
    """`sequence` is a column of job names."""
    count = len(sequence.values)
    table = Workings(sheet, title, count)
    positions = table.add("Position", range(1, count + 1))
    # Through INDEX, so that a person who drags a sequence cell does not take this reference along.
    names = table.add("Job", (join(INDEX(sequence, position), "") for position in positions))
    rows = table.add(
        "Data row",
        positions if sequence is data.names else (place_of_name(name, data.names) for name in names),
    )

    def cell(column: Block, position: int) -> Term:
        return pick(column, rows[position])

    lineup = line_up(table, data, names, lambda column, position: N(cell(column, position)), cell)
    return NamedLineup(**vars(lineup), rows=rows)


def _look_up_setups(table: Figures, data: JobData, names: Sequence[Term]) -> list[list[Cell]]:
    """By name and not by data row, so that sorting the job table does no harm."""
    places = table.add("Setup index", (place_of_name(name, data.setups[0].after) for name in names))

    def setup(matrix: Matrix, position: int) -> Term:
        after = places[position]
        if position == 0:
            return IF(after > 0, N(INDEX(matrix.times, len(names) + 1, after)), 0)
        return IF(
            MIN(places[position - 1], after) > 0, N(INDEX(matrix.times, places[position - 1], after)), 0
        )

    return [
        table.add(join("Setup ", machine), (setup(matrix, position) for position in range(len(names))))
        for machine, matrix in zip(data.machines, data.setups, strict=True)
    ]
