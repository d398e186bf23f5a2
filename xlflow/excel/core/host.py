"""The Excel that started this Python. These are all of our calls into it, and none of them writes."""

import atexit
import sys
from functools import cached_property
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from xlflow.cells.grid import Area


def leave_excel_alone_at_exit() -> None:
    """Removes the exit hook of xlwings, which can kill an Excel or, on a Mac, clear the status bar."""
    for name in ("xlwings._xlwindows", "xlwings._xlmac"):
        if engine := sys.modules.get(name):
            atexit.unregister(engine.cleanup)


class HostBook:
    """An open workbook as xlwings reaches it. Excel is not called until something is read."""

    def __init__(self, name: str, window: str | None) -> None:
        self.name, self.window = name, window

    @property
    def is_on_a_mac(self) -> bool:
        return self.window is None

    @property
    def full_name(self) -> str:
        return str(self._book.fullname)

    def read(self, sheet: str, area: "Area") -> list[tuple[Any, Any]]:
        """Each cell's value and formula, row by row. The area must hold no error and no long text.

        Dates and money come as the plain numbers that Excel stores. xlwings' `value` would round money, and
        fail on a date that is out of range.
        """
        cells = self._book.sheets[sheet].range(str(area))
        values = _flat(cells.api.value2.get() if self.is_on_a_mac else cells.api.Value2)
        if len(values) != len(area.rows) * len(area.columns):
            raise ValueError(f"Excel gave {len(values)} values for {area}")
        return list(zip(values, _flat(cells.formula), strict=True))

    @cached_property
    def _book(self) -> Any:
        """Not `xw.Book.caller()`, whose name comes by the command line, where a shell would read it."""
        import xlwings as xw

        leave_excel_alone_at_exit()
        if self.window is None:
            return xw.books[self.name]
        return xw.App(impl=sys.modules["xlwings._xlwindows"].App(xl=int(self.window))).books[self.name]


def _flat(given: Any) -> list[Any]:
    """Excel gives one cell as a bare value, several as rows, and on a Mac one row as a flat list."""
    if not isinstance(given, list | tuple):
        return [given]
    return [each for part in given for each in (part if isinstance(part, list | tuple) else [part])]
