"""The cells of .xls and .xlsb workbooks: values from calamine, and what it drops from our own survey."""

import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from zipfile import ZipFile

from olefile import OleFileIO
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from xlflow.cells.book import Book, Page, widths_with_gaps
from xlflow.cells.grid import Cells, Spot
from xlflow.cells.markers import Markers
from xlflow.cells.values import Broken, cell_value
from xlflow.reading.core.limits import MOST_SPANNED_CELLS
from xlflow.reading.formats.binary_records import (
    SheetSurvey,
    survey_xls,
    survey_xlsb,
    xls_markers,
    xlsb_markers,
    xlsb_parts,
)
from xlflow.reading.formats.damage import guarded, has_password
from xlflow.shop.core.errors import InputError


def open_xls(name: str, content: bytes) -> Book:
    stream = _workbook_stream(content)
    if (surveys := survey_xls(stream)) is None:
        raise has_password(name)
    _require_span(name, surveys)  # calamine loads every sheet of an .xls file at once
    return _open(name, content, surveys.__getitem__, xls_markers(stream))


def _workbook_stream(content: bytes) -> bytes:
    """The records of an .xls file, out of their container. A damaged file raises anything."""
    with OleFileIO(io.BytesIO(content)) as container:
        name = "Workbook" if container.exists("Workbook") else "Book"
        # olefile reads as much as a size says, even round a loop of sectors.
        small_table = container.num_mini_fat_sectors * container.sectorsize
        if max(container.get_size(name), container.root.size, small_table) > len(content):
            raise ValueError("a stream is larger than its file")
        return bytes(container.openstream(name).read())


def open_xlsb(name: str, content: bytes) -> Book:
    archive = ZipFile(io.BytesIO(content))
    parts = xlsb_parts(archive)

    @cache
    def survey(index: int) -> SheetSurvey:
        with guarded(name):
            return survey_xlsb(archive.read(parts[index]))

    return _open(name, content, survey, xlsb_markers(archive.read("xl/workbook.bin")))


def _open(
    name: str, content: bytes, survey: Callable[[int], SheetSurvey], markers: Mapping[int, Markers]
) -> Book:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def cells(index: int, sheet_name: str) -> Cells:
        title = f'{name}, sheet "{sheet_name}"'
        with guarded(name):
            _require_span(title, [found := survey(index)])
            sheet = workbook.get_sheet_by_name(sheet_name)
            lines = (map(cell_value, line) for line in sheet.to_python())
            rows = dict(Cells.of(title, lines, Spot(*sheet.start or (0, 0))).rows)
        for (row, column), code in found.errors.items():
            rows[row] = dict(sorted({**rows.get(row, {}), column: Broken(code)}.items()))
        hidden_rows = found.hidden_rows & rows.keys()
        return Cells(title, dict(sorted(rows.items())), sheet_name, hidden_rows, found.hidden_columns)

    def widths(index: int) -> Iterator[int]:
        with guarded(name):
            return widths_with_gaps(survey(index).counts)

    pages = [
        Page(
            each.name,
            partial(cells, index, each.name),
            markers.get(index, {}),
            hidden=each.visible != SheetVisibleEnum.Visible,
            widths=partial(widths, index),
        )
        for index, each in enumerate(workbook.sheets_metadata)
        if each.typ == SheetTypeEnum.WorkSheet
    ]
    return Book(name, pages)


def _require_span(where: str, surveys: Sequence[SheetSurvey]) -> None:
    """Refuses sheets whose filled cells are too far apart.

    calamine holds every cell between the first and the last, empty or not.
    """
    areas = [each.area for each in surveys]
    spans = [len(area.rows) * len(area.columns) for area in areas]
    if sum(spans) > MOST_SPANNED_CELLS:
        raise InputError(
            f"{where} is too large for this kind of file: its cells span {areas[spans.index(max(spans))]}. "
            "Save it as .xlsx."
        )
