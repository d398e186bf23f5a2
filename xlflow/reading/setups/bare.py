"""Setups in a bare matrix, whose rows and columns are the jobs in the order of their table."""

from collections.abc import Iterator
from itertools import product

from xlflow.cells.grid import Area, Cells, Spot, runs
from xlflow.cells.values import shown
from xlflow.reading.locate.frame import is_series
from xlflow.reading.parse.number_text import is_number
from xlflow.reading.setups.entries import KnownLabels, Label, SetupEntry, is_nothing, may_be_setup
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import counted


def find_squares(cells: Cells, size: int | None = None) -> list[Area]:
    """The squares of numbers that have no labels at their side, and nothing on their diagonal."""
    unlabelled = (row for row, values in cells.rows.items() if all(map(may_be_setup, values.values())))
    squares = []
    for rows in runs(unlabelled):
        first, last = cells.only(rows).area
        width = last.column - first.column + 1
        if width > 1 and size in (None, width) and len(rows) % width == 0:
            squares += [
                Area(Spot(top, first.column), Spot(top + width - 1, last.column)) for top in rows[::width]
            ]
    is_all = size is not None and len(squares) == 1 and squares[0] == cells.area
    return [each for each in squares if _is_bare(cells, each, any_diagonal=is_all)]


def find_half_labelled(cells: Cells, known: KnownLabels) -> Area | None:
    """The numbers of a sheet's one matrix, if only its side names the jobs, or its labels just count them."""
    if not cells.rows or len(cells.area.columns) != known.jobs + 1:
        return None
    first, last = cells.area
    square = Area(Spot(last.row - known.jobs + 1, first.column + 1), last)
    top = [cells.text(Spot(square.first.row - 1, column)) for column in square.columns]
    side = [cells.text(Spot(row, first.column)) for row in square.rows]
    is_counted = is_series(top, 2) and top[0].isdigit() and not all(map(known.is_before, top))
    is_named = all(map(known.is_before, side)) and (square.first.row == first.row or is_counted)
    has_numbers = all(map(may_be_setup, cells.within(square).values()))
    return square if has_numbers and (is_named or (is_counted and side == top)) else None


def _is_bare(cells: Cells, square: Area, *, any_diagonal: bool) -> bool:
    """Whether a square is all setups. Numbered jobs along its top and its side would look like them."""
    top = [cells[Spot(square.first.row, column)] for column in square.columns[1:]]
    side = [cells[Spot(row, square.first.column)] for row in square.rows[1:]]
    if top == side and len(set(top)) == len(top) and shown(cells[square.first]) != "0":
        return False
    diagonal = (cells[Spot(*each)] for each in zip(square.rows, square.columns, strict=True))
    return (any_diagonal or all(map(is_nothing, diagonal))) and any(map(is_number, [*top, *side]))


def bare_entries(cells: Cells, squares: list[Area], known: KnownLabels) -> Iterator[SetupEntry]:
    """The entries of one matrix for all machines, or of one for each: by its title, or else in order."""
    titles = [_title(cells, each, known) for each in squares]
    machines: list[Label | None] = [*titles]
    if not all(titles) and len(squares) > 1:
        if len(squares) != known.machines:
            raise InputError(
                f"{cells.title} has {len(squares)} matrices of setups for "
                f"{counted(known.machines, 'machine')}. Type the machine's name above each."
            )
        machines = [*range(len(squares))]
    for square, machine in zip(squares, machines, strict=True):
        jobs = _jobs(cells, square, known)
        for (row, before), (column, after) in product(
            zip(square.rows, jobs, strict=True), zip(square.columns, jobs, strict=True)
        ):
            yield SetupEntry(machine, before, after, Spot(row, column))


def _title(cells: Cells, square: Area, known: KnownLabels) -> Spot | None:
    above = cells.rows.get(row := square.first.row - 1, {})
    return Spot(row, *above) if len(above) == 1 and known.is_machine(shown(*above.values())) else None


def _jobs(cells: Cells, square: Area, known: KnownLabels) -> list[Label]:
    """The jobs that are named above the square or beside it, or else all in their order."""
    above = [Spot(square.first.row - 1, column) for column in square.columns]
    is_headed = any(not is_number(cells[each]) and known.is_before(cells.text(each)) for each in above[1:])
    side = [Spot(row, square.first.column - 1) for row in square.rows]
    is_named = all(known.is_before(cells.text(each)) for each in side)
    return [*above] if is_headed else [*side] if is_named else [*range(len(above))]
