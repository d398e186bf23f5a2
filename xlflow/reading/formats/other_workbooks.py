"""The cells of .xls, .xlsb and .ods workbooks. calamine gives no formulas, errors or hidden rows."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from functools import cache, partial

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from xlflow.reading.book import Book, Page
from xlflow.reading.cells import Cells, Spot
from xlflow.reading.formats.damage import guarded
from xlflow.reading.values import Value, cell_value

#: calamine leaves an .ods duration of a day or more as it is stored.
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


def open_workbook(name: str, content: bytes) -> Book:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))

    @cache
    def sheet(title: str) -> CalamineSheet:
        with guarded(name):
            return workbook.get_sheet_by_name(title)

    def cells(title: str) -> Cells:
        with guarded(name):
            rows = (map(_value, row) for row in sheet(title).to_python())
            corner = Spot(*sheet(title).start or (0, 0))
            return replace(Cells.of(f'{name}, sheet "{title}"', rows, corner), hides_errors=True)

    def widths(title: str) -> Iterator[int]:
        if sheet(title).start is not None:
            yield from (len(row) - row.count("") for row in sheet(title).iter_rows())

    pages = [
        Page(
            each.name,
            partial(cells, each.name),
            hidden=each.visible != SheetVisibleEnum.Visible,
            widths=partial(widths, each.name),
        )
        for each in workbook.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]
    return Book(name, pages)


def _value(value: object) -> Value:
    if isinstance(value, str) and (match := _DURATION.fullmatch(value)):
        hours, minutes, seconds = map(float, match.groups())
        value = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return cell_value(value)
