"""Cutting a sheet into the blocks that a person sees as separate things.

Empty rows and columns divide a sheet, but people leave them inside tables too. So the sheet is cut at every
gap, and a piece that cannot stand by itself is joined to its neighbour again.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from xlflow.reading.cells import Area, Cells, Row, Spot, runs
from xlflow.reading.frame import SAMPLE, Frame
from xlflow.reading.spellings import is_date, is_number, is_word
from xlflow.reading.values import Value, shown
from xlflow.reading.vocabulary import Word, meaning, sounds_like_machine

#: Headings that belong to the table on their left, whatever stands under them.
_ANNEXES = (Word.DUE, Word.WEIGHT, Word.RELEASE, Word.UNLOAD, Word.FAMILY, Word.RESERVED)
#: How many blocks back a piece looks for the one above it.
_NEIGHBOURS = 8


@dataclass
class _Block:
    """Pieces one below another. The first with numbers shows what the rest should look like."""

    frame: Frame
    rows: dict[int, Row]
    area: Area
    labels: set[Value]

    @classmethod
    def of(cls, piece: Cells) -> "_Block":
        frame = Frame(piece)
        block = cls(frame, {}, piece.area, set())
        block.add(piece)
        return block

    def add(self, piece: Cells) -> None:
        self.rows.update(piece.rows)
        self.area = self.area.joined(piece.area)
        if not self.frame.number_columns or len(self.frame.body) < 3:
            self.frame = Frame(replace(piece, rows=dict(self.rows)))
        self.labels.update(self.labels_in(piece))

    def labels_in(self, piece: Cells) -> set[Value]:
        column = self.frame.labels
        return set() if column is None else {row.get(column) for row in piece.rows.values()} - {None}


def find_blocks(cells: Cells) -> list[Cells]:
    blocks: list[_Block] = []
    for piece in _pieces(cells):
        above = next(
            (block for block in blocks[: -_NEIGHBOURS - 1 : -1] if _is_below(piece, block.area)), None
        )
        if above is not None and _continues(above, piece):
            above.add(piece)
        else:
            blocks.append(_Block.of(piece))
    return [replace(cells, rows=block.rows) for block in blocks]


def _pieces(cells: Cells) -> Iterator[Cells]:
    for rows in runs(cells.rows):
        parts = _side_by_side(cells.only(rows))
        for part in parts:
            yield from _pieces(part) if len(parts) > 1 else _stacked(part)


def _side_by_side(band: Cells) -> list[Cells]:
    groups = runs(band.columns)
    if len(groups) == 1:
        return [band]
    top, bottom = band.area.first.row, band.area.last.row
    parts: list[Cells] = []
    for columns in groups:
        part = band.within(Area(Spot(top, columns[0]), Spot(bottom, columns[-1])))
        if parts and _extends(parts[-1], part):
            part = band.within(parts.pop().area.joined(part.area))
        parts.append(part)
    return parts


def _extends(left: Cells, right: Cells) -> bool:
    """Whether the cells to the right of an empty column are more columns of the same table."""
    before, after = Frame(left), Frame(right)
    if len(left.rows) == 1:
        return left.rows.keys() == right.rows.keys()
    if not right.rows.keys() & left.rows.keys() or 2 * len(right.rows.keys() - left.rows.keys()) > len(
        right.rows
    ):
        return False
    row = left.area.first.row if before.header is None else before.header
    headings = [shown(value) for value in right.rows.get(row, {}).values()]
    words = {meaning(heading) for heading in headings}
    if {h for h in headings if is_word(h)} & {shown(value) for value in left.rows[row].values()}:
        return False
    if Word.JOB in words or (before.header is not None and not headings):
        return False
    has_own_labels = 2 * sum(map(is_word, after.down(right.columns[0]))) > len(after.body)
    is_full = 2 * len(after.body) >= len(before.body) or any(map(sounds_like_machine, headings))
    return not words.isdisjoint(_ANNEXES) or (_has_data(right) and is_full and not has_own_labels)


def _stacked(piece: Cells) -> Iterator[Cells]:
    """Cut wherever a new header starts, with no empty row before it."""
    rows: list[int] = []
    has_numbers = False
    for row, values in piece.rows.items():
        if has_numbers and _is_header(values):
            yield piece.only(rows)
            rows, has_numbers = [], False
        rows.append(row)
        has_numbers = has_numbers or any(map(is_number, values.values()))
    yield piece.only(rows)


def _is_header(row: Row) -> bool:
    if len(row) < 2 or not all(map(is_word, row.values())) or len(set(row.values())) < len(row):
        return False
    return any(meaning(shown(value)) in (Word.JOB, Word.MACHINE) for value in islice(row.values(), 3))


def _is_below(piece: Cells, area: Area) -> bool:
    first, last = piece.area
    return first.row > area.last.row and first.column <= area.last.column and last.column >= area.first.column


def _continues(block: _Block, piece: Cells) -> bool:
    """Whether the cells below an empty row are more rows of the same table."""
    frame = block.frame
    rows = [
        row
        for row in islice(piece.rows.values(), SAMPLE)
        if len(row) > 1 or any(map(is_number, row.values()))
    ]
    if not rows:
        return False
    if not frame.number_columns:
        return _heads(block.rows[block.area.last.row], Frame(piece))
    used = block.area.columns
    if frame.is_worded(rows[0]) or any(is_number(v) for c, v in rows[0].items() if c not in used):
        return False
    if not any(map(frame.is_data, rows)):
        return len(piece.rows) == 1 and _is_job_like(frame, rows[0])
    if frame.labels is None:
        is_double_spaced = len(piece.rows) == 1 and len(runs(islice(block.rows, SAMPLE))[0]) == 1
        return is_double_spaced or (frame.header is not None and Frame(piece).header is None)
    labels = block.labels_in(piece)
    is_new = 2 * len(labels & block.labels) <= len(labels) or len(piece.rows) == 1 or _repeats_labels(frame)
    return is_new and meaning(shown(rows[0].get(frame.labels))) not in (Word.JOB, Word.MACHINE)


def _heads(row: Row, below: Frame) -> bool:
    """Whether a row of words is the header that the numbers below it lack."""
    return len(row) > 1 and bool(below.number_columns) and below.is_worded(row) and below.header is None


def _is_job_like(frame: Frame, row: Row) -> bool:
    """A lone row with few times may be a job that skips most machines, in a table spaced out by empty rows."""
    return len(runs(islice(frame.cells.rows, SAMPLE))) > 1 and any(
        is_number(row.get(c)) for c in frame.number_columns
    )


def _repeats_labels(frame: Frame) -> bool:
    labels = frame.down(frame.labels) if frame.labels is not None else []
    return len(set(labels)) < len(labels)


def _has_data(cells: Cells) -> bool:
    rows = islice(cells.rows.values(), SAMPLE)
    return any(is_number(value) or is_date(value) for row in rows for value in row.values())
