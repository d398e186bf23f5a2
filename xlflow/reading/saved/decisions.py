"""The order that a sheet's decision cells hold, in each of the forms that layouts give it."""

from collections.abc import Sequence

from xlflow.cells.book import Page
from xlflow.cells.grid import Area, Cells, Spot

#: Each job's index, first to last; anything else where the cells make no order.
Order = list[int | None]


def read_order(page: Page, jobs: Sequence[str]) -> tuple[str, ...] | None:
    """The order of the jobs in a sheet's decision cells, if they hold one.

    The names in the sequence cells, each once; or the order of other cells, if they place every job.
    """
    if isinstance(area := page.markers.get("sequence"), Area):
        names = (page.cells.text(Spot(row, column)) for row in area.rows for column in area.columns)
        return tuple(dict.fromkeys(filter(None, names))) or None
    forms = {"numbers": _from_numbers, "grid": _from_assignments, "precedence": _from_precedences}
    for marker, read in forms.items():
        if isinstance(area := page.markers.get(marker), Area):
            order = read(page.cells, area)
            if len(order) == len(jobs) and set(order) == set(range(len(jobs))):
                return tuple(jobs[job] for job in order if job is not None)
    return None


def _whole(cells: Cells, row: int, column: int) -> int:
    """A cell's nearest whole number, since Excel's Solver leaves values such as 7.000000000000001."""
    value = cells[Spot(row, column)]
    return round(value) if isinstance(value, int | float) and abs(value) < 1e9 else 0


def _from_numbers(cells: Cells, area: Area) -> Order:
    return [_whole(cells, row, column) - 1 for row in area.rows for column in area.columns]


def _from_assignments(cells: Cells, area: Area) -> Order:
    return [job for column in area.columns for job, row in enumerate(area.rows) if _whole(cells, row, column)]


def _from_precedences(cells: Cells, area: Area) -> Order:
    """The order that a grid of precedences gives.

    Only the upper half of the grid is typed. A job's position is the number of jobs before it.
    """
    positions = [0] * len(area.rows)
    for job, row in enumerate(area.rows):
        for other, column in enumerate(area.columns[job + 1 : len(positions)], job + 1):
            positions[other if _whole(cells, row, column) else job] += 1
    at = {position: job for job, position in enumerate(positions)}
    return [at.get(position) for position in range(len(positions))]
