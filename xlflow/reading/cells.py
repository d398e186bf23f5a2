"""A sheet's cells, whatever they came from. Files and the add-in both enter the reader here."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from xlflow.shop.errors import InputError
from xlflow.shop.wording import figure, quoted

MOST_FAULTS = 10


@dataclass(frozen=True)
class Odd:
    """A cell that holds neither a number nor text: an error, a date, a formula with no value."""

    shown: str
    remedy: str = "Type a plain number."


Value = float | str | Odd | None


class Spot(NamedTuple):
    """Counted from 0."""

    row: int
    column: int

    def __str__(self) -> str:
        letters, rest = "", self.column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row + 1}"


class Area(NamedTuple):
    """A rectangle, with both corners inside it."""

    first: Spot
    last: Spot

    def __str__(self) -> str:
        return f"{self.first}:{self.last}"

    @property
    def rows(self) -> range:
        return range(self.first.row, self.last.row + 1)

    @property
    def columns(self) -> range:
        return range(self.first.column, self.last.column + 1)


def parse_area(text: str) -> Area | None:
    """The area that "A1:D9" or "$A$1" names."""
    spots = []
    for corner in text.upper().replace("$", "").split(":"):
        if not (match := re.fullmatch(r"\s*([A-Z]{1,3})([1-9][0-9]{0,6})\s*", corner)):
            return None
        column = sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(match[1][::-1]))
        spots.append(Spot(int(match[2]) - 1, column - 1))
    rows, columns = zip(*spots, strict=True)
    return Area(Spot(min(rows), min(columns)), Spot(max(rows), max(columns))) if len(spots) <= 2 else None


@dataclass(frozen=True)
class Cells:
    #: How a message refers to the sheet, such as 'jobs.xlsx, sheet "Jobs"'.
    title: str
    #: {row: {column: value}}, in rising order and without the empty ones.
    rows: Mapping[int, Mapping[int, Value]] = field(repr=False)

    @classmethod
    def of(cls, title: str, rows: Iterable[Iterable[Value]], corner: Spot = Spot(0, 0)) -> "Cells":  # noqa: B008
        """From a block of values whose top left cell is at `corner`."""
        filled = {}
        for row, values in enumerate(rows, corner.row):
            trimmed = (value.strip() if isinstance(value, str) else value for value in values)
            if kept := {
                c: value for c, value in enumerate(trimmed, corner.column) if value not in (None, "")
            }:
                filled[row] = kept
        return cls(title, filled)

    def __getitem__(self, spot: Spot) -> Value:
        return self.rows.get(spot.row, {}).get(spot.column)

    def within(self, area: Area) -> "Cells":
        rows = {
            row: {column: value for column, value in values.items() if column in area.columns}
            for row, values in self.rows.items()
            if row in area.rows
        }
        return Cells(self.title, {row: values for row, values in rows.items() if values})

    def text(self, spot: Spot) -> str:
        """What the cell shows, as a name."""
        value = self[spot]
        if value is None or isinstance(value, str):
            return value or ""
        return value.shown if isinstance(value, Odd) else figure(value)

    def run_down(self, row: int) -> Iterator[int]:
        """The rows from this one to the first that is empty."""
        while row in self.rows:
            yield row
            row += 1


class Faults:
    """Collects what is wrong with a sheet, so that a person can mend it all in one go."""

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self._found: list[tuple[Spot, str]] = []

    def add(self, spot: Spot, remedy: str) -> None:
        content = "is empty" if self.cells[spot] is None else f"holds {quoted(self.cells.text(spot))}"
        self._found.append((spot, f"{self.cells.title}, cell {spot} {content}. {remedy}"))

    def raise_any(self) -> None:
        if self._found:
            lines = [line for _, line in sorted(self._found)[:MOST_FAULTS]]
            if len(self._found) > MOST_FAULTS:
                lines.append(f"There are {len(self._found) - MOST_FAULTS:,} more cells to mend.")
            raise InputError("\n".join(lines))
