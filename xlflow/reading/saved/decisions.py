"""The order or the plan that a sheet's decision cells hold, in each of the forms that layouts give it."""

from collections.abc import Sequence

from xlflow.cells.book import Page
from xlflow.cells.grid import Area, Cells, Spot
from xlflow.shop.origin import PlannedStep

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


def read_plan(page: Page) -> tuple[PlannedStep, ...] | None:
    """The plan on a flexible shop's sheet, in the order that its formulas give it.

    That is by place, with no step ahead of its job's earlier ones, and in a tie as the jobs are listed.
    A row that lacks its place or its step is left out.
    """
    area, listed, cells = page.markers.get("plan"), page.markers.get("jobs"), page.cells
    if not isinstance(area, Area) or len(area.columns) < 4:
        return None
    rows = listed.rows[1:] if isinstance(listed, Area) else ()
    jobs = {cells.text(Spot(row, listed.first.column)): row for row in rows if isinstance(listed, Area)}
    typed: dict[tuple[str, int], tuple[float, str]] = {}
    for row in area.rows:
        place, job, step, machine = (Spot(row, column) for column in area.columns[:4])
        if isinstance(number := cells[place], float) and _whole(cells, *step) > 0:
            typed.setdefault((cells.text(job), _whole(cells, *step)), (number, cells.text(machine)))
    keys, latest = {}, dict[str, float]()
    for (name, index), (number, where) in sorted(typed.items()):
        latest[name] = max(number, latest.get(name, number))
        keys[PlannedStep(name, index, where)] = latest[name], jobs.get(name, 0), index
    return tuple(sorted(keys, key=keys.__getitem__)) or None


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
