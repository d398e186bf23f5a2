"""The sheets and markers of .xlsx and .xlsm workbooks, as openpyxl finds them."""

import io
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.xml.constants import ARC_STYLE, SHARED_STRINGS
from openpyxl.xml.functions import fromstring

from xlflow.cells.book import Book, Page
from xlflow.cells.grid import Area, Cells, Row
from xlflow.cells.markers import PREFIX, Marker, Markers, parse_marker
from xlflow.cells.values import Date, Value
from xlflow.reading.formats.damage import guarded
from xlflow.reading.formats.sheet_xml import SharedStrings, SheetReader, row_widths

#: Built-in formats that only East Asian versions of Excel use, and that openpyxl does not list.
_ASIAN_FORMATS = dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy-mm-dd") | {32: "h:mm", 33: "h:mm:ss"}


def open_workbook(name: str, content: bytes) -> Book:
    with guarded(name):
        return Book(name, list(_Workbook(name, content).pages()))


def _from_1904(rows: dict[int, Row]) -> dict[int, Row]:
    """Corrects the dates of a workbook that counts its days from 1904, as old Macs did."""

    def shifted(value: Value) -> Value:
        if isinstance(value, Date) and 1900 <= value.moment.year < 9000:
            return Date(value.moment + timedelta(days=1462))
        return value

    return {row: {column: shifted(value) for column, value in values.items()} for row, values in rows.items()}


class _Workbook:
    def __init__(self, name: str, content: bytes) -> None:
        self.name = name
        reader: Any = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False)
        reader.read_manifest()
        reader.read_workbook()
        self.archive, self.parser = reader.archive, reader.parser
        strings = reader.package.find(SHARED_STRINGS)
        self.strings = SharedStrings(self.archive.open(strings.PartName[1:]) if strings else None)
        self.formats = self._number_formats()
        # Programs that write formulas without calculating them ask Excel to do so on opening.
        self.awaits_calculation = b'fullCalcOnLoad="1"' in self.archive.read(self.parser.workbook_part_name)

    def pages(self) -> Iterator[Page]:
        markers = self._markers()
        for index, (sheet, link) in enumerate(self.parser.find_sheets()):
            if link.Type.endswith("/worksheet"):
                load = partial(self._cells, sheet.name, link.target, markers[index])
                widths = partial(self._widths, link.target)
                yield Page(sheet.name, load, markers[index], sheet.state != "visible", widths, load)

    def _cells(self, sheet: str, part: str, markers: Markers, rows: int | None = None) -> Cells:
        # Below its input, a sheet of ours can hold half a million formulas.
        if isinstance(end := markers.get("input_end"), Area):
            rows = end.last.row + 1
        with guarded(self.name), self.archive.open(part) as xml:
            reader = SheetReader(self.strings, self.formats)
            reader.read(xml, rows)
        if self.awaits_calculation:
            reader.distrust_zeros()
        title = f'{self.name}, sheet "{sheet}"'
        found = _from_1904(reader.rows) if self.parser.wb.epoch.year == 1904 else reader.rows
        return Cells(title, found, sheet, reader.hidden_rows, reader.hidden_columns)

    def _widths(self, part: str) -> Iterator[int]:
        with guarded(self.name):
            xml = self.archive.open(part)
        yield from row_widths(iter(partial(self._chunk, xml), b""))

    def _chunk(self, xml: io.BufferedIOBase) -> bytes:
        with guarded(self.name):
            return xml.read(1 << 20)

    def _number_formats(self) -> dict[str | None, str]:
        """Each style's number format. openpyxl's stylesheet would refuse a file over an odd font."""
        if ARC_STYLE not in self.archive.namelist():
            return {}
        styles = fromstring(self.archive.read(ARC_STYLE))
        stated = styles.iterfind("{*}numFmts/*[@formatCode]")
        own = {int(each.get("numFmtId")): each.get("formatCode") for each in stated}
        codes = _ASIAN_FORMATS | BUILTIN_FORMATS | own
        return {
            str(style): codes.get(int(each.get("numFmtId", 0)), "General")
            for style, each in enumerate(styles.iterfind("{*}cellXfs/*"))
        }

    def _markers(self) -> dict[int, dict[str, Marker]]:
        """Each sheet's markers, by its place in the workbook."""
        markers: dict[int, dict[str, Marker]] = defaultdict(dict)
        for each in self.parser.defined_names.definedName:
            if each.name.startswith(PREFIX) and each.localSheetId is not None:
                name = each.name.removeprefix(PREFIX)
                markers[each.localSheetId][name] = parse_marker(each.attr_text or "")
        return markers
