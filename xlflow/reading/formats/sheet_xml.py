"""Reads the cells in a worksheet's XML.

openpyxl gives a cell's formula or its value but not both, and streams no hidden rows. One pass here gets all.

Rows that hold only constants are matched by a regular expression, and bypass the XML parser. With the cases
of tests/benchmarks/reading.py, in CPU time, that reads 5,000 × 20 in 1.0 s rather than 1.5 s. It refuses
5,001 × 60 in 1.3 s rather than 2.6 s, where the aim is 2 s.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, time
from functools import cache
from typing import IO
from xml.etree.ElementTree import Element, XMLPullParser, iterparse

from openpyxl.utils import column_index_from_string
from openpyxl.utils.escape import unescape
from openpyxl.xml.constants import SHEET_MAIN_NS

from xlflow.cells.grid import Row, filled, trimmed
from xlflow.cells.values import Broken, Computed, Value, cell_value, never_calculated

_ROW, _COLUMN, _VALUE, _FORMULA, _INLINE, _STRING, _TEXT, _RUN = (
    f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("row", "col", "v", "f", "is", "si", "t", "r")
)
_TRUE = ("1", "true")
_LAST_COLUMN = 16_384
_CHUNK = 1 << 16
_ROW_END = b"</row>"
_PLAIN_ROW = re.compile(rb'<row r="(\d{1,9})"([^>]*)>')
_PLAIN_CELL = re.compile(
    rb'<c r="([A-Z]+)\d+"(?: s="(\d+)")?(?: t="(?:n|(s|inlineStr))")?>'
    rb"(?:<v>|<is><t>)([^<&\r]+)</(?:v|t></is)></c>"
)
_HIDDEN = re.compile(rb"""\bhidden=["'](1|true)""")


class SharedStrings:
    """A workbook's texts by number, parsed only as far as they are asked for."""

    def __init__(self, xml: IO[bytes] | None) -> None:
        self._known: list[str] = []
        self._rest = (element for _, element in (iterparse(xml) if xml else ()) if element.tag == _STRING)

    def __getitem__(self, index: int) -> str:
        while len(self._known) <= index and (element := next(self._rest, None)) is not None:
            self._known.append(_text(element))
            element.clear()
        return self._known[index]


