"""The job data, looked up in the order of a sequence."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass

from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.formulas import (
    IF,
    INDEX,
    ISNUMBER,
    MIN,
    ROUND,
    ZERO,
    Block,
    Cell,
    N,
    Term,
    join,
    pick,
    place_of_name,
)
from xlflow.sheets.core.growing_tables import GrowingTable, Workings
from xlflow.sheets.inputs.job_data import JobData, SetupMatrix
from xlflow.shop.core.ticks import MOST_PLACES

#: The formula that finds, in one line of the job data, the figure for a position.
Fetch = Callable[[Block, int], Term]
#: What an empty cell stands for, where that is not 0.
_BLANKS: dict[str, str | int] = {"due": "", "weight": 1, "quantity": 1}


@dataclass(frozen=True)
class OrderedJobs:
    """The job data in sequence order, as lines with a cell for each position."""

    table: GrowingTable
    names: Sequence[Term]
    times: list[list[Cell]]  # by machine
    setups: list[list[Cell]]  # by machine, or none
    extras: dict[str, list[Cell]]
    _: KW_ONLY
    first_free: Sequence[Term] = ()  # by machine, or none
    families: Sequence[Cell] = ()
    #: Each position's row and column in the setups; 0 if it has none.
    kinds: Sequence[Cell] = ()

    @property
    def available(self) -> Sequence[Term]:
        return self.first_free or [ZERO] * len(self.times)

    def setup(self, position: int, machine: int) -> Term:
        return self.setups[machine][position] if machine < len(self.setups) else ZERO

    def release(self, position: int) -> Term:
        return self.extras["release"][position] if "release" in self.extras else ZERO

    @property
    def steps(self) -> list[list[Cell]]:
        """The times on each machine, and then the unload times if there are any."""
        return [*self.times, self.extras["unload"]] if "unload" in self.extras else self.times


@dataclass(frozen=True)
class NamedJobs(OrderedJobs):
    """The job data for a sequence of names. A position that names no job gets zeros."""

    names: list[Cell]
    rows: list[Cell]  # the job's place in the data, or 0


def given_or_default(name: str, cell: Term) -> Term:
    """The number in a cell of the job data, or what an empty cell stands for in that column."""
    return IF(ISNUMBER(cell), cell, _BLANKS[name]) if name in _BLANKS else N(cell)


def order_jobs(
    table: GrowingTable, data: JobData, names: Sequence[Term], cell: Fetch, linear: Fetch | None = None
) -> OrderedJobs:
    """Writes the job data in sequence order.

    `cell` gives a cell itself. `linear` gives its number by a formula that Solver can take.
    """
    positions = range(len(names))
    time = linear or (lambda line, position: N(cell(line, position)))

    def extra(name: str, position: int) -> Term:
        line = data.extras[name]
        if name in _BLANKS:
            return given_or_default(name, cell(line, position))
        return whole(line, position) if name == "unload" else time(line, position)

    def whole(line: Block, position: int) -> Term:
        each = time(line, position)
        return ROUND(each * extras["quantity"][position], MOST_PLACES) if "quantity" in extras else each

    def add_extras(wanted: Iterable[str]) -> None:
        for name in wanted:
            extras[name] = table.add(data.headings[name], (extra(name, position) for position in positions))

    # The times and the unload times must stand side by side.
    extras: dict[str, list[Cell]] = {}
    add_extras(data.extras.keys() & {"quantity"})
    times = [
        table.add(join(machine, ""), (whole(line, position) for position in positions))
        for machine, line in zip(data.machines, data.times, strict=True)
    ]
    add_extras([name for name in data.extras if name not in extras])
    family = data.families
    families = table.add("Family", (join(cell(family, each), "") for each in positions)) if family else []
    kinds, setups = _look_up_setups(table, data, names, families) if data.setups else ([], [])
    first_free = [N(each.fixed) for each in data.available]
    return OrderedJobs(
        table, names, times, setups, extras, first_free=first_free, families=families, kinds=kinds
    )


def look_up(sheet: Sheet, title: str, data: JobData, sequence: Block) -> NamedJobs:
    """Writes the job data in the order of `sequence`, a column of job names."""
    count = len(sequence.values)
    table = Workings(sheet, title, count)
    positions = table.add("Position", range(1, count + 1))
    # Through INDEX, so that a person who drags a sequence cell does not take this reference along.
    names = table.add("Job", (join(INDEX(sequence, position), "") for position in positions))
    rows = table.add(
        "Data row",
        positions if sequence is data.names else (place_of_name(name, data.names) for name in names),
    )

    ordered = order_jobs(table, data, names, lambda column, position: pick(column, rows[position]))
    return NamedJobs(**vars(ordered), rows=rows)


def _look_up_setups(
    table: GrowingTable, data: JobData, names: Sequence[Term], families: Sequence[Term]
) -> tuple[list[Cell], list[list[Cell]]]:
    """Writes each position's setups.

    By name and not by data row, so that sorting the job table does no harm.
    """
    known = data.setups[0].after
    kinds = [IF(each.equals(""), name, each) for name, each in zip(names, families, strict=False)] or names
    places = table.add("Setup index", (place_of_name(kind, known) for kind in kinds))

    def setup(matrix: SetupMatrix, position: int) -> Term:
        after = places[position]
        if position == 0:
            return IF(after > 0, N(INDEX(matrix.times, len(known.values) + 1, after)), 0)
        return IF(
            MIN(places[position - 1], after) > 0, N(INDEX(matrix.times, places[position - 1], after)), 0
        )

    return places, [
        table.add(join("Setup ", machine), (setup(matrix, position) for position in range(len(names))))
        for machine, matrix in zip(data.machines, data.setups, strict=True)
    ]
