"""Tables that grow a line at a time, such as the grey ones that hold the steps between data and answer."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Content, Sheet
from xlflow.sheets.core.formulas import Cell


@dataclass(frozen=True)
class Strip:
    """A column or row with a place for each position."""

    sheet: Sheet
    first: Spot
    style: styles.Style
    across: bool = False

    def put(self, position: int, content: Content) -> Cell:
        row, column = self.first
        spot = (row, column + position) if self.across else (row + position, column)
        return self.sheet.put(*spot, content, self.style)

    def fill(self, contents: Iterable[Content], first: int = 0) -> list[Cell]:
        return [self.put(position, content) for position, content in enumerate(contents, first)]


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
        self.sheet = sheet
        top = sheet.rows(rows + 2)
        sheet.put(top, 0, title, styles.WORKING_TITLE)
        self._next = Spot(top + 2, 0)

    def strip(self, heading: Content) -> Strip:
        first = self._next
        self._next = Spot(first.row, first.column + 1)
        self.sheet.put(first.row - 1, first.column, heading, styles.WORKING_HEADER)
        return Strip(self.sheet, first, styles.WORKING)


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
