"""xlwings' own Windows and Mac engines, over stand-ins for what lies beyond COM and Apple events.

The stand-ins have the faults that are reported of the real things. #N is an issue of xlwings.
They count their calls, and take rows of `Cell` from `excel.cells(book, sheet, area)`.
"""

import atexit
import ctypes
import importlib
import sys
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from types import SimpleNamespace
from typing import NamedTuple
from unittest import mock

import xlwings as xw

from xlflow.cells.grid import parse_area
from xlflow.cells.values import Date, cell_value

#: The handle of Excel's window, which the add-in passes on Windows.
WINDOW = "1"
_PYWIN32 = (
    "pythoncom pywintypes win32api win32con win32gui win32process win32timezone win32com win32com.client"
)
_COM_CODES = {"#DIV/0!": -2146826281, "#N/A": -2146826246, "#REF!": -2146826265, "#SPILL!": -2146826243}


class Error(str):
    """An error value, as distinct from text that looks like one."""


class Cell(NamedTuple):
    #: As Excel stores it, so a date is a number. Empty is None.
    value: object = None
    formula: str | None = None
    number_format: str = "General"


class Refused(Exception):
    """A COM error, or a failed Apple event."""


@dataclass
class Connection:
    """The line from Python to an Excel."""

    excel: object
    #: The local word for the number format General (#638).
    general: str = "General"
    #: If not, every call fails (#618, #2428).
    answers: bool = True
    calls: int = 0

    def call(self, result=None):
        self.calls += 1
        if not self.answers:
            raise Refused("Apple event timed out, or call was rejected by callee")
        return result


class _Cells:
    """What a range gives, on either system."""

    def __init__(self, line, book, sheet, address):
        self.line, self.book, self.sheet, self.area = line, book, sheet, parse_area(address)

    def rows(self):
        return self.line.call(self.line.excel.cells(self.book, self.sheet, self.area))

    def values(self, with_dates):
        return [[_dated(cell) if with_dates else cell.value for cell in row] for row in self.rows()]

    def formulas(self):
        rows = [[cell.formula or _shown(cell.value) for cell in row] for row in self.rows()]
        if any(len(formula) > 8192 for row in rows for formula in row):
            raise Refused("Not enough storage is available to complete this operation")  # 887
        return rows

    def number_format(self):
        codes = {cell.number_format for row in self.rows() for cell in row}
        return codes.pop().replace("General", self.line.general) if len(codes) == 1 else None


def _shown(value):
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _dated(cell):
    if not isinstance(cell.value, float) or "y" not in cell.number_format.lower():
        return cell.value
    if cell.value < 0 or not isinstance(cell_value(cell.value, cell.number_format), Date):
        raise Refused("Out of present range")  # 2003
    return datetime(1899, 12, 30) + timedelta(cell.value)


class ComRange(_Cells):
    """Errors are integers, of which xlwings knows only the old ones."""

    Value = property(lambda self: self._given(self.values(with_dates=True)))
    Value2 = property(lambda self: self._given(self.values(with_dates=False)))
    Formula = property(lambda self: self._given(self.formulas(), errors=False))
    NumberFormat = property(lambda self: self.number_format())

    @staticmethod
    def _given(rows, errors=True):
        rows = [[_COM_CODES[v] if errors and isinstance(v, Error) else v for v in row] for row in rows]
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else tuple(map(tuple, rows))


class AppleRange(_Cells):
    """Error cells are dropped (#1924), and a single row is a flat list."""

    def __init__(self, *place):
        super().__init__(*place)
        self.value = SimpleNamespace(get=lambda: self._given(self.values(with_dates=True)))
        self.value2 = SimpleNamespace(get=lambda: self._given(self.values(with_dates=False)))
        self.formula = SimpleNamespace(get=lambda: self._given(self.formulas()))
        self.number_format = SimpleNamespace(get=super().number_format)

    def _given(self, rows):
        rows = [["" if v is None else v for v in row if not isinstance(v, Error)] for row in rows]
        if len(self.area.rows) > 1:
            return rows
        return rows[0] if len(self.area.columns) > 1 else next(iter(rows[0]), "")


class Elements:
    """A collection, by name."""

    def __init__(self, make):
        self.make = make

    def __getitem__(self, name):
        return self.make(name)


def com_application(line):
    def sheet(book, name):
        return line.call(SimpleNamespace(Range=lambda at: line.call(ComRange(line, book, name, at))))

    def workbook(name):
        path = line.excel.path(name)
        return line.call(SimpleNamespace(Name=name, FullName=path, Worksheets=lambda key: sheet(name, key)))

    return SimpleNamespace(Workbooks=workbook)


def apple_application(line):
    """Only `get` and `exists` send an event. A reference to an element is made without one."""

    def sheet(book, name):
        return SimpleNamespace(cells=Elements(lambda at: AppleRange(line, book, name, at)))

    def workbook(name):
        return SimpleNamespace(
            exists=lambda: line.call(True), worksheets=Elements(lambda key: sheet(name, key))
        )

    return SimpleNamespace(workbooks=Elements(workbook))


@contextmanager
def _engine(name, missing):
    """Imports one of xlwings' engines without the libraries of its system, and makes it the active one."""
    with ExitStack() as stack:
        for (
            key,
            standin,
        ) in missing.items():  # patch.dict would drop all that is imported meanwhile
            stack.callback(sys.modules.pop, key, None)
            sys.modules[key] = standin
        module = importlib.import_module(f"xlwings.{name}")
        stack.callback(sys.modules.pop, module.__name__, None)
        stack.callback(delattr, xw, name)
        atexit.unregister(module.cleanup)
        engine = xw.Engine(impl=module.engine)
        stack.enter_context(mock.patch.dict(xw.engines.engines_by_name, excel=engine))
        stack.enter_context(mock.patch.object(xw.engines, "active", engine))
        yield module


@contextmanager
def windows_engine(line=None):
    """xlwings' Windows engine, over a pywin32 that does nothing but find this Excel."""
    names = [*_PYWIN32.split(), "xlwings._win32patch", "xlwings.com_server"]
    missing = {name: mock.MagicMock(TimeType=datetime, com_error=Refused, __file__=name) for name in names}
    libraries = {name: mock.MagicMock() for name in ("oledll", "windll", "PyDLL")}
    with mock.patch.multiple(ctypes, create=True, **libraries), _engine("_xlwindows", missing) as module:
        module.get_xl_app_from_hwnd = lambda window: line.call(com_application(line))
        yield module


@contextmanager
def mac_engine(line):
    """xlwings' Mac engine, over an appscript that does nothing but find this Excel."""

    class Keywords:
        def __getattr__(self, name):
            return getattr(mock.sentinel, name)

    appscript = SimpleNamespace(
        its=None, mactypes=None, k=Keywords(), app=lambda **_: apple_application(line)
    )
    reference = SimpleNamespace(CommandError=Refused, Reference=object)
    missing = {
        "aem": mock.Mock(),
        "osax": mock.Mock(),
        "appscript": appscript,
        "appscript.reference": reference,
    }
    with _engine("_xlmac", missing) as module:
        module.Apps._iter_excel_instances = lambda self: iter([1])
        module.App.pid = 1
        yield module
