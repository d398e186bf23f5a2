"""The cells and markers of .xlsx and .xlsm workbooks."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape

from xlflow.reading.book import Book, Page
from xlflow.reading.cells import Area, Cells, Odd, Value, parse_area
from xlflow.reading.markers import PREFIX, Markers
from xlflow.shop.errors import InputError

_UNCALCULATED = "That formula was saved without its value. Open the workbook in Excel and save it again."


def open_workbook(name: str, content: bytes) -> Book:
    @cache
    def load(values: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)

    def read_cells(title: str, markers: Markers) -> Cells:
        with _guarded(name):
            # Below its input, a sheet of ours can hold half a million formulas.
            end = markers.get("input_end")
            last = end.last.row + 1 if isinstance(end, Area) else None
            rows = _rows(load(True)[title], lambda: load(False)[title], last)
            return Cells.of(f'{name}, sheet "{title}"', rows)

    with _guarded(name):
        pages = []
        for sheet in load(True).worksheets:
            markers = _markers(sheet)
            hidden = sheet.sheet_state != "visible"
            pages.append(Page(sheet.title, partial(read_cells, sheet.title, markers), markers, hidden))
    return Book(name, pages)


@contextmanager
def _guarded(name: str) -> Iterator[None]:
    """openpyxl warns about parts that we do not need, and raises almost anything on a damaged file."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except Exception as error:
            raise InputError(
                f"{name} is damaged, or is not an .xlsx workbook. Open it in Excel and save it as .xlsx."
            ) from error


def _rows(sheet: Any, with_formulas: Any, last: int | None) -> list[list[Value]]:
    sheet.reset_dimensions()  # the stored size can be wrong, or a million rows of nothing
    rows: list[list[Value]] = []
    doubtful = []
    for row, cells in enumerate(sheet.iter_rows(max_row=last)):
        rows.append([_value(cell) for cell in cells])
        doubtful += [
            (row, column)
            for column, cell in enumerate(cells)
            if cell.value is None and cell.data_type == "n" and hasattr(cell, "row")
        ]
    if doubtful:
        formulas = with_formulas()
        formulas.reset_dimensions()
        typed = list(formulas.iter_rows(max_row=doubtful[-1][0] + 1, values_only=True))
        for row, column in doubtful:
            if (formula := typed[row][column]) is not None:
                rows[row][column] = Odd(str(getattr(formula, "text", formula)), _UNCALCULATED)
    return rows


def _value(cell: Any) -> Value:
    value = cell.value
    if cell.data_type == "e":
        return Odd(str(value), "Mend the formula, or type a number.")
    if isinstance(value, bool):
        return Odd(str(value).upper())
    if isinstance(value, str):
        return unescape(value)
    if value is None or isinstance(value, int | float):
        return value
    return Odd(
        str(value), "Dates and clock times are not read. Type a plain number, such as minutes from the start."
    )


def _markers(sheet: Any) -> Markers:
    found: dict[str, Area | str | float | None] = {}
    for name, definition in sheet.defined_names.items():
        if name.startswith(PREFIX):
            found[name.removeprefix(PREFIX)] = _marker(definition.attr_text)
    return found


def _marker(formula: str) -> Area | str | float | None:
    if formula.startswith('"'):
        return formula[1:-1].replace('""', '"')
    try:
        return float(formula)
    except ValueError:
        return parse_area(formula.rpartition("!")[2])
