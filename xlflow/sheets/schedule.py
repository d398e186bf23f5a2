"""The schedule sheet. It refers only to itself, so that Excel can copy it into any workbook."""

from dataclasses import replace

from xlflow.reading.cells import Spot
from xlflow.sheets import styles, summary
from xlflow.sheets.answer import Answer
from xlflow.sheets.audit import audit
from xlflow.sheets.canvas import Sheet, width_for
from xlflow.sheets.formulas import N, pick
from xlflow.sheets.gantt import MOST_NAMED_BARS, Frame, Gantt, Job
from xlflow.sheets.headline import FROZEN_ROWS, Headline
from xlflow.sheets.job_data import JobData, setup_rows, write_jobs, write_setups
from xlflow.sheets.lookups import look_up
from xlflow.sheets.markers import mark, mark_layout
from xlflow.sheets.measures import work_out
from xlflow.sheets.sequence_table import SequenceTable
from xlflow.sheets.summary import Summary
from xlflow.shop.problem import Problem
from xlflow.shop.wording import figure

#: Beyond these, Excel would take seconds over every edit.
MOST_LIVE_OPERATIONS = 50_000
MOST_LIVE_SETUPS = 500_000
#: What the chart of a sheet without formulas shows.
MOST_STILL_BARS = 10_000


def schedule_sheet(answer: Answer) -> Sheet:
    problem, order = answer.problem, answer.schedule.order
    sheet = _blank_sheet(answer)
    columns = max(summary.COLUMNS, sheet.columns_for(1000))
    drawn = len(order) if sheet.live else min(len(order), MOST_STILL_BARS // len(problem.machines))
    chart_columns = columns if len(order) <= MOST_NAMED_BARS else sheet.columns_for(1400)
    frame = Frame.of(problem, sheet.pixels(range(chart_columns)))

    # From top to bottom. A long sequence would hide whatever came after it.
    headline = Headline(sheet, "Schedule", answer, columns, [] if sheet.live else [_why_not_live(drawn)])
    sheet.rows(0)
    chart_row = _chart_title(sheet, problem, frame)
    if len(order) <= MOST_NAMED_BARS:
        table, totals = SequenceTable(sheet, answer.schedule), Summary(sheet, problem)
    else:
        totals, table = Summary(sheet, problem), SequenceTable(sheet, answer.schedule)
    printed_rows = sheet.rows(0, gap=0) - 1
    data = _job_data(sheet, problem, linked=answer.link is not None)
    workings_row = _workings_title(sheet)

    # From the data to the answer.
    lineup = look_up(sheet, "The data in the order of the sequence", data, table.sequence)
    listed = look_up(sheet, "The listed order, for the saving", data, data.names)
    outcome = table.write_times(lineup, data.machines)
    checks = audit(sheet, answer, data, table.sequence, lineup, listed)
    measures = totals.write_measures(outcome, work_out(listed, problem.flow), checks.is_sound)
    totals.write_machines(data.machines, outcome, measures["makespan"][0], checks.is_sound)
    value, as_listed = measures[answer.objective.name]
    headline.complete(lineup.names, value, checks, as_listed)

    solved_at = {job: position for position, job in enumerate(order)}
    colours = listed.table.add(
        "Colour", (solved_at[job] % len(styles.JOB_COLOURS) + 1 for job in range(len(order)))
    )
    by_job = sheet.span(colours)
    table.flag(
        outcome,
        checks,
        data.names,
        lineup.table.add("Colour", (N(pick(by_job, row)) for row in lineup.rows)),
    )

    chart_data_row = sheet.rows(0, gap=0)
    jobs = [Job(listed.names[job], checks.positions[job]) for job in order[:drawn]]
    sheet.charts.append(
        (
            Spot(chart_row, 0),
            Gantt(sheet, frame, outcome).chart(jobs, data.machines, sheet.span(lineup.names)),
        )
    )
    if not sheet.live:
        sheet.erase(range(workings_row + 1, chart_data_row))

    last_column = max(chart_columns - 1, outcome.table.ends[-1][0].spot.column)
    sheet.print_to(Spot(printed_rows - 1, last_column))
    sheet.frozen = Spot(FROZEN_ROWS, 0)
    mark_layout(sheet, "schedule", problem.flow, answer.settings)
    mark(sheet, shape=answer.shape if sheet.live else None)
    return sheet


def is_live(problem: Problem) -> bool:
    operations = len(problem.jobs) * len(problem.machines)
    setups = 0 if problem.setups is None else operations * len(problem.jobs)
    return operations <= MOST_LIVE_OPERATIONS and setups <= MOST_LIVE_SETUPS


def _blank_sheet(answer: Answer) -> Sheet:
    problem = answer.problem
    figures = [figure(value) for value in answer.schedule.measures.values()]
    return Sheet(
        "Schedule",
        live=is_live(problem),
        width=width_for(figures, 10.5, 18),
        widths={0: 13, 1: width_for([*problem.jobs, *(problem.machines if problem.setups else ())], 12, 36)},
    )


def _why_not_live(drawn: int) -> str:
    return (
        "This problem is too large for formulas, so the sheet holds values and does not follow edits. "
        f"After changing the job data, solve again. The chart shows the first {drawn:,} jobs."
    )


def _chart_title(sheet: Sheet, problem: Problem, frame: Frame) -> int:
    """Returns the row for the chart."""
    top = sheet.rows(1 + frame.rows, gap=0)
    keys = ["Time runs to the right."]
    if problem.setups is not None:
        keys.append("Thin dark bars are setups.")
    if problem.unload is not None:
        keys.append("A job's second bar on the first station is its unloading.")
    if frame.headroom:
        keys.append("The names above mark jobs on the first machine.")
    sheet.put(top, 0, "Gantt chart", styles.SECTION)
    sheet.put(top, 1, " ".join(keys), styles.LABEL)
    return top + 1


def _job_data(sheet: Sheet, problem: Problem, *, linked: bool) -> JobData:
    top = sheet.rows(len(problem.jobs) + 2, gap=2)
    sheet.put(top, 0, "Job data", styles.SECTION)
    if linked:
        sheet.put(top, 1, "These cells follow your own table. Make changes there.", styles.LABEL)
    elif sheet.live:
        hint = "Change any yellow cell. To add a job, type it below the last and solve again."
        sheet.put(top, 1, hint, styles.LABEL)
    style = styles.LINKED if linked else styles.INPUT
    data = write_jobs(sheet, problem, Spot(top + 1, 1), style=style)
    corner = Spot(sheet.rows(setup_rows(problem), gap=0), 1)
    return replace(data, setups=write_setups(sheet, problem, corner, style))


def _workings_title(sheet: Sheet) -> int:
    row = sheet.rows(1)
    mark(sheet, input_end=sheet.put(row, 0, "Workings", styles.SECTION))
    sheet.put(
        row, 1, "The steps behind the figures and the chart. Nothing here is for typing in.", styles.LABEL
    )
    return row
