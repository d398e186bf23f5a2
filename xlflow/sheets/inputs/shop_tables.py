"""The input tables of a flexible shop: its jobs, routes, machines, stages, hours and stops."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, time

from xlflow.cells.grid import Spot
from xlflow.cells.values import serial_number
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark
from xlflow.sheets.core.formulas import Block
from xlflow.sheets.core.growing_tables import Strip
from xlflow.sheets.inputs.job_data import (
    ALL_COLUMNS,
    AVAILABLE,
    TEXTS,
    InputColumn,
    JobData,
    column_of,
    columns_of,
)
from xlflow.shop.problem import Problem

#: Empty rows to type in, below the jobs, the routes and any other table.
_SPARE_JOBS, _SPARE_STEPS, _SPARE = 2, 8, 2
_STEPS_DONE, _RUNNING_ON, _TIME_LEFT = "Steps done", "Running on", "Time left"


@dataclass(frozen=True)
class InputTable:
    """The cells of one table."""

    #: With its headings and spare rows.
    whole: Block
    #: By heading, without the spare rows. Empty if it has only those.
    columns: dict[str, Block]
    spare: Block | None


@dataclass(frozen=True)
class ShopData:
    """Where a flexible shop's input cells are."""

    #: Its `times` are those of the routes.
    jobs: JobData
    #: A row for each alternative of each step, in the order of `Problem.routes`.
    times: Block
    lot_setups: Block | None
    #: By job.
    time_left: Block | None
    tables: list[Block]
    #: The cells that no formula follows, with what to call them.
    fixed: list[tuple[Block, str]]


def has_lot_setups(problem: Problem) -> bool:
    return any(each.setup for route in problem.routes or () for step in route for each in step)


def write_shop(sheet: Sheet, problem: Problem, style: styles.Style) -> ShopData:
    """Writes the tables in the next free rows."""
    writer = _TableWriter(sheet, style)
    hint = "Change any yellow cell. To add a job, type it here and its steps under Routes, and solve again."
    jobs = writer.write("Job data", "jobs", _job_columns(problem), hint, _SPARE_JOBS)
    hint = "The rows of one step are alternatives. A stage's name stands for each of its machines."
    routes = writer.write("Routes", "route_table", _route_columns(problem), hint, _SPARE_STEPS)
    columns = {"Machine": _names(problem.machines)}
    if available := column_of(problem, "available"):
        columns[AVAILABLE] = available
    machines = writer.write("Machine list", "machine_table", columns, "Every machine of the shop.")
    others = _write_groups_and_hours(writer, problem)

    tables = [jobs, routes, machines, *others.values()]
    times = [routes.columns[heading] for heading in ("Time", "Setup") if heading in routes.columns]
    mark(sheet, times=times[0].joined(times[-1]))
    extras = {name: jobs.columns[title] for name, title in ALL_COLUMNS.items() if title in jobs.columns}
    time_left = jobs.columns.get(_TIME_LEFT)
    data = JobData(
        jobs.whole,
        jobs.columns["Job"],
        sheet.cells_of(machines.columns["Machine"]),
        times,
        {name: block for name, block in extras.items() if name not in TEXTS}
        | ({"left": time_left} if time_left else {}),
        ALL_COLUMNS,
        extras.get("family"),
        available=sheet.cells_of(machines.columns[AVAILABLE]) if available else (),
        others=[table.whole for table in tables[1:]],
    )
    unfollowed = ("After", "Done", _STEPS_DONE, _RUNNING_ON)
    lists = {"the list of jobs": jobs, "the steps of the routes": routes, "the list of machines": machines}
    fixed = [
        (data.names, "the list of jobs"),
        (routes.columns["Job"].joined(routes.columns["Machine"]), "the steps of the routes"),
        (machines.columns["Machine"], "the list of machines"),
        *((table.spare, what) for what, table in lists.items() if table.spare),
        *((jobs.columns[heading], f"“{heading}”") for heading in unfollowed if heading in jobs.columns),
        *((table.whole, what) for what, table in others.items()),
    ]
    return ShopData(
        data, times[0], routes.columns.get("Setup"), time_left, [each.whole for each in tables], fixed
    )


