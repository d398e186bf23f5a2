"""The separate tables within one block of a data file, which has captions and lines of many lengths."""

from itertools import groupby, islice

from xlflow.cells.grid import Cells, Row
from xlflow.reading.locate.frame import TableFrame
from xlflow.reading.parse.number_text import is_number

#: Enough rows to meet the times and a matrix or two.
_MOST_ROWS = 2_000
_FEWEST_NUMBERS = 3


def find_parts(frame: TableFrame) -> list[Cells]:
    """The runs of like rows in a block with no header, if they are not all one table. Otherwise none."""
    if frame.header is not None:
        return []
    rows = frame.cells.rows
    runs = [[*run] for _, run in groupby(islice(rows, _MOST_ROWS), key=lambda row: _shape(rows[row]))]
    parts = [run for run in runs if sum(map(is_number, rows[run[0]].values())) >= _FEWEST_NUMBERS]
    are_unlike = len({is_number(next(iter(rows[run[0]].values()))) for run in parts if len(run) > 1}) > 1
    is_cut_off = any(len(run) > 1 and run[0] < frame.body[0] for run in parts)
    has_captions = any(
        not _shape(rows[run[0]]) and parts[0][0] < run[0] < parts[-1][0] for run in runs if parts
    )
    return [*map(frame.cells.only, parts)] if is_cut_off or has_captions or are_unlike else []


def _shape(row: Row) -> tuple[int, ...]:
    """The columns that hold numbers."""
    return tuple(column for column, value in row.items() if is_number(value))
