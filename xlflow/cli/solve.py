"""`xlflow solve` and `xlflow evaluate`."""

from dataclasses import replace
from pathlib import Path

import xlflow
from xlflow.actions.lists import split_list
from xlflow.analyses.working import Explanation, explain_rule
from xlflow.cli.explain import send_explanation
from xlflow.cli.method_options import NO_OPTIONS, MethodOptions
from xlflow.cli.output import ON_SCREEN, Delivery, Output
from xlflow.cli.progress import progress_bar
from xlflow.cli.reading_options import AS_FOUND, Reading
from xlflow.cli.report import describe
from xlflow.cli.search_options import USUAL_LIMITS, Search
from xlflow.sheets import workbook_of
from xlflow.sheets.layouts import choose_layout
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.operations_csv import operations_csv
from xlflow.sheets.saving import check_destination
from xlflow.shop.result import Result
from xlflow.shop.schedule import Schedule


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
    search: Search = USUAL_LIMITS,
    output: Output = ON_SCREEN,
    reading: Reading = AS_FOUND,
    options: MethodOptions = NO_OPTIONS,
) -> None:
    """Find the best order, and write NAME-solved.xlsx in the current folder.

    Args:
        file: A workbook, a .csv file or a benchmark file.
        objective: makespan (the default), flowtime, tardiness, max-lateness, late-jobs, machine-idle,
            machine-gaps, job-wait or setup-time.
        method: auto (the default); milp, or milp-cycles, milp-idle, milp-completion, milp-precedence or
            milp-neighbours; branch-and-cut; branch-and-bound; evolutionary; enumerate; or one of the rules
            johnson, palmer, cds, raes, neh, abraham, spt and edd.
        sequence: The order to start from, such as B,A,C.
        layout: schedule, grid or sequence. Default: the one that was read, or else schedule.
        csv: Also write the operations to this .csv file.
        explain: Show the working of the rule that --method names, and its distance from the optimum.
    """
    problem = reading.read(file)
    layout = choose_layout(problem, layout)
    if csv is not None:
        check_destination(csv, problem.origin.files, ".csv")
    delivery = output.delivery(problem.origin.files, default=f"{file.stem}-solved.xlsx")
    start = split_list(sequence)
    with progress_bar() as progress:
        found = (explain_rule if explain else xlflow.solve)(
            problem,
            objective,
            method=method,
            sequence=start,
            progress=progress,
            **vars(search),
            **options.given(),
        )
    if isinstance(found, Explanation):
        send_explanation(delivery, found, layout)
    else:
        _send(delivery, found, layout)
    _send_csv(output, (found.result if isinstance(found, Explanation) else found).schedule, csv)


def evaluate(
    file: Path,
    /,
    *,
    sequence: str | None = None,
    layout: str | None = None,
    csv: Path | None = None,
    output: Output = ON_SCREEN,
    reading: Reading = AS_FOUND,
) -> None:
    """Work out the schedule and the measures of one order.

    Args:
        file: A workbook, a .csv file or a benchmark file.
        sequence: The job names, such as B,A,C. Default: the order in which the jobs are listed.
        layout: schedule, grid or sequence. Default: the one that was read, or else schedule.
        csv: Also write the operations to this .csv file.
    """
    problem = reading.read(file)
    layout = choose_layout(problem, layout)
    if csv is not None:
        check_destination(csv, problem.origin.files, ".csv")
    delivery = output.delivery(problem.origin.files)
    order = split_list(sequence)
    if sequence is None and reading.previous:
        order = [job for job in problem.origin.previous or () if job in problem.jobs]
    schedule = xlflow.evaluate(problem, order)
    if order is None and problem.origin.sequence not in (None, problem.jobs):
        note = f"This is the order of the job data. For that of the sequence cells, add --previous {file}"
        schedule = replace(schedule, notes=(note,))
    _send(delivery, schedule, layout)
    _send_csv(output, schedule, csv)


def _send_csv(output: Output, schedule: Schedule, path: Path | None) -> None:
    if path is not None:
        Delivery(output, named=True).write(operations_csv(schedule), path)


def _send(delivery: Delivery, found: Result | Schedule, layout: str) -> None:
    delivery.send(found.to_dict, describe(Answer.of(found)), lambda: workbook_of(found, layout))
