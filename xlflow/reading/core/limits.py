"""How much we are willing to load, so that a file that is far too large is refused at once."""

from collections.abc import Iterable
from itertools import accumulate

from xlflow.cells.book import Page
from xlflow.shop.core.checks import MOST_JOBS, MOST_MACHINES, MOST_OPERATIONS, MOST_SETUPS
from xlflow.shop.core.errors import InputError

MEGABYTE = 10**6
MOST_FILE_BYTES = 50 * MEGABYTE
MOST_TEXT_BYTES = 25 * MEGABYTE
MOST_UNPACKED_BYTES = 250 * MEGABYTE
#: As on a worksheet.
MOST_LINES = 1_048_576
#: The largest job table, with names and every optional column.
MOST_CELLS = MOST_OPERATIONS + 14 * MOST_JOBS
MOST_SETUP_CELLS = MOST_SETUPS + MOST_CELLS
#: A row this narrow may be one entry of a list of operations or setups, and counts as one cell.
_LIST_WIDTH = 4
#: The same, where the first rows show a list of operations.
WIDEST_LIST = 12
#: Twice the jobs leaves room for subtotals and unused lines.
MOST_RECORDS = 2 * MOST_JOBS
#: In all the sheets of an .ods file, which are loaded together.
MOST_HELD_CELLS = 2_000_000
#: From the first cell of an .xls or .xlsb sheet to its last, at about 40 bytes each.
MOST_SPANNED_CELLS = 4_000_000

LIMITS = f"{MOST_JOBS:,} jobs, {MOST_MACHINES} machines and {MOST_OPERATIONS:,} operations (jobs × machines)"


def require_bytes(what: str, size: int, most: int) -> None:
    if size > most:
        raise InputError(
            f"{what} is too large: the limit is {most // MEGABYTE} MB. Copy the table to a new workbook."
        )


def require_length(where: str, records: int) -> None:
    """Refuses a table that is too long, before the work of telling jobs from subtotals."""
    if records > MOST_RECORDS:
        raise InputError(
            f"{where} is too large, at {records:,} lines. The limits are {LIMITS}. Plan it in parts."
        )


def are_within(widths: Iterable[int], most: int = MOST_CELLS, list_width: int = _LIST_WIDTH) -> bool:
    """Whether rows of these widths hold at most so many cells. A row of a list counts as one."""
    counts = (width if width > list_width else min(width, 1) for width in widths)
    return all(total <= most for total in accumulate(counts))


def place_of(book: str, page: Page) -> str:
    """How a message refers to a sheet."""
    return book if page.name == book else f'{book}, sheet "{page.name}"'


def too_many_cells(where: str, most: int) -> InputError:
    return InputError(
        f"{where} is too large: it has over {most:,} filled cells. The limits are {LIMITS}. "
        "Give the table a sheet of its own, or plan it in parts."
    )
