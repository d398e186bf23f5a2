"""The cells in a worksheet's XML.

openpyxl gives a cell's formula or its value but not both, and streams no hidden rows. One pass here gets all.
"""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, time
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from openpyxl.utils import column_index_from_string
from openpyxl.utils.escape import unescape
from openpyxl.xml.constants import SHEET_MAIN_NS

from xlflow.reading.cells import Row, filled
from xlflow.reading.values import Broken, Computed, Value, cell_value, never_calculated

_ROW, _COLUMN, _VALUE, _FORMULA, _INLINE, _STRING, _TEXT, _RUN = (
    f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("row", "col", "v", "f", "is", "si", "t", "r")
)
_TRUE = ("1", "true")
_LAST_COLUMN = 16_384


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
    def __init__(self, strings: SharedStrings, formats: Mapping[str | None, str]) -> None:
        self._strings, self._formats = strings, formats
        self._shared_formulas: dict[str | None, str] = {}
        self.rows: dict[int, Row] = {}
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()

    def read(self, xml: IO[bytes], last_row: int | None) -> None:
        row = -1
        for _, element in iterparse(xml):
            if element.tag == _ROW:
                row = int(element.get("r", row + 2)) - 1
                if last_row is not None and row > last_row:
                    break
                if values := filled(self._cells(element)):
                    self.rows[row] = values
                    if element.get("hidden") in _TRUE:
                        self.hidden_rows.add(row)
                element.clear()
            elif element.tag == _COLUMN and element.get("hidden") in _TRUE:
                first, last = int(element.attrib["min"]), int(element.attrib["max"])
                self.hidden_columns.update(range(max(first - 1, 0), min(last, _LAST_COLUMN)))
        self.rows = dict(sorted(self.rows.items()))

    def distrust_zeros(self) -> None:
        """XlsxWriter stores 0 for a formula that it cannot calculate. Then every formula gives 0."""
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
        """A formula that was filled down is stored once. Its first form is enough to show what it does."""
        if (element := cell.find(_FORMULA)) is None:
            return None
        if element.text:
            self._shared_formulas[element.get("si")] = f"={element.text}"
        return self._shared_formulas.get(element.get("si"), "=")


def row_widths(chunks: Iterable[bytes]) -> Iterator[int]:
    """The values in each row, counted in the raw bytes."""
    width = 0
    for chunk in chunks:
        *ended, rest = (piece.count(b"v>") // 2 + piece.count(b"is>") // 2 for piece in chunk.split(b"row>"))
        for count in ended:
            yield width + count
            width = 0
        width += rest


def _text(string: Element) -> str:
    """Plain text, or its formatted runs; not the phonetic guide that Japanese Excel adds."""
    runs = (string, *string.iterfind(_RUN))
    return unescape("".join(run.findtext(_TEXT, "") for run in runs))
