"""The checks behind any sheet's status: is the data sound, and has anything been edited since solving?"""

from collections.abc import Sequence
from dataclasses import dataclass

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark
from xlflow.sheets.core.formulas import (
    IF,
    IFERROR,
    INT,
    MAX,
    MOD,
    SUM,
    Block,
    Cell,
    Operand,
    Term,
    call,
    first_of,
    join,
)
from xlflow.sheets.core.growing_tables import Workings
from xlflow.sheets.inputs.job_data import SIGNED, JobData
from xlflow.sheets.model.answer import EDITED, Answer

NOT_ALLOWED = "Not allowed"
#: More than a sheet's columns.
_WIDTH = 100_000

#: A test, and what to tell the person if it holds.
Fault = tuple[Term, Operand]


@dataclass(frozen=True)
class Status:
    """The cells that say whether a sheet's figures can be trusted."""

    #: What keeps the figures from being right, in words; or empty.
    fault: Cell
    #: What the sheet says of its order: the fault, that it was edited, or the verdict.
    words: Cell
    #: The fault, or a rule that the order breaks; or empty.
    alarm: Cell
    is_data_edited: Term

    @property
    def is_sound(self) -> Term:
        return self.fault.fixed.equals("")

    def if_sound(self, figure: Term) -> Term:
        """The figure, or a dash while there is a fault."""
        return IF(self.is_sound, figure, "–")


def check(
    sheet: Sheet,
    answer: Answer,
    data: JobData,
    decisions: Sequence[Block],
    faults: Sequence[Fault],
    breaches: Sequence[Fault] = (),
    fixed: Sequence[tuple[Block, str]] = (),
) -> Status:
    """Writes the checks on a sheet's data and decisions, and its status.

    The first of the layout's own `faults` that holds is the one shown. `breaches` leave the figures right.
    `fixed` are the parts of the data that no formula follows, each with what to call it.

    All that depends on the solve is in marked cells, so that the add-in can solve again in place.
    """
    blocks, bad_places = [*data.inputs, *decisions], _bad_places(sheet, data)
    table = Workings(sheet, "Checks", max(len(blocks), len(bad_places), len(fixed), 2))
    copies = [_copy(sheet, block, number) for number, block in enumerate(blocks, 1)]
    edited = table.add("Edited", map(_differences, blocks, copies))
    unsound = table.add("Unsound", bad_places)
    changes = (_differences(part, _copy_of(sheet, part, blocks, copies)) for part, _ in fixed)
    flags = table.add("Not followed", changes) if fixed else []
    stale = [
        (flag > 0, f"{EDITED}: the formulas do not follow changes to {what}. Solve again.")
        for flag, (_, what) in zip(flags, fixed, strict=True)
    ]
    faults = [*stale, *faults]
    if answer.link is not None:
        names = _copy_of(sheet, data.names, blocks, copies)
        parts = "jobs, columns or calendar"
        parts = "jobs, steps, machines, hours, stops or progress" if answer.problem.routes else parts
        faults = [_source_changed(table, answer.link, _differences(data.names, names), parts), *faults]

    first_fault = first_of(*faults, _bad_data(MAX(sheet.span(unsound))), otherwise="")
    (fault,) = table.add(
        "Fault", [IFERROR(first_fault, "Cells were deleted or hold errors. Undo, or solve again.")]
    )
    as_solved, once_edited = verdicts = table.add("Verdict", [answer.verdict, answer.verdict_once_edited])
    verdict = IF(SUM(sheet.span(edited)) > 0, once_edited, as_solved)
    (alarm,) = table.add("Alarm", [IF(fault.equals(""), first_of(*breaches, otherwise=""), fault)])
    (words,) = table.add("Status", [IF(alarm.equals(""), verdict, alarm)])
    mark(sheet, verdict=sheet.span(verdicts))
    return Status(fault, words, alarm, SUM(sheet.span(edited[: len(data.inputs)])) > 0)


def _source_changed(table: Workings, link: str, renamed: Term, parts: str) -> Fault:
    """The fault of a linked sheet whose source table has changed.

    The add-in puts formulas in the first two cells: one names the source, and one watches its size.
    """
    cells = table.add("Source", [0, 0]) + table.add("Read with", [link])
    mark(table.sheet, link=table.sheet.span(cells[:2]), choices=cells[2])
    words = f"The source table was sorted, or its {parts} changed. Solve again."
    return cells[1] + renamed > 0, words


def _copy(sheet: Sheet, block: Block, number: int) -> Block:
    height, width = len(block.area.rows), len(block.area.columns)
    top = sheet.rows(height + 1)
    sheet.put(top, 0, f"{block.area} as it was solved", styles.WORKING_TITLE)
    for column in range(width):
        for row, value in enumerate(block.values[column::width], top + 1):
            if value is not None:
                sheet.put(row, 1 + column, value, styles.WORKING)
    copy = sheet.block(Spot(top + 1, 1), Spot(top + height, width))
    mark(sheet, **{f"watched_{number}": block, f"copy_{number}": copy})
    return copy


def _copy_of(sheet: Sheet, part: Block, blocks: Sequence[Block], copies: Sequence[Block]) -> Block:
    """The copy of a part of one of the blocks."""
    (top, left), (row, column) = next(
        (block.area.first, copy.area.first)
        for block, copy in zip(blocks, copies, strict=True)
        if block.area.holds(part.area.first)
    )
    return sheet.block(*(Spot(each.row - top + row, each.column - left + column) for each in part.area))


def _differences(block: Block, copy: Block) -> Term:
    # Joined to "", because LibreOffice's EXACT fails on ranges of numbers.
    return IFERROR(Term(f'SUMPRODUCT(1-EXACT({block.text}&"",{copy.text}&""))', 0), 1)


def _bad_places(sheet: Sheet, data: JobData) -> list[Term]:
    """For each range that should hold numbers, a formula that finds a cell that does not."""
    ranges = [data.times[0].joined(data.times[-1]), *(each.times for each in data.setups)]
    ranges += [sheet.span(data.available)] if data.available else []
    ranges += [data.calendar.week, data.calendar.holidays] if data.calendar else []
    extras = (_bad_place(block, signed=name in SIGNED) for name, block in data.extras.items())
    return [*map(_bad_place, ranges), *extras]


def _bad_place(numbers: Block, *, signed: bool = False) -> Term:
    """The last cell that is text or negative, as row × _WIDTH + column; or 0.

    A dash is an empty cell, as it is when a table is read.
    """
    cells = numbers.text
    is_bad = f'ISTEXT({cells})*({cells}<>"")*({cells}<>"-")' + ("" if signed else f"+({cells}<0)")
    return Term(f"SUMPRODUCT(MAX(({is_bad})*(ROW({cells})*{_WIDTH}+COLUMN({cells}))))", 0)


def _bad_data(place: Term) -> Fault:
    address = call("ADDRESS", "", INT(place / _WIDTH), MOD(place, _WIDTH), 4)
    return place > 0, join("Cell ", address, " is negative or not a number. Mend it.")
