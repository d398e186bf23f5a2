"""A workbook that is open in Excel, as the reader's `Book`: xlwings reads the cells, and VBA the rest."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import product, repeat

from xlflow.cells.book import Book, Page
from xlflow.cells.grid import Area, Cells, Row, Spot, filled, runs
from xlflow.cells.markers import PREFIX, Markers, parse_marker
from xlflow.cells.values import Broken, Date, Value, cell_value
from xlflow.excel.core.facts import Content, SheetFacts
from xlflow.excel.core.log import record
from xlflow.excel.core.request import Request, Resend
from xlflow.shop.core.errors import InputError

#: A workbook that counts from 1904 stores a date as so many days fewer.
DAYS_BEFORE_1904 = 1462
#: vba/Facts.bas cuts a larger used range down to the table in it.
_MOST_SPARSE_CELLS = 1_000_000


class LiveBook:
    """The workbook of a request. Each sheet is read once, when it is first needed."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.sheet_names = list(request.sheets)
        self.page = cache(self._page)
        #: The cells that hold something, by sheet.
        self.contents = cache(self._contents)

    def for_reader(self) -> Book:
        return Book(self.request.book.name, [self.page(name) for name in self.sheet_names])

    def names(self, sheet: str, prefix: str) -> dict[str, str]:
        """The sheet's own names that start so, and what each refers to without the "="."""
        return {name: to for name, to in self.request.sheets[sheet].names.items() if name.startswith(prefix)}

    def markers(self, sheet: str) -> Markers:
        return {name.removeprefix(PREFIX): parse_marker(to) for name, to in self.names(sheet, PREFIX).items()}

    def content(self, sheet: str, spot: Spot) -> Content:
        return self.request.sheets[sheet].handed.get(spot) or self.contents(sheet).get(spot, Content())

    def text(self, sheet: str, spot: Spot) -> str | None:
        """A cell's text as it is, where the reader would trim it."""
        return value or None if isinstance(value := self.content(sheet, spot).value, str) else None

    def glance(self, sheet: str, area: Area) -> dict[Spot, Content]:
        """What each cell of a range of constants holds, even in the workings; or nothing, if unknown."""
        spots = [Spot(*place) for place in product(area.rows, area.columns)]
        if (read := self.request.sheets[sheet].area) and read.joined(area) == read:
            return {spot: self.content(sheet, spot) for spot in spots}
        if "cells" not in self.request.resent:
            with suppress(Resend):
                return dict.fromkeys(spots, Content()) | dict(self._read(sheet, area))
        return {}

    def _page(self, sheet: str) -> Page:
        facts = self.request.sheets[sheet]
        load, widths = partial(self._cells, facts), partial(_widths, facts.area)
        return Page(sheet, load, self.markers(sheet), hidden=facts.is_hidden, widths=widths)

    def _contents(self, sheet: str) -> dict[Spot, Content]:
        facts = self.request.sheets[sheet]
        if facts.failure or facts.area is None:
            raise InputError(
                f'Excel would not describe the sheet "{sheet}": {facts.failure} '
                "Copy the table to a new sheet, and click again."
            )
        area = facts.area
        if not facts.is_described:
            if "large" not in self.request.resent:
                raise Resend("large")
            raise InputError(f'The table on the sheet "{sheet}", {area}, is too large. Plan it in parts.')
        contents = {spot: content for spot, content in facts.handed.items() if area.holds(spot)}
        for columns in runs(column for column in area.columns if column not in facts.handed_columns):
            part = Area(Spot(area.first.row, columns[0]), Spot(area.last.row, columns[-1]))
            contents.update(self._read(sheet, part))
        return contents

    def _read(self, sheet: str, area: Area) -> Iterator[tuple[Spot, Content]]:
        """The filled cells, through xlwings. Should that fail in any way, VBA hands them over instead."""
        try:
            cells = self.request.book.read(sheet, area)
            # COM gives an error as an integer, and a Mac as a keyword. This one came after VBA had looked.
            if not all(isinstance(value, float | str | bool | None) for value, _ in cells):
                raise ValueError(f"Excel gave an unknown kind of value in {area}")
        except Exception as error:
            record(error, "reading")
            raise Resend("cells") from error
        for place, (value, formula) in zip(product(area.rows, area.columns), cells, strict=True):
            is_formula = str(formula).startswith("=") and formula != value
            if is_formula or value not in (None, ""):
                yield Spot(*place), Content("" if value is None else value, formula if is_formula else None)

    def _cells(self, facts: SheetFacts) -> Cells:
        formats = {
            place: code for area, code in facts.formats.items() for place in product(area.rows, area.columns)
        }
        values: dict[int, list[tuple[int, Value]]] = {}
        for (row, column), content in sorted(self.contents(facts.name).items()):
            value = self._value(content, formats.get((row, column), "General"))
            values.setdefault(row, []).append((column, value))
        rows: dict[int, Row] = {row: kept for row, line in values.items() if (kept := filled(line))}
        return Cells(
            f'Sheet "{facts.name}"',
            rows,
            hidden_rows=frozenset(facts.hidden_rows),
            hidden_columns=frozenset(facts.hidden_columns),
        )

    def _value(self, content: Content, number_format: str) -> Value:
        if isinstance(content.value, str | Broken):
            return content.value
        value = cell_value(content.value, number_format, content.formula)
        if isinstance(value, Date) and self.request.is_1904:
            return cell_value(content.value + DAYS_BEFORE_1904, number_format)
        return value


def _widths(area: Area | None) -> Iterator[int]:
    """`Page.widths`. Only a very large area is known to be mostly filled."""
    if area and len(area.rows) * len(area.columns) > _MOST_SPARSE_CELLS:
        yield from repeat(len(area.columns), len(area.rows))
