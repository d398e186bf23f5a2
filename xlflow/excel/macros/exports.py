"""The buttons Dispatch lists and Operations as CSV. Both give the plan that is on the schedule sheet."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from xlflow.actions.solve import present_schedule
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
from xlflow.shop.core.wording import quoted
from xlflow.shop.hours.calendar import spell_moment
from xlflow.shop.planned_steps import planned_steps
from xlflow.shop.schedule import Schedule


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
    origin = problem.origin
    has_plan = bool(problem.routes and origin.plan)
    if origin.sequence is None and not has_plan:
        why = (
            "The order on the schedule sheet does not have each job once"
            if origin.previous
            else "There is no plan yet"
        )
        raise InputError(f"{why}. Click Solve first.")
    schedule = present_schedule(problem)
    if schedule.breaches:
        noun = "plan" if has_plan else "order"
        raise InputError(f"The {noun} is not allowed: {schedule.breaches[0]}. Click Solve first.")
    if has_plan and (fault := next(_departures(schedule), None)):
        raise InputError(f"{fault}. Click Solve first.")
    return schedule


def _departures(schedule: Schedule) -> Iterator[str]:
    """Where a flexible shop's schedule had to differ from the plan on the sheet."""
    problem = schedule.problem
    places = {step: place for place, step in enumerate(problem.origin.plan or ())}
    is_wait = dict(zip(problem.machines, problem.ticks.flexible.is_wait, strict=True))
    latest: dict[str, int] = {}
    for step in planned_steps(problem, schedule.solution):
        job, number, machine = step
        if step not in places:
            yield f"The plan has no machine that can do step {number} of {quoted(job)}"
        elif places[step] < latest.get(machine, 0) and not is_wait[machine]:
            yield f"The plan's order on {quoted(machine)} breaks a pin, a precedence or the work in progress"
        else:
            latest[machine] = places[step]
