"""The tables of the study `tardiness`."""

from collections.abc import Callable, Sequence
from statistics import fmean, median

from xlflow.sheets.reports.report import ReportValue, percent
from xlflow.sheets.studies.tabulation import (
    PROBLEMS,
    Column,
    Group,
    ReportPart,
    as_printed,
    groups_of,
    plot,
    published,
    seconds,
    tabulate,
)
from xlflow.studies.papers.tardiness import PUBLISHED_BRANCH_AND_BOUND, PUBLISHED_MILP, Published
from xlflow.studies.results import Results, Statistic

_SIZE = "Jobs × machines"


def parts(results: Results) -> list[ReportPart]:
    methods = [each.label for each in results.study.contenders]
    sizes = groups_of(results.sample, lambda case: case.kind[:2], lambda size: "{} × {}".format(*size))

    def times(statistic: Statistic, pick: Callable[[Published], float | None]) -> list[Column]:
        ours = [seconds(method, method, statistic) for method in methods]
        return [PROBLEMS, *ours, *_papers(lambda row: as_printed(pick(row)))]

    means = times(fmean, lambda row: row.mean_seconds)
    note = "The paper's MILP ran on Gurobi, and its branch and bound in VBA. Each had an hour for a problem."
    table = tabulate("Mean seconds", _SIZE, sizes, means, note)
    unsolved = [PROBLEMS, *map(_unsolved, methods), *_papers(lambda row: percent(row.unsolved_percent / 100))]
    return [
        table,
        *plot("dots", "Mean seconds to prove the optimum", table, means[1:]),
        tabulate("Median seconds", _SIZE, sizes, times(median, lambda row: row.median_seconds)),
        tabulate("Longest seconds", _SIZE, sizes, times(max, lambda row: row.longest_seconds)),
        tabulate("Runs that hit the time limit", _SIZE, sizes, unsolved),
        *_by_due_dates(results, methods),
    ]


def _papers(pick: Callable[[Published], ReportValue]) -> list[Column]:
    return [
        published("Paper, MILP", PUBLISHED_MILP, pick),
        published("Paper, branch and bound", PUBLISHED_BRANCH_AND_BOUND, pick),
    ]


def _unsolved(method: str) -> Column:
    def entry(group: Group) -> ReportValue:
        hits = group.sample.limit_hits(method)
        return None if hits is None else percent(hits / len(group.sample.outcomes(method)))

    return Column(method, entry)


def _by_due_dates(results: Results, methods: Sequence[str]) -> list[ReportPart]:
    groups = groups_of(results.sample, lambda case: case.kind.scenario)
    means = [seconds(method, method) for method in methods]
    note = (
        "A larger tardiness factor (TF) makes the due dates earlier, and a larger range (DDR) spreads them."
    )
    table = tabulate("Mean seconds by due dates, over all sizes", "TF/DDR", groups, [PROBLEMS, *means], note)
    return [table, *plot("dots", "Mean seconds by due dates", table, means)]
