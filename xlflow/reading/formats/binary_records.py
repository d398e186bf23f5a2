"""Parses the records of .xls and .xlsb files for what calamine drops.

That is each sheet's extent, error values, hidden rows and columns, and markers. The record numbers and
layouts are those of Microsoft's [MS-XLS] and [MS-XLSB].
"""

import posixpath
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from struct import unpack_from
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from xlflow.cells.grid import Area, Spot
from xlflow.cells.markers import PREFIX, Marker, Markers

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_LAST_COLUMN = 16_384
#: The kinds of token that a marker's formula can be.
_TEXT, _WHOLE, _NUMBER, _CELL, _AREA = 0x17, 0x1E, 0x1F, 0x3A, 0x3B
#: The higher bits say whether a reference is relative.
_COLUMN_BITS = 0x3FFF


class _Xls:
    SHEET, END, PASSWORD, ROW, COLUMNS, NAME = 0x85, 0x0A, 0x2F, 0x208, 0x7D, 0x18
    FORMULA, BOOLEAN_OR_ERROR, NUMBERS = 0x06, 0x205, 0xBD
    CELLS = (FORMULA, BOOLEAN_OR_ERROR, NUMBERS, 0x203, 0x204, 0x27E, 0xD6, 0xFD)


class _Xlsb:
    SHEET, ROW, COLUMNS, NAME = 156, 0, 60, 39
    CELLS, ERRORS = range(2, 12), (3, 11)


@dataclass
class SheetSurvey:
    """What a sheet's records say of its extent, its error values and what is hidden."""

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

    def add(self, row: int, column: int, count: int = 1, error: int | None = None) -> None:
        self.counts[row] += count
        self.columns.update((column, column + count - 1))
        if error is not None:
            self.errors[Spot(row, column)] = _ERRORS.get(error, "#ERROR!")

    def hide_columns(self, first: int, last: int) -> None:
        self.hidden_columns.update(range(first, min(last + 1, _LAST_COLUMN)))


def survey_xls(stream: bytes) -> list[SheetSurvey] | None:
    """Surveys each sheet, in order. None if the workbook has a password."""
    records = list(_xls_records(stream, 0))
    if any(kind == _Xls.PASSWORD for kind, _ in records):
        return None
    return [_xls_sheet(stream, unpack_from("<I", body)[0]) for kind, body in records if kind == _Xls.SHEET]


def _xls_sheet(stream: bytes, start: int) -> SheetSurvey:
    survey = SheetSurvey()
    for kind, body in _xls_records(stream, start):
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


def _xls_records(stream: bytes, place: int) -> Iterator[tuple[int, bytes]]:
    """Each record's kind and body, up to the first end mark.

    That may be a chart's, but the cells come before any chart.
    """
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
    sheets = (body for kind, body in _xlsb_records(archive.read("xl/workbook.bin")) if kind == _Xlsb.SHEET)
    return [targets[body[12 : 12 + 2 * unpack_from("<I", body, 8)[0]].decode("utf-16-le")] for body in sheets]


def survey_xlsb(part: bytes) -> SheetSurvey:
    survey, row = SheetSurvey(), 0
    for kind, body in _xlsb_records(part):
        if kind in _Xlsb.CELLS:
            survey.add(row, unpack_from("<I", body)[0], error=body[8] if kind in _Xlsb.ERRORS else None)
        elif kind == _Xlsb.ROW:
            row = unpack_from("<I", body)[0]
            if body[11] & 0x10:
                survey.hidden_rows.add(row)
        elif kind == _Xlsb.COLUMNS and body[16] & 1:
            survey.hide_columns(*unpack_from("<II", body))
    return survey


def _xlsb_records(part: bytes) -> Iterator[tuple[int, bytes]]:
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


def xls_markers(stream: bytes) -> Mapping[int, Markers]:
    """The markers of an .xls workbook, by the sheet's place in it."""
    markers: dict[int, dict[str, Marker]] = defaultdict(dict)
    for body in (body for kind, body in _xls_records(stream, 0) if kind == _Xls.NAME):
        name, end = _xls_text(body, 14, body[3])
        if name.startswith(PREFIX) and (formula := body[end:]):
            sheet = unpack_from("<H", body, 8)[0] - 1
            markers[sheet][name.removeprefix(PREFIX)] = _marker(formula, is_xls=True)
    return markers


def xlsb_markers(part: bytes) -> Mapping[int, Markers]:
    """The markers of an .xlsb workbook, by the sheet's place in it."""
    markers: dict[int, dict[str, Marker]] = defaultdict(dict)
    for body in (body for kind, body in _xlsb_records(part) if kind == _Xlsb.NAME):
        sheet, length = unpack_from("<II", body, 5)
        name = body[13 : 13 + 2 * length].decode("utf-16-le", "replace")
        if name.startswith(PREFIX) and (formula := body[17 + 2 * length :]):
            markers[sheet][name.removeprefix(PREFIX)] = _marker(formula, is_xls=False)
    return markers


def _marker(formula: bytes, *, is_xls: bool) -> Marker:
    kind, row = formula[0], "H" if is_xls else "I"
    if kind == _TEXT and is_xls:
        return _xls_text(formula, 2, formula[1])[0]
    if kind == _TEXT:
        return formula[3 : 3 + 2 * unpack_from("<H", formula, 1)[0]].decode("utf-16-le", "replace")
    if kind in (_WHOLE, _NUMBER):
        return float(unpack_from("<H" if kind == _WHOLE else "<d", formula, 1)[0])
    if kind == _CELL:
        top, left = bottom, right = unpack_from(f"<{row}H", formula, 3)
    elif kind == _AREA:
        top, bottom, left, right = unpack_from(f"<2{row}2H", formula, 3)
    else:
        return None
    return Area(Spot(top, left & _COLUMN_BITS), Spot(bottom, right & _COLUMN_BITS))


def _xls_text(body: bytes, place: int, length: int) -> tuple[str, int]:
    """The text, and the place after it. Its first byte says whether a letter takes one byte or two."""
    is_wide = body[place] & 1
    end = place + 1 + (length << is_wide)
    return body[place + 1 : end].decode("utf-16-le" if is_wide else "latin-1", "replace"), end
