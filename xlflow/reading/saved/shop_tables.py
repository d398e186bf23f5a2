"""The tables on a flexible shop's schedule sheet, as fields by their headings."""

from collections.abc import Collection
from itertools import takewhile

from xlflow.cells.book import Page
from xlflow.cells.grid import Area, Spot
from xlflow.cells.vocabulary import meaning
from xlflow.reading.classify.names import name_key
from xlflow.reading.core.faults import Faults
from xlflow.reading.locate.table import CellLine, Field, fields_at
from xlflow.reading.saved.marked import marked_area
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import listing, quoted


class MarkedTable:
    """A marked table without its empty rows, and with any that were typed below it or columns beside it."""

    def __init__(
        self,
        page: Page,
        marker: str,
        faults: Faults,
        needed: Collection[str],
        optional: Collection[str] = (),
        ignore: Collection[str] = (),
    ) -> None:
        """A table that the sheet was written without has no rows."""
        self.rows: list[int] = []
        self.fields: dict[str, Field] = {}
        if marker not in page.markers:
            return
        cells, (first, last) = page.cells, marked_area(page, marker)
        right = max([last.column, *cells.rows.get(first.row, ())])
        # As far as the next title, which stands left of the tables.
        below = range(last.row + 1, cells.area.last.row + 1)
        bottom = max([last.row, *takewhile(lambda row: cells[Spot(row, first.column - 1)] is None, below)])
        self.rows = [*cells.within(Area(Spot(first.row + 1, first.column), Spot(bottom, right))).rows]
        self.area = Area(first, Spot(max([first.row, *self.rows]), right))
        lines = [CellLine(column, self.rows, True) for column in self.area.columns]
        left_out = {*map(name_key, ignore)}
        for field in fields_at(cells, lines, first.row):
            heading = _known(field.heading, [*needed, *optional])
            if heading not in needed and left_out & {name_key(field.heading), name_key(field.address)}:
                continue
            if heading and heading not in self.fields:
                self.fields[heading] = field
            elif field.label and (field.heading or field.given):
                remedy = f"The headings here are {listing([*needed, *optional], 20)}, each once."
                faults.add(field.label, f"{remedy} Type one of them, or clear the column.")
        if missing := [heading for heading in needed if heading not in self.fields]:
            raise InputError(
                f"{cells.title}, {self.area} has lost its column {quoted(missing[0])}. "
                "Undo that, or type it again."
            )

    def spots(self, heading: str) -> list[Spot]:
        """A column's cells, row by row; none if there is no such column."""
        return [*filter(None, self.fields[heading].spots)] if heading in self.fields else []

    def keep(self, records: list[int]) -> None:
        self.rows = [self.rows[record] for record in records]
        self.fields = {heading: field.only(records) for heading, field in self.fields.items()}


def _known(heading: str, headings: Collection[str]) -> str | None:
    """Ours for a heading, which a person may have typed in other words."""
    same = (each for each in headings if name_key(each) == name_key(heading))
    alike = (each for each in headings if meaning(heading) and meaning(heading) is meaning(each))
    return next(same, None) or next(alike, None)
