"""The dispatch lists: a page for each machine, with what it does next. They follow the schedule sheet."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark_layout, width_for
from xlflow.sheets.core.formulas import IF, IFERROR, Block, Cell, N, Term, join, shown, term
from xlflow.sheets.schedule.frame import shows_setups, time_style
from xlflow.shop.problem import Problem

#: Beyond this nobody prints them, and they would only slow the workbook down.
MOST_DISPATCHED_OPERATIONS = 5_000
#: A list whose operations can change has empty lines to the end of its page, and at least a few.
_PAGE_LINES, _SPARE_LINES = 40, 5
#: Right of what is printed.
_ROW_COLUMN = 13
_WORK = ("Setup", "Run")
#: After the first station's name, on its second list.
UNLOADING = ": unloading"


class OperationCells(NamedTuple):
    """Columns of the schedule sheet, with a row for each operation. Any that the shop lacks is empty."""

    jobs: Sequence[Cell]
    steps: Sequence[Cell]
    families: Sequence[Cell]
    quantities: Sequence[Cell]
    setups: Sequence[Cell]
    work: Sequence[Cell]
    starts: Sequence[Cell]
    ends: Sequence[Cell]
    slack: Sequence[Cell]
    lateness: Sequence[Cell]


class Queue(NamedTuple):
    """Picks one machine's operations out of all: its k-th is the row whose code is `base` + k."""

    codes: Block
    base: int
    length: Cell
    #: How many operations the machine can do.
    longest: int


class DispatchList(NamedTuple):
    """One page of the lists."""

    machine: Cell
    operations: OperationCells
    #: None if all the operations are this machine's, in their order.
    queue: Queue | None = None
    suffix: str = ""


@dataclass(frozen=True)
class DispatchSource:
    """The cells of a schedule sheet that the lists repeat."""

    problem: Problem
    sheet: Sheet
    #: They may be made only as they are read, and so are read once.
    lists: Iterable[DispatchList]
    #: Why the lists must not be followed, or empty.
    alarm: Cell

    def see(self, cell: Cell) -> Term:
        return Term(f"'{self.sheet.name}'!{cell.fixed.text}", cell.value)

    def address(self, block: Block) -> str:
        return f"'{self.sheet.name}'!{block.text}"


class _Column(NamedTuple):
    heading: str
    contents: Sequence[Term]
    width: float
    style: styles.Style = styles.BODY


def dispatch_sheet(source: DispatchSource, *, snapshot: str | None = None) -> Sheet:
    """The sheet Dispatch, whose formulas refer to the schedule sheet.

    With `snapshot`, which says when it was taken, it holds values and can stand alone.
    """
    sheet = Sheet("Dispatch", live=snapshot is None and source.sheet.live, landscape=False)
    mark_layout(sheet, "report")
    for page in source.lists:
        lines = _lines(page, is_live=sheet.live)
        top = sheet.rows(lines + 4)
        columns = _write_rows(sheet, source, page, top + 4, lines)
        for index, column in enumerate(columns):
            sheet.widths[index] = max(sheet.widths.get(index, 0), column.width)
            sheet.put(top + 3, index, column.heading, styles.HEADER | {"align": column.style["align"]})
        sheet.put_title(top, join(source.see(page.machine), page.suffix))
        sheet.put_prose(top + 1, range(len(columns)), _key(source.problem), styles.NOTE)
        style = styles.LABEL if snapshot else styles.STRONG | styles.ALARM
        sheet.put(top + 2, 0, snapshot or source.see(source.alarm), style)
        if page.queue and lines < page.queue.longest and sheet.live:
            rest = source.see(page.queue.length) - lines
            words = IF(rest > 0, join("And ", rest, " more, which are on the schedule sheet."), "")
            sheet.put(top + 4 + lines, 0, words, style)
        # Work that is over, or that this machine has no part in; and lists that must not be followed.
        last = Spot(top + 3 + lines, len(columns) - 1)
        work = [Spot(top + 4, index).letters for index, each in enumerate(columns) if each.heading in _WORK]
        nothing = ",".join(f"${letters}{top + 5}" for letters in work)
        sheet.highlight(
            sheet.block(Spot(top + 4, 0), last), f'OR(SUM({nothing})=0,$A${top + 3}<>"")', styles.FADED
        )
        if top:
            sheet.page_breaks.append(top)
    sheet.print_area = sheet.block(Spot(0, 0), Spot(last.row + bool(page.queue), last.column)).area
    return sheet


