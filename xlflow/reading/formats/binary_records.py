"""What calamine does not tell of an .xls or .xlsb sheet: its extent, error values, and what is hidden.

The record numbers and layouts are those of Microsoft's [MS-XLS] and [MS-XLSB].
"""

import posixpath
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from struct import unpack_from
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from xlflow.cells.grid import Area, Spot

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_LAST_COLUMN = 16_384


class _Xls:
    SHEET, END, PASSWORD, ROW, COLUMNS = 0x85, 0x0A, 0x2F, 0x208, 0x7D
    FORMULA, BOOLEAN_OR_ERROR, NUMBERS = 0x06, 0x205, 0xBD
    CELLS = (FORMULA, BOOLEAN_OR_ERROR, NUMBERS, 0x203, 0x204, 0x27E, 0xD6, 0xFD)


class _Xlsb:
    SHEET, ROW, COLUMNS = 156, 0, 60
    CELLS, ERRORS = range(2, 12), (3, 11)


@dataclass
class Survey:
    #: How many cells each row has.
    counts: Counter[int] = field(default_factory=Counter)
    columns: set[int] = field(default_factory=set)
    errors: dict[Spot, str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    @property
    def area(self) -> Area:
        rows, columns = self.counts or [0], self.columns or [0]
        return Area(Spot(min(rows), min(columns)), Spot(max(rows), max(columns)))

    def widths(self) -> Iterator[int]:
        for row, count in sorted(self.counts.items()):
            yield from (count,) if row + 1 in self.counts else (count, 0)

    def add(self, row: int, column: int, count: int = 1, error: int | None = None) -> None:
        self.counts[row] += count
        self.columns.update((column, column + count - 1))
        if error is not None:
            self.errors[Spot(row, column)] = _ERRORS.get(error, "#ERROR!")

    def hide_columns(self, first: int, last: int) -> None:
        self.hidden_columns.update(range(first, min(last + 1, _LAST_COLUMN)))


def survey_xls(stream: bytes) -> list[Survey] | None:
    """One for each sheet, in order. None if the workbook has a password."""
    records = list(xls_records(stream, 0))
    if any(kind == _Xls.PASSWORD for kind, _ in records):
        return None
    return [_xls_sheet(stream, unpack_from("<I", body)[0]) for kind, body in records if kind == _Xls.SHEET]


def _xls_sheet(stream: bytes, start: int) -> Survey:
    survey = Survey()
    for kind, body in xls_records(stream, start):
        if kind in _Xls.CELLS:
            row, column = unpack_from("<HH", body)
            count = (len(body) - 6) // 6 if kind == _Xls.NUMBERS else 1
            survey.add(row, column, count, _xls_error(kind, body))
        elif kind == _Xls.ROW and body[12] & 0x20:
            survey.hidden_rows.add(unpack_from("<H", body)[0])
        elif kind == _Xls.COLUMNS and body[8] & 1:
            survey.hide_columns(*unpack_from("<HH", body))
    return survey


def _xls_error(kind: int, body: bytes) -> int | None:
    if kind == _Xls.FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
        return body[8]
    return body[6] if kind == _Xls.BOOLEAN_OR_ERROR and body[7] else None


def xls_records(stream: bytes, place: int) -> Iterator[tuple[int, bytes]]:
    """To the first end mark, which may be that of a chart. The cells come before any chart."""
    while place < len(stream):
        kind, length = unpack_from("<HH", stream, place)
        if kind == _Xls.END:
            return
        place += 4 + length
        yield kind, stream[place - length : place]


def xlsb_parts(archive: ZipFile) -> list[str]:
    """The part that holds each sheet, in order."""
    links = fromstring(archive.read("xl/_rels/workbook.bin.rels"))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    sheets = (body for kind, body in xlsb_records(archive.read("xl/workbook.bin")) if kind == _Xlsb.SHEET)
    return [targets[body[12 : 12 + 2 * unpack_from("<I", body, 8)[0]].decode("utf-16-le")] for body in sheets]


def survey_xlsb(part: bytes) -> Survey:
    survey, row = Survey(), 0
    for kind, body in xlsb_records(part):
        if kind in _Xlsb.CELLS:
            survey.add(row, unpack_from("<I", body)[0], error=body[8] if kind in _Xlsb.ERRORS else None)
        elif kind == _Xlsb.ROW:
            row = unpack_from("<I", body)[0]
            if body[11] & 0x10:
                survey.hidden_rows.add(row)
        elif kind == _Xlsb.COLUMNS and body[16] & 1:
            survey.hide_columns(*unpack_from("<II", body))
    return survey


def xlsb_records(part: bytes) -> Iterator[tuple[int, bytes]]:
    place = 0
    while place < len(part):
        kind, place = _seven_bit_number(part, place)
        length, place = _seven_bit_number(part, place)
        yield kind, part[place : place + length]
        place += length


def _seven_bit_number(part: bytes, place: int) -> tuple[int, int]:
    """The number, and the place after it."""
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (part[place] & 0x7F) << shift
        place += 1
        if part[place - 1] < 0x80:
            break
    return number, place
