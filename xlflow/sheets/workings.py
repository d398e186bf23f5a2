"""The small grey tables at the foot of a sheet, which hold the steps between the data and the answer."""

from collections.abc import Iterable

from xlflow.sheets import styles
from xlflow.sheets.canvas import Content, Sheet
from xlflow.sheets.formulas import Cell


class Workings:
    """One titled table, which grows to the right a column at a time."""

    def __init__(self, sheet: Sheet, title: str, rows: int) -> None:
        self.sheet = sheet
        top = sheet.rows(rows + 2)
        sheet.put(top, 0, title, styles.WORKING_TITLE)
        self.first_row = top + 2
        self._columns = 0

    def open(self, heading: Content) -> int:
        """Start a column, and return its number."""
        self.sheet.put(self.first_row - 1, self._columns, heading, styles.WORKING_HEADER)
        self._columns += 1
        return self._columns - 1

    def put(self, row: int, column: int, content: Content) -> Cell:
        return self.sheet.put(self.first_row + row, column, content, styles.WORKING)

    def put_row(self, row: int, column: int, contents: Iterable[Content]) -> list[Cell]:
        return self.sheet.put_row(self.first_row + row, column, contents, styles.WORKING)

    def column(self, heading: Content, contents: Iterable[Content]) -> list[Cell]:
        return self.sheet.put_column(self.first_row, self.open(heading), contents, styles.WORKING)
