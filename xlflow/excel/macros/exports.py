"""The buttons Dispatch lists and Operations as CSV. Both give the order that is on the schedule sheet."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from xlflow.excel.core.reply import Reply
from xlflow.excel.core.request import Request
from xlflow.excel.macros.questions import with_source
from xlflow.excel.macros.source import Source, with_sheet_order
from xlflow.excel.workbook.live_book import LiveBook
from xlflow.excel.worker.transfer import as_own_workbook, keep_result
from xlflow.sheets.layouts import draw_schedule
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.operations_csv import operations_csv
from xlflow.sheets.schedule.dispatch import dispatch_sheet
from xlflow.shop.core.errors import InputError
from xlflow.shop.hours.calendar import spell_moment
from xlflow.shop.schedule import Schedule, evaluate


def dispatch(request: Request) -> Reply:
    def act(book: LiveBook, source: Source, answers: Iterator[str]) -> Reply:
        board = draw_schedule(Answer.of(_as_it_stands(book, source)))
        sheet = dispatch_sheet(board, snapshot=f"The plan of {spell_moment(datetime.now())}.")
        return as_own_workbook([sheet], f"{Path(request.book.name).stem}-dispatch")

    return with_source(request, act)


def operations(request: Request) -> Reply:
    def act(book: LiveBook, source: Source, answers: Iterator[str]) -> Reply:
        content = operations_csv(_as_it_stands(book, source))
        path = keep_result(content, f"{Path(request.book.name).stem}-operations.csv")
        return {"message": f"The operations are in {path}"}

    return with_source(request, act)


def _as_it_stands(book: LiveBook, source: Source) -> Schedule:
    problem = with_sheet_order(book, source)
    if problem.origin.sequence is None:
        why = (
            "The order on the schedule sheet does not have each job once"
            if problem.origin.previous
            else "There is no plan yet"
        )
        raise InputError(f"{why}. Click Solve first.")
    schedule = evaluate(problem, problem.origin.sequence)
    if schedule.breaches:
        raise InputError(f"The order is not allowed: {schedule.breaches[0]}. Click Solve first.")
    return schedule
