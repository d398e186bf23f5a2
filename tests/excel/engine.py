"""The tests' hands and eyes in LibreOffice: enough of an xlwings engine to type in cells and look at them.

The add-in's Python never uses it: see engines.py. Dates are numbers, and an error is None.
"""

import re

import xlwings as xw
from xlwings import base_classes
from xlwings.utils import col_name

from tests.excel.connection import connect, import_uno

_CONTENTS = 1 | 2 | 4 | 16  # values, dates, text and formulas
_EXCEL_NOTATION, _EXCEL_ENGLISH, _ALL_WORDS = 1, 4, 0x7FFFFFFF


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
    def __init__(self, book, named, sheet):
        self.book, self.named, self.sheet = book, named, sheet

    api = property(lambda self: self.named)

    @property
    def name(self):
        owner = self.sheet.name
        owner = owner if re.fullmatch(r"[^\W\d]\w*", owner) else "'" + owner.replace("'", "''") + "'"
        return f"{owner}!{self.named.Name}"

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

    def select(self):
        self.sheet.book.document.CurrentController.select(self.cells)

    def clear_contents(self):
        self.cells.clearContents(_CONTENTS)

    @property
    def raw_value(self):
        return self._squeezed(self.cells.DataArray)

    @raw_value.setter
    def raw_value(self, values):
        """As in Excel, text is read as if typed."""
        rows = values if isinstance(values, list | tuple) else [[values] * self.shape[1]] * self.shape[0]
        self.cells.DataArray = tuple(tuple(map(_entered, row)) for row in rows)
        for i, row in enumerate(rows):
            for j in (j for j, value in enumerate(row) if str(value).startswith("=")):
                cell = self.cells.getCellByPosition(j, i)
                cell.setTokens(self.sheet.book.tokens(row[j], cell.CellAddress))

    @property
    def formula(self):
        return self._squeezed([list(map(in_excel_notation, row)) for row in self.cells.FormulaArray])

    @formula.setter
    def formula(self, formulas):
        self.raw_value = formulas

    def _squeezed(self, rows):
        return rows[0][0] if len(self) == 1 else tuple(map(tuple, rows))


def _entered(value):
    if not isinstance(value, str):
        return float(value)
    if value.startswith("'"):
        return value[1:]
    return float(value) if re.fullmatch(r"-?[\d.]+", value) else value


def in_excel_notation(formula):
    """From the notation of LibreOffice's programming interface, which has $Sheet.A1 and semicolons."""

    def translated(match):
        text, sheet = match.groups()
        return text or (f"{sheet}!" if sheet else ",")

    pattern = r"""("[^"]*")|\$('(?:[^']|'')+'|\w+)\.|;"""
    return re.sub(pattern, translated, formula) if formula.startswith("=") else formula
