"""Writing results as workbooks: a layout turns an answer into sheets, and one writer saves them."""

import gc
from os import PathLike
from pathlib import Path

from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.writer import WritingProgress, render, silent
from xlflow.sheets.layouts import LAYOUTS, choose_layout, draw_schedule
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.operations_csv import operations_csv
from xlflow.sheets.saving import check_destination, save
from xlflow.sheets.schedule.dispatch import MOST_DISPATCHED_OPERATIONS, dispatch_sheet
from xlflow.sheets.schedule.frame import operation_count
from xlflow.shop.core.errors import require_type
from xlflow.shop.problem import Problem
from xlflow.shop.result import Result
from xlflow.shop.schedule import Schedule


def lay_out(result: Result | Schedule, layout: str | None = None) -> Sheet:
    """Draws a result as one sheet."""
    answer = Answer.of(result)
    return LAYOUTS[choose_layout(result.problem, layout, answer.objective)].draw(answer)


def sheets_of(result: Result | Schedule, layout: str | None = None) -> list[Sheet]:
    """The sheets for a result: its layout, and with a schedule sheet the dispatch lists."""
    problem = result.problem
    is_short = operation_count(problem) <= MOST_DISPATCHED_OPERATIONS
    if choose_layout(problem, layout) != "schedule" or not is_short:
        return [lay_out(result, layout)]
    source = draw_schedule(Answer.of(result))
    return [source.sheet, dispatch_sheet(source)]


def laying_out(problem: Problem) -> str:
    """What to show as progress while a problem's sheets are drawn."""
    return f"laying out {operation_count(problem):,} operations"


def workbook_of(
    result: Result | Schedule, layout: str | None = None, progress: WritingProgress = silent
) -> bytes:
    """The .xlsx file for a result."""
    # A large sheet is a million small objects and no garbage. Searching them for it would double the time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        progress(laying_out(result.problem))
        return render(sheets_of(result, layout), progress)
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
    """Writes a schedule as a workbook of live formulas, or its operations as a CSV file.

    The file is written whole or not at all.

    Args:
        result: What `solve` or `evaluate` gave.
        path: The file to write, ending in .xlsx or .csv.
        layout: "schedule", "grid" or "sequence". By default the one that the problem was read from,
            or else "schedule". A CSV file has no layout.
        overwrite: Replace a file even if it is not ours, or has been saved since we wrote it.
            The file that the problem was read from is never replaced.

    Raises:
        InputError: If an argument has the wrong type, or the layout is unknown or cannot show the problem.
        OutputError: If the file is the input, is open, may hold someone's work, or cannot be written.

    Example:
        >>> problem = xlflow.read("workbooks/workshop.xlsx")
        >>> xlflow.write(xlflow.evaluate(problem), "plan.xlsx")
        >>> xlflow.read("plan.xlsx") == problem
        True
    """
    require_type("The first argument", result, Result | Schedule, "what solve or evaluate gives")
    require_type("The path", path, str | PathLike, "a file's name")
    is_csv = Path(path).suffix.lower() == ".csv"
    check_destination(Path(path), result.problem.origin.files, ".csv" if is_csv else ".xlsx")
    content = operations_csv(Answer.of(result).schedule) if is_csv else workbook_of(result, layout)
    save(content, Path(path), overwrite=overwrite)
