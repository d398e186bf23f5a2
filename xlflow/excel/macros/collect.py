"""Bringing a worker's answer into the workbook; or, if that would be wrong or is refused, somewhere safe."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from xlflow.excel.core.log import explain
from xlflow.excel.core.places import Places
from xlflow.excel.core.reply import Reply, typing
from xlflow.excel.core.request import Request, Resend
from xlflow.excel.macros.source import read
from xlflow.excel.workbook import in_place
from xlflow.excel.workbook.live_book import LiveBook
from xlflow.excel.worker.process import Worker
from xlflow.excel.worker.tasks import SolveTask, TaskResult
from xlflow.excel.worker.transfer import as_own_workbook
from xlflow.reading.core.draft import Draft
from xlflow.sheets.model.answer import Answer
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import figure, listing

NO_ROOM = "Excel cannot add a sheet to this workbook: it is protected, or in the old .xls format."


class Snapshot(NamedTuple):
    """The workbook as it was read, if nobody can have changed it since."""

    book: LiveBook
    draft: Draft


def collect(request: Request) -> Reply:
    return deliver(request, Worker.named(request.worker))


def deliver(request: Request, worker: Worker, snapshot: Snapshot | None = None) -> Reply:
    is_alive = worker.is_alive  # asked first, since it may answer and end between two looks
    if not worker.has("result"):
        if is_alive:
            return {"job": worker.folder.name}
        ended = "The search ended without an answer, and your workbook is as it was."
        return {"error": f"{ended} Try again, or click Check installation. The log is {Places.here().log}"}
    result = worker.get("result")
    if isinstance(result, str):
        return {"error": result}
    if not isinstance(result, TaskResult):
        return dict(result)
    task = worker.get("task")
    try:
        return _deliver(request, worker, task, result, snapshot)
    except Resend as asking:
        return {"resend": asking.wanted, "job": worker.folder.name}
    except Exception as error:
        why = f"The answer could not be put into your workbook. {explain(error, 'collect')}"
        return _separately(request, task, result, f"{why}.")


def _separately(request: Request, task: SolveTask, result: TaskResult, why: str) -> Reply:
    """The answer as a workbook of its own. This needs nothing of Excel."""
    name = f"{Path(request.book.name or 'result').stem}-{task.action}"
    return as_own_workbook([task.sheet(result.view, linked=False)], name, why)


def _deliver(
    request: Request, worker: Worker, task: SolveTask, result: TaskResult, snapshot: Snapshot | None
) -> Reply:
    separately = partial(_separately, request, task, result)
    if request.refusal:
        return separately(f"Excel would not take the answer: {request.refusal.strip().rstrip('.')}.")
    if not request.book.name:
        return separately("The workbook was closed while xlflow was working.")
    book = snapshot.book if snapshot else LiveBook(request)
    if (draft := snapshot.draft if snapshot else _unchanged(book, task)) is None:
        return separately(
            "The table was changed while xlflow was working, and this is the answer for the table as it was."
        )

    note = ""
    sheet = task.target.sheet if task.target else task.choices.sheet or ""
    if isinstance(result.view, Answer) and result.transfer is None and sheet in book.sheet_names:
        if request.sheets[sheet].is_protected:
            note = f'The sheet "{sheet}" is protected, so the result is on a new sheet.'
        elif reply := _fill_in(book, sheet, draft, task, result.view, result.filling):
            return reply | {"answer": worker.folder.name}
    if not request.takes_sheets:
        return separately(NO_ROOM)
    transfer = result.transfer
    if transfer is None or not transfer.fits(book.sheet_names):
        transfer = task.transfer(result.view, worker, book.sheet_names)
    return transfer.reply() | {"answer": worker.folder.name, "message": note}


def _unchanged(book: LiveBook, task: SolveTask) -> Draft | None:
    """The table read again, if it gives the same problem from the same cells."""
    try:
        draft, problem = read(book, task.choices)
    except InputError:
        return None
    return draft if (problem, problem.origin.account) == (task.problem, task.problem.origin.account) else None


def _fill_in(
    book: LiveBook,
    sheet: str,
    draft: Draft,
    task: SolveTask,
    answer: Answer,
    filling: in_place.Filling | None,
) -> Reply | None:
    """Writes the answer into the decision cells. Returns None if they are no longer where they were."""
    if (cells := task.solver_cells) is not None:
        if cells != in_place.solver_cells(book, sheet, len(task.problem.jobs)):
            return None
        numbers = in_place.job_numbers(answer.schedule, cells)
        return typing(sheet, numbers) | {"cell": str(cells)} | _in_words(answer)
    markers = draft.markers if sheet == task.choices.sheet else book.markers(sheet)
    if filling is None or not in_place.fits(filling, markers):
        return None
    reply = typing(sheet, in_place.cells_to_type(book, sheet, markers, filling))
    # A sheet of ours shows its own status, but has no room for a warning that is new.
    shown = {content.value for content in book.contents(sheet).values()}
    has_news = "status" not in markers or not shown.issuperset(answer.warnings)
    return reply | _in_words(answer) if has_news else reply


def _in_words(answer: Answer) -> Reply:
    """The answer as a dialog. Warnings come first, under a warning sign, where no cut can lose them."""
    value = figure(answer.schedule.measures[answer.objective.name])
    lines = [
        f"{answer.objective.label} {value}. {answer.verdict}.",
        f"Order: {listing(answer.schedule.sequence, 30)}",
        " ".join(answer.problem.origin.account),
    ]
    checks = [f"CHECK: {warning}" for warning in answer.warnings]
    return {"warning" if checks else "message": "\n\n".join([*checks, *lines])}
