"""The schedule sheet of a flexible shop: the answer, its Gantt chart, the plan and the shop's data."""

from collections.abc import Iterator
from dataclasses import replace

from xlflow.cells.grid import Spot
from xlflow.cells.values import serial_number
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark, mark_layout
from xlflow.sheets.flexible.audit import audit_plan
from xlflow.sheets.flexible.chart import MOST_NAMED_JOBS, lane_counts, plan_gantt
from xlflow.sheets.flexible.lookups import JobLookup, MachineLookup, OperationLookup
from xlflow.sheets.flexible.plan_table import Listing, PlanTable
from xlflow.sheets.flexible.results import Results
from xlflow.sheets.flexible.timetable import PlanCells, PlanTimetable
from xlflow.sheets.gantt.chart import ChartSize, Signposts
from xlflow.sheets.gantt.overlays import mark_days
from xlflow.sheets.inputs.calendar_cells import calendar_rows, write_calendar
from xlflow.sheets.inputs.shop_tables import ShopData, write_shop
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.clock import Clock
from xlflow.sheets.schedule.diagnostics import changed_jobs, late_jobs, write_changes
from xlflow.sheets.schedule.dispatch import DispatchSource
from xlflow.sheets.schedule.frame import (
    blank_sheet,
    chart_columns,
    chart_title,
    headline_of,
    in_working_time,
    with_calendar_and_setups,
    workings_title,
)
from xlflow.sheets.schedule.headline import FROZEN_ROWS
from xlflow.sheets.schedule.summary import Summary, write_listed_measures
from xlflow.shop.changes import PlanChanges
from xlflow.shop.problem import Problem

#: A plan of up to this many operations comes right below the chart. A longer one would hide the rest.
MOST_LEADING_ROWS = 40
#: Beyond this many operations the chart is drawn wider.
MOST_IN_NARROW_CHART = 150


def draw_plan(answer: Answer) -> DispatchSource:
    """Draws the sheet. Returns it with the cells that the dispatch lists repeat."""
    problem, schedule = answer.problem, answer.schedule
    sheet, count = blank_sheet(answer), len(schedule.solution)
    columns = chart_columns(sheet, wide=count > MOST_IN_NARROW_CHART)
    size = ChartSize.of(problem, sheet.pixels(range(columns)), sum(lane_counts(schedule)), MOST_NAMED_JOBS)

    # From top to bottom.
    headline = headline_of(sheet, answer)
    chart_row = chart_title(sheet, problem, size)
    leading = PlanTable(sheet, schedule) if count <= MOST_LEADING_ROWS else None
    totals = Summary(sheet, answer)
    job_list = Listing.of_jobs(sheet, len(problem.jobs), plan_follows=leading is None)
    plan = leading or PlanTable(sheet, schedule)
    printed_rows = sheet.rows(0, gap=0) - 1
    data = shop_data(sheet, problem, styles.INPUT if answer.link is None else styles.LINKED)
    workings_title(sheet)

    # From the data to the answer.
    clock = _clock(sheet, problem, data)
    worked = in_working_time(sheet, data.jobs, problem, clock) if clock else data.jobs
    jobs, machines = JobLookup(sheet, problem, worked), MachineLookup(sheet, problem, worked)
    operations = OperationLookup(problem, data, jobs, machines, plan)
    cells = PlanCells(PlanTimetable(problem, jobs, machines, operations))
    checks = audit_plan(answer, data, plan, cells, clock)
    results = Results(problem, cells, checks, clock, schedule.order)
    names, starts = results.write_jobs(job_list)
    changes, moved = write_changes(answer, operations.table, _moved(answer))
    lists = results.write_plan(plan, moved)
    listed = write_listed_measures(sheet, problem)  # its dispatching rule is too much for formulas
    measures = totals.write_measures(
        cells.measures(problem), listed, cells.total_weight, checks, checks.is_data_edited
    )
    value, as_listed = measures[answer.objective.name]
    headline.complete(names, value, checks, as_listed, is_stale=checks.is_data_edited)
    headline.find(
        "Bottleneck", totals.write_machines(results.loads(), measures["makespan"][0], checks), checks
    )
    headline.find("Changes", changes, checks)
    if problem.due:
        headline.find("Late", late_jobs(cells.jobs, cells.lateness, jobs.names.block, problem), checks)

    gantt = plan_gantt(schedule, size, cells, Signposts(names.block, starts.block, starts[-1].fixed))
    if clock and problem.axis:
        mark_days(
            gantt, clock, serial_number(problem.axis.clock_time(schedule.measures["makespan"], ending=True))
        )
    sheet.charts.append((Spot(chart_row, 0), gantt.chart))

    sheet.print_to(Spot(printed_rows - 1, columns - 1))
    sheet.frozen = Spot(FROZEN_ROWS, 0)
    mark_layout(sheet, "schedule", problem.flow, answer.settings)
    mark(sheet, shape=answer.shape)
    return DispatchSource(problem, sheet, lists, checks.alarm)


def shop_data(sheet: Sheet, problem: Problem, style: styles.Style) -> ShopData:
    """Writes the shop's tables, the calendar and the setups in the next free rows."""
    data = write_shop(sheet, problem, style)
    jobs = with_calendar_and_setups(sheet, data.jobs, problem, style)
    if jobs.calendar and (problem.hours or problem.stops):  # the machines' clocks were worked out from it
        data.fixed.append((jobs.calendar.whole, "the calendar"))
    return replace(data, jobs=jobs)


def _clock(sheet: Sheet, problem: Problem, data: ShopData) -> Clock | None:
    """The clock of the time axis, which is the calendar's unless machines have hours of their own."""
    cells = data.jobs.calendar
    if problem.axis and problem.axis != problem.calendar:
        top = sheet.rows(1 + calendar_rows(problem.axis))
        sheet.put(top, 0, "Calendar: the hours in which any machine works", styles.WORKING_TITLE)
        cells = write_calendar(sheet, problem.axis, Spot(top + 1, 1), styles.WORKING)
    return Clock(sheet, cells) if cells else None


def _moved(answer: Answer) -> Iterator[bool]:
    """For each operation, whether the solve moved or added it."""
    problem, changes = answer.problem, answer.result and answer.result.changes
    routes, jobs, steps = problem.ticks.flexible, changed_jobs(answer), set()
    if isinstance(changes, PlanChanges):
        jobs, steps = {*changes.added}, {move[:2] for move in (*changes.reassigned, *changes.resequenced)}
    for job, step in zip(routes.job.tolist(), routes.step.tolist(), strict=True):
        yield problem.jobs[job] in jobs or (problem.jobs[job], step + 1) in steps
