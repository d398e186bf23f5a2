"""Recognises a person's own copy of one of Baker's (2014) figures, and marks it as ours would be."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, pairwise

from xlflow.cells.book import Page
from xlflow.cells.grid import Area, Cells, Spot
from xlflow.cells.markers import FIRST_FORMAT, Markers
from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, meaning, mentions, tokens


def recognise_figure(page: Page) -> Page | None:
    """The page with markers, if it holds the assignment grid or the sequence sheet."""
    cycles = list(_cycle_labels(page.cells))
    found = _assignment_grid(page.cells, cycles) or _sequence_sheet(page.cells, cycles)
    if found is None:
        return None
    markers = {"flow": "synchronous", **page.markers, "format": float(FIRST_FORMAT), **found}
    return replace(page, load=lambda: page.cells, markers=markers)


def _assignment_grid(cells: Cells, cycle_labels: list[Spot]) -> Markers | None:
    """Figure 2: "Cycle Number" and the cycles, above a job table with a 0/1 grid to its right."""
    for label in cycle_labels:
        if not (cycles := _counted(cells, label)):
            continue
        header = label.row + 1
        left = cycles.start - _filled(cells, Spot(header, cycles.start - 1), Spot(0, -1))
        steps = range(left + 1, cycles.start)
        # The number of cycles says how many jobs there are, and so an empty row is an error and not the end.
        jobs = len(cycles) - len(steps) + 1
        if len(steps) > 1 and jobs > 0 and _holds_a_grid(cells, Spot(header + 1, cycles.start), jobs):
            first, bottom = Spot(header + 1, steps[0]), header + jobs
            unloads = _is_unload(cells, Spot(header, steps[-1]))
            return {
                "layout": "grid",
                "jobs": Area(Spot(header, left), Spot(bottom, steps[-1])),
                "times": Area(first, Spot(bottom, steps[-1] - unloads)),
                "cycles": Area(Spot(header, cycles.start), Spot(header, cycles[-1])),
                "grid": Area(Spot(first.row, cycles.start), Spot(bottom, cycles.start + jobs - 1)),
            }
    return None


def _sequence_sheet(cells: Cells, cycle_labels: list[Spot]) -> Markers | None:
    """Figure 4: "Position", "Sequence" and "Cycle" down one column, and a job in each column."""
    for cycle in cycle_labels:
        above = [
            Spot(row, cycle.column)
            for row, values in cells.rows.items()
            if row < cycle.row and _says_position(shown(values.get(cycle.column)))
        ]
        if len(above) < 2 or not (jobs := _counted(cells, above[0])) or jobs.start == 0:
            continue
        label, sequence = above[0], above[-1].row
        left = jobs.start - 1
        steps = range(label.row + 1, sequence)[: _filled(cells, Spot(label.row + 1, left), Spot(1, 0))]
        if len(steps) > 1:
            unloads = _is_unload(cells, Spot(steps[-1], left))
            return {
                "layout": "sequence",
                "jobs": Area(Spot(label.row, left), Spot(steps[-1], jobs[-1])),
                "times": Area(Spot(steps[0], jobs.start), Spot(steps[-1] - unloads, jobs[-1])),
                "numbers": Area(Spot(sequence, jobs.start), Spot(sequence, jobs[-1])),
            }
    return None


def _says_cycle(text: str) -> bool:
    return mentions(text, Word.CYCLE) and len(tokens(text)) <= 3


def _says_position(text: str) -> bool:
    """Whether a label means Position or Sequence, for which people also write "Job" and "Order"."""
    return meaning(text) in (Word.POSITION, Word.JOB) or mentions(text, Word.POSITION)


def _holds_a_grid(cells: Cells, first: Spot, size: int) -> bool:
    """Whether a square of cells can be a 0/1 grid. Solver may leave fractions, but nothing larger."""
    values = (
        cells[Spot(first.row + row, first.column + column)] for row in range(size) for column in range(size)
    )
    return not any(isinstance(value, float) and value > 1.001 for value in values)


def _cycle_labels(cells: Cells) -> Iterator[Spot]:
    """The cells that say "Cycle" and are followed by a 1."""
    for row, values in cells.rows.items():
        if 1 not in values.values() and "1" not in values.values():
            continue
        for (column, value), (_, following) in pairwise(values.items()):
            if isinstance(value, str) and following in (1, "1") and _says_cycle(value):
                yield Spot(row, column)


def _counted(cells: Cells, label: Spot) -> range:
    """The columns of 1, 2, 3, … if that is what follows the label in its row."""
    first = next((column for column in cells.rows[label.row] if column > label.column), 0)
    return range(
        first, first + next(k for k in count() if cells.text(Spot(label.row, first + k)) != str(k + 1))
    )


def _filled(cells: Cells, first: Spot, step: Spot) -> int:
    """How many cells in a row or column are filled, from this one on."""
    return next(
        k for k in count() if cells[Spot(first.row + k * step.row, first.column + k * step.column)] is None
    )


def _is_unload(cells: Cells, spot: Spot) -> bool:
    return cells.text(spot).casefold() == "u" or meaning(cells.text(spot)) is Word.UNLOAD
