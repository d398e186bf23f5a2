"""The schedule sheet: the answer, its Gantt chart, the sequence and the job data.

As written it refers to no other sheet, so Excel can copy it into any workbook. The sheet Dispatch refers to
this one, and the add-in may link this one's job data to a person's own table.
"""

from collections.abc import Sequence
from dataclasses import replace

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark, mark_layout, width_for
from xlflow.sheets.core.formulas import Cell, N, pick
from xlflow.sheets.core.growing_tables import Workings
from xlflow.sheets.gantt.chart import MOST_NAMED_BARS, ChartJob, ChartSize, Gantt
from xlflow.sheets.gantt.overlays import MOST_MARKED, mark_critical, mark_days
from xlflow.sheets.inputs.calendar_cells import calendar_rows, write_calendar
from xlflow.sheets.inputs.job_data import (
    ALL_COLUMNS,
    JobData,
    setup_rows,
    write_available,
    write_jobs,
    write_setups,
)
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.clock import Clock
from xlflow.sheets.model.objectives import write_schedule
from xlflow.sheets.model.ordered_jobs import NamedJobs, look_up
from xlflow.sheets.schedule import summary
from xlflow.sheets.schedule.audit import audit, breaches
from xlflow.sheets.schedule.diagnostics import late_jobs, write_changes, write_slack
from xlflow.sheets.schedule.dispatch import DispatchSource
from xlflow.sheets.schedule.headline import FROZEN_ROWS, Headline
from xlflow.sheets.schedule.sequence_table import SequenceTable
from xlflow.sheets.schedule.summary import Summary
from xlflow.shop.core.wording import figure
from xlflow.shop.problem import Problem

#: Beyond these, Excel would take seconds over every edit.
MOST_LIVE_OPERATIONS = 50_000
MOST_LIVE_SETUPS = 500_000
#: What the chart of a sheet without formulas shows.
MOST_STATIC_BARS = 10_000


def schedule_sheet(answer: Answer) -> Sheet:
    return draw_schedule(answer).sheet


