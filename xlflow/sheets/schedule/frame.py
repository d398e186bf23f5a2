"""What the schedule sheets of all flows have in common: their columns, titles, calendar and setups."""

from collections.abc import Sequence
from dataclasses import replace

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark, width_for
from xlflow.sheets.core.formulas import Block, Cell, by_row
from xlflow.sheets.core.growing_tables import Workings
from xlflow.sheets.gantt.chart import ChartSize
from xlflow.sheets.gantt.overlays import MOST_MARKED
from xlflow.sheets.inputs.calendar_cells import calendar_rows, write_calendar
from xlflow.sheets.inputs.job_data import JobData, setup_rows, write_setups
from xlflow.sheets.inputs.shop_tables import has_lot_setups
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.clock import Clock
from xlflow.sheets.schedule import summary
from xlflow.sheets.schedule.headline import Headline
from xlflow.shop.core.wording import figure
from xlflow.shop.flexible.hours import kind_of_time
from xlflow.shop.hours.calendar import Calendar
from xlflow.shop.problem import Problem


def operation_count(problem: Problem) -> int:
    routes = problem.ticks.routes
    return len(routes.job) if routes else len(problem.jobs) * len(problem.machines)


def shows_setups(problem: Problem) -> bool:
    return problem.setups is not None or has_lot_setups(problem)


def time_style(calendar: Calendar | None) -> styles.Style:
    if calendar is None:
        return styles.BODY
    return styles.CLOCK_SECONDS if calendar.unit == "seconds" else styles.CLOCK


def lateness_heading(problem: Problem) -> str:
    calendar = problem.calendar
    return f"Lateness ({kind_of_time(problem.hours)} {calendar.unit})" if calendar else "Lateness"


def blank_sheet(answer: Answer, *, live: bool = True) -> Sheet:
    problem = answer.problem
    texts = [figure(value) for value in answer.schedule.measures.values()]
    names = [*problem.jobs, *((*problem.machines, *(problem.families or ())) if problem.setups else ())]
    if problem.routes:
        texts += problem.machines
        names += [*problem.machines, *(stage for stage, _ in problem.stages or ())]
    least = 10.5 if problem.calendar is None else 20 if problem.calendar.unit == "seconds" else 17
    return Sheet(
        "Schedule",
        live=live,
        width=width_for(texts, least, 24 if problem.routes else 18),
        widths={0: 13, 1: width_for(names, 12 if least < 12 and problem.available is None else 16, 36)},
    )


def chart_columns(sheet: Sheet, *, wide: bool = False) -> int:
    """How many columns the chart covers."""
    return max(summary.COLUMNS, sheet.columns_for(1400 if wide else 1000))


def headline_of(sheet: Sheet, answer: Answer, notes: Sequence[str] = ()) -> Headline:
    """Begins the lines at the top, with room for the findings."""
    findings = ["Late", "Bottleneck"] if answer.problem.due else ["Bottleneck"]
    headline = Headline(sheet, "Schedule", answer, chart_columns(sheet), notes, findings=findings)
    headline.set_aside("Changes")
    return headline


def chart_title(sheet: Sheet, problem: Problem, size: ChartSize) -> int:
    """Writes the chart's title and key. Returns the row for the chart."""
    top, routes = sheet.rows(1 + size.rows, gap=0), problem.ticks.routes
    posts = "when jobs start" if routes else "jobs on the first machine"
    time = f"{kind_of_time(problem.hours).title()} time" if problem.calendar else "Time"
    keys = {
        f"{time} runs to the right.": True,
        "A red line marks what is critical.": sheet.live and operation_count(problem) <= MOST_MARKED,
        "Thin dark bars are setups.": shows_setups(problem),
        "Grey is a machine that is not at work.": routes and routes.has_hours,
        "A wait has several lanes.": size.lanes > len(problem.machines),
        "A job's second bar on the first station is its unloading.": problem.unload is not None,
        f"The names above mark {posts}.": size.headroom,
    }
    sheet.put(top, 0, "Gantt chart", styles.SECTION)
    sheet.put(top, 1, " ".join(key for key, applies in keys.items() if applies), styles.LABEL)
    return top + 1


def colour_like_bars(sheet: Sheet, cells: Block, colours: Sequence[Cell]) -> None:
    """Gives each cell the colour of its job's bars, whose number is in the same row of `colours`."""
    for number, colour in enumerate(styles.JOB_COLOURS[: len(colours)], 1):
        sheet.highlight(cells, f"{by_row(colours[0].spot)}={number}", {"bg_color": colour})


def with_calendar_and_setups(sheet: Sheet, data: JobData, problem: Problem, style: styles.Style) -> JobData:
    """Writes those that the problem has, in the next free rows."""
    if problem.calendar:
        top = sheet.rows(calendar_rows(problem.calendar))
        sheet.put(top, 0, "Calendar", styles.SECTION)
        cells = write_calendar(sheet, problem.calendar, Spot(top, 1), style)
        mark(sheet, calendar=cells.whole)
        data = replace(data, calendar=cells, others=[*data.others, cells.whole])
    corner = Spot(sheet.rows(setup_rows(problem), gap=0), 1)
    if problem.setups:
        sheet.put(corner.row, 0, "Setups", styles.SECTION)
    return replace(data, setups=write_setups(sheet, problem, corner, style))


def workings_title(sheet: Sheet) -> None:
    row = sheet.rows(1)
    mark(sheet, input_end=sheet.put(row, 0, "Workings", styles.SECTION))
    sheet.put(
        row, 1, "The steps behind the figures and the chart. Nothing here is for typing in.", styles.LABEL
    )


def in_working_time(sheet: Sheet, data: JobData, problem: Problem, clock: Clock) -> JobData:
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
