"""The tables of the study `measures`."""

from collections.abc import Mapping
from statistics import fmean

from xlflow.methods.testbeds import Kind
from xlflow.sheets.reports.report import ReportTable, ReportValue, percent
from xlflow.sheets.studies.tabulation import (
    PROBLEMS,
    Column,
    Group,
    ReportPart,
    as_printed,
    groups_of,
    hit_rate,
    limit_hits,
    mean_count,
    mean_error,
    plot,
    published,
    seconds,
    tabulate,
)
from xlflow.studies.papers.measures import (
    BOUNDED,
    MILP,
    PUBLISHED_BY_MACHINES,
    PUBLISHED_BY_RANGE,
    PUBLISHED_HIT_RATES,
)
from xlflow.studies.results import Results, Sample


def parts(results: Results) -> list[ReportPart]:
    kinds = groups_of(results.sample, lambda case: case.kind, lambda kind: f"{kind.size}, {kind.scenario}")
    by_machines = [group for group in kinds if group.key in PUBLISHED_BY_MACHINES]
    by_range = [group for group in kinds if group.key in PUBLISHED_BY_RANGE or group not in by_machines]
    beds = groups_of(results.sample, lambda case: case.kind in PUBLISHED_BY_RANGE, _bed)
    return [
        *_times("Mean seconds by the range of times", by_range, PUBLISHED_BY_RANGE),
        *_times("Mean seconds by the number of machines", by_machines, PUBLISHED_BY_MACHINES),
        *_hit_rates(beds),
        _bound(beds),
    ]


def _bed(is_first: bool) -> str:
    return "First test bed" if is_first else "Other sizes"


def _times(title: str, groups: list[Group], figures: Mapping[Kind, float]) -> list[ReportPart]:
    times = [
        seconds("MILP", MILP.label),
        published("Paper", figures, as_printed),
        seconds("MILP with the CDS bound", BOUNDED.label),
        seconds("auto", "auto"),
    ]
    hits = [
        limit_hits("MILP, runs at the limit", MILP.label),
        limit_hits("With the bound, at the limit", BOUNDED.label),
    ]
    note = "Times run from 1 to the longest. The paper's computer was an IBM 3033."
    table = tabulate(title, "Size, longest time", groups, [PROBLEMS, *times, *hits], note)
    return [table, *plot("dots", title, table, times)]


def _hit_rates(beds: list[Group]) -> list[ReportPart]:
    rates = []
    for rule, rate in PUBLISHED_HIT_RATES.items():
        rates += [hit_rate(rule.upper(), rule), published(f"Paper, {rule.upper()}", {True: rate}, percent)]
    errors = [mean_error(f"{rule.upper()}, mean error", rule) for rule in PUBLISHED_HIT_RATES]
    note = "The first test bed has 5, 10, 15 or 25 jobs on 3 machines. The paper had 120 problems."
    table = tabulate(
        "How often a rule is optimal",
        "Problems",
        beds,
        [PROBLEMS._replace(heading="How many"), *rates, hit_rate("auto", "auto"), *errors],
        note,
    )
    return [table, *plot("column", "Share of problems on which a rule is optimal", table, rates)]


def _bound(beds: list[Group]) -> ReportTable:
    columns = [
        seconds("Seconds without", MILP.label),
        seconds("Seconds with", BOUNDED.label),
        mean_count("Nodes without", MILP.label, "nodes"),
        mean_count("Nodes with", BOUNDED.label, "nodes"),
        Column("Faster with it", lambda group: _share_faster(group.sample)),
    ]
    note = (
        "Means without and with it, and the share of problems on which it saved time; chance gives half. "
        "Either way the search starts from the NEH order, which is often as good as that of CDS."
    )
    return tabulate("Does the CDS bound help?", "Problems", beds, columns, note)


def _share_faster(sample: Sample) -> ReportValue:
    """The share of the problems on which the bound saved time.

    Two runs that both hit the limit are no evidence.
    """
    pairs = ((each.outcomes.get(BOUNDED.label), each.outcomes.get(MILP.label)) for each in sample.problems)
    wins = [
        bounded.seconds < plain.seconds
        for bounded, plain in pairs
        if bounded and plain and "optimal" in (bounded.status, plain.status)
    ]
    return percent(fmean(wins)) if wins else None
