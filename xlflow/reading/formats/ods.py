"""The sheets and markers of an .ods workbook.

A few bytes of one can repeat a cell a billion times, and calamine would expand them all. It also drops error
values, formulas, hidden rows, and the names that mark a sheet as ours.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from xlflow.cells.book import Book, Page, widths_with_gaps
from xlflow.cells.grid import Cells, Row, filled, parse_area
from xlflow.cells.markers import PREFIX, Marker, parse_marker
from xlflow.cells.values import Broken, Duration, Value, cell_value
from xlflow.reading.core.limits import MOST_HELD_CELLS, too_many_cells
from xlflow.reading.parse.number_text import parse_number

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_ROW, _COLUMN, _SHEET, _NAME = (f"{_TABLE}{tag}" for tag in ("table-row", "table-column", "table", "name"))
_ACROSS, _DOWN = f"{_TABLE}number-columns-repeated", f"{_TABLE}number-rows-repeated"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_REFERENCE_MARKS = re.compile(r"^\w+:(?==)|\[\.|\]|(?<=:)\.")
_CORNER = re.compile(r"\.(\$?[A-Z]+\$?\d+)(?=:|$)")
_LAST_COLUMN, _LONGEST_GAP = 16_384, 100


@dataclass
class _Sheet:
    #: How many more cells may be held. Below 0, the sheet is given up.
    room: int
    rows: dict[int, Row] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    markers: dict[str, Marker] = field(default_factory=dict)
    next_row: int = 0
    next_column: int = 0

    def add_row(self, element: Element) -> None:
        rows = range(self.next_row, self.next_row + _repeats(element, _DOWN))
        self.next_row = rows.stop
        if self.room < 0 or not (values := filled(_cells(element))):
            return
        self.room -= len(values) * len(rows)
        if self.room < 0:
            self.rows.clear()
            return
        self.rows.update(dict.fromkeys(rows, values))
        if _is_hidden(element):
            self.hidden_rows.update(rows)

    def add_column(self, element: Element) -> None:
        first, self.next_column = self.next_column, self.next_column + _repeats(element, _ACROSS)
        if _is_hidden(element):
            self.hidden_columns.update(range(first, min(self.next_column, _LAST_COLUMN)))

    def add_marker(self, element: Element) -> None:
        if address := element.get(f"{_TABLE}cell-range-address"):
            marker: Marker = parse_area(":".join(_CORNER.findall(address)))
        else:
            marker = parse_marker(element.get(f"{_TABLE}expression", "").removeprefix("of:").lstrip("="))
        self.markers[element.attrib[_NAME].removeprefix(PREFIX)] = marker

    def page(self, book: str, name: str, *, hidden: bool) -> Page:
        title = f'{book}, sheet "{name}"'

        def load() -> Cells:
            if self.room < 0:
                raise too_many_cells(title, MOST_HELD_CELLS)
            return Cells(title, self.rows, name, self.hidden_rows, self.hidden_columns)

        return Page(name, load, self.markers, hidden, self._widths)

    def _widths(self) -> Iterator[int]:
        if self.room < 0:
            yield MOST_HELD_CELLS
        yield from widths_with_gaps({row: len(values) for row, values in self.rows.items()})


def open_workbook(name: str, content: IO[bytes]) -> Book:
    pages, hidden_styles = [], set()
    sheet = _Sheet(room := MOST_HELD_CELLS)
    for _, element in iterparse(content):
        if element.tag == _ROW:
            sheet.add_row(element)
            element.clear()
        elif element.tag == _COLUMN:
            sheet.add_column(element)
        elif element.tag == _SHEET:
            if title := element.get(_NAME):
                is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                pages.append(sheet.page(name, title, hidden=is_hidden))
            sheet = _Sheet(room := room if sheet.room < 0 else sheet.room)
            element.clear()
        elif element.tag.startswith(f"{_TABLE}named-") and element.get(_NAME, "").startswith(PREFIX):
            sheet.add_marker(element)
        elif element.tag == f"{_STYLE}style" and element.find(f"*[@{_TABLE}display='false']") is not None:
            hidden_styles.add(element.get(f"{_STYLE}name"))
    return Book(name, pages)


def _repeats(element: Element, attribute: str) -> int:
    return max(int(element.get(attribute, 1)), 1)


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _cells(row: Element) -> Iterator[tuple[int, Value]]:
    column = 0
    for cell in row:
        first, column = column, column + _repeats(cell, _ACROSS)
        if (value := _value(cell)) is not None:
            yield from ((each, value) for each in range(first, min(column, _LAST_COLUMN)))


def _value(cell: Element) -> Value:
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    formula = formula and _REFERENCE_MARKS.sub("", formula)
    paragraphs = cell.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    if cell.get(_CALC_TYPE) == "error" or (formula and text.startswith(("#", "Err:")) and kind != "string"):
        return Broken(text)
    match kind:
        case "float" | "percentage" | "currency":
            number = float(cell.attrib[f"{_OFFICE}value"])
            parsed = None if text[-1:].isdigit() else parse_number(text)  # a format such as 0 "min"
            unit = parsed.unit if parsed else None
            return Duration(number, unit) if unit else cell_value(number, formula=formula)
        case "time":
            return _duration(cell.attrib[f"{_OFFICE}time-value"], text)
        case "date":
            return cell_value(datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]))
        case "boolean":
            return cell_value(cell.get(f"{_OFFICE}boolean-value") == "true")
    return cell_value(text if paragraphs else cell.get(f"{_OFFICE}string-value"), formula=formula)


def _duration(stored: str, text: str) -> Value:
    """A time cell's value. Its text stands in for its format."""
    if not (match := _DURATION.fullmatch(stored)):
        return Broken(stored, "Type the time again.")
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
    hours += 24 * days
    parts = [int(part) for part in re.findall(r"\d{1,9}", text)]
    return Duration(
        (-1 if match[1] else 1) * (hours + minutes / 60 + seconds / 3600) / 24,
        wraps=hours >= 24 and parts[:1] == [hours % 24],
        lacks_seconds=parts in ([hours, minutes], [hours % 24, minutes]),
    )


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), _LONGEST_GAP)
    own = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(element.tag) or element.text or ""
    return own + "".join(_text(child) + (child.tail or "") for child in element)
