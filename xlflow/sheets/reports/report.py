"""What the reports share. A report is first plain tables, which the command line prints as they are."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import ceil, floor, log10
from typing import Any, NamedTuple

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import ROW_PIXELS, Chart, Sheet, mark_layout, width_for
from xlflow.sheets.core.formulas import Block, shown
from xlflow.shop.core.wording import figure
from xlflow.shop.problem import Problem

CHART_WIDTH, CHART_HEIGHT = 760, 320
MAIN, ACCENT = "#4477AA", "#EE7733"
_KINDS = {"histogram": {"type": "column", "subtype": "stacked"}, "dots": {"type": "line"}}
_MOST_LEVEL_LABELS = 12
_MARKERS = ("circle", "square", "triangle", "diamond")
_PUBLISHED = {"italic": True, "bg_color": "#F1F3F5"}
_SMALL = {"size": 9, "color": styles.MUTED}


class Figure(NamedTuple):
    """A number that is shown to so many decimal places, or as a percentage."""

    value: float
    places: int = 2
    percent: bool = False
    #: Whether the true number is larger.
    at_least: bool = False

    def __str__(self) -> str:
        return "≥ " * self.at_least + f"{self.value:.{self.places}{'%' if self.percent else 'f'}}"

    @property
    def style(self) -> styles.Style:
        digits = f"0.{'0' * self.places}".rstrip(".")
        return styles.BODY | {"num_format": '"≥ "' * self.at_least + digits + "%" * self.percent}


ReportValue = Figure | float | str | None


@dataclass(frozen=True)
class ReportTable:
    """A titled table of values, for a sheet or the terminal."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[ReportValue]]
    #: The (row, column) of each entry to set in bold.
    stressed: frozenset[tuple[int, int]] = frozenset()
    #: Data for a chart, which the command line leaves out.
    for_chart: bool = False
    #: The columns of figures that someone else published.
    published: frozenset[int] = frozenset()
    note: str = ""

    def is_text(self, column: int) -> bool:
        return all(row[column] is None or isinstance(row[column], str) for row in self.rows)


@dataclass(frozen=True)
class Plot:
    """A chart of one table's columns, by number."""

    #: "column", "histogram", "scatter", or "dots" for categories against a logarithmic scale.
    kind: str
    title: str
    table: ReportTable
    x: int
    y: Sequence[int]
    x_title: str | None = None
    y_title: str | None = None
    colours: Sequence[str] = (MAIN, ACCENT)


@dataclass(frozen=True)
class Report:
    """What an analysis found, as a sentence, tables and plots."""

    name: str
    problem: Problem
    #: The answer, in a sentence.
    finding: str
    warnings: Sequence[str]
    tables: Sequence[ReportTable]
    plots: Sequence[Plot] = field(default_factory=list)


def rounded(value: float | None, places: int) -> ReportValue:
    return None if value is None else Figure(value, places)


def percent(share: float | None, places: int = 1) -> ReportValue:
    return None if share is None else Figure(share, places, percent=True)


def spelt(entry: ReportValue) -> str:
    return "" if entry is None else figure(entry) if isinstance(entry, int | float) else str(entry)


def order_text(sequence: Sequence[str]) -> str:
    return ", ".join(sequence)[:32_000]  # what a cell holds


def report_sheet(report: Report) -> Sheet:
    """The finding, the first table, the charts, and then any other tables."""
    sheet = Sheet(report.name, width=13, landscape=False)
    sheet.widths[0] = width_for(
        [spelt(row[0]) for table in report.tables for row in table.rows] or [""], 14, 40
    )
    last = len(report.tables[0].headings) - 1
    if report.tables[0].is_text(last):
        sheet.widths[last] = width_for(["", *(spelt(row[last]) for row in report.tables[0].rows)], 14, 60)
    prose = range(max(last + 1, sheet.columns_for(CHART_WIDTH)))
    account = " ".join([f"{report.problem.summary}.", *report.problem.origin.account])
    write_heading(sheet, prose, report.name, report.finding, account, report.warnings)
    write_parts(sheet, prose, [report.tables[0], *report.plots, *report.tables[1:]])
    return sheet


def write_heading(
    sheet: Sheet, prose: range, title: str, finding: str, account: str, warnings: Sequence[str]
) -> None:
    sheet.put_title(sheet.rows(1, gap=0), title)
    sheet.put_prose(sheet.rows(1, gap=0), prose, finding, styles.PROSE | {"bold": True})
    sheet.put_prose(sheet.rows(1, gap=0), prose, account, styles.NOTE)
    for warning in warnings:
        sheet.put_prose(sheet.rows(1, gap=0), prose, warning, styles.WARNING)
    sheet.rows(0)
    mark_layout(sheet, "report")


