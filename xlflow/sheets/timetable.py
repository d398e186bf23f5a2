"""Each flow's rule as formulas. They mirror shop/flows.py, and are tested against it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from xlflow.sheets.canvas import Sheet
from xlflow.sheets.formulas import MAX, SUM, ZERO, Cell, Term, latest
from xlflow.sheets.lookups import Lineup
from xlflow.sheets.styles import Style
from xlflow.sheets.workings import Workings


@dataclass(frozen=True)
class Column:
    """Where a layout wants one figure for each position."""

    top: int
    column: int
    style: Style

    def put(self, sheet: Sheet, position: int, formula: Term) -> Cell:
        return sheet.put(self.top + position, self.column, formula, self.style)


class Timetable:
    """Start and end cells by [step][position], filled in as a flow's rule gives the starts."""

    def __init__(self, sheet: Sheet, lineup: Lineup, columns: Sequence[tuple[Column, Column]]) -> None:
        self.sheet, self.lineup, self._columns = sheet, lineup, columns
        self.starts: list[list[Cell]] = [[] for _ in columns]
        self.ends: list[list[Cell]] = [[] for _ in columns]
        self.positions, self.machines = range(len(lineup.rows)), range(len(lineup.times))

    def begin(self, position: int, step: int, formula: Term) -> None:
        start_column, end_column = self._columns[step]
        start = start_column.put(self.sheet, position, formula)
        self.starts[step].append(start)
        self.ends[step].append(
            end_column.put(self.sheet, position, start + self.lineup.steps[step][position])
        )

    def arrival(self, position: int, machine: int) -> Term:
        return self.ends[machine - 1][position] if machine else self.lineup.release(position)

    def free(self, position: int, machine: int) -> Term:
        """When the machine ends the job before this position."""
        return self.ends[machine][position - 1] if position else ZERO


def buffered(table: Timetable) -> Sequence[Term]:
    for position in table.positions:
        for machine in table.machines:
            ready = table.free(position, machine) + table.lineup.setup(position, machine)
            table.begin(position, machine, latest(table.arrival(position, machine), ready))
    return table.ends[-1]


def blocking(table: Timetable) -> Sequence[Term]:
    for position in table.positions:
        for machine in table.machines:
            held = position > 0 and machine + 1 in table.machines
            free = table.starts[machine + 1][position - 1] if held else table.free(position, machine)
            ready = free + table.lineup.setup(position, machine)
            table.begin(position, machine, latest(table.arrival(position, machine), ready))
    return table.ends[-1]


def no_wait(table: Timetable) -> Sequence[Term]:
    sheet, lineup = table.sheet, table.lineup
    columns = [lineup.table.open(f"Start for {machine + 1}") for machine in table.machines]
    for position in table.positions:
        allowed = []
        for machine, column in enumerate(columns):
            upstream = [times[position] for times in lineup.times[:machine]]
            ready = table.free(position, machine) + lineup.setup(position, machine)
            allowed.append(
                lineup.table.put(position, column, ready - SUM(sheet.span(upstream)) if upstream else ready)
            )
        table.begin(position, 0, latest(lineup.release(position), MAX(sheet.span(allowed))))
        for machine in table.machines[1:]:
            table.begin(position, machine, table.arrival(position, machine))
    return table.ends[-1]


def synchronous(table: Timetable) -> Sequence[Term]:
    lineup, steps = table.lineup, len(table.starts)
    count = len(table.positions) + steps - 1
    cycles = Workings(table.sheet, "Cycles: each lasts as long as its slowest station", count)
    cycles.column("Cycle", range(1, count + 1))
    begins, ends = cycles.open("Begins"), cycles.open("Ends")
    columns = [cycles.open(f"Station {machine + 1}") for machine in table.machines]

    cycle_ends: list[Term] = []
    for cycle in range(count):
        release = lineup.release(cycle) if cycle in table.positions else ZERO
        begin = cycles.put(cycle, begins, latest(cycle_ends[-1] if cycle else ZERO, release))
        busy = [ZERO for _ in table.machines]
        # Unloading is the last step, and comes first on the first station.
        for step in reversed(range(steps)):
            if (position := cycle - step) in table.positions:
                station = step if step in table.machines else 0
                busy[station] += lineup.setup(position, step) if step in table.machines else ZERO
                table.begin(position, step, begin + busy[station])
                busy[station] += lineup.steps[step][position]
        stations = [cycles.put(cycle, column, time) for column, time in zip(columns, busy, strict=True)]
        cycle_ends.append(cycles.put(cycle, ends, begin + MAX(table.sheet.span(stations))))
    return cycle_ends[steps - 1 :]


#: Each fills in a timetable, and returns the jobs' completion times.
FLOW_FORMULAS: dict[str, Callable[[Timetable], Sequence[Term]]] = {
    "buffered": buffered,
    "blocking": blocking,
    "no-wait": no_wait,
    "synchronous": synchronous,
}