def draw_schedule(answer: Answer) -> DispatchSource:
    """Draws the schedule sheet. Returns it with the cells that the dispatch lists repeat."""
    problem, order = answer.problem, answer.schedule.order
    sheet = _blank_sheet(answer)
    columns = max(summary.COLUMNS, sheet.columns_for(1000))
    drawn = len(order) if sheet.live else min(len(order), MOST_STATIC_BARS // len(problem.machines))
    chart_columns = columns if len(order) <= MOST_NAMED_BARS else max(columns, sheet.columns_for(1400))
    size = ChartSize.of(problem, sheet.pixels(range(chart_columns)))

    # From top to bottom. A long sequence would hide whatever came after it.
    notes = [] if sheet.live else [_why_not_live(drawn)]
    findings = ["Late", "Bottleneck"] if problem.due else ["Bottleneck"]
    headline = Headline(sheet, "Schedule", answer, columns, notes, findings=findings)
    headline.set_aside("Changes")
    chart_row = _chart_title(sheet, problem, size)
    if len(order) <= MOST_NAMED_BARS:
        table, totals = SequenceTable(sheet, answer.schedule), Summary(sheet, problem)
    else:
        totals, table = Summary(sheet, problem), SequenceTable(sheet, answer.schedule)
    printed_rows = sheet.rows(0, gap=0) - 1
    data = _job_data(sheet, problem, linked=answer.link is not None)
    workings_row = _workings_title(sheet)

    # From the data to the answer.
    clock = Clock(sheet, data.calendar) if data.calendar else None
    worked = _in_working_time(sheet, data, problem, clock) if clock else data
    ordered = look_up(sheet, "The data in the order of the sequence", worked, table.sequence)
    listed = look_up(sheet, "The listed order, for the saving", worked, data.names)
    schedule, times = table.write_times(ordered, data.machines, clock)
    slack = write_slack(schedule, problem.flow)
    checks = audit(sheet, answer, data, table.sequence, ordered, listed, clock)
    measures = totals.write_measures(schedule, write_schedule(listed, problem.flow), checks)
    value, as_listed = measures[answer.objective.name]
    headline.complete(ordered.names, value, checks, as_listed, breaches(problem, listed))
    bottleneck = totals.write_machines(data.machines, schedule, slack, measures["makespan"][0], checks)
    changes, moved = write_changes(answer, ordered, listed)
    headline.find("Bottleneck", bottleneck, checks)
    headline.find("Changes", changes, checks)
    if problem.due:
        headline.find("Late", late_jobs(schedule, ordered, problem), checks)
    table.flag(times, checks, data.names, _colours(order, ordered, listed), slack, moved)

    chart_data_row = sheet.rows(0, gap=0)
    jobs = [ChartJob(listed.names[job], checks.positions[job]) for job in order[:drawn]]
    gantt = Gantt(sheet, size, schedule)
    chart = gantt.chart(jobs, data.machines, sheet.span(ordered.names))
    mark_critical(chart, gantt, slack)
    if clock:
        mark_days(chart, gantt, clock, times.ends[-1][-1])
    sheet.charts.append((Spot(chart_row, 0), chart))
    if not sheet.live:
        sheet.erase(range(workings_row + 1, chart_data_row))

    sheet.print_to(Spot(printed_rows - 1, max(chart_columns - 1, times.ends[-1][0].spot.column)))
    sheet.frozen = Spot(FROZEN_ROWS, 0)
    mark_layout(sheet, "schedule", problem.flow, answer.settings)
    mark(sheet, shape=answer.shape if sheet.live else None)
    return DispatchSource(problem, sheet, data.machines, ordered, times, slack, checks.alarm)


def _colours(order: Sequence[int], ordered: NamedJobs, listed: NamedJobs) -> list[Cell]:
    """For each position, the number of its job's colour."""
    solved_at = {job: position for position, job in enumerate(order)}
    numbers = (solved_at[job] % len(styles.JOB_COLOURS) + 1 for job in range(len(order)))
    by_job = listed.table.sheet.span(listed.table.add("Colour", numbers))
    return ordered.table.add("Colour", (N(pick(by_job, row)) for row in ordered.rows))


def _in_working_time(sheet: Sheet, data: JobData, problem: Problem, clock: Clock) -> JobData:
    """The data with working times in place of its dates."""
    extras, available = dict(data.extras), data.available
    for name in problem.dates:
        dates = available if name == "available" else sheet.cells_of(extras[name])
        table = Workings(sheet, f"Calendar: {name} dates as working time", len(dates))
        times = clock.working_times(table, dates, deadline=name == "due")
        if name == "available":
            available = times
        else:
            extras[name] = sheet.span(times)
    return replace(data, extras=extras, available=available)


def is_live(problem: Problem) -> bool:
    operations = len(problem.jobs) * len(problem.machines)
    setups = 0 if problem.setups is None else len(problem.machines) * len(problem.setups[0][0]) ** 2
    return operations <= MOST_LIVE_OPERATIONS and setups <= MOST_LIVE_SETUPS


def _blank_sheet(answer: Answer) -> Sheet:
    problem = answer.problem
    figures = [figure(value) for value in answer.schedule.measures.values()]
    names = [*problem.jobs, *((*problem.machines, *(problem.families or ())) if problem.setups else ())]
    least = 10.5 if problem.calendar is None else 20 if problem.calendar.unit == "seconds" else 17
    return Sheet(
        "Schedule",
        live=is_live(problem),
        width=width_for(figures, least, 18),
        widths={0: 13, 1: width_for(names, 12 if least < 12 and problem.available is None else 16, 36)},
    )


def _why_not_live(drawn: int) -> str:
    return (
        "This problem is too large for formulas, so the sheet holds values and does not follow edits. "
        f"After changing the job data, solve again. The chart shows the first {drawn:,} jobs."
    )


def _chart_title(sheet: Sheet, problem: Problem, size: ChartSize) -> int:
    """Writes the chart's title and key. Returns the row for the chart."""
    top = sheet.rows(1 + size.rows, gap=0)
    keys = ["Working time runs to the right." if problem.calendar else "Time runs to the right."]
    if len(problem.jobs) * len(problem.machines) <= MOST_MARKED:
        keys.append("A red line marks what is critical.")
    if problem.setups is not None:
        keys.append("Thin dark bars are setups.")
    if problem.unload is not None:
        keys.append("A job's second bar on the first station is its unloading.")
    if size.headroom:
        keys.append("The names above mark jobs on the first machine.")
    sheet.put(top, 0, "Gantt chart", styles.SECTION)
    sheet.put(top, 1, " ".join(keys), styles.LABEL)
    return top + 1


def _job_data(sheet: Sheet, problem: Problem, *, linked: bool) -> JobData:
    is_busy = problem.available is not None
    top = sheet.rows(len(problem.jobs) + 2 + is_busy, gap=2)
    sheet.put(top, 0, "Job data", styles.SECTION)
    if linked:
        sheet.put(top, 1, "These cells follow your own table. Make changes there.", styles.LABEL)
    elif sheet.live:
        hint = "Change any yellow cell. To add a job, type it below the last and solve again."
        sheet.put(top, 1, hint, styles.LABEL)
    style = styles.LINKED if linked else styles.INPUT
    data = write_jobs(sheet, problem, Spot(top + 1 + is_busy, 1), headings=ALL_COLUMNS, style=style)
    if available := write_available(sheet, problem, Spot(top + 1, 1), style):
        mark(sheet, available=sheet.span(available))
        data = replace(data, available=available, others=[sheet.span(available)])
    if problem.calendar:
        top = sheet.rows(calendar_rows(problem.calendar))
        sheet.put(top, 0, "Calendar", styles.SECTION)
        cells = write_calendar(sheet, problem.calendar, Spot(top, 1), style)
        mark(sheet, calendar=cells.whole)
        data = replace(data, calendar=cells, others=[*data.others, cells.whole])
    corner = Spot(sheet.rows(setup_rows(problem), gap=0), 1)
    return replace(data, setups=write_setups(sheet, problem, corner, style))


def _workings_title(sheet: Sheet) -> int:
    row = sheet.rows(1)
    mark(sheet, input_end=sheet.put(row, 0, "Workings", styles.SECTION))
    sheet.put(
        row, 1, "The steps behind the figures and the chart. Nothing here is for typing in.", styles.LABEL
    )
    return row
