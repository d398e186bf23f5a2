"""The tables of a study that a person defined."""

from collections.abc import Callable

from xlflow.sheets.studies.tabulation import (
    PROBLEMS,
    Column,
    ReportPart,
    groups_of,
    hit_rate,
    limit_hits,
    mean_error,
    plot,
    seconds,
    tabulate,
)
from xlflow.studies.results import Results

#: A chart of more groups than this cannot be read.
_MOST_IN_A_CHART = 60
#: With a folder, a problem can have several.
_RUNS = PROBLEMS._replace(heading="Runs of each")


def parts(results: Results) -> list[ReportPart]:
    methods = [each.label for each in results.study.contenders]
    groups = groups_of(
        results.sample, lambda case: case.kind, lambda kind: f"{kind.size}, {kind.scenario}".rstrip(", ")
    )
    heading = "Size, scenario" if groups[0].key.scenario else "Jobs × machines"

    def part(title: str, column: Callable[[str, str], Column], chart: str | None = None) -> list[ReportPart]:
        table = tabulate(title, heading, groups, [_RUNS, *(column(name, name) for name in methods)])
        return [
            table,
            *(plot(chart, title, table, methods) if chart and len(groups) <= _MOST_IN_A_CHART else []),
        ]

    return [
        *part("Mean error above the best", mean_error, "column"),
        *part("How often each method found the best", hit_rate),
        *part("Mean seconds", seconds, "dots"),
        *part("Runs that hit the time limit", limit_hits),
    ]
