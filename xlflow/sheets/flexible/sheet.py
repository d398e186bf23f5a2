"""The schedule sheet of a flexible shop: the answer, its Gantt chart, the plan and the shop's data."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import accumulate

import numpy as np

from xlflow.cells.grid import Spot
from xlflow.cells.values import serial_number
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark, mark_layout
from xlflow.sheets.core.formulas import Term
from xlflow.sheets.core.growing_tables import Workings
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
from xlflow.sheets.schedule import summary
from xlflow.sheets.schedule.diagnostics import changed_jobs, late_jobs, write_changes
from xlflow.sheets.schedule.dispatch import DispatchSource
from xlflow.sheets.schedule.frame import (
    MOST_STATIC_BARS,
    blank_sheet,
    chart_title,
    in_working_time,
    why_not_live,
    with_calendar_and_setups,
    workings_title,
)
from xlflow.sheets.schedule.headline import FROZEN_ROWS, Headline
from xlflow.sheets.schedule.sheet import is_live
from xlflow.sheets.schedule.summary import Summary
from xlflow.shop.changes import PlanChanges
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import Schedule, evaluate

#: A plan of up to this many operations comes right below the chart. A longer one would hide the rest.
MOST_LEADING_ROWS = 40
#: Beyond this many operations the chart is drawn wider.
MOST_IN_NARROW_CHART = 150


def draw_plan(answer: Answer) -> DispatchSource:
    """Draws the sheet. Returns it with the cells that the dispatch lists repeat."""
    problem, schedule = answer.problem, answer.schedule
    sheet, count = blank_sheet(answer, live=is_live(problem)), len(schedule.solution)
    columns = max(summary.COLUMNS, sheet.columns_for(1000))
    chart_columns = columns if count <= MOST_IN_NARROW_CHART else max(columns, sheet.columns_for(1400))
    size = ChartSize.of(
        problem, sheet.pixels(range(chart_columns)), sum(lane_counts(schedule)), MOST_NAMED_JOBS
    )
    drawn = _drawn_jobs(schedule)

    # From top to bottom.
    notes = [] if sheet.live else [why_not_live(len(drawn))]
    findings = ["Late", "Bottleneck"] if problem.due else ["Bottleneck"]
    headline = Headline(sheet, "Schedule", answer, columns, notes, findings=findings)
    headline.set_aside("Changes")
    chart_row = chart_title(sheet, problem, size)
    leading = PlanTable(sheet, schedule) if count <= MOST_LEADING_ROWS else None
    totals = Summary(sheet, answer)
    below = "" if leading else " The plan, with every operation, is below them."
    job_list = Listing(sheet, "Jobs", len(problem.jobs), f"In the order in which they start.{below}")
    plan = leading or PlanTable(sheet, schedule)
    printed_rows = sheet.rows(0, gap=0) - 1
    data = _shop_data(sheet, problem, styles.INPUT if answer.link is None else styles.LINKED)
    workings_row = workings_title(sheet)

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
    measures = totals.write_measures(cells, _as_listed(sheet, problem), checks, checks.is_data_edited)
    value, as_listed = measures[answer.objective.name]
    headline.complete(names, value, checks, as_listed, is_stale=checks.is_data_edited)
    headline.find(
        "Bottleneck", totals.write_machines(results.loads(), measures["makespan"][0], checks), checks
    )
    headline.find("Changes", changes, checks)
    if problem.due:
        headline.find("Late", late_jobs(cells, jobs.names.block, problem), checks)

    chart_data_row = sheet.rows(0, gap=0)
    gantt = plan_gantt(
        schedule, size, cells, drawn, Signposts(names.block, starts.block, starts[len(drawn) - 1].fixed)
    )
    if clock and problem.axis:
        mark_days(
            gantt, clock, serial_number(problem.axis.clock_time(schedule.measures["makespan"], ending=True))
        )
    sheet.charts.append((Spot(chart_row, 0), gantt.chart))
    if not sheet.live:
        sheet.erase(range(workings_row + 1, chart_data_row))

    sheet.print_to(Spot(printed_rows - 1, chart_columns - 1))
    sheet.frozen = Spot(FROZEN_ROWS, 0)
    mark_layout(sheet, "schedule", problem.flow, answer.settings)
    mark(sheet, shape=answer.shape if sheet.live else None)
    return DispatchSource(problem, sheet, lists, checks.alarm)


def _drawn_jobs(schedule: Schedule) -> list[int]:
    """As many of the first jobs as the chart has room for."""
    steps = np.diff(schedule.problem.ticks.flexible.first_operation)
    totals = accumulate(steps[job] for job in schedule.order)
    return [*schedule.order[: max(1, sum(total <= MOST_STATIC_BARS for total in totals))]]


def _shop_data(sheet: Sheet, problem: Problem, style: styles.Style) -> ShopData:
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


def _as_listed(sheet: Sheet, problem: Problem) -> Callable[[Objective], Term]:
    """Writes the listed order's measures as values. Its dispatching rule is too much for formulas."""
    measures = evaluate(problem).measures
    table = Workings(sheet, "The measures of the listed order, when the data were as solved", len(measures))
    names, values = table.add("Measure", measures), table.column("Value", measures.values())
    mark(sheet, listed=values.block)
    cells = {name.value: value for name, value in zip(names, values, strict=True)}
    return lambda objective: cells[objective.name]


def _moved(answer: Answer) -> Iterator[bool]:
    """For each operation, whether the solve moved or added it."""
    problem, changes = answer.problem, answer.result and answer.result.changes
    routes, jobs, steps = problem.ticks.flexible, changed_jobs(answer), set()
    if isinstance(changes, PlanChanges):
        jobs, steps = {*changes.added}, {move[:2] for move in (*changes.reassigned, *changes.resequenced)}
    for job, step in zip(routes.job.tolist(), routes.step.tolist(), strict=True):
        yield problem.jobs[job] in jobs or (problem.jobs[job], step + 1) in steps