class SheetReader:
    """Collects one worksheet's values, and its hidden rows and columns."""

    def __init__(self, strings: SharedStrings, formats: Mapping[str | None, str]) -> None:
        self._strings, self._formats = strings, formats
        self._shared_formulas: dict[str | None, str] = {}
        #: Those whose format shows a number as a number.
        self._plain_styles = {b""} | {
            str(style).encode() for style, code in formats.items() if type(cell_value(1.0, code)) is float
        }
        self._row = -1
        self.rows: dict[int, Row] = {}
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()

    def read(self, xml: IO[bytes], rows: int | None) -> None:
        """Reads the first so many rows, or all."""
        parser: XMLPullParser[Element] = XMLPullParser()
        for piece in _pieces(xml):
            if not self._read_plain_row(piece):
                parser.feed(piece)
                self._read_parsed(parser)
            if rows is not None and self._row >= rows:
                break
        else:
            parser.close()
            self._read_parsed(parser)
        self.rows = {row: self.rows[row] for row in sorted(self.rows) if rows is None or row < rows}

    def _read_plain_row(self, xml: bytes) -> bool:
        start = _PLAIN_ROW.match(xml)
        if not start or not xml.endswith(_ROW_END) or b"<f" in xml or xml.count(b"<row") > 1:
            return False
        cells = _PLAIN_CELL.findall(xml)
        if len(cells) != xml.count(b"</c>"):
            return False
        plain = self._plain_styles
        values = {
            _column(letters): value
            for letters, style, kind, stored in cells
            if (
                value := float(stored) if not kind and style in plain else self._constant(style, kind, stored)
            )
            != ""
        }
        self._add(int(start[1]) - 1, values, is_hidden=bool(_HIDDEN.search(start[2])))
        return True

    def _constant(self, style: bytes, kind: bytes, stored: bytes) -> Value:
        if kind:
            return trimmed(self._strings[int(stored)] if kind == b"s" else unescape(stored.decode()))
        return cell_value(float(stored), self._formats.get(style.decode(), "General"))

    def _read_parsed(self, parser: "XMLPullParser[Element]") -> None:
        for element in (event[-1] for event in parser.read_events()):
            if not isinstance(element, Element):
                continue
            if element.tag == _ROW:
                row = int(element.get("r", self._row + 2)) - 1
                self._add(row, filled(self._cells(element)), is_hidden=element.get("hidden") in _TRUE)
                element.clear()
            elif element.tag == _COLUMN and element.get("hidden") in _TRUE:
                first, last = int(element.attrib["min"]), int(element.attrib["max"])
                self.hidden_columns.update(range(max(first - 1, 0), min(last, _LAST_COLUMN)))

    def _add(self, row: int, values: Row, *, is_hidden: bool) -> None:
        self._row = row
        if values:
            self.rows[row] = values
            if is_hidden:
                self.hidden_rows.add(row)

    def distrust_zeros(self) -> None:
        """Marks the formulas as never calculated, if they all give 0.

        XlsxWriter stores 0 for a formula that it cannot calculate. Then every formula gives 0.
        """
        if not self._shared_formulas:
            return
        if any(isinstance(value, Computed) and value for row in self.rows.values() for value in row.values()):
            return
        for number, row in self.rows.items():
            zeros = {c: never_calculated(v.formula) for c, v in row.items() if isinstance(v, Computed)}
            if zeros:
                self.rows[number] = {**row, **zeros}

    def _cells(self, row: Element) -> Iterator[tuple[int, Value]]:
        column = -1
        for cell in row:
            address = cell.get("r")
            column = column_index_from_string(address.rstrip("0123456789")) - 1 if address else column + 1
            if len(cell):
                yield column, self._value(cell)

    def _value(self, cell: Element) -> Value:
        kind, stored = cell.get("t", "n"), cell.findtext(_VALUE)
        number_format = self._formats.get(cell.get("s"), "General")
        if stored and kind == "n" and number_format == "General" and len(cell) == 1:
            return float(stored)  # nearly every cell
        value: object = None
        if kind == "inlineStr":
            value = "" if (inline := cell.find(_INLINE)) is None else _text(inline)
        elif kind == "str":
            value = stored and unescape(stored)
        elif stored and kind == "e":
            return Broken(stored)
        elif stored:
            value = float(stored) if kind == "n" else self._decoded(kind, stored)
        return cell_value(value, number_format, self._formula(cell))

    def _decoded(self, kind: str, stored: str) -> object:
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "d":
            return (datetime if "-" in stored else time).fromisoformat(stored)
        return stored in _TRUE

    def _formula(self, cell: Element) -> str | None:
        """A cell's formula, if it has one.

        A formula that was filled down is stored once. Its first form is enough to show what it does.
        """
        if (element := cell.find(_FORMULA)) is None:
            return None
        if element.text:
            self._shared_formulas[element.get("si")] = f"={element.text}"
        return self._shared_formulas.get(element.get("si"), "=")


def row_widths(chunks: Iterable[bytes]) -> Iterator[int]:
    """The values in each row, counted in the raw bytes, and a 0 where rows are missing."""
    width = last = 0
    for chunk in chunks:
        *ended, rest = chunk.split(b"/row>" if b"</row>" in chunk else b"row>")
        for piece in ended:
            number = int(start[1]) if (start := _PLAIN_ROW.match(piece)) else 0
            if last and number > last + 1:
                yield 0
            yield width + _count_values(piece)
            width, last = 0, number
        width += _count_values(rest)


def _count_values(xml: bytes) -> int:
    return (xml.count(b"v>") + xml.count(b"is>")) // 2


def _pieces(xml: IO[bytes]) -> Iterator[bytes]:
    """All the bytes, cut after each row where that is easy to see."""
    rest = b""
    while chunk := xml.read(_CHUNK):
        *rows, rest = (rest + chunk).split(_ROW_END)
        yield from (row + _ROW_END for row in rows)
        if len(rest) > 16 * _CHUNK:
            yield rest
            rest = b""
    yield rest


@cache
def _column(letters: bytes) -> int:
    return column_index_from_string(letters.decode()) - 1


def _text(string: Element) -> str:
    """Plain text, or its formatted runs; not the phonetic guide that Japanese Excel adds."""
    runs = (string, *string.iterfind(_RUN))
    return unescape("".join(run.findtext(_TEXT, "") for run in runs))
