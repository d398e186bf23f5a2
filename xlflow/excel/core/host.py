"""The Excel that started this Python."""

import atexit
import sys


def leave_excel_alone_at_exit() -> None:
    """Removes the exit hook of xlwings, which can kill an Excel or, on a Mac, clear the status bar."""
    for name in ("xlwings._xlwindows", "xlwings._xlmac"):
        if engine := sys.modules.get(name):
            atexit.unregister(engine.cleanup)


def set_caller(workbook: str, window: str | None) -> None:
    """Make `xw.Book.caller()` this workbook, in the Excel that owns this window.

    xlwings would take the name from the command line, where a shell reads it and an "=" cuts it short.
    """
    import xlwings as xw

    leave_excel_alone_at_exit()
    if sys.platform == "win32" and window:
        app = xw.App(impl=sys.modules["xlwings._xlwindows"].App(xl=int(window)))
        app.books[workbook].set_mock_caller()
    else:
        xw.books[workbook].set_mock_caller()
