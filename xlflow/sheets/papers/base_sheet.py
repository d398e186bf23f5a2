"""What every paper's layout has: its job data, its rows of times, and below them the answer in words."""

from collections.abc import Sequence
from dataclasses import replace

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Content, Sheet, mark, mark_layout, width_for
from xlflow.sheets.core.formulas import ROUND, ZERO, Block, Cell, Term, join
from xlflow.sheets.core.growing_tables import RowTable
from xlflow.sheets.inputs.job_data import EXTRAS, JobData, write_jobs, write_setups
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.objectives import ScheduleCells, lateness
from xlflow.sheets.model.ordered_jobs import OrderedJobs
from xlflow.sheets.model.status import Fault, Status, check
from xlflow.sheets.model.timetable import FLOW_FORMULAS, TimetableCells
from xlflow.sheets.schedule.headline import Headline
from xlflow.shop.core.ticks import MOST_PLACES
from xlflow.shop.core.wording import figure
from xlflow.shop.problem import Problem

PANEL_PIXELS = 720
#: Where the setups start, to the right of the model.
SETUPS_ROW = 4
VERDICT_COLUMNS = 5


def is_numbered(problem: Problem) -> bool:
    """Whether the jobs are called 1, 2, 3, … as in the papers."""
    return all(name == str(number) for number, name in enumerate(problem.jobs, 1))


def paper_sheet(name: str, answer: Answer) -> Sheet:
    problem = answer.problem
    longest = max(answer.schedule.measures["makespan"], *(abs(due or 0) for due in problem.due or [0]))
    width = width_for([figure(longest), *problem.jobs], 5, 12)
    return Sheet(name, width=width, widths={0: width_for(problem.jobs, 13, 30)})


def paper_data(sheet: Sheet, problem: Problem, corner: Spot, *, across: bool = False) -> JobData:
    """Writes the job table as the papers do. Across the top, jobs always go by number."""
    numbers: list[Content] = [*range(1, len(problem.jobs) + 1)]
    headings = (
        EXTRAS | {"unload": "U"} if problem.machines[0] == "L" and "U" not in problem.machines else EXTRAS
    )
    names = numbers if across or is_numbered(problem) else None
    style = styles.INPUT | {"align": "center"}
    data = write_jobs(sheet, problem, corner, names=names, headings=headings, across=across, style=style)
    if not across:
        for column, title in enumerate([*problem.machines, *data.headings.values()], corner.column + 1):
            sheet.widths[column] = width_for([title], sheet.width, 14)
        sheet.heights.pop(corner.row, None)
    return data


def with_setups(sheet: Sheet, problem: Problem, data: JobData, model_right: int) -> JobData:
    """Writes the setups beside the model, where they push nothing out of view."""
    model_right = max(model_right, sheet.columns_for(PANEL_PIXELS))
    if problem.setups is not None:
        sheet.widths[model_right + 2] = width_for([*problem.jobs, *problem.machines], 8, 30)
    return replace(data, setups=write_setups(sheet, problem, Spot(SETUPS_ROW, model_right + 2)))


def write_objective(sheet: Sheet, answer: Answer, value: Term) -> Cell:
    """The objective in the first row, where it is in view while a person edits the grid."""
    sheet.put(0, 0, answer.objective.label, styles.STRONG)
    sheet.widths[1] = width_for([figure(value.value)], sheet.widths[1], 20)
    return sheet.put(0, 1, value, styles.OBJECTIVE)


class AnswerPanel:
    """The answer, status and notes below a paper's model. Making it sets their rows aside."""

    def __init__(
        self, sheet: Sheet, answer: Answer, layout: str, hint: str, *, workings: bool = True
    ) -> None:
        self.sheet, self.answer = sheet, answer
        right = sheet.cells.last.column
        sheet.rows(0)
        columns = sheet.columns_for(PANEL_PIXELS)
        self._headline = Headline(sheet, "Answer", answer, columns, saving=False)
        self._headline.remark("Use", hint)
        # The setups beside the model may reach further down.
        bottom = sheet.cells.last.row
        sheet.rows(max(0, bottom + 1 - sheet.rows(0, gap=0)))
        sheet.print_to(Spot(bottom, max(right + VERDICT_COLUMNS, columns - 1)))
        mark_layout(sheet, layout, answer.problem.flow, answer.settings)
        mark(sheet, shape=answer.shape)
        if workings:
            self.start_workings()

    def start_workings(self) -> None:
        self.sheet.put(self.sheet.rows(1), 0, "Workings", styles.SECTION)

    def complete(
        self,
        data: JobData,
        names: Sequence[Term],
        value: Term,
        decisions: Sequence[Block],
        faults: Sequence[Fault],
    ) -> Status:
        status = check(self.sheet, self.answer, data, decisions, faults)
        self._headline.complete(names, status.if_sound(value), status)
        return status


def cycle_count(ordered: OrderedJobs) -> int:
    return len(ordered.names) + len(ordered.steps) - 1


def station_rows(
    rows: RowTable, ordered: OrderedJobs, labels: Sequence[Term | float | str]
) -> list[list[Cell]]:
    """Writes each station's time in each cycle.

    Station i works on position k in cycle k + i, and so its row stands i columns to the right.
    """
    positions, machines = range(len(ordered.names)), len(ordered.times)
    unload = ordered.extras.get("unload")
    stations = []
    for station, label in enumerate(labels):
        times = {k + station: ordered.setup(k, station) + ordered.times[station][k] for k in positions}
        if station == 0 and unload:
            unloads = dict(enumerate(unload, machines))
            times = {
                cycle: times.get(cycle, ZERO) + unloads.get(cycle, ZERO)
                for cycle in range(cycle_count(ordered))
            }
        stations.append(rows.strip(label).fill(times.values(), station))
    return stations


def completion_rows(
    rows: RowTable, ordered: OrderedJobs, machines: Sequence[Cell], flow: str
) -> ScheduleCells:
    """Start, completion and idle times on each machine, and tardiness."""
    strips = []
    for title in ("Start", "Completion"):
        rows.section(title)
        strips.append([rows.strip(join(machine, "")) for machine in machines])
    table = TimetableCells(ordered, list(zip(*strips, strict=True)))
    if flow == "no-wait":
        rows.section("Earliest start")
    FLOW_FORMULAS[flow](table)

    rows.section("Idle before")
    for machine, name in enumerate(machines):
        idle = (
            table.starts[machine][k] - table.free(k, machine) - ordered.setup(k, machine)
            for k in table.positions
        )
        rows.add(join(name, ""), (ROUND(time, MOST_PLACES) for time in idle))
    completion, due = table.ends[-1], ordered.extras.get("due")
    if not due:
        return ScheduleCells(table, completion, [])
    rows.section("Due dates")
    schedule = ScheduleCells(table, completion, rows.add("Lateness", map(lateness, completion, due)))
    schedule.tardiness  # noqa: B018 (asking for it writes its row)
    return schedule
