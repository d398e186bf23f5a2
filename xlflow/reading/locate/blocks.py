"""Cutting a sheet into the blocks that a person sees as separate things.

Empty rows and columns divide a sheet, but people leave them inside tables too. So the sheet is cut at every
gap, and a piece that cannot stand by itself is joined to its neighbour again.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice, takewhile

from xlflow.cells.grid import Area, Cells, Row, Spot, runs
from xlflow.cells.values import Value, shown
from xlflow.cells.vocabulary import PLANNING, Word, meaning, sounds_like_machine
from xlflow.reading.locate.frame import SAMPLE, TableFrame
from xlflow.reading.parse.number_text import is_date, is_number, is_word

#: Headings that belong to the table on their left, whatever stands under them.
_ANNEXES = (Word.DUE, Word.WEIGHT, Word.RELEASE, Word.UNLOAD, *PLANNING)
#: How many blocks back a piece looks for the one above it.
_NEIGHBOURS = 8


@dataclass
class _Block:
    """Pieces of a sheet, one below another, that make one table.

    The first with numbers shows what the rest should look like.
    """

    frame: TableFrame
    rows: dict[int, Row]
    area: Area

    def add(self, piece: Cells) -> None:
        self.rows.update(piece.rows)
        self.area = self.area.joined(piece.area)
        if not self.frame.number_columns or len(self.frame.body) < 3:
            self.frame = TableFrame(replace(piece, rows=dict(self.rows)))

    def has_met(self, piece: Cells) -> bool:
        """Whether most of the piece's rows have the labels of rows in the block, as a second table would."""

        def labels(rows: Mapping[int, Row]) -> set[tuple[Value, ...]]:
            return {tuple(map(row.get, self.frame.label_columns)) for row in islice(rows.values(), SAMPLE)}

        return 2 * len(labels(piece.rows) & labels(self.rows)) > len(labels(piece.rows)) > 1

    @property
    def is_double_spaced(self) -> bool:
        return all(row + 1 not in self.rows for row in islice(self.rows, SAMPLE))


def find_blocks(cells: Cells) -> list[Cells]:
    """Cuts a sheet into its separate tables, titles and notes."""
    blocks: list[_Block] = []
    for rows in runs(cells.rows):
        band = cells.only(rows)
        is_inside = bool(blocks) and set(band.columns) <= set(blocks[-1].area.columns)
        if is_inside and _continues(blocks[-1], band) and len(list(_stacked(band))) == 1:
            blocks[-1].add(band)
        else:
            for piece in _pieces(band):
                _place(piece, blocks)
    return [replace(cells, rows=dict(sorted(block.rows.items()))) for block in blocks]


def _place(piece: Cells, blocks: list[_Block]) -> None:
    above = next((block for block in reversed(blocks[-_NEIGHBOURS:]) if _is_below(piece, block.area)), None)
    if above is not None and _continues(above, piece):
        above.add(piece)
    else:
        blocks.append(_Block(TableFrame(piece), dict(piece.rows), piece.area))


def _pieces(band: Cells) -> Iterator[Cells]:
    parts = _side_by_side(band)
    if len(parts) == 1:
        yield from _stacked(band)
        return
    for part in parts:
        for rows in runs(part.rows):
            yield from _pieces(part.only(rows))


def _side_by_side(band: Cells) -> list[Cells]:
    groups = runs(band.columns)
    if len(groups) == 1:
        return [band]
    top, bottom = band.area.first.row, band.area.last.row
    areas: list[Area] = []
    for columns in groups:
        area = Area(Spot(top, columns[0]), Spot(bottom, columns[-1]))
        if areas and _extends(band.within(_beginning(areas[-1])), band.within(area)):
            area = area.joined(areas.pop())
        areas.append(area)
    return [band.within(area) for area in areas]


def _is_parameter(row: Row) -> bool:
    """Whether a row is a word and a number, such as "Shift length, 8"."""
    first, *rest = row.values()
    return is_word(first) and len(rest) == 1 and is_number(rest[0])


def _beginning(area: Area) -> Area:
    return Area(area.first, Spot(area.last.row, min(area.last.column, area.first.column + SAMPLE)))


def _extends(left: Cells, right: Cells) -> bool:
    """Whether the cells to the right of an empty column are more columns of the same table."""
    if 2 * len(right.rows.keys() & left.rows.keys()) < len(right.rows):
        return False
    before, after = TableFrame(left), TableFrame(right)
    row = right.area.first.row if before.header is None or not before.number_columns else before.header
    headings = [shown(value) for value in right.rows.get(row, {}).values()]
    words = [meaning(heading) for heading in headings]
    if not set(filter(is_word, headings)).isdisjoint(left.rows.get(row, {}).values()):
        return False
    if set(before.number_columns) <= set(before.label_columns):  # no times yet, so no table by itself
        return len(right.rows) == 1 or Word.JOB not in words or len(right.rows) == len(left.rows)
    if not headings or Word.JOB in words:
        return before.header is None and len(left.rows) == 1
    is_worded = not any(map(is_number, left.rows.get(row, {}).values()))
    if before.header is not None and is_worded and _is_parameter(right.rows[row]):
        return False
    has_own_labels = after.is_worded_column(right.columns[0]) and words[0] is not Word.NO_MACHINE
    is_full = 2 * len(after.body) >= len(before.body) or any(map(sounds_like_machine, headings))
    return any(word in _ANNEXES for word in words) or (_has_data(right) and is_full and not has_own_labels)


def _stacked(piece: Cells) -> Iterator[Cells]:
    """Cuts a piece wherever a new header starts with no empty row before it."""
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
    rows = [row for row in islice(piece.rows.values(), SAMPLE) if not _is_lone_word(row)]
    if not rows:
        return False
    if frame.number_columns and meaning(shown(rows[0].get(frame.labels or 0))) is Word.AVAILABLE:
        return True
    if not frame.number_columns:
        return _heads(block.rows[block.area.last.row], TableFrame(piece))
    numbered = {column for column, value in rows[0].items() if is_number(value)}
    openings = [rows[0], *takewhile(lambda row: not any(map(is_number, row.values())), rows)]
    if any(map(frame.is_worded, openings)) or not numbered <= set(block.area.columns):
        return False
    if not any(map(frame.is_data, rows)):  # a job that skips most machines looks like a parameter
        return block.is_double_spaced and not numbered.isdisjoint(frame.number_columns)
    if frame.labels is None:
        return (block.is_double_spaced and len(rows) == 1) or (
            frame.header is not None and TableFrame(piece).header is None
        )
    is_header = meaning(shown(rows[0].get(frame.labels))) in (Word.JOB, Word.MACHINE)
    return not is_header and not block.has_met(piece)


def _heads(row: Row, below: TableFrame) -> bool:
    """Whether a row of words is the header that the numbers below it lack."""
    return len(row) > 1 and bool(below.number_columns) and below.is_worded(row) and below.header is None


def _is_lone_word(row: Row) -> bool:
    return len(row) == 1 and not any(map(is_number, row.values()))


def _has_data(cells: Cells) -> bool:
    rows = islice(cells.rows.values(), SAMPLE)
    return any(is_number(value) or is_date(value) for row in rows for value in row.values())
