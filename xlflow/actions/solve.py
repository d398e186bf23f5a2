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
from xlflow.methods.replanning.fitting import fitted_plan
from xlflow.methods.warm_start import find_earlier
from xlflow.sheets import lay_out, laying_out, workbook_of
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.writer import WritingProgress, render, silent
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.reports.comparison import comparison_report
from xlflow.sheets.reports.explanation import explanation_sheet
from xlflow.sheets.reports.ranking import ranking_report
from xlflow.sheets.reports.report import Report, report_sheet
from xlflow.sheets.reports.tradeoff import tradeoff_report
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted
from xlflow.shop.flexible.plans import nearest_plan
from xlflow.shop.objectives import measures_of
from xlflow.shop.planned_steps import find_steps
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

    def workbook(self, layout: str, progress: WritingProgress = silent) -> bytes:
        """The .xlsx file. A report comes with a schedule sheet, so that it can be solved again."""
        if isinstance(self.view, Answer):
            return workbook_of(self.view.result or self.view.schedule, layout, progress)
        sheets = [sheet_for(self.view)]
        if self.plan:
            progress(laying_out(self.plan.problem))
            sheets.append(lay_out(self.plan, layout))
        return render(sheets, progress)


def run_action(
    action: str,
    problem: Problem,
    progress: Callable[[Progress], None],
    stop: threading.Event | None = None,
    **arguments: Any,
) -> ActionResult:
    """Runs solve, evaluate, explain, compare, rank or tradeoff.

    The arguments are those of the function of that name, except that a list may be text with commas.
    Evaluate also takes `present=True`, for `present_schedule`.
    """
    arguments = {name: _parsed(name, value) for name, value in arguments.items()}
    if action == "evaluate":
        return _result_of(_evaluate(problem, **arguments))
    function: Callable[..., Any] = explain_rule if action == "explain" else getattr(xlflow, action)
    return _result_of(function(problem, progress=progress, stop=stop, **arguments))


def present_schedule(problem: Problem) -> Schedule:
    """The schedule of the plan or order that the problem's sheet holds, or else of the listed order.

    A flexible shop's plan is brought up to date with the data, and a note says if work had to be fitted in.
    """
    earlier = find_earlier(problem, None)
    if earlier is None or earlier.steps is None:
        return xlflow.evaluate(problem, problem.origin.sequence)
    routes, found = problem.ticks.flexible, find_steps(problem, earlier.steps)
    known = {each.name: each for each in measures_of(problem)}
    objective = known.get(problem.origin.settings.objective or "", known["makespan"])
    plan = fitted_plan(problem.ticks, objective, found)
    fitted = [each for each in set(plan) - {step.assignment for step in found} if not routes.is_running[each]]
    unplanned = routes.job[routes.operation[sorted(fitted)]]
    if not len(unplanned):
        return Schedule.of(problem, plan)
    names = listing([quoted(problem.jobs[job]) for job in dict.fromkeys(unplanned.tolist())])
    note = f"The plan had no machine or place for some operations of {names}, so they were fitted in."
    return replace(Schedule.of(problem, nearest_plan(routes, plan)), notes=(note,))


def sheet_for(view: Report | Explanation) -> Sheet:
    return report_sheet(view) if isinstance(view, Report) else explanation_sheet(view)


def _parsed(name: str, value: object) -> object:
    if isinstance(value, str) and name in ("sequence", "methods", "measures", "goals", "frontier"):
        return split_list(value)
    if isinstance(value, str) and name in ("weights", "targets"):
        return split_numbers(Option(name), value)
    return value


def _evaluate(
    problem: Problem, sequence: Iterable[str] | None = None, note: str = "", present: bool = False
) -> Schedule:
    schedule = present_schedule(problem) if present else xlflow.evaluate(problem, sequence)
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
