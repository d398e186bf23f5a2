"""The checks behind a sheet's status: is the order whole, is the data sound, has anything been edited?"""

from collections.abc import Sequence
from dataclasses import dataclass

from xlflow.reading.cells import Spot
from xlflow.sheets import styles
from xlflow.sheets.canvas import Sheet
from xlflow.sheets.formulas import (
    COUNTA,
    IF,
    IFERROR,
    SUM,
    Block,
    Cell,
    Term,
    call,
    first_of,
    join,
    pick,
    place_of_number,
)
from xlflow.sheets.job_data import JobData
from xlflow.sheets.lookups import Lineup
from xlflow.sheets.workings import Workings


@dataclass(frozen=True)
class Audit:
    #: What keeps the figures from being right, in words; or empty.
    fault: Cell
    #: How many cells differ from when the sheet was written.
    edits: Cell
    #: For each position, 1 if it repeats a job or names none.
    misfits: list[Cell]
    #: For each job of the data, its position; or 0.
    positions: list[Cell]

    @property
    def is_sound(self) -> Term:
        return self.fault.fixed.equals("")


def audit(sheet: Sheet, data: JobData, sequence: Block, chosen: Lineup, listed: Lineup) -> Audit:
    rows = sheet.span(chosen.rows)
    positions = listed.table.column("In position", (place_of_number(row, rows) for row in listed.rows))
    by_row = sheet.span(positions)
    misfits = chosen.table.column(
        "Misfit", (IF(pick(by_row, row).equals(place), 0, 1) for place, row in enumerate(chosen.rows, 1))
    )

    inputs = [data.table, *(matrix.whole for matrix in data.setups)]
    checks = Workings(sheet, "Checks", len(inputs) + 1)
    checks.column("Part", ["Order", "Job data", *(["Setups"] * len(data.setups))])
    changed = checks.column("Edited", [_differences(sheet, block) for block in (sequence, *inputs)])
    unsound = checks.column(
        "Not numbers", [0, _unsound_jobs(sheet, data), *(_unsound(m.times) for m in data.setups)]
    )
    (resized,) = checks.column("Resized", [_resized(sheet, data, sequence)])
    (misfit,) = checks.column("First misfit", [IFERROR(place_of_number(1, sheet.span(misfits)), 0)])
    (missing,) = checks.column("First missing", [place_of_number(0, by_row)])
    (edits,) = checks.column("Edits", [SUM(sheet.span(changed))])

    name = pick(sheet.span(chosen.names), misfit)
    wrong = first_of(
        (name.equals(""), join("Position ", misfit, " is empty")),
        (pick(rows, misfit).equals(0), join("“", name, "” is not a job")),
        otherwise=join("“", name, "” is repeated"),
    )
    fault = first_of(
        (resized > 0, "Edited since solving: rows or columns were added or removed. Solve again."),
        (SUM(sheet.span(unsound)) > 0, "A cell of the data is negative or not a number. Mend it."),
        (misfit > 0, join(wrong, ", and “", pick(sheet.span(listed.names), missing), "” is missing.")),
        otherwise="",
    )
    (fault_cell,) = checks.column(
        "Fault", [IFERROR(fault, "Cells were deleted or hold errors. Undo, or solve again.")]
    )
    return Audit(fault_cell, edits, misfits, positions)


def _differences(sheet: Sheet, block: Block) -> Term:
    """Writes a copy of the block's values, and counts the cells that no longer match it."""
    height, width = len(block.area.rows), len(block.area.columns)
    top = sheet.rows(height + 1)
    sheet.put(top, 0, f"{block.area} as it was solved", styles.WORKING_TITLE)
    for index, value in enumerate(block.values):
        if value is not None:
            sheet.put(top + 1 + index // width, 1 + index % width, value, styles.WORKING)
    copy = sheet.block(Spot(top + 1, 1), Spot(top + height, width))
    # Joined to "", because LibreOffice's EXACT fails on ranges of numbers.
    return IFERROR(Term(f'SUMPRODUCT(1-EXACT({block.text}&"",{copy.text}&""))', 0), 1)


def _unsound(numbers: Block, signed: Sequence[Block] = ()) -> Term:
    """How many cells are text or negative. A dash is an empty cell, as it is when a table is read."""
    cells = numbers.text
    words = Term(f'SUMPRODUCT(ISTEXT({cells})*({cells}<>"")*({cells}<>"-"))', 0)
    count = words + _negatives(numbers)
    for block in signed:
        count -= _negatives(block)
    return count


def _negatives(block: Block) -> Term:
    return call("COUNTIF", sum(value is not None and value < 0 for value in block.values), block, "<0")


def _unsound_jobs(sheet: Sheet, data: JobData) -> Term:
    numbers = sheet.block(data.times[0].area.first, data.table.area.last)
    return _unsound(numbers, [data.extras["due"]] if "due" in data.extras else [])


def _resized(sheet: Sheet, data: JobData, sequence: Block) -> Term:
    """Above 0 if cells were inserted into the table or the order, or typed right next to the table."""
    first, last = data.table.area
    below = sheet.block(Spot(last.row + 1, first.column), Spot(last.row + 1, last.column))
    beside = sheet.block(Spot(first.row, last.column + 1), Spot(last.row, last.column + 1))
    count = COUNTA(below) + COUNTA(beside)
    for block in (data.table, sequence):
        size = len(block.values)
        count += IF(Term(f"ROWS({block.text})*COLUMNS({block.text})", size).equals(size), 0, 1)
    return IFERROR(count, 1)
