"""The assignment grid with cycle-time rows (Baker 2014, Figure 2)."""

from collections.abc import Sequence
from dataclasses import replace

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark
from xlflow.sheets.core.formulas import COUNT_ABOVE, SUM, Block, Cell, Term, join
from xlflow.sheets.core.growing_tables import RowTable, Workings
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.objectives import write_schedule
from xlflow.sheets.papers import solver
from xlflow.sheets.papers.assignment import CORNER, start_grid, write_grid, write_verdict
from xlflow.sheets.papers.base_sheet import AnswerPanel, station_rows
from xlflow.shop.core.ticks import MOST_PLACES

HINT = (
    "The blue cells are the decisions: a 1 puts a job in a position, and row 3 holds the cycle times. "
    "Those are typed values, so after any edit look at the cell to the right of Z."
)
#: More get a cell each, since Excel limits the length of a formula.
MOST_STATIONS_IN_A_FORMULA = 20


def cycle_grid_sheet(answer: Answer) -> Sheet:
    problem = answer.problem
    sheet, data, rows = start_grid(answer)
    count = len(problem.jobs) + len(problem.machines) + (problem.unload is not None) - 1
    z_column = rows.left + count
    sheet.put(CORNER.row - 1, rows.left - 1, "Cycle Number", styles.ROW_LABEL)
    sheet.put_row(CORNER.row - 1, rows.left, [*range(1, count + 1), "Z"], styles.CENTRED_HEADER)

    grid = write_grid(rows, data, answer.schedule.order, z_column)
    labels = [join(machine, "") for machine in data.machines]
    stations = station_rows(rows, grid.ordered, ["L/U" if problem.unload else labels[0], *labels[1:]])
    cycles = sheet.put_row(
        CORNER.row, rows.left, _slowest(stations, rows.left, count), styles.DECISION_NUMBER
    )
    z = sheet.put(CORNER.row, z_column, SUM(sheet.span(cycles)), styles.OBJECTIVE)
    mark(sheet, cycles=sheet.span(cycles))
    limits = [(sheet.span(times), _above(sheet, times)) for times in stations]
    for times, _ in limits:
        first = times.area.first
        sheet.highlight(times, f"ROUND({first}-{Spot(CORNER.row, first.column)},{MOST_PLACES})>0", styles.BAD)

    is_makespan = answer.objective.name == "makespan"
    fits = solver.fits(len(grid.cells.values) + count, 2 * len(problem.jobs) + sum(map(len, stations)))
    note = solver.NOT_LINEAR if not is_makespan else solver.READY if fits else solver.TOO_LARGE
    panel = AnswerPanel(sheet, answer, "grid", f"{HINT} {note}")
    value: Term = z
    if not is_makespan:
        table = RowTable(sheet, rows.left, styles.WORKING)
        value = write_schedule(replace(grid.ordered, table=table), problem.flow).measure(answer.objective)
        sheet.rows(0)
    counts = [COUNT_ABOVE(*pair) for pair in limits]
    if len(counts) > MOST_STATIONS_IN_A_FORMULA:
        counts = [*Workings(sheet, "Cycles that are too short", len(counts)).add("By station", counts)]
    too_short = SUM(*counts) > 0
    faults = [*grid.faults, (too_short, "Constraints broken: a cycle is shorter than a station needs.")]
    status = panel.complete(data, grid.ordered.names, value, [grid.cells, sheet.span(cycles)], faults)
    write_verdict(sheet, Spot(CORNER.row, z_column + 2), status)

    if is_makespan and fits:
        long_enough = [solver.Constraint(times, solver.AT_MOST, cycle) for times, cycle in limits]
        solver.preload(sheet, z, [sheet.span(cycles), grid.cells], [*grid.constraints, *long_enough])
    return sheet


def _slowest(stations: Sequence[Sequence[Cell]], left: int, count: int) -> list[float]:
    times: list[float] = [0] * count
    for cell in (cell for station in stations for cell in station):
        cycle = cell.spot.column - left
        times[cycle] = max(times[cycle], round(cell.value, MOST_PLACES))
    return times


def _above(sheet: Sheet, times: Sequence[Cell]) -> Block:
    """The cycle times in the same columns."""
    return sheet.block(*(Spot(CORNER.row, cell.spot.column) for cell in (times[0], times[-1])))
