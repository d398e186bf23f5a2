"""The tables of the study `flowtime-rule`: the same three for each size."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from math import factorial
from statistics import fmean, median

from xlflow.methods.testbeds import Kind
from xlflow.sheets.reports.report import Figure, ReportTable, ReportValue, percent, rounded
from xlflow.sheets.studies.tabulation import Column, Group, ReportPart, groups_of, plot, tabulate
from xlflow.studies.papers import ranks
from xlflow.studies.papers.flowtime_rule import KIND, OBJECTIVE, PROBLEMS, PUBLISHED, PUBLISHED_BINS, RULE
from xlflow.studies.results import Results, Sample

#: The entry of each row of a table, for a method that has runs.
ValuesOfMethod = Callable[[str], Sequence[ReportValue]]

_FIGURES = ("Problems", "Mean rank", "Median rank", "Mode", "Skewness", "Optimal", "Mean error")


def parts(results: Results) -> list[ReportPart]:
    shown: list[ReportPart] = []
    lists = []
    for kind, sample in results.sample.grouped(lambda case: case.kind).items():
        is_the_papers = (kind, results.study.objective) == (KIND, OBJECTIVE)
        each = _each_problem(kind, sample)
        shown += [_statistics(kind, sample, is_the_papers), *_bins(kind, sample, is_the_papers)]
        shown += plot("column", f"The rule's rank on each problem, {kind.size}", each, [RULE.label])
        lists.append(each)
    return [*shown, *lists]


def _ranks(sample: Sample, method: str) -> list[float]:
    return [outcome.details["rank"] for outcome in sample.outcomes(method)]


def _side_by_side(
    title: str,
    heading: str,
    labels: Sequence[str],
    sample: Sample,
    ours: ValuesOfMethod,
    papers: Sequence[ReportValue],
    note: str,
) -> ReportTable:
    def column(name: str, entries: Sequence[ReportValue], is_published: bool = False) -> Column:
        return Column(name, lambda row: entries[row.key] if entries else None, is_published)

    rule, auto = (column(name, ours(name) if sample.outcomes(name) else []) for name in (RULE.label, "auto"))
    rows = [Group(label, sample, place) for place, label in enumerate(labels)]
    return tabulate(title, heading, rows, [rule, column("Paper", papers, is_published=True), auto], note)


def _statistics(kind: Kind, sample: Sample, is_the_papers: bool) -> ReportTable:
    def ours(method: str) -> list[ReportValue]:
        places = _ranks(sample, method)
        return [
            len(places),
            Figure(fmean(places), 1),
            median(places),
            ranks.mode(places),
            rounded(ranks.skewness(places), 2),
            sum(each.error(method) == 0 for each in sample.problems if method in each.outcomes),
            percent(sample.mean_error(method), 2),
        ]

    title = f"Rank among all {factorial(kind.jobs):,} orders, {kind.size}"
    papers = [PROBLEMS, *PUBLISHED, None] if is_the_papers else []
    note = "1 is best. Orders that tie share their mean rank, so an optimal one can rank above 1."
    return _side_by_side(title, "Figure", _FIGURES, sample, ours, papers, note)


def _bins(kind: Kind, sample: Sample, is_the_papers: bool) -> list[ReportPart]:
    ends = ranks.bin_ends(factorial(kind.jobs))
    labels = [
        f"{low + 1:,} to {high:,}" if high > low + 1 else str(high) for low, high in pairwise([0, *ends])
    ]
    title = f"Problems by rank, {kind.size}"
    papers = list(PUBLISHED_BINS.values()) if is_the_papers else []
    note = "The last two bins are wider than the others."

    def ours(method: str) -> list[int]:
        return ranks.frequencies(_ranks(sample, method), ends)

    table = _side_by_side(title, "Rank", labels, sample, ours, papers, note)
    return [table, *plot("column", title, table, [RULE.label, "Paper"])]


def _each_problem(kind: Kind, sample: Sample) -> ReportTable:
    def rank(method: str) -> Column:
        return Column(method, lambda problem: next(iter(_ranks(problem.sample, method)), None))

    problems = groups_of(sample, lambda case: case.number)
    table = tabulate(
        f"Rank on each problem, {kind.size}", "Problem", problems, [rank(RULE.label), rank("auto")]
    )
    return replace(table, for_chart=True)
