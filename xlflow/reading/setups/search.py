"""Finds setups that nothing announces, by the same names on both of their axes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice
from typing import NamedTuple

from xlflow.cells.grid import Area, Cells, Spot
from xlflow.cells.values import shown
from xlflow.reading.locate.blocks import find_blocks
from xlflow.reading.locate.frame import SAMPLE
from xlflow.reading.locate.machine_names import route_columns
from xlflow.reading.parse.number_text import is_number, is_word
from xlflow.reading.setups.bare import find_squares
from xlflow.reading.setups.entries import is_nothing, may_be_setup
from xlflow.reading.setups.labels import means_start

_MOST_TITLES = 4
_WIDEST_LIST = 8


class Changeovers(NamedTuple):
    """A matrix or a list of the times between pairs of things."""

    #: With its titles.
    cells: Cells
    #: What it is between. A bare matrix has empty names.
    names: list[str]
    #: Without the titles.
    area: Area


def find_changeovers(cells: Cells) -> list[Changeovers]:
    """The matrices and lists on a sheet that have the form of setups."""
    labelled = [each for block in find_blocks(cells) if (each := _matrix(block) or _list(block))]
    bare = [
        Changeovers(_with_title(cells, square), [""] * len(square.rows), square)
        for square in find_squares(cells)
        if len(square.rows) > 2 and not any(each.area.holds(square.last) for each in labelled)
    ]
    return labelled + bare


def together(found: list[Changeovers]) -> Cells:
    """The cells of several matrices from one sheet."""
    rows = sorted({row for each in found for row in each.cells.rows})
    cells = ((row, (item for each in found for item in each.cells.rows.get(row, {}).items())) for row in rows)
    return replace(found[0].cells, rows={row: dict(sorted(values)) for row, values in cells})


def _with_title(cells: Cells, square: Area) -> Cells:
    above = Spot(square.first.row - 1, square.first.column)
    is_titled = len(cells.rows.get(above.row, {})) == 1
    return cells.within(Area(above, square.last) if is_titled else square)


def _matrix(block: Cells) -> Changeovers | None:
    left = min((min(values) for values in block.rows.values() if len(values) > 1), default=0)
    for top in islice(block.rows, _MOST_TITLES):
        columns = {shown(value): column for column, value in block.rows[top].items() if column > left}
        below = (values for row, values in block.rows.items() if row > top)
        rows = {shown(values.get(left)): values for values in below}
        names = [name for name in columns if name in rows]
        if len(names) < max(2, len(columns) - 1):
            continue
        # Jobs 1, 2, 3 on machines 1, 2, 3 have times on the diagonal, and so have A, B, C on A, B, C.
        is_hollow = all(is_nothing(rows[name].get(columns[name])) for name in names)
        has_times = any(is_number(rows[name].get(column)) for name in names for column in columns.values())
        if has_times and (is_hollow or all(is_word(name) and len(name) > 1 for name in names)):
            return Changeovers(block, names, Area(Spot(top, left), block.area.last))
    return None


def _list(block: Cells) -> Changeovers | None:
    wide = [row for row, values in block.rows.items() if len(values) > 2]
    if len(wide) < 3 or len(block.columns) > _WIDEST_LIST:
        return None
    if len(route_columns([shown(block.rows[wide[0]].get(column)) for column in block.columns])) > 1:
        return None  # a routing sheet, where Machine 1 and Machine 2 share their names as From and To do
    body = [block.rows[row] for row in wide[not any(map(is_number, block.rows[wide[0]].values())) :]]
    given = {column: [row.get(column) for row in body] for column in block.columns}
    worded = [each for each in given if all(map(is_word, given[each][:SAMPLE]))]
    if not any(all(map(may_be_setup, given[each][:SAMPLE])) for each in given.keys() - worded):
        return None
    for pair in combinations(worded, 2):
        one, other = ([*map(shown, given[each])] for each in pair)
        shared = set(one) & set(other)
        # A column "After" names jobs too, but there each job has one row.
        repeats = len(set(one)) < len(one) and len(set(other)) < len(other)
        if one != other and repeats and 2 * len(shared) > len({*one, *other}):
            return Changeovers(block, [*_names(one + other)], block.only(wide).area)
    return None


def _names(labels: list[str]) -> Iterator[str]:
    return (label for label in dict.fromkeys(labels) if label and not means_start(label))
