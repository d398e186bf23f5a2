"""The checks behind any sheet's status: is the data sound, and has anything been edited since solving?"""

from collections.abc import Sequence
from dataclasses import dataclass

from xlflow.reading.cells import Spot
from xlflow.sheets import styles
from xlflow.sheets.canvas import Sheet
from xlflow.sheets.formulas import IFERROR, SUM, Block, Cell, Operand, Term, call, first_of
from xlflow.sheets.job_data import JobData
from xlflow.sheets.workings import Workings

#: A test, and what to tell the person if it holds.
Fault = tuple[Term, Operand]


@dataclass(frozen=True)
class Status:
    #: What keeps the figures from being right, in words; or empty.
    fault: Cell
    #: How many cells differ from when the sheet was written.
    edits: Cell

    @property
    def is_sound(self) -> Term:
        return self.fault.fixed.equals("")


def check(sheet: Sheet, data: JobData, decisions: Sequence[Block], faults: Sequence[Fault]) -> Status:
    """The first of the layout's own `faults` that holds is the one shown."""
    blocks = [*data.inputs, *decisions]
    table = Workings(sheet, "Checks", len(blocks))
    table.add("Cells", (str(block.area) for block in blocks))
    changed = table.add("Edited", [_differences(sheet, block) for block in blocks])
    numbers = sheet.block(data.times[0].area.first, data.table.area.last)
    signed = [data.extras["due"]] if "due" in data.extras else []
    unsound = table.add(
        "Unsound", [_unsound(numbers, signed), *(_unsound(each.times) for each in data.setups)]
    )
    (edits,) = table.add("Edits", [SUM(sheet.span(changed))])
    bad_data = (SUM(sheet.span(unsound)) > 0, "A cell of the data is negative or not a number. Mend it.")
    fault = first_of(*faults, bad_data, otherwise="")
    (cell,) = table.add("Fault", [IFERROR(fault, "Cells were deleted or hold errors. Undo, or solve again.")])
    return Status(cell, edits)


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
