"""An xlwings engine for LibreOffice, so that xlwings' own API and converters run against real cells.

It gives what xlwings' Windows engine gives. What it does not implement raises NotImplementedError.
"""

import datetime
import re

import xlwings as xw
from xlwings import base_classes
from xlwings.utils import col_name

from tests.excel.connection import connect, import_uno

_ERRORS = {503: "#NUM!", 519: "#VALUE!", 521: "#NULL!", 524: "#REF!", 525: "#NAME?", 532: "#DIV/0!"}
_NOT_AVAILABLE = 32767
_DATE_FORMAT, _DATES_AND_TIMES = 2, 2
_CONTENTS = 1 | 2 | 4 | 16  # values, dates, text and formulas
_EXCEL_NOTATION, _EXCEL_ENGLISH, _ALL_WORDS = 1, 4, 0x7FFFFFFF


class CellError(str):
    """The text of an error value, as distinct from text that looks like one."""


def activate(pipe):
    engine = xw.Engine(impl=Engine(connect(pipe)))
    xw.engines.add(engine)
    engine.activate()
    return engine.apps.active


class Engine:
    name = "excel"
    type = "desktop"

    def __init__(self, desktop):
        self.apps = [App(self, desktop)]

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None or value != value else value

    @staticmethod
    def clean_value_data(data, datetime_builder, empty_as, number_builder, err_to_str):
        def clean(value):
            if isinstance(value, CellError):
                return str(value) if err_to_str else None
            if value in ("", None):
                return empty_as
            return number_builder(value) if number_builder and isinstance(value, float) else value

        return [[clean(value) for value in row] for row in data]


class Collection:
    """Items by name, ignoring case, or by number from 1."""

    def __init__(self, items, active=None):
        self.items, self.active = list(items), active

    def __call__(self, key):
        if isinstance(key, int):
            return self.items[key - 1]
        return {item.name.lower(): item for item in self.items}[key.lower()]

    def __iter__(self):
        return iter(self.items)

    def __len__(self):
        return len(self.items)

    def contains(self, name):
        return any(item.name.lower() == name.lower() for item in self.items)

    __contains__ = contains

    def snapshot(self):
        return [(item.name, item) for item in self.items]


class App(base_classes.App):
    def __init__(self, engine, desktop):
        self._engine, self.desktop = engine, desktop

    engine = property(lambda self: self._engine)
    api = property(lambda self: self.desktop)
    pid = property(lambda self: 0)

    @property
    def books(self):
        documents = [each for each in self.desktop.Components if not each.Title.endswith(".xlam")]
        current = self.desktop.CurrentComponent
        if current not in documents:  # as after a workbook has closed
            current = documents[-1] if documents else None
        return Collection((Book(self, each) for each in documents), current and Book(self, current))


class Book(base_classes.Book):
    def __init__(self, app, document):
        self._app, self.document = app, document

    app = property(lambda self: self._app)
    api = property(lambda self: self.document)
    name = property(lambda self: self.document.Title)
    fullname = property(lambda self: import_uno().fileUrlToSystemPath(self.document.URL))
    names = property(lambda self: Collection(Name(self, each) for each in self.document.NamedRanges))

    @property
    def sheets(self):
        active = Sheet(self, self.document.CurrentController.ActiveSheet)
        return Collection((Sheet(self, each) for each in self.document.Sheets), active)

    def tokens(self, formula, position):
        parser = self.document.createInstance("com.sun.star.sheet.FormulaParser")
        mapper = self.document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
        parser.CompileEnglish, parser.FormulaConvention = True, _EXCEL_NOTATION
        parser.OpCodeMap = mapper.getAvailableMappings(_EXCEL_ENGLISH, _ALL_WORDS)
        return parser.parseFormula(formula, position)


class Sheet(base_classes.Sheet):
    def __init__(self, book, sheet):
        self._book, self.sheet = book, sheet

    book = property(lambda self: self._book)
    api = property(lambda self: self.sheet)
    name = property(lambda self: self.sheet.Name, lambda self, name: self.sheet.setName(name))
    index = property(lambda self: self.sheet.RangeAddress.Sheet + 1)
    visible = property(lambda self: self.sheet.IsVisible)
    names = property(lambda self: Collection(Name(self.book, each, self) for each in self.sheet.NamedRanges))

    def range(self, first, last=None):
        if isinstance(first, tuple) and isinstance(last, tuple):
            (top, left), (bottom, right) = first, last
            return Range(self, self.sheet.getCellRangeByPosition(left - 1, top - 1, right - 1, bottom - 1))
        corners = [self._area(corner) for corner in (first, last) if corner is not None]
        top, left = min(each.StartRow for each in corners), min(each.StartColumn for each in corners)
        bottom, right = max(each.EndRow for each in corners), max(each.EndColumn for each in corners)
        return Range(self, self.sheet.getCellRangeByPosition(left, top, right, bottom))

    def _area(self, corner):
        if isinstance(corner, Range):
            return corner.area
        if isinstance(corner, tuple):
            return self.sheet.getCellByPosition(corner[1] - 1, corner[0] - 1).RangeAddress
        return self.sheet.getCellRangeByName(corner).RangeAddress

    @property
    def used_range(self):
        cursor = self.sheet.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return self.range(Range(self, cursor))

    def activate(self):
        self.book.document.CurrentController.setActiveSheet(self.sheet)


