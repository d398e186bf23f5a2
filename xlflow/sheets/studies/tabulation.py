"""Tables with a row for each group of problems, put together column by column."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import cycle
from statistics import fmean
from typing import Any, NamedTuple

from xlflow.sheets.reports.report import ACCENT, MAIN, Figure, Plot, ReportTable, ReportValue, percent
from xlflow.studies.results import Results, Sample, Statistic

ReportPart = ReportTable | Plot

#: After the first two, from Paul Tol's "bright" scheme.
_OUR_COLOURS = (MAIN, ACCENT, "#228833", "#AA3377", "#66CCEE", "#CCBB44")
_PUBLISHED_COLOURS = ("#606060", "#B0B0B0")


class Group(NamedTuple):
    """The problems that make one row of a table."""

    label: str
    sample: Sample
    #: By which its published figures are found.
    key: Any = None


class Column(NamedTuple):
    """A heading, and how to work out its value for a group."""

    heading: str
    entry: Callable[[Group], ReportValue]
    is_published: bool = False


PROBLEMS = Column("Problems", lambda group: len(group.sample.problems))


def groups_of(sample: Sample, key: Callable[..., Any], label: Callable[..., str] = str) -> list[Group]:
    """Groups a sample's problems by some key of their case."""
    return [Group(label(name), part, name) for name, part in sample.grouped(key).items()]


def tabulate(
    title: str, heading: str, groups: Sequence[Group], columns: Sequence[Column], note: str = ""
) -> ReportTable:
    """Makes a table with a row for each group.

    An empty column is left out: its method was not run, or the paper had no such problems.
    """
    worked_out = [(column, [column.entry(group) for group in groups]) for column in columns]
    kept = [(column, entries) for column, entries in worked_out if any(each is not None for each in entries)]
    return ReportTable(
        title,
        [heading, *(column.heading for column, _ in kept)],
        [[group.label, *(entries[row] for _, entries in kept)] for row, group in enumerate(groups)],
        published=frozenset(place for place, (column, _) in enumerate(kept, 1) if column.is_published),
        note=note,
    )


def plot(kind: str, title: str, table: ReportTable, columns: Collection[Column | str]) -> list[Plot]:
    """A plot of those of the columns that the table has, with published figures in grey; or none."""
    headings = [each if isinstance(each, str) else each.heading for each in columns]
    places = [place for place, heading in enumerate(table.headings) if heading in headings]
    entries = (row[place] for row in table.rows for place in places)
    if any(isinstance(each, Figure) and each.at_least for each in entries):
        title += " (too low where the table has ≥)"
    ours, theirs = cycle(_OUR_COLOURS), cycle(_PUBLISHED_COLOURS)
    colours = [next(theirs if place in table.published else ours) for place in places]
    return [Plot(kind, title, table, 0, places, table.headings[0], colours=colours)] if places else []


def seconds(heading: str, method: str, statistic: Statistic = fmean) -> Column:
    def entry(group: Group) -> ReportValue:
        if (estimate := group.sample.effort(method, "seconds", statistic)) is None:
            return None
        places = 4 if estimate.value < 0.01 else 3 if estimate.value < 1 else 2 if estimate.value < 100 else 0
        return Figure(estimate.value, places, at_least=estimate.at_least)

    return Column(heading, entry)


def mean_count(heading: str, method: str, figure: str) -> Column:
    """A column with the mean of one of the method's own figures, such as its nodes."""

    def entry(group: Group) -> ReportValue:
        estimate = group.sample.effort(method, figure)
        return estimate and Figure(estimate.value, 0, at_least=estimate.at_least)

    return Column(heading, entry)


def limit_hits(heading: str, method: str) -> Column:
    return Column(heading, lambda group: group.sample.limit_hits(method))


def mean_error(heading: str, method: str) -> Column:
    return Column(heading, lambda group: percent(group.sample.mean_error(method), 2))


def hit_rate(heading: str, method: str) -> Column:
    return Column(heading, lambda group: percent(group.sample.hit_rate(method)))


def published(heading: str, figures: Mapping[Any, Any], pick: Callable[[Any], ReportValue]) -> Column:
    return Column(heading, lambda group: pick(figures[group.key]) if group.key in figures else None, True)


def as_printed(time: float | None) -> ReportValue:
    """A published time, with the zeros that end its three digits."""
    return None if time is None else Figure(time, 2 if time < 10 else 1 if time < 100 else 0)


#: A chart of more groups than this cannot be read.
_MOST_IN_A_CHART = 60
#: With a folder, a problem can have several.
_RUNS = PROBLEMS._replace(heading="Runs of each")


def general_parts(results: Results) -> list[ReportPart]:
    """The tables of a study that a person defined."""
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
