"""Problem and Result → layouts → one writer."""

import gc
from os import PathLike
from pathlib import Path

from xlflow.sheets.answer import Answer
from xlflow.sheets.canvas import Sheet
from xlflow.sheets.layouts import LAYOUTS, choose_layout
from xlflow.sheets.saving import check_destination, save
from xlflow.sheets.writer import render
from xlflow.shop.errors import require_type
from xlflow.shop.result import Result
from xlflow.shop.schedule import Schedule


def lay_out(result: Result | Schedule, layout: str | None = None) -> Sheet:
    return LAYOUTS[choose_layout(result.problem, layout)].draw(Answer.of(result))


def workbook_of(result: Result | Schedule, layout: str | None = None) -> bytes:
    """The .xlsx file for a result."""
    # A large sheet is a million small objects and no garbage. Searching them for it would double the time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return render([lay_out(result, layout)])
    finally:
        if collecting:
            gc.enable()


def write(
    result: Result | Schedule,
    path: str | PathLike[str],
    *,
    layout: str | None = None,
    overwrite: bool = False,
) -> None:
    """Write a workbook of live formulas, whole or not at all.

    Args:
        result: From `solve` or `evaluate`.
        layout: "schedule", "grid" or "sequence". By default the one that the problem was read from.
        overwrite: Replace a file even if it is not ours, or has been saved since we wrote it.
            The file that the problem was read from is never replaced.

    Raises:
        OutputError: If the file is locked, in the way, or cannot be written.
    """
    require_type("The first argument", result, Result | Schedule, "what solve or evaluate gives")
    require_type("The path", path, str | PathLike, "a file's name")
    check_destination(Path(path), result.problem.origin.files)
    save(workbook_of(result, layout), Path(path), overwrite=overwrite)
