"""A person's own copy of one of Baker's (2014) figures. It gets the markers that our copy would have."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from xlflow.reading.book import Page
from xlflow.reading.cells import Area, Cells, Spot
from xlflow.reading.markers import FORMAT_VERSION, Markers
from xlflow.reading.vocabulary import Word, meaning


def recognise_figure(page: Page) -> Page | None:
    """The page with markers, if it holds the assignment grid or the sequence sheet."""
    found = _assignment_grid(page.cells) or _sequence_sheet(page.cells)
    if found is None:
        return None
    markers = {"flow": "synchronous", **page.markers, "format": float(FORMAT_VERSION), **found}
    return replace(page, load=lambda: page.cells, markers=markers)


def _assignment_grid(cells: Cells) -> Markers | None:
    """Figure 2: "Cycle Number", the cycles and "Z", above a job table with a 0/1 grid to its right."""
    for label in _labelled(cells, "cycle number", "cycle", "cycle no."):
        cycles = _counted(cells, label)
        if not cycles or cells.text(Spot(label.row, cycles.stop)).casefold() != "z":
            continue
        header = label.row + 1
        left = cycles.start - _filled(cells, Spot(header, cycles.start - 1), Spot(0, -1))
        steps = range(left + 1, cycles.start)
        # The number of cycles says how many jobs there are, and so an empty row is an error and not the end.
        jobs = len(cycles) - len(steps) + 1
        if len(steps) > 1 and jobs > 0:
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


def _sequence_sheet(cells: Cells) -> Markers | None:
    """Figure 4: "Position", "Sequence" and "Cycle" down one column, and a job in each column."""
    for label in _labelled(cells, "position"):
        sequence, cycle = (
            next(
                (spot.row for spot in _labelled(cells, word) if spot.column == label.column and spot > label),
                None,
            )
            for word in ("sequence", "cycle")
        )
        jobs = _counted(cells, label)
        if not jobs or sequence is None or cycle is None or cycle < sequence or jobs.start == 0:
            continue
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


def _labelled(cells: Cells, *labels: str) -> Iterator[Spot]:
    for row, values in cells.rows.items():
        for column, value in values.items():
            if isinstance(value, str) and value.casefold().rstrip(":") in labels:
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
