"""`xlflow compare`, `xlflow rank` and `xlflow tradeoff`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import xlflow
from xlflow.actions.lists import split_list, split_numbers
from xlflow.cli.output import ON_SCREEN, Output
from xlflow.cli.progress import progress_bar
from xlflow.cli.reading_options import AS_FOUND, Reading
from xlflow.cli.report import describe_report
from xlflow.cli.search_options import USUAL_LIMITS, Search
from xlflow.sheets.core.writer import render


def compare(
    file: Path,
    /,
    *,
    objective: str | None = None,
    methods: str | None = None,
    search: Search = USUAL_LIMITS,
    output: Output = ON_SCREEN,
    reading: Reading = AS_FOUND,
) -> None:
    """Run several methods side by side, each with the full time limit.

    Args:
        file: A workbook, a .csv file or a benchmark file.
        objective: As for solve.
        methods: Such as auto,neh,cds. Default: all that suit the problem.
    """
    _analyse(xlflow.compare, file, search, output, reading, objective=objective, methods=split_list(methods))


def rank(
    file: Path,
    /,
    *,
    objective: str | None = None,
    sequence: str | None = None,
    method: str | None = None,
    samples: int = 100_000,
    search: Search = USUAL_LIMITS,
    output: Output = ON_SCREEN,
    reading: Reading = AS_FOUND,
) -> None:
    """Show where an order stands among all orders.

    Args:
        file: A workbook, a .csv file or a benchmark file.
        objective: As for solve.
        sequence: The order to rank, such as B,A,C. Default: the one on the sheet, or the listed one.
        method: Rank the order that this rule or method gives.
        samples: How many random orders to try when there are too many to try all. Default: 100000.
    """
    choice = {"sequence": split_list(sequence), "method": method}
    _analyse(xlflow.rank, file, search, output, reading, objective=objective, samples=samples, **choice)


def tradeoff(
    file: Path,
    /,
    *,
    measures: str | None = None,
    goals: str | None = None,
    weights: str | None = None,
    targets: str | None = None,
    frontier: str | None = None,
    search: Search = USUAL_LIMITS,
    output: Output = ON_SCREEN,
    reading: Reading = AS_FOUND,
) -> None:
    """Show what the best order for one measure costs in the others.

    Args:
        file: A workbook, a .csv file or a benchmark file.
        measures: Optimise each of these in turn, such as makespan,flowtime. Default: all.
        goals: Find one order for these measures, the most important first.
        weights: Weigh the goals instead, such as 2,1.
        targets: What is good enough for each goal, such as 0,100. Leave a place empty for no target.
        frontier: Two measures: find every pair of their values that no order beats.
    """
    names = {"measures": split_list(measures), "goals": split_list(goals), "frontier": split_list(frontier)}
    numbers = {"weights": split_numbers("--weights", weights), "targets": split_numbers("--targets", targets)}
    _analyse(xlflow.tradeoff, file, search, output, reading, **names, **numbers)


def _analyse(
    analyse: Callable[..., Any],
    file: Path,
    search: Search,
    output: Output,
    reading: Reading,
    /,
    **arguments: object,
) -> None:
    from xlflow.actions.analyse import Findings

    problem = reading.read(file)
    delivery = output.delivery(problem.origin.files, default=f"{file.stem}-{analyse.__name__}.xlsx")
    with progress_bar() as progress:
        analysis = analyse(problem, progress=progress, **vars(search), **arguments)
    findings = Findings.of(analysis)
    delivery.send(analysis.to_dict, describe_report(findings.report), lambda: render(findings.sheets()))
