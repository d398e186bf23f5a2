"""A click on Solve, Evaluate or an analysis: read the table, plan where the answer goes, start the work."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import Any

from xlflow.excel.core.reply import Reply
from xlflow.excel.core.request import Request
from xlflow.excel.links.job_table import find_links
from xlflow.excel.links.references import NotLinkable
from xlflow.excel.macros.collect import Snapshot, deliver
from xlflow.excel.macros.questions import with_source
from xlflow.excel.macros.source import Source, Unanswered, remembered, with_sheet_order
from xlflow.excel.workbook.in_place import Target, solver_cells
from xlflow.excel.workbook.live_book import LiveBook
from xlflow.excel.worker.process import Worker
from xlflow.excel.worker.tasks import SolveTask
from xlflow.sheets.layouts import LAYOUTS
from xlflow.sheets.schedule.sheet import is_live
from xlflow.shop.problem import Problem

#: Excel is blocked until we reply. An answer that comes within this is written at once.
SECONDS_TO_WAIT = 1.5


def start(request: Request, worker: Worker) -> Reply:
    def act(book: LiveBook, source: Source, answers: Iterator[str]) -> Reply:
        worker.put("task", _plan(book, source, answers))
        worker.wait(inf if "wait" in request.options else SECONDS_TO_WAIT)
        # Only Excel for Mac takes edits while it waits for us.
        return deliver(request, worker, None if request.book.is_on_a_mac else Snapshot(book, source.draft))

    return with_source(request, act)


def _plan(book: LiveBook, source: Source, answers: Iterator[str]) -> SolveTask:
    request, draft = book.request, source.draft
    is_followed = request.action == "solve" or source.follower == request.sheet
    problem = with_sheet_order(book, source if is_followed else replace(source, follower=None))
    arguments = _arguments(request, problem)
    task = SolveTask(request.action, problem, arguments, source.choices, book.sheet_names, request.is_1904)
    if request.action not in ("solve", "evaluate"):
        return task
    if request.action == "solve":
        if draft.markers:
            # A job that is done leaves a row too many, even if another was typed below.
            return task if draft.done else replace(task, target=_target(request.sheet, draft.markers))
        is_one_order = source.choices.sheet == request.sheet and not problem.routes
        if is_one_order and (cells := solver_cells(book, request.sheet, len(problem.jobs))):
            if (answer := next(answers, None)) is None:
                raise Unanswered(
                    f"This sheet has a Solver model whose changing cells, {cells}, hold an order of the jobs."
                    "\n\nWrite the best order there? No adds a schedule sheet instead.",
                    yes_or_no=True,
                )
            if answer == "yes":
                return replace(task, solver_cells=cells)
        if source.follower is not None:
            task = replace(task, target=_target(source.follower, book.markers(source.follower)))
    if draft.sources is None or not is_live(problem):
        return task
    try:
        return replace(
            task, links=find_links(book, draft, draft.sources, problem), remembered=remembered(source)
        )
    except NotLinkable as reason:
        return replace(
            task, notes=[f"This sheet is not linked to your table, and will not follow it: {reason}."]
        )


def _target(sheet: str, markers: Any) -> Target:
    """The sheet to fill in. One of ours with no shape holds values, so no answer will fit it."""
    layout = markers["layout"] if markers.get("layout") in LAYOUTS else "schedule"
    is_a_copy = "status" not in markers
    return Target(sheet, layout, None if is_a_copy else str(markers.get("shape")))


def _arguments(request: Request, problem: Problem) -> dict[str, Any]:
    """The action's arguments: those of the macro, and else the sheet's settings."""
    if request.action == "evaluate":
        return {"present": True}
    options, settings = request.options, problem.origin.settings
    arguments: dict[str, Any] = {name: options[name] for name in options if name not in ("flow", "wait")}
    arguments["time_limit"] = float(options["time_limit"]) if "time_limit" in options else settings.time_limit
    if request.action == "rank" and settings.method not in (None, "auto"):
        arguments.setdefault("method", settings.method)
    return arguments
