"""XlsxWriter's worksheet, with a short way to the file for numbers and formulas.

XlsxWriter would search each formula for new functions, of which we use none, and pass each cell through a
dozen calls. That is nine tenths of its time on a large sheet. Text and all else still go through it.
"""

import re
from collections.abc import Callable, Mapping
from math import isfinite
from typing import Any

from xlsxwriter.worksheet import Worksheet

from xlflow.cells.grid import Spot
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.formulas import Cell
from xlflow.sheets.core.limits import fitted
from xlflow.sheets.core.styles import Style

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Page(Worksheet):  # type: ignore[misc]
    """A worksheet whose table holds each number and formula as finished XML."""

    def begin(self, sheet: Sheet, format_of: Callable[[Style], Any]) -> None:
        """Takes the sheet's size and merged ranges. Its columns follow through `add_column`."""
        self._sheet, self._format_of = sheet, format_of
        for corner in (Spot(0, 0), sheet.cells.last):
            self._check_dimensions(*corner)
        for area in sheet.merged:
            self.merge_range(*area.first, *area.last, "", format_of(sheet.cells[area.first].style))

    def add_column(self, column: int, cells: Mapping[int, Cell]) -> None:
        table, is_live, style = self.table, self._sheet.live, None
        for row, cell in cells.items():
            if cell.style is not style:
                style = cell.style
                look = self._format_of(style)
                styled = f'" s="{look._get_xf_index()}"'
            value = cell.value
            if is_live and cell.formula is not None:
                table[row][column] = f'<c r="{cell.text}{styled}{_formula_xml(cell.formula, value)}</c>'
            elif type(value) is int:
                table[row][column] = f'<c r="{cell.text}{styled}><v>{value}</v></c>'
            elif type(value) is float and isfinite(value):
                table[row][column] = f'<c r="{cell.text}{styled}><v>{value:.16G}</v></c>'
            else:
                self._add_other(row, column, value, look)

    def _add_other(self, row: int, column: int, value: Any, look: Any) -> None:
        if value is None or value == "":
            self.write_blank(row, column, None, look)
        elif not isinstance(value, str):
            self.write_number(row, column, value, look)
        elif value.startswith("<r>"):  # XlsxWriter would take it for markup
            self.write_rich_string(row, column, value[:1], look, fitted(value)[1:], look)
        else:
            self.write_string(row, column, fitted(value), look)

    def _write_rows(self) -> None:
        write, heights, hidden = self.fh.write, self._sheet.heights, self._sheet.hidden_rows
        for row in sorted({*self.table, *heights, *hidden}):
            height = f' ht="{heights[row]}" customHeight="1"' if row in heights else ""
            hiding = ' hidden="1"' if row in hidden else ""
            write(f'<row r="{row + 1}"{height}{hiding}>')
            cells = self.table.pop(row, {})
            for column in sorted(cells):
                if type(cell := cells[column]) is str:
                    write(cell)
                else:
                    self._write_cell(row, column, cell)
            write("</row>")

    def _get_range_data(self, top: int, left: int, bottom: int, right: int) -> list[Any]:
        """What a chart stores of its cells."""
        values = self._sheet.block(Spot(top, left), Spot(bottom, right)).values
        return [_NOT_XML.sub("", value) if isinstance(value, str) else value for value in values]


def _formula_xml(formula: str, value: Any) -> str:
    """A cell from its type on: the formula and its stored value. Text stays text, even "" or "#N/A"."""
    if isinstance(value, str):
        return f' t="str"><f>{_escaped(formula)}</f><v>{_escaped(fitted(_NOT_XML.sub("", value)))}</v>'
    if isinstance(value, bool):
        return f' t="b"><f>{_escaped(formula)}</f><v>{value:d}</v>'
    return f"><f>{_escaped(formula)}</f><v>{value or 0}</v>"


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
