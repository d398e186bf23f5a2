"""The tables of the study `setups`."""

from xlflow.sheets.reports.report import Figure, ReportValue, percent
from xlflow.sheets.studies.tabulation import (
    PROBLEMS,
    Column,
    Group,
    ReportPart,
    limit_hits,
    mean_count,
    plot,
    published,
    seconds,
    tabulate,
)
from xlflow.studies.papers.setups import (
    JOBS,
    PUBLISHED_WITH_CUTS,
    PUBLISHED_WITHOUT_CUTS,
    WITH_CUTS,
    WITHOUT_CUTS,
)
from xlflow.studies.results import Results

_SIZE, _PAPER = "Jobs × machines", "Paper"
_WITHOUT, _WITH = WITHOUT_CUTS.label, WITH_CUTS.label


def parts(results: Results) -> list[ReportPart]:
    samples = results.sample.grouped(lambda case: case.kind)
    groups = [Group(kind.size, sample, kind.machines) for kind, sample in samples.items()]
    # The paper has one number of jobs. Its figures stand beside any other, and say so.
    paper = _PAPER if all(kind.jobs == JOBS for kind in samples) else f"Paper ({JOBS} jobs)"
    return [*_nodes(groups, paper), _lps(groups, paper), *_times(groups, paper)]


def _nodes(groups: list[Group], paper: str) -> list[ReportPart]:
    nodes = [
        mean_count("No cuts", _WITHOUT, "nodes"),
        published(f"{paper}, no cuts", PUBLISHED_WITHOUT_CUTS, lambda row: row.nodes),
        mean_count("Cuts", _WITH, "nodes"),
        published(f"{paper}, cuts", PUBLISHED_WITH_CUTS, lambda row: row.nodes),
    ]
    shares = {
        size: 1 - row.nodes / PUBLISHED_WITHOUT_CUTS[size].nodes for size, row in PUBLISHED_WITH_CUTS.items()
    }
    savings = [Column("Saved by cuts", _saving), published(f"{paper}, saved by cuts", shares, percent)]
    note = "Without cuts, the search is plain branch and bound, and solves one LP for each node."
    table = tabulate("Mean nodes", _SIZE, groups, [PROBLEMS, *nodes, *savings], note)
    # Bars of our nodes beside the paper's would mislead where its problems are of another size.
    alike = plot("column", "Mean nodes", table, nodes) if paper == _PAPER else []
    return [table, *alike, *plot("column", "Share of the nodes saved by cuts", table, savings)]


def _saving(group: Group) -> ReportValue:
    """The share of the nodes that cuts saved; None if a search was cut short."""
    plain, cut = (group.sample.effort(method, "nodes") for method in (_WITHOUT, _WITH))
    if plain is None or cut is None or plain.at_least or cut.at_least or not plain.value:
        return None
    return percent(1 - cut.value / plain.value)


def _lps(groups: list[Group], paper: str) -> ReportPart:
    columns = [
        mean_count("LPs, cuts", _WITH, "lps"),
        published(f"{paper}, LPs", PUBLISHED_WITH_CUTS, lambda row: row.lps),
        mean_count("Rows, no cuts", _WITHOUT, "most-rows"),
        published(f"{paper}, rows, no cuts", PUBLISHED_WITHOUT_CUTS, lambda row: row.most_rows),
        mean_count("Most rows, cuts", _WITH, "most-rows"),
        published(f"{paper}, most rows", PUBLISHED_WITH_CUTS, lambda row: row.most_rows),
    ]
    return tabulate("Mean LPs solved, and rows of the largest", _SIZE, groups, columns)


def _times(groups: list[Group], paper: str) -> list[ReportPart]:
    times = [
        seconds("No cuts", _WITHOUT),
        published(f"{paper}, no cuts", PUBLISHED_WITHOUT_CUTS, lambda row: Figure(60 * row.minutes, 0)),
        seconds("Cuts", _WITH),
        published(f"{paper}, cuts", PUBLISHED_WITH_CUTS, lambda row: Figure(60 * row.minutes, 0)),
        seconds("auto", "auto"),
    ]
    hits = [limit_hits("No cuts, runs at the limit", _WITHOUT), limit_hits("Cuts, runs at the limit", _WITH)]
    note = "The paper's minutes are shown as seconds. They are from a computer of its day."
    table = tabulate("Mean seconds", _SIZE, groups, [*times, *hits], note)
    return [table, *plot("dots", "Mean seconds to prove the optimum", table, times)]
