"""Marking one returned sheet, from its entries and the key alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, product, starmap
from typing import Literal

from xlflow.cells.book import Page
from xlflow.cells.grid import Area, Cells, Spot
from xlflow.cells.values import ERROR_CODE, Broken, Value, shown
from xlflow.classroom.core.entries import Entries
from xlflow.classroom.core.student_sheet import ENTRY
from xlflow.classroom.key import Record
from xlflow.classroom.topics import TOPICS
from xlflow.reading.formats.damage import guarded
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import figure, listing, quoted

Status = Literal["marked", "blank", "altered", "duplicate", "unreadable", "missing"]


@dataclass(frozen=True)
class Mark:
    """One row of the table of marks."""

    student: str | None
    file: str | None
    status: Status
    #: For each part of the topic; None if there is nothing to mark.
    parts: tuple[float, ...] | None = None
    remark: str = ""

    @property
    def total(self) -> float | None:
        return None if self.parts is None else round(sum(self.parts), 1)


class _Reshaped(Exception):
    """A block has lost or gained cells, so its entries can no longer be told apart."""


def mark_page(page: Page, record: Record, file: str) -> Mark:
    exercise = record.exercise
    try:
        with guarded(file):
            cells = page.cells
        places = _places(page, record)
        changes = list(_changes(cells, places, record))
        entries = _entries(cells, places)
    except _Reshaped as error:
        return Mark(exercise.student, file, "altered", remark=str(error))
    except InputError as error:
        return Mark(exercise.student, file, "unreadable", remark=str(error))

    parts = tuple(
        part.earned(share)
        for question in TOPICS[exercise.topic].questions
        for part, share in zip(question.parts, question.mark(exercise, entries), strict=True)
    )
    if changes:
        remark = f"{listing(changes, 3, '; ')}. The marks are for the data as handed out."
        return Mark(exercise.student, file, "altered", parts, remark)
    is_forged, remark = _check_total(cells, places["marks"].first, sum(parts))
    status: Status = "altered" if is_forged else "blank" if entries.is_empty else "marked"
    return Mark(exercise.student, file, status, parts, remark)


def _places(page: Page, record: Record) -> dict[str, Area]:
    """Where each block is now. Without hidden names, that is known only if nothing has moved."""
    if "student" not in page.markers:
        if any(page.cells.text(spot) != text for spot, text in record.landmarks.items()):
            raise _Reshaped("Rows or columns have moved, and the hidden names are lost. Mark it by hand.")
        return record.places
    places = {}
    for marker, was in record.places.items():
        if not isinstance(area := page.markers.get(marker), Area):
            raise _Reshaped(f"The cells that were in {was} have been deleted. Mark it by hand.")
        if (len(area.rows), len(area.columns)) != (len(was.rows), len(was.columns)):
            raise _Reshaped(f"Cells have been moved, added or deleted in {area}. Mark it by hand.")
        places[marker] = area
    return places


def _changes(cells: Cells, places: dict[str, Area], record: Record) -> Iterator[str]:
    for marker, rows in record.given.items():
        spots = starmap(Spot, product(places[marker].rows, places[marker].columns))
        for spot, value in zip(spots, chain(*rows), strict=True):
            if (now := cells.text(spot)) != shown(value):
                yield f"{spot} was {quoted(shown(value))} and is now {quoted(now)}"


def _entries(cells: Cells, places: dict[str, Area]) -> Entries:
    def rows(area: Area) -> list[list[Value]]:
        return [[_entry(cells, Spot(row, column)) for column in area.columns] for row in area.rows]

    return Entries(
        {name.removeprefix(ENTRY): rows(area) for name, area in places.items() if name.startswith(ENTRY)}
    )


def _entry(cells: Cells, spot: Spot) -> Value:
    """The value in a box.

    An error value is a wrong answer. A formula that was never worked out may be a right one.
    """
    value = cells[spot]
    if isinstance(value, Broken) and not ERROR_CODE.fullmatch(value.shown):
        raise InputError(f"{spot} holds {quoted(value.shown)}. {value.remedy}")
    return value


def _check_total(cells: Cells, spot: Spot, total: float) -> tuple[bool, str]:
    """Whether the sheet's total is forged, and a remark. One that is too low may only be out of date."""
    if isinstance(claim := cells[spot], str):
        return True, f"{spot} holds {quoted(claim)} in place of the total. The entries earn {figure(total)}."
    if isinstance(claim, float) and abs(claim - total) > 0.01:
        return claim > total, f"{spot} shows {figure(claim)} marks, but the entries earn {figure(total)}."
    return False, ""
