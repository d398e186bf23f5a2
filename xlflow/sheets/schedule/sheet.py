"""The schedule sheet of an order: the answer, its Gantt chart, the sequence and the job data.

As written it refers to no other sheet, so Excel can copy it into any workbook. The sheet Dispatch refers to
this one, and the add-in may link this one's job data to a person's own table.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark, mark_layout
from xlflow.sheets.core.formulas import Cell, N, Term, pick
from xlflow.sheets.gantt.chart import MOST_NAMED_BARS, ChartSize
from xlflow.sheets.gantt.ordered import ChartJob, bars_with_slack, order_gantt
from xlflow.sheets.gantt.overlays import MOST_MARKED, mark_critical, mark_days
from xlflow.sheets.inputs.job_data import (
    ALL_COLUMNS,
    JobData,
    write_available,
    write_jobs,
)
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.clock import Clock
from xlflow.sheets.model.objectives import write_schedule
from xlflow.sheets.model.ordered_jobs import NamedJobs, look_up
from xlflow.sheets.schedule.audit import audit, breaches
from xlflow.sheets.schedule.diagnostics import changed_jobs, late_jobs, write_changes, write_slack
from xlflow.sheets.schedule.dispatch import UNLOADING, DispatchList, DispatchSource, OperationCells
from xlflow.sheets.schedule.frame import (
    blank_sheet,
    chart_columns,
    chart_title,
    headline_of,
    in_working_time,
    operation_count,
    with_calendar_and_setups,
    workings_title,
)
from xlflow.sheets.schedule.headline import FROZEN_ROWS
from xlflow.sheets.schedule.sequence_table import DisplayedTimes, SequenceTable
from xlflow.sheets.schedule.summary import Summary, loads_in_order, write_listed_measures
from xlflow.shop.problem import Problem

#: Beyond these, Excel would take seconds over every edit.
MOST_LIVE_OPERATIONS = 50_000
MOST_LIVE_SETUPS = 500_000
#: A flexible shop's rows search each other, so its cost grows with the square of this.
MOST_LIVE_ROUTED = 2_500
#: Operations. Beyond this the listed order gets no timetable, which is a third of the formulas.
MOST_LIVE_LISTED = 5_000


def draw_order(answer: Answer) -> DispatchSource:
    """Draws the schedule sheet. Returns it with the cells that the dispatch lists repeat."""
    problem, order = answer.problem, answer.schedule.order
    sheet = blank_sheet(answer)
    columns = chart_columns(sheet, wide=len(order) > MOST_NAMED_BARS)
    size = ChartSize.of(problem, sheet.pixels(range(columns)))

    # From top to bottom. A long sequence would hide whatever came after it.
    headline = headline_of(sheet, answer)
    chart_row = chart_title(sheet, problem, size)
    if len(order) <= MOST_NAMED_BARS:
        table, totals = SequenceTable(sheet, answer.schedule), Summary(sheet, answer)
    else:
        totals, table = Summary(sheet, answer), SequenceTable(sheet, answer.schedule)
    printed_rows = sheet.rows(0, gap=0) - 1
    data = job_data(sheet, problem, linked=answer.link is not None)
    workings_title(sheet)

    # From the data to the answer.
    clock = Clock(sheet, data.calendar) if data.calendar else None
    worked = in_working_time(sheet, data, problem, clock) if clock else data
    ordered = look_up(sheet, "The data in the order of the sequence", worked, table.sequence)
    follows_listed = operation_count(problem) <= MOST_LIVE_LISTED
    wanted = worked if follows_listed else replace(worked, machines=[], times=[], setups=())
    listed = look_up(sheet, "The listed order, for the saving", wanted, data.names)
    schedule, times = table.write_times(ordered, data.machines, clock)
    slack = write_slack(schedule, problem.flow)
    checks = audit(sheet, answer, data, table.sequence, ordered, listed, clock)
    theirs: Mapping[str, Term]
    if follows_listed:
        theirs, is_stale = write_schedule(listed, problem.flow).measures(problem), None
    else:
        theirs, is_stale = write_listed_measures(sheet, problem), checks.is_data_edited
    measures = totals.write_measures(
        schedule.measures(problem), theirs, schedule.total_weight, checks, is_stale
    )
    value, as_listed = measures[answer.objective.name]
    headline.complete(ordered.names, value, checks, as_listed, breaches(problem, listed), is_stale)
    makespan, changed = measures["makespan"][0], changed_jobs(answer)
    loads = loads_in_order(data.machines, schedule, slack, makespan)
    bottleneck = totals.write_machines(loads, makespan, checks)
    changes, flags = write_changes(answer, listed.table, (job in changed for job in problem.jobs))
    moved = ordered.table.add("Moved", (N(pick(flags, row)) for row in ordered.rows))
    headline.find("Bottleneck", bottleneck, checks)
    headline.find("Changes", changes, checks)
    if problem.due:
        headline.find(
            "Late", late_jobs(schedule.jobs, schedule.lateness, sheet.span(ordered.names), problem), checks
        )
    table.flag(times, checks, data.names, _colours(order, ordered, listed), slack, moved)
    lists = _dispatch_lists(data.machines, ordered, times, slack)

    jobs = [ChartJob(listed.names[job], checks.positions[job]) for job in order]
    gantt = order_gantt(size, schedule, jobs, data.machines, sheet.span(ordered.names))
    if operation_count(problem) <= MOST_MARKED:
        mark_critical(gantt, bars_with_slack(schedule.table, slack))
    if clock:
        mark_days(gantt, clock, times.ends[-1][-1].value)
    sheet.charts.append((Spot(chart_row, 0), gantt.chart))

    sheet.print_to(Spot(printed_rows - 1, max(columns - 1, times.ends[-1][0].spot.column)))
    sheet.frozen = Spot(FROZEN_ROWS, 0)
    mark_layout(sheet, "schedule", problem.flow, answer.settings)
    mark(sheet, shape=answer.shape)
    return DispatchSource(problem, sheet, lists, checks.alarm)


def _dispatch_lists(
    machines: Sequence[Cell], ordered: NamedJobs, times: DisplayedTimes, slack: list[list[Cell]]
) -> list[DispatchList]:
    def operations(step: int, setups: Sequence[Cell]) -> OperationCells:
        job = ordered.names, (), ordered.families, ordered.extras.get("quantity", ())
        work = setups, ordered.steps[step], times.starts[step], times.ends[step], slack[step]
        return OperationCells(*job, *work, times.lateness)

    lists = [
        DispatchList(name, operations(step, ordered.setups[step] if ordered.setups else ()))
        for step, name in enumerate(machines)
    ]
    if len(slack) > len(machines):
        none = ordered.table.add("No setup", [0] * len(ordered.names)) if ordered.setups else []
        lists.append(DispatchList(machines[0], operations(-1, none), suffix=UNLOADING))
    return lists


def _colours(order: Sequence[int], ordered: NamedJobs, listed: NamedJobs) -> list[Cell]:
    """For each position, the number of its job's colour."""
    solved_at = {job: position for position, job in enumerate(order)}
    numbers = (solved_at[job] % len(styles.JOB_COLOURS) + 1 for job in range(len(order)))
    by_job = listed.table.sheet.span(listed.table.add("Colour", numbers))
    return ordered.table.add("Colour", (N(pick(by_job, row)) for row in ordered.rows))


def is_live(problem: Problem) -> bool:
    setups = 0 if problem.setups is None else len(problem.machines) * len(problem.setups[0][0]) ** 2
    most = MOST_LIVE_ROUTED if problem.routes else MOST_LIVE_OPERATIONS
    return operation_count(problem) <= most and setups <= MOST_LIVE_SETUPS


def job_data(sheet: Sheet, problem: Problem, *, linked: bool = False) -> JobData:
    """Writes the job table, the calendar and the setups in the next free rows."""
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
    return with_calendar_and_setups(sheet, data, problem, style)
