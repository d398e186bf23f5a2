"""A workbook that is open in Excel, as the reader's `Book`. Calls are slow, so whole ranges go at once."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache, partial
from typing import Any

from xlflow.cells.book import Book, Page
from xlflow.cells.grid import Area, Cells, Spot
from xlflow.cells.markers import PREFIX, Markers, parse_marker
from xlflow.cells.values import Broken, Value, cell_value
from xlflow.excel.core.request import Request
from xlflow.reading.core.limits import MOST_SETUP_CELLS
from xlflow.shop.core.errors import InputError

#: One formatted cell far away can make the used range billions of cells.
MOST_CELLS_AT_ONCE = 1_000_000
_MARGIN = 20
_ERROR = Broken("an error value")


class LiveBook:
    def __init__(self, request: Request) -> None:
        self.request = request
        self._sheets: dict[str, Any] = {sheet.name: sheet for sheet in request.book().sheets}
        self.sheet_names = list(self._sheets)
        self.names = cache(self._names)
        #: The text cells as they are, by sheet. The reader trims them.
        self.texts: dict[str, dict[Spot, str]] = {}

    def for_reader(self, sheet: str) -> Book:
        """The workbook as a `Book`. Only this sheet has its markers, as each of them takes a call."""
        pages = [
            self.page(name) if name == sheet else Page(name, partial(self._cells, name))
            for name in self.sheet_names
        ]
        return Book(self.request.book_name, pages)

    def page(self, sheet: str) -> Page:
        return Page(sheet, partial(self._cells, sheet), self.markers(sheet))

    def markers(self, sheet: str) -> Markers:
        ours = self.names(sheet, PREFIX)
        return {name.removeprefix(PREFIX): parse_marker(formula) for name, formula in ours.items()}

    def range(self, sheet: str, area: Area) -> Any:
        first, last = area
        return self._sheets[sheet].range((first.row + 1, first.column + 1), (last.row + 1, last.column + 1))

    def values(self, sheet: str, area: Area) -> list[list[Any]]:
        rows: list[list[Any]] = self.range(sheet, area).options(ndim=2).value
        return rows

    def formulas(self, sheet: str, area: Area) -> list[list[Any]]:
        return _as_rows(self.range(sheet, area).formula, area)

    def type_in(self, sheet: str, area: Area, rows: Sequence[Sequence[Any]]) -> None:
        cells = self.range(sheet, area)
        has_text = any(isinstance(value, str) for row in rows for value in row)
        in_text_format = has_text and cells.number_format == "@"
        cells.value = [[_as_typed(value, in_text_format) for value in row] for row in rows]

    def _names(self, sheet: str, prefix: str) -> dict[str, str]:
        """The sheet's own names that start so, and what each refers to without the "="."""
        names = {each.name.rpartition("!")[2]: each for each in self._sheets[sheet].names}
        return {
            key: name.refers_to.removeprefix("=") for key, name in names.items() if key.startswith(prefix)
        }

    def _cells(self, sheet: str) -> Cells:
        area = self._area_to_read(sheet)
        values, formulas = self.values(sheet, area), self.formulas(sheet, area)
        errors = self._errors(sheet, area, values, formulas)
        formats = dict(self._formats(sheet, area, values, area))
        texts = self.texts[sheet] = {}

        def read(spot: Spot, value: Any, formula: Any) -> Value:
            if spot in errors:
                return _ERROR
            if isinstance(value, str):
                texts[spot] = value
                return value
            formula = formula if str(formula).startswith("=") and value is not None else None
            return cell_value(
                float(value) if isinstance(value, Decimal) else value, formats.get(spot, "General"), formula
            )

        rows = (
            [
                read(Spot(row, column), *pair)
                for column, pair in zip(area.columns, zip(*line, strict=True), strict=True)
            ]
            for row, line in zip(area.rows, zip(values, formulas, strict=True), strict=True)
        )
        is_active = sheet == self.request.sheet
        hidden = {
            f"hidden_{lines}": self.request.hidden(lines) if is_active else []
            for lines in ("rows", "columns")
        }
        return Cells.of(f'Sheet "{sheet}"', rows, area.first, **hidden)

    def _area_to_read(self, sheet: str) -> Area:
        used = _area_of(self._sheets[sheet].used_range)
        if isinstance(end := self.markers(sheet).get("input_end"), Area):
            return Area(used.first, Spot(end.last.row, used.last.column))
        if len(used.rows) * len(used.columns) <= MOST_CELLS_AT_ONCE:
            return used
        cell = self.request.area("cell") if sheet == self.request.sheet else None
        region = _area_of(self.range(sheet, cell or Area(used.first, used.first)).current_region)
        if len(region.rows) * len(region.columns) > MOST_SETUP_CELLS:
            raise InputError(f'The table on the sheet "{sheet}", {region}, is too large. Plan it in parts.')
        # With a margin, so that the reader sees a table that goes on after an empty row or column.
        (top, left), (bottom, right) = region
        first = Spot(max(0, top - _MARGIN), max(0, left - _MARGIN))
        return region.joined(Area(first, Spot(*map(min, used.last, (bottom + _MARGIN, right + _MARGIN)))))

    def _errors(
        self, sheet: str, area: Area, values: list[list[Any]], formulas: list[list[Any]]
    ) -> set[Spot]:
        """The cells that hold errors. Only their raw values tell them from formulas that give ""."""
        doubtful = [
            (i, j)
            for i, row in enumerate(values)
            for j, value in enumerate(row)
            if value is None and formulas[i][j]
        ]
        if not doubtful:
            return set()
        raw = _as_rows(self.range(sheet, area).raw_value, area)
        return {
            Spot(area.first.row + i, area.first.column + j)
            for i, j in doubtful
            if raw[i][j] not in ("", None)
        }

    def _formats(
        self, sheet: str, whole: Area, values: list[list[Any]], part: Area
    ) -> Iterator[tuple[Spot, str]]:
        """The number formats in `part`, found by halving it until all cells of a range share one."""
        top, left = whole.first
        spots = [
            Spot(row, column)
            for row in part.rows
            for column in part.columns
            if isinstance(values[row - top][column - left], float | Decimal)
        ]
        if not spots:
            return
        rows, columns = zip(*spots, strict=True)
        first, last = Spot(min(rows), min(columns)), Spot(max(rows), max(columns))
        code = self.range(sheet, Area(first, last)).number_format
        if code is not None or first == last:
            yield from ((spot, code or "General") for spot in spots)
            return
        for half in _halves(first, last):
            yield from self._formats(sheet, whole, values, half)