def _lines(page: DispatchList, *, is_live: bool) -> int:
    if page.queue is None:
        return len(page.operations.jobs)
    length: int = page.queue.length.value
    room = _PAGE_LINES * ceil((length + _SPARE_LINES) / _PAGE_LINES)
    return max(1, min(room, page.queue.longest) if is_live else length)


def _write_rows(
    sheet: Sheet, source: DispatchSource, page: DispatchList, top: int, lines: int
) -> list[_Column]:
    if (queue := page.queue) is None:
        columns = _columns(source, page.operations, lambda cells: [*map(source.see, cells)])
        for index, column in enumerate(columns):
            sheet.put_column(top, index, column.contents if index else range(1, lines + 1), column.style)
        return columns

    codes = source.address(queue.codes)
    rows = [
        IFERROR(Term(f"MATCH({code},{codes},0)", queue.codes.places.get(code, 0)), 0)
        for code in range(queue.base + 1, queue.base + 1 + lines)
    ]
    if sheet.live:
        sheet.put(top - 1, _ROW_COLUMN, "Row", styles.WORKING_HEADER)
        rows = [*sheet.put_column(top, _ROW_COLUMN, rows, styles.WORKING)]

    def fetch(cells: Sequence[Cell]) -> list[Term]:
        address = source.address(source.sheet.span(cells))
        return [Term(f"INDEX({address},{row.text})", cells[row.value - 1].value) for row in rows]

    columns = _columns(source, page.operations, fetch)
    for index, column in enumerate(columns):
        contents = (IF(row > 0, each, "") for row, each in zip(rows, column.contents, strict=True))
        sheet.put_column(top, index, contents, column.style)
    return columns


def _key(problem: Problem) -> str:
    unit = (
        f"Durations are working {problem.calendar.unit}, and work pauses for breaks. "
        if problem.calendar
        else ""
    )
    setups = "A setup must be over by the start. " if shows_setups(problem) else ""
    return f"{unit}{setups}● is critical: any delay there delays the whole plan."


def _columns(
    source: DispatchSource, operations: OperationCells, fetch: Callable[[Sequence[Cell]], list[Term]]
) -> list[_Column]:
    def texts(heading: str, cells: Sequence[Cell]) -> _Column:
        contents = [join(each, "") for each in fetch(cells)]
        return _Column(
            heading, contents, width_for([heading, *(each.value for each in contents)], 8, 32), styles.NAME
        )

    def figures(heading: str, cells: Sequence[Cell]) -> _Column:
        contents = fetch(cells)
        return _Column(heading, contents, width_for([shown(each.value) for each in contents], 8.5, 14))

    def steps(heading: str, cells: Sequence[Cell]) -> _Column:
        return _Column(heading, fetch(cells), 5.5, styles.CENTRED)

    def times(heading: str, cells: Sequence[Cell]) -> _Column:
        return _Column(heading, fetch(cells), source.sheet.width, time_style(source.problem.calendar))

    def marks(heading: str, cells: Sequence[Cell]) -> _Column:
        return _Column(heading, [IF(each > 0, "", "●") for each in fetch(cells)], 3, styles.CENTRED)

    def late(heading: str, cells: Sequence[Cell]) -> _Column:
        contents = [IF(N(each) > 0, each, "") for each in fetch(cells)]
        return _Column(heading, contents, 8.5, styles.BODY | styles.ALARM)

    kinds = (
        (texts, "Job", operations.jobs),
        (steps, "Step", operations.steps),
        (texts, "Family", operations.families),
        (figures, "Quantity", operations.quantities),
        (figures, "Setup", operations.setups),
        (figures, "Run", operations.work),
        (times, "Start", operations.starts),
        (times, "Finish", operations.ends),
        (marks, "", operations.slack),
        (late, "Late by", operations.lateness),
    )
    columns = [kind(heading, cells) for kind, heading, cells in kinds if cells]
    return [
        _Column("", [term(line + 1) for line in range(len(columns[0].contents))], 4, styles.CENTRED),
        *columns,
    ]
