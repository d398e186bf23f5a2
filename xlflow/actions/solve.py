"""The solve action and its variants, as both the command line and the ribbon run them."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import xlflow
from xlflow.actions.lists import split_list, split_numbers
from xlflow.analyses import Comparison, Ranking, Tradeoff
from xlflow.analyses.working import Explanation, explain_rule
from xlflow.methods.core.run import Progress
from xlflow.sheets import lay_out, workbook_of
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.writer import render
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.reports.comparison import comparison_report
from xlflow.sheets.reports.explanation import explanation_sheet
from xlflow.sheets.reports.ranking import ranking_report
from xlflow.sheets.reports.report import Report, report_sheet
from xlflow.sheets.reports.tradeoff import tradeoff_report
from xlflow.shop.core.options import Option
from xlflow.shop.problem import Problem
from xlflow.shop.result import Result
from xlflow.shop.schedule import Schedule

#: What a front end shows, as text or as a sheet.
View = Answer | Report | Explanation


class ActionResult(NamedTuple):
    """What an action found: as a JSON record, as a view, and as the schedule that it points to."""

    to_dict: Callable[[], dict[str, Any]]
    view: View
    plan: Result | Schedule | None

    def workbook(self, layout: str) -> bytes:
        """The .xlsx file. A report comes with a schedule sheet, so that it can be solved again."""
        if not isinstance(self.view, Answer):
            return render([sheet_for(self.view), *([lay_out(self.plan, layout)] if self.plan else [])])
        return workbook_of(self.view.result or self.view.schedule, layout)


def run_action(
    action: str,
    problem: Problem,
    progress: Callable[[Progress], None],
    stop: threading.Event | None = None,
    **arguments: Any,
) -> ActionResult:
    """Runs solve, evaluate, explain, compare, rank or tradeoff.

    The arguments are those of the function of that name, except that a list may be text with commas.
    """
    arguments = {name: _parsed(name, value) for name, value in arguments.items()}
    if action == "evaluate":
        return _result_of(_evaluate(problem, **arguments))
    function: Callable[..., Any] = explain_rule if action == "explain" else getattr(xlflow, action)
    return _result_of(function(problem, progress=progress, stop=stop, **arguments))


def sheet_for(view: Report | Explanation) -> Sheet:
    return report_sheet(view) if isinstance(view, Report) else explanation_sheet(view)


def _parsed(name: str, value: object) -> object:
    if isinstance(value, str) and name in ("sequence", "methods", "measures", "goals", "frontier"):
        return split_list(value)
    if isinstance(value, str) and name in ("weights", "targets"):
        return split_numbers(Option(name), value)
    return value


def _evaluate(problem: Problem, sequence: Iterable[str] | None, note: str = "") -> Schedule:
    schedule = xlflow.evaluate(problem, sequence)
    return replace(schedule, notes=(note,)) if note else schedule


def _result_of(found: Result | Schedule | Explanation | Comparison | Ranking | Tradeoff) -> ActionResult:
    match found:
        case Explanation():
            return ActionResult(found.to_dict, found, found.result)
        case Comparison():
            return ActionResult(found.to_dict, comparison_report(found), found.best)
        case Ranking():
            return ActionResult(found.to_dict, ranking_report(found), found.schedule)
        case Tradeoff():
            return ActionResult(found.to_dict, tradeoff_report(found), found.rows[0].schedule)
    return ActionResult(found.to_dict, Answer.of(found), found)
