"""The tables of times on a sheet of values, and its dispatch lists."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark
from xlflow.sheets.core.formulas import Block, Cell
from xlflow.sheets.core.growing_tables import Workings
from xlflow.sheets.flexible.plan_table import Listing, PlanTable
from xlflow.sheets.schedule.dispatch import UNLOADING, DispatchList, OperationCells
from xlflow.sheets.schedule.frame import lateness_heading, shows_setups, time_style
from xlflow.sheets.schedule.sequence_table import SequenceTable
from xlflow.sheets.values.figures import Figures
from xlflow.shop.core.ticks import Ints


def write_sequence(sheet: Sheet, figures: Figures) -> Block:
    """Writes the table Sequence. Returns its names."""
    table, order, problem = SequenceTable(sheet, figures.schedule), figures.table.order, figures.problem
    complete, deadlines, strips = table.add_columns(figures.families(order), problem.machines)
    complete.fill(figures.times(figures.table.completion, ending=True))
    if deadlines:
        deadlines[0].fill(figures.due(order))
        _flag_late(deadlines[1].fill(figures.lateness(order)))
    columns = []
    for pair, operations in zip(strips, figures.by_step, strict=True):
        for strip, times in zip(pair, figures.spans(operations), strict=True):
            columns.append(_shade_critical(strip.fill(times), figures, operations))
    mark(sheet, timetable=sheet.block(columns[0][0], columns[-1][-1]))
    return table.sequence


def write_jobs(sheet: Sheet, figures: Figures) -> Block:
    """Writes a flexible shop's table Jobs. Returns its names."""
    table, problem, style = figures.table, figures.problem, time_style(figures.problem.calendar)
    listing = Listing.of_jobs(sheet, len(table.order), plan_follows=True)
    listing.add("Position", range(1, listing.rows + 1), styles.CENTRED)
    names = listing.add("Job", figures.schedule.sequence, styles.NAME)
    if families := figures.families(table.order):
        listing.add("Family", families, styles.NAME)
    listing.add("Start", figures.times(table.start[table.first]), style)
    last = listing.add("Complete", figures.times(table.completion, ending=True), style | {"bold": True})
    if problem.due:
        listing.add("Due", figures.due(table.order), style)
        last = listing.add(lateness_heading(problem), figures.lateness(table.order))
        _flag_late(last)
    mark(sheet, completion=names.block.joined(last.block))
    return names.block


def write_plan(sheet: Sheet, figures: Figures) -> None:
    """Writes a flexible shop's table Plan."""
    schedule, table, rows = figures.schedule, figures.table, figures.by_place
    plan, style = PlanTable(sheet, schedule), time_style(figures.problem.calendar)
    plan.add("Turn on machine", (figures.turns[rows] + 1).tolist(), styles.CENTRED)
    if shows_setups(figures.problem):
        plan.add("Setup", figures.numbers(table.setup[rows]))
    plan.add("Run", figures.numbers(table.work[rows]))
    starts, ends = (
        _shade_critical(plan.add(heading, times, style), figures, rows)
        for heading, times in zip(("Start", "Finish"), figures.spans(rows), strict=True)
    )
    plan.add("Slack", figures.numbers(schedule.slack[rows]))
    plan.allow_filters()
    plan.add_notes(
        "running now" * bool(figures.ticks.flexible.is_running[each]) for each in schedule.solution
    )
    mark(sheet, timetable=sheet.block(starts[0], ends[-1]))


def _shade_critical(cells: Sequence[Cell], figures: Figures, operations: Ints) -> Sequence[Cell]:
    """`cells` is a column with a time of each of those operations."""
    shaded = cells[0].style | styles.CRITICAL
    for row in np.flatnonzero(figures.schedule.slack[operations] == 0):
        cells[row].style = shaded
    return cells


def _flag_late(lateness: Sequence[Cell]) -> None:
    red = lateness[0].style | styles.BAD
    for cell in lateness:
        if cell.value != "" and cell.value > 0:
            cell.style = red


def dispatch_lists(figures: Figures, machines: Sequence[Cell]) -> Iterator[DispatchList]:
    """One for each machine that has work."""
    queues = figures.queues if figures.problem.routes else figures.by_step
    for number, queue in enumerate(queues):
        if number == len(machines):
            yield DispatchList(machines[0], _operations(figures, queue), suffix=UNLOADING)
        elif len(queue):
            yield DispatchList(machines[number], _operations(figures, queue))


def _operations(figures: Figures, queue: Ints) -> OperationCells:
    problem, table, jobs = figures.problem, figures.table, figures.table.job[queue]
    columns: list[Sequence[float | str]] = [
        [problem.jobs[job] for job in jobs],
        figures.steps[queue].tolist() if problem.routes else [],
        figures.families(jobs),
        [problem.quantity[job] for job in jobs] if problem.quantity else [],
        figures.numbers(table.setup[queue]) if shows_setups(problem) else [],
        figures.numbers(table.work[queue]),
        *figures.spans(queue),
        figures.numbers(figures.schedule.slack[queue]),
        figures.lateness(jobs) if problem.due else [],
    ]
    unwritten = Workings(Sheet("Queue"), "", len(queue))
    return OperationCells(*map(unwritten.add, OperationCells._fields, columns))