def write_parts(sheet: Sheet, prose: range, parts: Sequence[ReportTable | Plot]) -> None:
    """Writes tables and plots one below the other. A plot's table may come before it or after it."""
    columns, places = {}, []
    for part in parts:
        if isinstance(part, ReportTable):
            columns[id(part)] = write_table(sheet, part, prose)
        else:
            places.append((Spot(sheet.rows(ceil(CHART_HEIGHT / ROW_PIXELS)), 0), part))
    sheet.charts += [(spot, _chart(plot, columns[id(plot.table)])) for spot, plot in places]


def write_table(sheet: Sheet, table: ReportTable, prose: range | None = None) -> list[Block]:
    """Writes a table, and returns its columns' cells.

    Its note wraps across the columns `prose`, or else across its own.
    """
    sheet.put(sheet.rows(1, gap=0), 0, table.title, styles.SECTION)
    if table.note:
        sheet.put_prose(sheet.rows(1, gap=0), prose or range(len(table.headings)), table.note, styles.NOTE)
    top = sheet.rows(len(table.rows) + 1)
    blocks = []
    for column, heading in enumerate(table.headings):
        is_text = table.is_text(column)
        indent = {"indent": 1} if is_text and column else {}
        sheet.put(top, column, heading, (styles.NAME_HEADER if is_text else styles.HEADER) | indent)
        sheet.fit_height(top, heading, [column])
        plain = styles.NAME | {"text_wrap": True} | indent if is_text else styles.BODY
        for row, entries in enumerate(table.rows):
            entry = entries[column]
            value, style = (entry.value, entry.style) if isinstance(entry, Figure) else (entry, plain)
            if column in table.published:
                style = style | _PUBLISHED
            if (row, column) in table.stressed:
                style = style | styles.STRESS
            cell = sheet.put(top + 1 + row, column, value, style)
            if is_text:
                sheet.fit_height(cell.spot.row, shown(value)[:200], [column])
        blocks.append(sheet.block(Spot(top + 1, column), Spot(top + len(table.rows), column)))
    return blocks


def _chart(plot: Plot, columns: Sequence[Block]) -> Chart:
    series = [
        {"name": plot.table.headings[y], "categories": columns[plot.x], "values": columns[y]}
        | _look(plot, number, colour)
        for number, (y, colour) in enumerate(zip(plot.y, plot.colours, strict=False))
    ]
    settings: dict[str, dict[str, Any]] = {
        "size": {"width": CHART_WIDTH, "height": CHART_HEIGHT},
        "title": {"name": plot.title, "name_font": {"size": 11, "color": styles.BAND}},
        "legend": {"position": "bottom", "font": _SMALL} if len(series) > 1 else {"none": True},
        "chartarea": {"border": {"none": True}},
        "x_axis": _axis(plot.x_title, grid=plot.kind == "scatter") | {"label_position": "low"},
        "y_axis": _axis(plot.y_title, grid=True),
    }
    first = plot.table.rows[0][plot.y[0]]
    if isinstance(first, Figure) and first.percent:
        settings["y_axis"]["num_format"] = "0.0%" if first.places else "0%"
    if plot.kind in ("column", "histogram") and all(
        (value or 0) >= 0 for y in plot.y for value in columns[y].values
    ):
        settings["y_axis"]["min"] = 0  # or bars that are nearly equal would look far apart
    if plot.kind == "scatter":  # an axis from 0 would squeeze the points into a corner
        for axis, column in (("x_axis", plot.x), ("y_axis", plot.y[0])):
            settings[axis]["min"] = _round_number_below(columns[column].values)
    if plot.kind == "dots":
        least = min((value for y in plot.y for value in columns[y].values if value), default=1)
        settings["y_axis"] |= {"log_base": 10, "min": 10 ** floor(log10(least)), "num_format": "General"}
        settings["y_axis"]["crossing"] = "min"
        if len(plot.table.rows) > _MOST_LEVEL_LABELS:
            settings["x_axis"]["num_font"] = _SMALL | {"rotation": -45}
    return Chart(_KINDS.get(plot.kind, {"type": plot.kind}), series, settings, plot.title)


def _look(plot: Plot, number: int, colour: str) -> dict[str, Any]:
    fill = {"fill": {"color": colour}}
    if plot.kind == "scatter":
        return {"marker": {"type": "circle", "size": 7, "border": {"none": True}} | fill}
    if plot.kind == "dots":
        marker = {"type": _MARKERS[number % len(_MARKERS)], "size": 8, "border": {"color": colour}}
        return {"marker": marker | fill, "line": {"none": True}}
    return fill | {"gap": 15 if plot.kind == "histogram" else 60}


def _round_number_below(values: Sequence[float]) -> float:
    step: float = 10 ** floor(log10(max(values) - min(values) or 1))
    return step * (ceil(min(values) / step) - 1)


def _axis(title: str | None, *, grid: bool) -> dict[str, Any]:
    return {
        "name": title,
        "name_font": _SMALL | {"bold": False},
        "num_font": _SMALL,
        "line": {"color": styles.RULE},
        "major_gridlines": {"visible": grid, "line": {"color": styles.RULE, "width": 0.5}},
    }
