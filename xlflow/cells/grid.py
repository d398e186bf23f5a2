"""A sheet's cells, whatever they came from. Files and the add-in both enter the reader here."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from xlflow.cells.values import Value, shown

Row = Mapping[int, Value]

#: Spaces of every width, and the invisible marks that come along with pasted text.
_PADDING = " \t\r\n\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"


class Spot(NamedTuple):
    """A cell's address, as a row and a column counted from 0. As text it is like "B3"."""

    row: int
    column: int

    def __str__(self) -> str:
        return f"{self.letters}{self.row + 1}"

    @property
    def letters(self) -> str:
        letters, rest = "", self.column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return letters


class RemoteSpot(Spot):
    """A cell of another sheet, in a table that is joined from two. As text it is like "Products!B3".

    Its row and column lie beyond those of any sheet, so that it equals no cell of the first.
    """

    OFFSET = 1 << 26
    cells: "Cells"

    @classmethod
    def of(cls, cells: "Cells", spot: Spot) -> "RemoteSpot":
        remote = cls(spot.row + cls.OFFSET, spot.column + cls.OFFSET)
        remote.cells = cells
        return remote

    def __str__(self) -> str:
        return f"{self.cells.sheet}!{self.local}"

    @property
    def local(self) -> Spot:
        """Its address on its own sheet."""
        return Spot(self.row - self.OFFSET, self.column - self.OFFSET)

    @property
    def letters(self) -> str:
        return self.local.letters


class Area(NamedTuple):
    """A rectangular range of cells, with both corners inside it."""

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

    def holds(self, spot: Spot, margin: int = 0) -> bool:
        return (
            self.first.row - margin <= spot.row <= self.last.row + margin
            and self.first.column - margin <= spot.column <= self.last.column + margin
        )

    def joined(self, other: "Area") -> "Area":
        return Area(Spot(*map(min, self.first, other.first)), Spot(*map(max, self.last, other.last)))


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


def trimmed(text: str) -> str:
    return text.strip(_PADDING)


def filled(values: Iterable[tuple[int, Value]]) -> Row:
    """A row from (column, value) pairs: its text trimmed, and its empty cells dropped."""
    return {
        column: kept
        for column, value in values
        if (kept := value.strip(_PADDING) or None if isinstance(value, str) else value) is not None
    }


@dataclass(frozen=True)
class Cells:
    """The filled cells of a sheet, or of a part of one."""

    #: How a message refers to the sheet, such as 'jobs.xlsx, sheet "Jobs"'.
    title: str
    #: {row: {column: value}}, in rising order and without the empty ones.
    rows: Mapping[int, Row] = field(repr=False)
    #: The sheet's name. A `Page` fills it in.
    sheet: str = ""
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    #: The decimal mark to presume when the numbers do not show it.
    decimal: str | None = None

    @classmethod
    def of(
        cls,
        title: str,
        rows: Iterable[Iterable[Value]],
        corner: Spot = Spot(0, 0),  # noqa: B008
        *,
        hidden_rows: Iterable[int] = (),
        hidden_columns: Iterable[int] = (),
    ) -> "Cells":
        """Makes cells from a block of values whose top left cell is at `corner`."""
        kept = {
            row: values
            for row, line in enumerate(rows, corner.row)
            if (values := filled(enumerate(line, corner.column)))
        }
        return cls(title, kept, hidden_rows=frozenset(hidden_rows), hidden_columns=frozenset(hidden_columns))

    def __getitem__(self, spot: Spot) -> Value:
        if isinstance(spot, RemoteSpot):
            return spot.cells[spot.local]
        return self.rows.get(spot.row, {}).get(spot.column)

    def home(self, spot: Spot) -> tuple["Cells", Spot]:
        """The cells that a spot is among, and its address there."""
        return (spot.cells, spot.local) if isinstance(spot, RemoteSpot) else (self, spot)

    @cached_property
    def columns(self) -> list[int]:
        """The columns that hold something, in order."""
        return sorted(set().union(*self.rows.values()))

    @cached_property
    def area(self) -> Area:
        """The smallest range around the cells, of which there must be some."""
        return Area(Spot(min(self.rows), self.columns[0]), Spot(max(self.rows), self.columns[-1]))

    def values(self) -> Iterator[Value]:
        """Every filled cell's value, row by row."""
        return (value for row in self.rows.values() for value in row.values())

    def only(self, rows: Iterable[int]) -> "Cells":
        return replace(self, rows={row: self.rows[row] for row in rows})

    def within(self, area: Area) -> "Cells":
        rows, columns = area.rows, area.columns
        cut = {
            row: {column: value for column, value in values.items() if column in columns}
            for row, values in self.rows.items()
            if row in rows
        }
        return replace(self, rows={row: values for row, values in cut.items() if values})

    def text(self, spot: Spot) -> str:
        """What the cell shows, as a name."""
        return shown(self[spot])


def runs(numbers: Iterable[int]) -> list[list[int]]:
    """Rising row or column numbers, split wherever one is missing."""
    found: list[list[int]] = []
    for number in numbers:
        if not found or found[-1][-1] != number - 1:
            found.append([])
        found[-1].append(number)
    return found
