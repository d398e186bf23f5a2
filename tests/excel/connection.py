"""Reaching a running LibreOffice through a named pipe."""

import importlib
import sys
from functools import cache

_DEBIAN_PACKAGES = "/usr/lib/python3/dist-packages"


def import_uno():
    """The system's `uno`, which a virtual environment does not see. Nothing else is taken from there."""
    sys.path.append(_DEBIAN_PACKAGES)
    try:
        importlib.import_module("unohelper")
        return importlib.import_module("uno")
    finally:
        sys.path.remove(_DEBIAN_PACKAGES)


def connect(pipe):
    """LibreOffice's desktop."""
    local = import_uno().getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    remote = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
    return remote.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", remote)


class Documents:
    """LibreOffice's open workbooks, as the stand-ins of engines.py take them."""

    def __init__(self, pipe):
        self.pipe = pipe

    def cells(self, book, sheet, area):
        from tests.excel.engine import in_excel_notation
        from tests.excel.engines import Cell, Error

        def cell(value, formula):
            formula = in_excel_notation(formula) if formula.startswith("=") else None
            if value is None:
                return Cell(Error("#N/A"), formula)
            return Cell(None if value == "" and not formula else value, formula)

        cells = self._document(book).Sheets.getByName(sheet).getCellRangeByName(str(area))
        return [list(map(cell, *pair)) for pair in zip(cells.DataArray, cells.FormulaArray, strict=True)]

    def path(self, book):
        return import_uno().fileUrlToSystemPath(self._document(book).URL)

    def _document(self, book):
        return next(each for each in connect(self.pipe).Components if each.Title == book)


def stand_in_for_excel(pipe, mac):
    """In the add-in's Python: xlwings' own engine reaches LibreOffice, from when it would reach Excel."""
    from xlflow.excel.core.host import HostBook

    attach = HostBook._book.func

    @cache
    def engine():
        from tests.excel import engines

        entered = (engines.mac_engine if mac else engines.windows_engine)(engines.Connection(Documents(pipe)))
        entered.__enter__()
        return entered

    HostBook._book = property(lambda book: engine() and attach(book))


def properties(**values):
    uno = import_uno()
    return tuple(
        uno.createUnoStruct("com.sun.star.beans.PropertyValue", Name=name, Value=value)
        for name, value in values.items()
    )
