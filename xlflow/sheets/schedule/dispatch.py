"""The dispatch lists: a page for each machine, with what it does next. They follow the schedule sheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Content, Sheet, mark_layout, width_for
from xlflow.sheets.core.formulas import IF, Cell, N, Term, join, shown
from xlflow.sheets.model.ordered_jobs import NamedJobs
from xlflow.sheets.schedule.sequence_table import DisplayedTimes
from xlflow.shop.problem import Problem

#: Beyond this nobody prints them, and they would only slow the workbook down.
MOST_DISPATCHED_OPERATIONS = 5_000
_WORK = ("Setup", "Run")


@dataclass(frozen=True)
class DispatchSource:
    """The cells of a schedule sheet that the lists repeat."""

    problem: Problem
    sheet: Sheet
    machines: Sequence[Cell]
    ordered: NamedJobs
    times: DisplayedTimes
    slack: list[list[Cell]]
    #: Why the lists must not be followed, or empty.
    alarm: Cell

    def see(self, cell: Cell) -> Term:
        return Term(f"'{self.sheet.name}'!{cell.fixed.text}", cell.value)


class _Column(NamedTuple):
    heading: str
    contents: Sequence[Content]
    width: float
    style: styles.Style = styles.BODY


def dispatch_sheet(source: DispatchSource, *, snapshot: str | None = None) -> Sheet:
    """The sheet Dispatch, whose formulas refer to the schedule sheet.

    With `snapshot`, which says when it was taken, it holds values and can stand alone.
    """
    sheet = Sheet("Dispatch", live=snapshot is None and source.sheet.live, landscape=False)
    mark_layout(sheet, "report")
    for step in range(len(source.slack)):
        columns = _columns(source, step)
        sheet.widths = {index: column.width for index, column in enumerate(columns)}
        top = sheet.rows(len(source.problem.jobs) + 4)
        is_unloading = step == len(source.machines)
        machine = source.see(source.machines[0 if is_unloading else step])
        sheet.put_title(top, join(machine, ": unloading" * is_unloading))
        sheet.put_prose(top + 1, range(len(columns)), _key(source.problem), styles.NOTE)
        style = styles.LABEL if snapshot else styles.STRONG | styles.ALARM
        sheet.put(top + 2, 0, snapshot or source.see(source.alarm), style)
        for index, column in enumerate(columns):
            sheet.put(top + 3, index, column.heading, styles.HEADER | {"align": column.style["align"]})
            last = sheet.put_column(top + 4, index, column.contents, column.style)[-1]
        # Work that is over, or that this machine has no part in; and lists that must not be followed.
        lines = sheet.block(Spot(top + 4, 0), last)
        work = [Spot(top + 4, index).letters for index, each in enumerate(columns) if each.heading in _WORK]
        nothing = "+".join(f"${letters}{top + 5}" for letters in work)
        sheet.highlight(lines, f'OR({nothing}=0,$A${top + 3}<>"")', styles.FADED)
        if step:
            sheet.page_breaks.append(top)
    sheet.print_area = sheet.block(Spot(0, 0), last).area
    return sheet


def _key(problem: Problem) -> str:
    unit = (
        f"Durations are working {problem.calendar.unit}, and work pauses for breaks. "
        if problem.calendar
        else ""
    )
    setups = "A setup must be over by the start. " if problem.setups else ""
    return f"{unit}{setups}● is critical: any delay there delays the whole plan."


def _columns(source: DispatchSource, step: int) -> list[_Column]:
    ordered, times, see = source.ordered, source.times, source.see

    def texts(heading: str, cells: Sequence[Cell]) -> _Column:
        width = width_for([heading, *(shown(cell.value) for cell in cells)], 8, 32)
        return _Column(heading, [join(see(cell), "") for cell in cells], width, styles.NAME)

    def figures(heading: str, cells: Sequence[Cell], style: styles.Style = styles.BODY) -> _Column:
        width = (
            source.sheet.width
            if style is times.style
            else width_for([shown(c.value) for c in cells], 8.5, 14)
        )
        return _Column(heading, [*map(see, cells)], width, style)

    columns = [_Column("", range(1, len(ordered.names) + 1), 4, styles.CENTRED), texts("Job", ordered.names)]
    if ordered.families:
        columns.append(texts("Family", ordered.families))
    if "quantity" in ordered.extras:
        columns.append(figures("Quantity", ordered.extras["quantity"]))
    if ordered.setups:
        is_unloading = step == len(ordered.setups)
        setups = figures("Setup", ordered.setups[0 if is_unloading else step])
        columns.append(setups._replace(contents=[0] * len(ordered.names)) if is_unloading else setups)
    columns += [
        figures("Run", ordered.steps[step]),
        figures("Start", times.starts[step], times.style),
        figures("Finish", times.ends[step], times.style),
        _Column("", [IF(see(cell) > 0, "", "●") for cell in source.slack[step]], 3, styles.CENTRED),
    ]
    if times.lateness:
        late = [IF(N(see(cell)) > 0, see(cell), "") for cell in times.lateness]
        columns.append(_Column("Late by", late, 8.5, styles.BODY | styles.ALARM))
    return columns
