"""The schedule sheet as values. It has the live sheet's tables, filled in straight from the evaluator."""

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark_layout
from xlflow.sheets.core.formulas import ZERO, Block, Cell, term
from xlflow.sheets.core.growing_tables import Workings
from xlflow.sheets.flexible.chart import MOST_NAMED_JOBS, lane_counts
from xlflow.sheets.flexible.sheet import shop_data
from xlflow.sheets.gantt.chart import MOST_NAMED_BARS, ChartSize
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.status import NOT_ALLOWED, Status
from xlflow.sheets.schedule.diagnostics import changes_in_words, late_jobs
from xlflow.sheets.schedule.dispatch import DispatchSource
from xlflow.sheets.schedule.frame import blank_sheet, chart_columns, chart_title, headline_of, workings_title
from xlflow.sheets.schedule.headline import FROZEN_ROWS, Headline
from xlflow.sheets.schedule.sheet import job_data
from xlflow.sheets.schedule.summary import Summary
from xlflow.sheets.values.chart import drawn_jobs, values_gantt
from xlflow.sheets.values.figures import Figures
from xlflow.sheets.values.tables import dispatch_lists, write_jobs, write_plan, write_sequence
from xlflow.shop.schedule import evaluate


def draw_values(answer: Answer) -> DispatchSource:
    """Draws the sheet. Returns it with the cells that the dispatch lists repeat."""
    problem, figures = answer.problem, Figures(answer.schedule)
    sheet = blank_sheet(answer, live=False)
    columns = chart_columns(sheet, wide=True)
    lanes = lane_counts(answer.schedule) if problem.routes else [1] * len(problem.machines)
    most_named = MOST_NAMED_JOBS if problem.routes else MOST_NAMED_BARS
    size = ChartSize.of(problem, sheet.pixels(range(columns)), sum(lanes), most_named)

    headline = headline_of(sheet, answer, [_why_not_live(drawn_jobs(figures), len(problem.jobs))])
    chart_row = chart_title(sheet, problem, size)
    totals = Summary(sheet, answer)
    if problem.routes:
        names = write_jobs(sheet, figures)
        write_plan(sheet, figures)
    else:
        names = write_sequence(sheet, figures)
    last_printed = Spot(sheet.rows(0, gap=0) - 2, max(columns - 1, sheet.cells.last.column))
    data = shop_data(sheet, problem, styles.INPUT).jobs if problem.routes else job_data(sheet, problem)
    workings_title(sheet)
    sheet.charts.append((Spot(chart_row, 0), values_gantt(sheet, figures, size, names, data.machines, lanes)))

    status = _status(answer)
    makespan = _write_measures(answer, headline, totals, names, status)
    headline.find(
        "Bottleneck", totals.write_machines([*figures.loads(data.machines)], makespan, status), status
    )
    headline.find("Changes", term(changes_in_words(answer)), status)
    if problem.due:
        unwritten = Workings(Sheet("Lateness"), "", len(problem.jobs))
        lateness = unwritten.add("Lateness", figures.lateness(figures.table.order))
        headline.find("Late", late_jobs(unwritten, lateness, names, problem), status)

    sheet.print_to(last_printed)
    sheet.frozen = Spot(FROZEN_ROWS, 0)
    mark_layout(sheet, "schedule", problem.flow, answer.settings)
    return DispatchSource(problem, sheet, dispatch_lists(figures, data.machines), status.alarm)


def _why_not_live(drawn: int, jobs: int) -> str:
    return (
        "This problem is too large for formulas, so the sheet holds values and does not follow edits. "
        "After changing the job data, solve again."
    ) + (f" The chart shows the first {drawn:,} jobs." if drawn < jobs else "")


def _status(answer: Answer) -> Status:
    alarm = next((f"{NOT_ALLOWED}: {breach}" for breach in answer.schedule.breaches), "")
    fault, words, alarm_cell = Workings(Sheet("Status"), "", 3).add("", ["", alarm or answer.verdict, alarm])
    return Status(fault, words, alarm_cell, ZERO)


def _write_measures(
    answer: Answer, headline: Headline, totals: Summary, names: Block, status: Status
) -> Cell:
    """Writes the table Measures and the answer at the top. Returns the makespan's cell."""
    problem, listed = answer.problem, evaluate(answer.problem)
    ours, theirs = (
        {name: term(value) for name, value in each.measures.items()} for each in (answer.schedule, listed)
    )
    weight = term(sum(problem.weight or [len(problem.jobs)]))
    measures = totals.write_measures(ours, theirs, weight, status)
    value, as_listed = measures[answer.objective.name]
    unlisted = [(term(1), breach) for breach in listed.breaches[:1]]
    headline.complete(headline.sheet.cells_of(names), value, status, as_listed, unlisted)
    return measures["makespan"][0]