def _as_typed(value: Any, in_text_format: bool) -> Any:
    """Escapes text, or Excel would make 007 a number and =1+1 a formula, and drop a first apostrophe."""
    if isinstance(value, str) and value and (value.startswith("'") or not in_text_format):
        return f"'{value}"
    return value


def _halves(first: Spot, last: Spot) -> tuple[Area, Area]:
    """Splits a range in two; by columns if it can, since formats differ most between those."""
    if first.column < last.column:
        middle = (first.column + last.column) // 2
        return Area(first, Spot(last.row, middle)), Area(Spot(first.row, middle + 1), last)
    middle = (first.row + last.row) // 2
    return Area(first, Spot(middle, last.column)), Area(Spot(middle + 1, first.column), last)


def _area_of(cells: Any) -> Area:
    """The area of an xlwings range. Its address would have no corners for whole rows or columns."""
    (rows, columns), first = cells.shape, Spot(cells.row - 1, cells.column - 1)
    return Area(first, Spot(first.row + rows - 1, first.column + columns - 1))


def _as_rows(given: Any, area: Area) -> list[list[Any]]:
    """A range's values as rows. Excel gives one cell as a bare value, and on a Mac one row as a flat list."""
    if not isinstance(given, list | tuple):
        return [[given]]
    flat = [each for part in given for each in (part if isinstance(part, list | tuple) else [part])]
    width = len(area.columns)
    return [flat[start : start + width] for start in range(0, len(flat), width)]
