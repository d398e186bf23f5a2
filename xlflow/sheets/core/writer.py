"""The one writer: sheets → the bytes of an .xlsx file."""

import io
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import xlsxwriter
from xlsxwriter.utility import quote_sheetname

from xlflow.sheets.core.canvas import Chart, Sheet
from xlflow.sheets.core.formulas import Block, Cell, absolute, is_numeric, term
from xlflow.sheets.core.limits import require_limits
from xlflow.sheets.core.styles import Style
from xlflow.sheets.core.worksheet import Page

SIGNATURE = "Written by xlflow"
#: Across an upright A4 page, less its margins and a little for fonts that print wider.
PAGE_PIXELS = 670
#: Is told, in a few words, how far the writing has come.
WritingProgress = Callable[[str], None]


def silent(words: str) -> None:
    """The progress callback that shows nothing."""


def render(sheets: Sequence[Sheet], progress: WritingProgress = silent) -> bytes:
    """The .xlsx file that holds these sheets. One that breaks a limit of Excel's is refused."""
    output = io.BytesIO()
    book = xlsxwriter.Workbook(output, {"in_memory": True})
    book.set_properties({"comments": SIGNATURE})
    book.set_size(2000, 1300)
    formats: dict[int, Any] = {}

    def format_of(style: Style) -> Any:
        if id(style) not in formats:
            formats[id(style)] = book.add_format(style)
        return formats[id(style)]

    written, total = 0, sum(len(sheet.cells) for sheet in sheets)
    for sheet in sheets:
        require_limits(sheet, (_definition(sheet, value) for value in sheet.names.values()))
        page = book.add_worksheet(sheet.name, Page)
        _lay_out(page, sheet)
        page.begin(sheet, format_of)
        for column, cells in sorted(sheet.cells.columns.items()):
            page.add_column(column, cells)
            written += len(cells)
            progress(f"writing the workbook: {written:,} of {total:,} cells")
        for area, condition, style in sheet.highlights:
            rule = {
                "type": "formula",
                "criteria": f"={condition}",
                "format": format_of(style),
                "stop_if_true": True,
            }
            page.conditional_format(*area.first, *area.last, rule)
        for area, validation in sheet.validations:
            page.data_validation(*area.first, *area.last, validation)
        for spot, chart in sheet.charts:
            page.insert_chart(
                *spot, _chart(book, sheet, chart), {"description": chart.description, "object_position": 2}
            )
        for name, value in sheet.names.items():
            book.define_name(f"{quote_sheetname(sheet.name)}!{name}", f"={_definition(sheet, value)}")
            book.defined_names[-1][-1] = True  # hidden, for which XlsxWriter has no option
    progress("packing the workbook")
    book.close()
    return output.getvalue()


def _lay_out(page: Any, sheet: Sheet) -> None:
    page.hide_gridlines(2)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # job names such as 007
    for column in range(max(40, sheet.cells.last.column + 1)):
        page.set_column(column, column, sheet.widths.get(column, sheet.width))
    if sheet.protected:
        page.protect(options={"format_columns": True})
    if sheet.frozen:
        page.freeze_panes(*sheet.frozen)
    if sheet.filtered:
        page.autofilter(*sheet.filtered.first, *sheet.filtered.last)
    if sheet.landscape:
        page.set_landscape()
    page.set_margins(0.4, 0.4, 0.5, 0.5)
    page.set_h_pagebreaks(sheet.page_breaks)
    if sheet.page_breaks and sheet.print_area and not sheet.landscape:  # fitting could overrule the breaks
        page.set_print_scale(max(10, min(100, 100 * PAGE_PIXELS // sheet.pixels(sheet.print_area.columns))))
    else:
        page.fit_to_pages(1, 0)
    if sheet.print_area:
        page.print_area(*sheet.print_area.first, *sheet.print_area.last)


def _definition(sheet: Sheet, value: Block | Cell | list[Block] | str | float) -> str:
    if isinstance(value, list):
        return ",".join(_definition(sheet, block) for block in value)
    if isinstance(value, Block | Cell):
        cells = value.text if isinstance(value, Block) else absolute(value.spot)
        return f"{quote_sheetname(sheet.name)}!{cells}"
    return term(value).text


def _chart(book: Any, sheet: Sheet, chart: Chart) -> Any:
    def resolved(options: dict[str, Any]) -> dict[str, Any]:
        return {
            key: f"={_definition(sheet, v)}" if isinstance(v, Block | Cell) else v
            for key, v in options.items()
        }

    native = book.add_chart(chart.kind)
    for series in chart.series:
        native.add_series(resolved(series))
    for setting, options in chart.settings.items():
        getattr(native, f"set_{setting}")(resolved(options))
    native.show_hidden_data()

    # XlsxWriter has no option for a line's ends, and Excel would draw thick lines longer than they are.
    native._xml_start_tag = _adding(native._xml_start_tag, "a:ln", cap="flat")
    # Nor for keeping a label on one line. LibreOffice would break it at a third of a low chart's height.
    if any("data_labels" in series for series in chart.series):
        native._xml_empty_tag = _adding(native._xml_empty_tag, "a:bodyPr", wrap="none")
    native._write_pt = partial(_write_point, native, native._write_pt)
    return native


def _write_point(chart: Any, write_text: Callable[[int, Any], None], index: int, value: Any) -> None:
    """Stores one value of a series. XlsxWriter would search a number for characters to escape."""
    if is_numeric(value):
        chart.fh.write(f'<c:pt idx="{index}"><c:v>{value}</c:v></c:pt>')
    else:
        write_text(index, value)


def _adding(write: Callable[..., None], to: str, **extra: str) -> Callable[..., None]:
    """XlsxWriter's writer of tags, with more attributes for one tag."""
    return lambda tag, attributes=(): write(tag, [*attributes, *extra.items()] if tag == to else attributes)
