"""The Gantt chart of a sheet of values."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Chart, Sheet
from xlflow.sheets.core.formulas import Block, Cell, Term, term
from xlflow.sheets.core.growing_tables import Workings
from xlflow.sheets.flexible.chart import closed_spans, first_lanes, lane_names
from xlflow.sheets.gantt.chart import Bar, ChartSize, Gantt, JobBars, Signposts
from xlflow.sheets.gantt.overlays import mark_closed, mark_days
from xlflow.sheets.inputs.calendar_cells import calendar_rows, write_calendar
from xlflow.sheets.model.clock import Clock
from xlflow.sheets.schedule.frame import shows_setups
from xlflow.sheets.values.figures import Figures
from xlflow.shop.core.ticks import Ints, from_ticks

MOST_BARS = 10_000


def drawn_jobs(figures: Figures) -> int:
    """How many of the first jobs the chart has room for."""
    return max(1, int((_first_operations(figures)[1:] <= MOST_BARS).sum()))


def values_gantt(
    sheet: Sheet, figures: Figures, size: ChartSize, names: Block, machines: Sequence[Cell], lanes: list[int]
) -> Chart:
    """`names` are the jobs' in the order in which they start. `lanes` has each machine's count of them."""
    table, problem, count = figures.table, figures.problem, drawn_jobs(figures)
    first = _first_operations(figures)[: count + 1]
    bars = _bars(figures, np.arange(first[-1]), lanes)
    jobs = [
        JobBars(name, bars[begin:end])
        for name, (begin, end) in zip(sheet.cells_of(names), pairwise(first), strict=False)
    ]
    starts = Workings(sheet, "Chart: when the jobs start", count).column(
        "Start", figures.numbers(table.start[first[:-1]])
    )
    last_first = jobs[-1].bars[0]
    signposts = Signposts(names, starts.block, last_first.start if problem.routes else last_first.end)
    makespan = term(from_ticks(figures.makespan, figures.ticks.per_time))
    gantt = Gantt(sheet, size, jobs, lane_names(machines, lanes), makespan, signposts)
    if problem.routes:
        mark_closed(gantt, closed_spans(figures.schedule, lanes))
    if problem.axis:
        unwritten = Sheet("Calendar")
        corner = Spot(unwritten.rows(calendar_rows(problem.axis)), 1)
        clock = Clock(unwritten, write_calendar(unwritten, problem.axis, corner, styles.WORKING))
        mark_days(gantt, clock, figures.times(np.array([figures.makespan]), ending=True)[0])
    return gantt.chart


def _first_operations(figures: Figures) -> Ints:
    """Of the job in each position, and one more."""
    return np.append(figures.table.first, len(figures.table.job))


def _bars(figures: Figures, operations: Ints, lanes: list[int]) -> list[Bar]:
    table = figures.table
    machines = table.machine[operations]
    heights = np.array(first_lanes(lanes))[machines]
    if figures.problem.routes:
        heights += figures.turns[operations] % np.array(lanes)[machines]
    starts, ends = (map(term, figures.numbers(times[operations])) for times in (table.start, table.end))
    setups: Sequence[Term | None] = [None] * len(operations)
    if shows_setups(figures.problem):
        setups = [*map(term, figures.numbers(_setup_spans(figures, operations)))]
    return [*map(Bar, starts, ends, heights.tolist(), setups)]


def _setup_spans(figures: Figures, operations: Ints) -> Ints:
    """How long before its start each setup begins, pauses included."""
    table, routes = figures.table, figures.ticks.routes
    if not (routes and routes.has_hours):
        return table.setup[operations]
    spans = []
    for machine, start, setup in np.column_stack([table.machine, table.start, table.setup])[operations]:
        hours = routes.hours[machine]
        spans.append(start - hours.start_at(hours.own_time(start) - setup))
    return np.array(spans)
