"""The one writer: sheets → the bytes of an .xlsx file."""

import io
import re
from collections.abc import Callable, Sequence
from typing import Any

import xlsxwriter
from xlsxwriter.utility import quote_sheetname
from xlsxwriter.worksheet import Worksheet

from xlflow.sheets.core.canvas import Chart, Sheet
from xlflow.sheets.core.formulas import Block, Cell, absolute, term
from xlflow.sheets.core.limits import fitted, require_limits
from xlflow.sheets.core.styles import Style

SIGNATURE = "Written by xlflow"
#: Across an upright A4 page, less its margins and a little for fonts that print wider.
PAGE_PIXELS = 670
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def render(sheets: Sequence[Sheet]) -> bytes:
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

    for sheet in sheets:
        require_limits(sheet, (_definition(sheet, value) for value in sheet.names.values()))
        page = book.add_worksheet(sheet.name, _Page)
        _lay_out(page, sheet)
        _write_cells(page, sheet, format_of)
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
    book.close()
    return output.getvalue()


class _Page(Worksheet):  # type: ignore[misc]
    def _get_range_data(self, *area: int) -> list[Any]:
        """What a chart stores of its cells."""
        values = super()._get_range_data(*area)
        return [_NOT_XML.sub("", value) if isinstance(value, str) else value for value in values]

    def _xml_formula_element(self, formula: str, result: Any, attributes: Any = ()) -> None:
        """Writes a formula with its stored value.

        Text stays text: XlsxWriter would store "" as no value, and a job called "#N/A" as an error.
        """
        if isinstance(result, str):
            attributes = [*(each for each in attributes if each[0] != "t"), ("t", "str")]
            result = fitted(_NOT_XML.sub("", result))
        super()._xml_formula_element(formula, result, attributes)


def _lay_out(page: Any, sheet: Sheet) -> None:
    page.hide_gridlines(2)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # job names such as 007
    for column in range(max(40, *(spot.column + 1 for spot in sheet.contents))):
        page.set_column(column, column, sheet.widths.get(column, sheet.width))
    for row, height in sheet.heights.items():
        page.set_row(row, height)
    for row in sheet.hidden_rows:
        page.set_row(row, options={"hidden": True})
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


def _write_cells(page: Any, sheet: Sheet, format_of: Callable[[Style], Any]) -> None:
    for area in sheet.merged:
        page.merge_range(*area.first, *area.last, "", format_of(sheet.contents[area.first][1]))
    for spot, (formula, style) in sheet.contents.items():
        value, look = sheet.cells[spot].value, format_of(style)
        if formula is not None:
            page.write_formula(*spot, formula, look, value)
        elif value is None or value == "":
            page.write_blank(*spot, None, look)
        elif not isinstance(value, str):
            page.write_number(*spot, value, look)
        elif value.startswith("<r>"):  # XlsxWriter would take it for markup
            page.write_rich_string(*spot, value[:1], look, fitted(value)[1:], look)
        else:
            page.write_string(*spot, fitted(value), look)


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
    return native


def _adding(write: Callable[..., None], to: str, **extra: str) -> Callable[..., None]:
    """XlsxWriter's writer of tags, with more attributes for one tag."""
    return lambda tag, attributes=(): write(tag, [*attributes, *extra.items()] if tag == to else attributes)