class Name(base_classes.Name):
    def __init__(self, book, named, sheet=None):
        self.book, self.named, self.sheet = book, named, sheet

    api = property(lambda self: self.named)

    @property
    def name(self):
        if self.sheet is None:
            return self.named.Name
        owner = self.sheet.name
        owner = owner if re.fullmatch(r"[^\W\d]\w*", owner) else "'" + owner.replace("'", "''") + "'"
        return f"{owner}!{self.named.Name}"

    @property
    def refers_to(self):
        return in_excel_notation(f"={self.named.Content}")

    @property
    def refers_to_range(self):
        cells = self.named.ReferredCells
        return Range(Sheet(self.book, cells.Spreadsheet), cells)


class Range(base_classes.Range):
    def __init__(self, sheet, cells):
        self._sheet, self.cells, self.area = sheet, cells, cells.RangeAddress

    sheet = property(lambda self: self._sheet)
    api = property(lambda self: self.cells)
    row = property(lambda self: self.area.StartRow + 1)
    column = property(lambda self: self.area.StartColumn + 1)

    @property
    def shape(self):
        return self.area.EndRow - self.area.StartRow + 1, self.area.EndColumn - self.area.StartColumn + 1

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def __call__(self, row, column=None):
        if column is None:
            row, column = (place + 1 for place in divmod(row - 1, self.shape[1]))
        return self.sheet.range((self.row + row - 1, self.column + column - 1))

    @property
    def address(self):
        first = f"${col_name(self.column)}${self.row}"
        return (
            first
            if len(self) == 1
            else f"{first}:${col_name(self.area.EndColumn + 1)}${self.area.EndRow + 1}"
        )

    @property
    def current_region(self):
        cursor = self.sheet.sheet.createCursorByRange(self.cells)
        cursor.collapseToCurrentRegion()
        return self.sheet.range(Range(self.sheet, cursor))

    def select(self):
        self.sheet.book.document.CurrentController.select(self.cells)

    def clear_contents(self):
        self.cells.clearContents(_CONTENTS)

    @property
    def raw_value(self):
        rows = [list(row) for row in self.cells.DataArray]
        for area in self.cells.queryContentCells(_DATES_AND_TIMES).RangeAddresses:
            for i, j in self._places(area):
                if self._kind_of_format(i, j) & _DATE_FORMAT:
                    rows[i][j] = self._date(rows[i][j])
        formulas = self.cells.FormulaArray
        for i, j in self._places(self.area):
            if rows[i][j] is None:
                code = self.cells.getCellByPosition(j, i).getError()
                rows[i][j] = CellError("#N/A" if code == _NOT_AVAILABLE else _ERRORS.get(code, "#VALUE!"))
            elif formulas[i][j] in ("=TRUE()", "=FALSE()"):
                rows[i][j] = bool(rows[i][j])
        return self._squeezed([[None if value == "" else value for value in row] for row in rows])

    @raw_value.setter
    def raw_value(self, values):
        """As in Excel: text is read as if typed, unless the cells are formatted as text."""
        rows = values if isinstance(values, list | tuple) else [[values] * self.shape[1]] * self.shape[0]
        as_text = self.number_format == "@"
        self.cells.DataArray = tuple(tuple(_entered(value, as_text) for value in row) for row in rows)
        for i, j in self._places(self.area):
            if str(rows[i][j]).startswith("=") and not as_text:
                cell = self.cells.getCellByPosition(j, i)
                cell.setTokens(self.sheet.book.tokens(rows[i][j], cell.CellAddress))

    @property
    def formula(self):
        return self._squeezed([list(map(in_excel_notation, row)) for row in self.cells.FormulaArray])

    @formula.setter
    def formula(self, formulas):
        self.raw_value = formulas

    @property
    def number_format(self):
        """None if the cells differ."""
        if self.cells.getPropertyState("NumberFormat").value == "AMBIGUOUS_VALUE":
            return None
        code = self._formats.getByKey(self.cells.NumberFormat).FormatString
        return code if code == "General" else re.sub(r'"[^"]*"|([YMDHS]+)', _lower_case_unless_quoted, code)

    @number_format.setter
    def number_format(self, code):
        english = import_uno().createUnoStruct("com.sun.star.lang.Locale", "en", "US", "")
        self.cells.NumberFormat = self._formats.addNewConverted(code, english, english)

    @property
    def _formats(self):
        return self.sheet.book.document.NumberFormats

    def _kind_of_format(self, row, column):
        return self._formats.getByKey(self.cells.getCellByPosition(column, row).NumberFormat).Type

    def _date(self, days):
        zero = self.sheet.book.document.NullDate
        return datetime.datetime(zero.Year, zero.Month, zero.Day) + datetime.timedelta(days)

    def _places(self, area):
        rows = range(area.StartRow - self.area.StartRow, area.EndRow - self.area.StartRow + 1)
        columns = range(area.StartColumn - self.area.StartColumn, area.EndColumn - self.area.StartColumn + 1)
        return [(i, j) for i in rows for j in columns]

    def _squeezed(self, rows):
        return rows[0][0] if len(self) == 1 else tuple(map(tuple, rows))


def _lower_case_unless_quoted(match):
    return match[0].lower() if match[1] else match[0]


def _entered(value, as_text):
    if not isinstance(value, str):
        return float(value)
    if value.startswith("'"):
        return value[1:]
    return float(value) if not as_text and re.fullmatch(r"-?[\d.]+", value) else value


def in_excel_notation(formula):
    """From the notation of LibreOffice's programming interface, which has $Sheet.A1 and semicolons."""

    def translated(match):
        text, sheet = match.groups()
        return text or (f"{sheet}!" if sheet else ",")

    pattern = r"""("[^"]*")|\$('(?:[^']|'')+'|\w+)\.|;"""
    return re.sub(pattern, translated, formula) if formula.startswith("=") else formula