class _TableWriter:
    def __init__(self, sheet: Sheet, style: styles.Style) -> None:
        self.sheet, self.style, self.is_linked = sheet, style, style is styles.LINKED

    def write(
        self, title: str, marker: str, columns: Mapping[str, InputColumn], hint: str, spare: int = _SPARE
    ) -> InputTable:
        sheet, count = self.sheet, len(next(iter(columns.values())).values)
        spare = int(not count) if self.is_linked else spare
        top = sheet.rows(count + spare + 2, gap=2)
        sheet.put(top, 0, title, styles.SECTION)
        if self.is_linked:
            hint = "These cells follow your own table. Make changes there."
        sheet.put(top, 1, hint, styles.LABEL)
        blocks = {}
        for index, (heading, column) in enumerate(columns.items(), 1):
            sheet.put(top + 1, index, heading, styles.TEXT_HEADER if column.name in TEXTS else styles.HEADER)
            sheet.fit_height(top + 1, heading, [index])
            padded = InputColumn([*column.values, *[None] * spare], column.name, column.date_format)
            first, last = padded.write(Strip(sheet, Spot(top + 2, index), column.style(self.style))).area
            if count:
                blocks[heading] = sheet.block(first, Spot(last.row - spare, index))
        whole = sheet.block(Spot(top + 1, 1), last)
        mark(sheet, **{marker: whole})
        return InputTable(whole, blocks, sheet.block(Spot(top + 2 + count, 1), last) if spare else None)


def _write_groups_and_hours(writer: _TableWriter, problem: Problem) -> dict[str, InputTable]:
    tables = {}
    rows = [
        (stage, machine)
        for stage, members in problem.stages or ()
        for machine in ([members] if isinstance(members, str) else members)
    ]
    if rows:
        columns = {"Stage": _names([row[0] for row in rows]), "Machine": _names([row[1] for row in rows])}
        hint = "A row for each machine of a stage. “unlimited” is a wait, which has no queue."
        tables["the stages"] = writer.write("Stages", "stage_table", columns, hint)
    if problem.calendar:
        hours = dict(problem.hours or ())
        columns = {"Machine": _names([*hours]), "Hours": _names([*hours.values()])}
        hint = "Of a machine or a stage, if not the calendar's: like Mon-Fri 06:00-22:00, or always."
        tables["the hours"] = writer.write("Hours", "hours_table", columns, hint)
    return tables | {"the stops": _write_stops(writer, problem)}


def _write_stops(writer: _TableWriter, problem: Problem) -> InputTable:
    stops, usual = problem.stops or (), styles.DATE_AND_TIME if problem.calendar else {}
    if stops and not any(isinstance(stop.begin, datetime) for stop in stops):
        usual = {}
    columns = {
        "Machine": _names([stop.where for stop in stops]),
        "From": InputColumn([_serial(stop.begin) for stop in stops], date_format=usual),
        "To": InputColumn([_serial(stop.end) for stop in stops], date_format=usual),
    }
    hint = "When a machine or a stage is out of work. With no name, all are. Solve again after a change."
    table = writer.write("Stops", "stop_table", columns, hint)
    top, left = table.whole.area.first
    for row, (_, *ends) in enumerate(stops, top + 1):
        # A stop may be in working time, or take whole days.
        times = [end.time() for end in ends if isinstance(end, datetime)]
        if times in ([], [time(), time()]):
            writer.sheet.put_row(
                row, left + 1, map(_serial, ends), writer.style | (styles.DATE if times else {})
            )
    return table


def _job_columns(problem: Problem) -> dict[str, InputColumn]:
    columns = {"Job": _names(problem.jobs)}
    columns |= {ALL_COLUMNS[name]: column for name, column in columns_of(problem, ALL_COLUMNS).items()}
    if problem.calendar or problem.steps_done or problem.running:
        nothing = [None] * len(problem.jobs)
        running = problem.running or nothing
        columns[_STEPS_DONE] = InputColumn([count or None for count in problem.steps_done or nothing])
        columns[_RUNNING_ON] = _names([each.machine if each else None for each in running])
        columns[_TIME_LEFT] = InputColumn([each.left if each else None for each in running])
    return columns


def _route_columns(problem: Problem) -> dict[str, InputColumn]:
    rows = [
        (job, number, *alternative)
        for job, route in zip(problem.jobs, problem.routes or (), strict=True)
        for number, step in enumerate(route, 1)
        for alternative in step
    ]
    jobs, steps, places, times, setups = zip(*rows, strict=True)
    columns = {
        "Job": _names(jobs),
        "Step": InputColumn(steps),
        "Machine": _names(places),
        "Time": InputColumn(times),
    }
    return columns | ({"Setup": InputColumn(setups)} if any(setups) else {})


def _names(values: Sequence[str | None]) -> InputColumn:
    return InputColumn(values, "name")


def _serial(end: datetime | float) -> float:
    return serial_number(end) if isinstance(end, datetime) else end
