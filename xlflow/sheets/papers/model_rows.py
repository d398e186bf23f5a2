"""The rows below the decision cells: station times by cycle, or machine times by position."""

from collections.abc import Sequence

from xlflow.sheets.core.formulas import ROUND, ZERO, Cell, Term, join
from xlflow.sheets.core.growing_tables import RowTable
from xlflow.sheets.model.objectives import ScheduleCells, lateness
from xlflow.sheets.model.ordered_jobs import OrderedJobs
from xlflow.sheets.model.timetable import FLOW_FORMULAS, TimetableCells
from xlflow.shop.ticks import MOST_PLACES


def cycle_count(ordered: OrderedJobs) -> int:
    return len(ordered.names) + len(ordered.steps) - 1


def station_rows(
    rows: RowTable, ordered: OrderedJobs, labels: Sequence[Term | float | str]
) -> list[list[Cell]]:
    """Writes each station's time in each cycle.

    Station i works on position k in cycle k + i, and so its row stands i columns to the right.
    """
    positions, machines = range(len(ordered.names)), len(ordered.times)
    unload = ordered.extras.get("unload")
    stations = []
    for station, label in enumerate(labels):
        times = {k + station: ordered.setup(k, station) + ordered.times[station][k] for k in positions}
        if station == 0 and unload:
            unloads = dict(enumerate(unload, machines))
            times = {
                cycle: times.get(cycle, ZERO) + unloads.get(cycle, ZERO)
                for cycle in range(cycle_count(ordered))
            }
        stations.append(rows.strip(label).fill(times.values(), station))
    return stations


def completion_rows(
    rows: RowTable, ordered: OrderedJobs, machines: Sequence[Cell], flow: str
) -> ScheduleCells:
    """Start, completion and idle times on each machine, and tardiness."""
    strips = []
    for title in ("Start", "Completion"):
        rows.section(title)
        strips.append([rows.strip(join(machine, "")) for machine in machines])
    table = TimetableCells(ordered, list(zip(*strips, strict=True)))
    if flow == "no-wait":
        rows.section("Earliest start")
    FLOW_FORMULAS[flow](table)

    rows.section("Idle before")
    for machine, name in enumerate(machines):
        idle = (
            table.starts[machine][k] - table.free(k, machine) - ordered.setup(k, machine)
            for k in table.positions
        )
        rows.add(join(name, ""), (ROUND(time, MOST_PLACES) for time in idle))
    completion, due = table.ends[-1], ordered.extras.get("due")
    if not due:
        return ScheduleCells(table, completion, [])
    rows.section("Due dates")
    schedule = ScheduleCells(table, completion, rows.add("Lateness", map(lateness, completion, due)))
    schedule.tardiness  # noqa: B018 (asking for it writes its row)
    return schedule
