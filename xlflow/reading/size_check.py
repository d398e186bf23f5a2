"""Whether a sheet is too large, judged by counting its cells and loading only its first rows."""

from itertools import chain, islice, takewhile, tee

from xlflow.cells.book import Page
from xlflow.reading.core.limits import (
    LIMITS,
    MOST_CELLS,
    MOST_RECORDS,
    WIDEST_LIST,
    are_within,
    place_of,
    too_many_cells,
)
from xlflow.reading.jobs.operations import may_start_operations
from xlflow.reading.locate.candidates import Likeness, find_candidates
from xlflow.reading.locate.table import Table, orient
from xlflow.shop.core.checks import MOST_OPERATIONS
from xlflow.shop.core.errors import InputError

_FIRST_ROWS = 200
#: For totals and notes at the end of a list.
_CLOSING_ROWS = 10


def why_too_large(book: str, page: Page, *, has_range: bool = False) -> InputError | None:
    """The error to raise if a sheet is too large, or else None.

    With a range, a long table on the sheet need not be the one that is wanted.
    """
    where, rest = place_of(book, page), iter(page.widths())
    counted, ahead = tee(islice(rest, _FIRST_ROWS + MOST_RECORDS))
    if not are_within(ahead, list_width=WIDEST_LIST):
        return too_many_cells(where, MOST_CELLS)
    widths = list(counted)
    if not has_range and sum(width > MOST_RECORDS for width in widths) > 1:
        return _too_long(where, f"it has over {MOST_RECORDS:,} columns")
    is_long = len(widths) == _FIRST_ROWS + MOST_RECORDS and min(widths[_FIRST_ROWS:]) > 1
    table = _running_on(page) if is_long else None
    if table and may_start_operations(table.fields):
        widths += islice(rest, MOST_CELLS)
        unbroken = takewhile(bool, widths[_FIRST_ROWS:])
        operations = len(table.fields[0].values) + sum(width > 2 for width in unbroken)
        if operations > MOST_OPERATIONS + _CLOSING_ROWS and not has_range:
            return _too_long(where, f"the list at {table.area.first} has over {MOST_OPERATIONS:,} rows")
        fits = are_within(chain(widths, rest), list_width=WIDEST_LIST)
    elif table and not has_range:
        return _too_long(where, f"the table at {table.area.first} has over {MOST_RECORDS:,} rows")
    else:
        fits = are_within(chain(widths, rest))
    return None if fits else too_many_cells(where, MOST_CELLS)


def _running_on(page: Page) -> Table | None:
    """The beginning of the sheet's likeliest table, if that goes on past the first rows."""
    start = page.beginning(_FIRST_ROWS)
    candidates = find_candidates(start) if start.cells.rows else []
    best = max((each.likeness for each in candidates), default=Likeness.TEXT)
    likeliest = [each.frame for each in candidates if each.likeness == best]
    if len(likeliest) != 1 or likeliest[0].area.last.row < _FIRST_ROWS - 1:
        return None
    return orient(likeliest[0], "rows")


def _too_long(where: str, why: str) -> InputError:
    return InputError(f"{where} is too large: {why}. The limits are {LIMITS}. Plan it in parts.")
