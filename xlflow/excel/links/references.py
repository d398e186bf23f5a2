"""Parts of formulas that refer to a person's own cells."""

from collections.abc import Sequence

from xlflow.cells.grid import Area, Spot
from xlflow.cells.values import Broken
from xlflow.excel.workbook.live_book import LiveBook
from xlflow.sheets.core.formulas import absolute, term

#: By row and column. None leaves the value that the sheet has.
Formulas = list[list[str | None]]


class NotLinkable(Exception):
    """Raised, with the reason, when no formula can repeat what the reader did."""


def reference(sheet: str, cells: Spot | Area) -> str:
    address = (
        absolute(cells) if isinstance(cells, Spot) else f"{absolute(cells.first)}:{absolute(cells.last)}"
    )
    return "'" + sheet.replace("'", "''") + f"'!{address}"


def is_unchanged(book: LiveBook, sheet: str, spot: Spot) -> str:
    """A test that a cell holds what it does now."""
    cell, value = reference(sheet, spot), book.content(sheet, spot).value
    if isinstance(value, Broken):
        return f"ISERROR({cell})"
    if isinstance(value, str):
        return f"LEFT({cell},200)={term(value[:200]).text}"
    return f"ROUND({cell}-{float(value)!r},5)=0"


def is_as_filled(book: LiveBook, sheet: str, areas: Sequence[Area], less: Sequence[Area] = ()) -> str:
    """A test that as many of these cells hold something as do now."""
    signed = [*((1, area) for area in areas), *((-1, area) for area in less)]
    now = sum(sign * area.holds(spot) for sign, area in signed for spot in book.contents(sheet))
    # LibreOffice's COUNTA miscounts a column that has never been used.
    counts = (
        f"{'+' if sign > 0 else '-'}SUMPRODUCT(1-ISBLANK({reference(sheet, area)}))" for sign, area in signed
    )
    return f"{''.join(counts).removeprefix('+')}={now}"
