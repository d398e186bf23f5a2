"""Tables that grow a line at a time, such as the grey ones that hold the steps between data and answer."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Content, Sheet
from xlflow.sheets.core.formulas import INDEX, RANK, Block, Cell, Operand, Term


@dataclass(frozen=True)
class Strip:
    """A column or row with a place for each position."""

    sheet: Sheet
    first: Spot
    style: styles.Style
    across: bool = False

    def put(self, position: int, content: Content) -> Cell:
        row, column = self.first
        if self.across:
            return self.sheet.put(row, column + position, content, self.style)
        return self.sheet.put(row + position, column, content, self.style)

    def fill(self, contents: Iterable[Content], first: int = 0) -> list[Cell]:
        row, column = self.first
        if self.across:
            return self.sheet.put_row(row, column + first, contents, self.style)
        return self.sheet.put_column(row + first, column, contents, self.style)


class Column(list[Cell]):
    """A filled column, in which other formulas look things up."""

    def __init__(self, sheet: Sheet, cells: Iterable[Cell]) -> None:
        super().__init__(cells)
        self._sheet = sheet

    @cached_property
    def block(self) -> Block:
        return self._sheet.span(self)

    def at(self, place: Operand) -> Term:
        """The cell at that place, from 1."""
        return INDEX(self.block, place)


class Recurrence:
    """A column whose cells depend on others of it, all above or all below.

    Each lookup covers only that side, since one over the whole column would be a circular reference.
    """

    def __init__(self, strip: Strip, rows: int) -> None:
        self._strip, self._rows, self._letters = strip, rows, strip.first.letters
        self.cells: dict[int, Cell] = {}

    def put(self, row: int, content: Content) -> Cell:
        self.cells[row] = self._strip.put(row, content)
        return self.cells[row]

    def part(self, first: int, last: int) -> str:
        """A reference to these rows. Row −1 is the heading."""
        top = self._strip.first.row + 1
        return f"${self._letters}${top + first}:${self._letters}${top + last}"

    def above(self, row: int, place: Term) -> Term:
        """For the formula in `row`, the cell at an earlier place, from 1."""
        return Term(f"INDEX({self.part(-1, row - 1)},{place.text}+1)", self._value(place))

    def below(self, row: int, place: Term) -> Term:
        """The same for a later place."""
        return Term(f"INDEX({self.part(row + 1, self._rows)},{place.text}-{row + 1})", self._value(place))

    def column(self) -> Column:
        return Column(self._strip.sheet, (self.cells[row] for row in range(self._rows)))

    def _value(self, place: Term) -> float:
        return self.cells[place.value - 1].value if place.value else 0


class GrowingTable(ABC):
    """A table to which lines are added one by one."""

    sheet: Sheet

    @abstractmethod
    def strip(self, heading: Content) -> Strip:
        """Start the next line of the table."""

    def add(self, heading: Content, contents: Iterable[Content]) -> list[Cell]:
        return self.strip(heading).fill(contents)


class Workings(GrowingTable):
    """A titled grey table of intermediate figures. It takes the next free rows, and grows to the right."""

    def __init__(self, sheet: Sheet, title: str, rows: int) -> None:
        self.sheet, self.rows = sheet, rows
        top = sheet.rows(rows + 2)
        sheet.put(top, 0, title, styles.WORKING_TITLE)
        self._next = Spot(top + 2, 0)

    def strip(self, heading: Content) -> Strip:
        first = self._next
        self._next = Spot(first.row, first.column + 1)
        self.sheet.put(first.row - 1, first.column, heading, styles.WORKING_HEADER)
        return Strip(self.sheet, first, styles.WORKING)

    def column(self, heading: Content, contents: Iterable[Content]) -> Column:
        return Column(self.sheet, self.add(heading, contents))

    def recurrence(self, heading: Content) -> Recurrence:
        return Recurrence(self.strip(heading), self.rows)

    def sorted_places(self, heading: str, keys: Column, ties: Iterable[Operand], most: int) -> Column:
        """Each row's place when sorted by `keys`, and then by `ties`: different numbers from 1 to `most`."""
        ranks = (RANK(key, keys.block) * most + tie for key, tie in zip(keys, ties, strict=True))
        untied = self.column("Untied", ranks)
        return self.column(heading, (RANK(each, untied.block) for each in untied))


@dataclass
class RowTable(GrowingTable):
    """A table that grows downwards, as in the papers: each row has its heading just left of `left`."""

    sheet: Sheet
    left: int
    style: styles.Style

    def strip(self, heading: Content) -> Strip:
        row = self.sheet.rows(1, gap=0)
        self.sheet.put(row, self.left - 1, heading, styles.ROW_LABEL)
        return Strip(self.sheet, Spot(row, self.left), self.style, across=True)

    def section(self, title: str) -> None:
        """An empty row, and a title beside the next one."""
        self.sheet.rows(0)
        self.sheet.put(self.sheet.rows(0, gap=0), 0, title, styles.STRONG)
