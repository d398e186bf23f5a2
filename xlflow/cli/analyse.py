"""`xlflow compare`, `xlflow rank` and `xlflow tradeoff`."""

from pathlib import Path

from xlflow.cli.output import ON_SCREEN, Output
from xlflow.cli.reading_options import AS_FOUND, ReadingOptions
from xlflow.cli.search_options import DEFAULT_LIMITS, Limits
from xlflow.cli.solve import run_and_send


def compare(
    file: Path,
    /,
    *,
    objective: str | None = None,
    methods: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    output: Output = ON_SCREEN,
    reading: ReadingOptions = AS_FOUND,
) -> None:
    """Run several methods side by side, each with the full time limit.

    Args:
        file: A workbook, a .csv file or a benchmark file.
        objective: As for solve.
        methods: Such as auto,neh,cds. Default: all that suit the problem.
    """
    _analyse("compare", file, limits, output, reading, objective=objective, methods=methods)


def rank(
    file: Path,
    /,
    *,
    objective: str | None = None,
    sequence: str | None = None,
    method: str | None = None,
    samples: int = 100_000,
    limits: Limits = DEFAULT_LIMITS,
    output: Output = ON_SCREEN,
    reading: ReadingOptions = AS_FOUND,
) -> None:
    """Show where an order stands among all orders.

    Args:
        file: A workbook, a .csv file or a benchmark file.
        objective: As for solve.
        sequence: The order to rank, such as B,A,C. Default: the one on the sheet, or the listed one.
        method: Rank the order that this rule or method gives.
        samples: How many random orders to try when there are too many to try all. Default: 100000.
    """
    choice = {"sequence": sequence, "method": method}
    _analyse("rank", file, limits, output, reading, objective=objective, samples=samples, **choice)


def tradeoff(
    file: Path,
    /,
    *,
    measures: str | None = None,
    goals: str | None = None,
    weights: str | None = None,
    targets: str | None = None,
    frontier: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    output: Output = ON_SCREEN,
    reading: ReadingOptions = AS_FOUND,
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
    names = {"measures": measures, "goals": goals, "frontier": frontier}
    _analyse("tradeoff", file, limits, output, reading, weights=weights, targets=targets, **names)


def _analyse(
    action: str, file: Path, limits: Limits, output: Output, reading: ReadingOptions, /, **arguments: object
) -> None:
    run_and_send(action, reading.read(file), vars(limits) | arguments, output, f"{file.stem}-{action}.xlsx")
