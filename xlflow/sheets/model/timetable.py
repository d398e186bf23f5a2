"""Each flow's rule as formulas. They mirror shop/flows.py, and are tested against it."""

from collections.abc import Callable, Sequence

from xlflow.sheets.core.formulas import MAX, SUM, ZERO, Cell, Term, latest
from xlflow.sheets.core.growing_tables import Strip, Workings
from xlflow.sheets.model.ordered_jobs import OrderedJobs


class TimetableCells:
    """Start and end cells by [step][position], filled in as a flow's rule gives the starts."""

    def __init__(self, ordered: OrderedJobs, strips: Sequence[tuple[Strip, Strip]]) -> None:
        self.sheet, self.ordered, self._strips = ordered.table.sheet, ordered, strips
        self.starts: list[list[Cell]] = [[] for _ in strips]
        self.ends: list[list[Cell]] = [[] for _ in strips]
        self.positions, self.machines = range(len(ordered.names)), range(len(ordered.times))

    def begin(self, position: int, step: int, formula: Term) -> None:
        starts, ends = self._strips[step]
        start = starts.put(position, formula)
        self.starts[step].append(start)
        self.ends[step].append(ends.put(position, start + self.ordered.steps[step][position]))

    def arrival(self, position: int, machine: int) -> Term:
        return self.ends[machine - 1][position] if machine else self.ordered.release(position)

    def free(self, position: int, machine: int) -> Term:
        """When the machine ends the job before this position."""
        return self.ends[machine][position - 1] if position else self.ordered.available[machine]


def buffered(table: TimetableCells, *, blocking: bool = False) -> Sequence[Term]:
    """With `blocking`, a job holds its machine until it starts on the next."""
    for position in table.positions:
        for machine in table.machines:
            held = blocking and position > 0 and machine + 1 in table.machines
            free = table.starts[machine + 1][position - 1] if held else table.free(position, machine)
            ready = free + table.ordered.setup(position, machine)
            table.begin(position, machine, latest(table.arrival(position, machine), ready))
    return table.ends[-1]


def no_wait(table: TimetableCells) -> Sequence[Term]:
    sheet, ordered = table.sheet, table.ordered
    strips = [ordered.table.strip(f"Start for {machine + 1}") for machine in table.machines]
    for position in table.positions:
        allowed = []
        for machine, strip in enumerate(strips):
            upstream = [times[position] for times in ordered.times[:machine]]
            ready = table.free(position, machine) + ordered.setup(position, machine)
            allowed.append(strip.put(position, ready - SUM(sheet.span(upstream)) if upstream else ready))
        table.begin(position, 0, latest(ordered.release(position), MAX(sheet.span(allowed))))
        for machine in table.machines[1:]:
            table.begin(position, machine, table.arrival(position, machine))
    return table.ends[-1]


def synchronous(table: TimetableCells) -> Sequence[Term]:
    ordered, steps = table.ordered, len(table.starts)
    count = len(table.positions) + steps - 1
    cycles = Workings(table.sheet, "Cycles: each lasts as long as its slowest station", count)
    cycles.add("Cycle", range(1, count + 1))
    begins, ends = cycles.strip("Begins"), cycles.strip("Ends")
    strips = [cycles.strip(f"Station {machine + 1}") for machine in table.machines]

    cycle_ends: list[Term] = []
    for cycle in range(count):
        release = ordered.release(cycle) if cycle in table.positions else ZERO
        begin = begins.put(cycle, latest(*cycle_ends[-1:], release, *ordered.available[cycle : cycle + 1]))
        busy = [ZERO for _ in table.machines]
        # Unloading is the last step, and comes first on the first station.
        for step in reversed(range(steps)):
            if (position := cycle - step) in table.positions:
                station = step if step in table.machines else 0
                busy[station] += ordered.setup(position, step)
                table.begin(position, step, begin + busy[station])
                busy[station] += ordered.steps[step][position]
        stations = [strip.put(cycle, time) for strip, time in zip(strips, busy, strict=True)]
        cycle_ends.append(ends.put(cycle, begin + MAX(table.sheet.span(stations))))
    return cycle_ends[steps - 1 :]


#: Each fills in a timetable, and returns the jobs' completion times.
FLOW_FORMULAS: dict[str, Callable[[TimetableCells], Sequence[Term]]] = {
    "buffered": buffered,
    "blocking": lambda table: buffered(table, blocking=True),
    "no-wait": no_wait,
    "synchronous": synchronous,
}
