"""The cells of .xls, .xlsb and .ods workbooks. calamine gives values, but no formulas or hidden rows."""

import io
from collections.abc import Iterator
from functools import cache, partial

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from xlflow.reading.book import Book, Page
from xlflow.reading.cells import Cells, Spot
from xlflow.reading.formats.damage import guarded
from xlflow.reading.values import cell_value


def open_workbook(name: str, content: bytes) -> Book:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))

    @cache
    def sheet(title: str) -> CalamineSheet:
        with guarded(name):
            return workbook.get_sheet_by_name(title)

    def cells(title: str) -> Cells:
        with guarded(name):
            rows = (map(cell_value, row) for row in sheet(title).to_python())
            return Cells.of(f'{name}, sheet "{title}"', rows, Spot(*sheet(title).start or (0, 0)))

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
