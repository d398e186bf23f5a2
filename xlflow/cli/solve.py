"""`xlflow solve` and `xlflow evaluate`."""

from functools import partial
from pathlib import Path
from typing import Any

from xlflow.actions.solve import run_action
from xlflow.cli.method_options import NO_OPTIONS, MethodOptions
from xlflow.cli.output import ON_SCREEN, Delivery, Output
from xlflow.cli.progress import progress_bar
from xlflow.cli.reading_options import AS_FOUND, ReadingOptions
from xlflow.cli.report import describe
from xlflow.cli.search_options import DEFAULT_LIMITS, Limits
from xlflow.sheets.layouts import choose_layout
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.operations_csv import operations_csv
from xlflow.sheets.saving import check_destination
from xlflow.shop.flows import FLEXIBLE
from xlflow.shop.problem import Problem


def solve(
    file: Path,
    /,
    *,
    objective: str | None = None,
    method: str | None = None,
    sequence: str | None = None,
    layout: str | None = None,
    csv: Path | None = None,
    explain: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    output: Output = ON_SCREEN,
    reading: ReadingOptions = AS_FOUND,
    options: MethodOptions = NO_OPTIONS,
) -> None:
    """Find the best order, and write NAME-solved.xlsx in the current folder.

    Args:
        file: A workbook, a .csv file or a benchmark file.
        objective: {objectives}. Default: makespan.
        method: {methods}; or one of the rules {rules}. Default: auto.
        sequence: The order to start from, such as B,A,C.
        layout: {layouts}. Default: the one that was read, or else schedule.
        csv: Also write the operations to this .csv file.
        explain: Show the working of the rule that --method names, and its distance from the optimum.
    """
    arguments = (
        {"objective": objective, "method": method, "sequence": sequence} | vars(limits) | options.given()
    )
    action = "explain" if explain else "solve"
    run_and_send(action, reading.read(file), arguments, output, f"{file.stem}-solved.xlsx", layout, csv)


def evaluate(
    file: Path,
    /,
    *,
    sequence: str | None = None,
    layout: str | None = None,
    csv: Path | None = None,
    output: Output = ON_SCREEN,
    reading: ReadingOptions = AS_FOUND,
) -> None:
    """Work out the schedule and the measures of one order.

    Args:
        file: A workbook, a .csv file or a benchmark file.
        sequence: The job names, such as B,A,C. Default: the order in which the jobs are listed.
        layout: {layouts}. Default: the one that was read, or else schedule.
        csv: Also write the operations to this .csv file.
    """
    problem = reading.read(file)
    arguments: dict[str, Any] = {"sequence": sequence}
    is_flexible = problem.flow == FLEXIBLE
    if sequence is None and reading.previous and is_flexible:
        arguments["present"] = True
    elif sequence is None and problem.origin.plan and is_flexible:
        arguments["note"] = (
            f"This is the order of the job data. For the plan on the sheet, add --previous {file}"
        )
    elif sequence is None and reading.previous:
        arguments["sequence"] = [job for job in problem.origin.previous or () if job in problem.jobs]
    elif sequence is None and problem.origin.sequence not in (None, problem.jobs):
        arguments["note"] = (
            f"This is the order of the job data. For that of the sequence cells, add --previous {file}"
        )
    run_and_send("evaluate", problem, arguments, output, None, layout, csv)


def run_and_send(
    action: str,
    problem: Problem,
    arguments: dict[str, Any],
    output: Output,
    default_name: str | None,
    layout: str | None = "schedule",
    csv: Path | None = None,
) -> None:
    """Checks where the answer is to go, runs the action, and prints and writes its answer."""
    layout = choose_layout(problem, layout)
    if csv is not None:
        check_destination(csv, problem.origin.files, ".csv")
    delivery = output.delivery(problem.origin.files, default_name)
    with progress_bar() as progress:
        found = run_action(action, problem, progress, **arguments)
    delivery.send(found.to_dict, describe(found.view), partial(found.workbook, layout))
    if csv is not None and found.plan is not None:
        Delivery(output, named=True).write(operations_csv(Answer.of(found.plan).schedule), csv)
