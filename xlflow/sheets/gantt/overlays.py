"""What a planner's Gantt chart shows besides its bars: what is critical, the days, and closed machines."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from xlflow.cells.values import serial_day
from xlflow.sheets.core import styles
from xlflow.sheets.core.formulas import IF, INT, MAX, MIN, MOD, Cell, Term, call, join, term
from xlflow.sheets.core.growing_tables import Workings
from xlflow.sheets.gantt.chart import OFF_CHART, Bar, Gantt, Series
from xlflow.sheets.model.clock import Clock
from xlflow.shop.hours.week import WEEKDAYS

#: Operations. With more, the bars are too short to tell apart.
MOST_MARKED = 1_000
#: Each day's name is a series, and a chart holds 255. Some are spare, for a plan that is edited.
MOST_DAYS, SPARE_DAYS = 35, 10
_SHORT_NAMES = "".join(name[:3] for name in WEEKDAYS)
_BELOW_THE_BAR = 0.42

Segment = tuple[Term, Term, Term | float, Term | float]


def mark_critical(gantt: Gantt, operations: Sequence[tuple[Bar, Term]]) -> None:
    """Underlines each operation that has no slack. They come with their slack, each lane's first to last."""
    lines: list[Segment] = []
    # Backwards, since LibreOffice drops a line that starts where the one before it ended.
    for bar, slack in reversed(operations):
        height = IF(slack > 0, OFF_CHART, bar.lane + _BELOW_THE_BAR)
        lines.append((bar.start, bar.end, height, height))
    gantt.chart.series.append(_lines(gantt, "Critical", lines, styles.CRITICAL_COLOUR, 1.75))


def mark_closed(gantt: Gantt, spans: Iterable[tuple[int, float, float]]) -> None:
    """Greys out each (lane, from, to), up to the makespan. It veils any bar that pauses there."""
    lines: list[Segment] = [
        (MIN(term(begin), gantt.makespan), MIN(term(end), gantt.makespan), lane, lane)
        for lane, begin, end in spans
    ]
    if lines:
        series = _lines(gantt, "Closed", lines, styles.CLOSED_COLOUR, gantt.size.points(1))
        series["line"]["transparency"] = 40
        # Excel draws the last series on top, and LibreOffice the first.
        gantt.chart.series[:] = [series, *gantt.chart.series, series]


def mark_days(gantt: Gantt, clock: Clock, last_end: float) -> None:
    """Labels the time axis with days. A plan of one day, or of months, keeps its numbers.

    `last_end` is the date at which the plan ends.
    """
    start = clock.cells.start.fixed
    if not 1 <= (length := int(last_end) - int(start.value)) <= MOST_DAYS:
        return
    chart, end, count = gantt.chart, gantt.makespan, length + SPARE_DAYS
    table = Workings(gantt.sheet, "Chart: the days", count + 1)
    days = table.add("Day", (INT(start) - clock.monday + (day - 1) for day in range(count + 1)))
    begins = table.add("Time", (MIN(MAX(each, 0), end) for each in clock.day_starts(table, days)))
    foot = gantt.size.lanes + 0.5
    texts = table.add("Text", (_name(clock.monday, day) for day in days[:-1]))
    middles = table.add("Middle", ((a + b) / 2 for a, b in pairwise(begins)))
    heights = table.add("Height", (IF(b - a > end / 50, foot, OFF_CHART) for a, b in pairwise(begins)))
    lines: list[Segment] = [(time, time, 0.5, foot) for time in begins]
    chart.series.insert(0, _lines(gantt, "Days", lines, styles.MUTED, 0.5))
    chart.series += gantt.labels(texts, middles, heights, "below")
    chart.settings["x_axis"] |= {"label_position": "none", "major_gridlines": {"visible": False}}


def _name(monday: Term, day: Cell) -> Term:
    """A day's label, such as "Mon 4".

    TEXT would need a format in the language of whichever Excel opens the sheet.
    """
    first = MOD(day, 7) * 3 + 1
    weekday = call("MID", _SHORT_NAMES[int(first.value) - 1 :][:3], _SHORT_NAMES, first, 3)
    return join(weekday, " ", call("DAY", serial_day((monday + day).value).day, monday + day))


def _lines(gantt: Gantt, name: str, lines: list[Segment], colour: str, width: float) -> Series:
    """A series of line segments, each given as two times and two heights. Empty cells part them."""
    table = Workings(gantt.sheet, f"Chart: the lines for {name.lower()}", 3 * len(lines))
    strips = table.strip("Time"), table.strip("Height")
    x, y = (
        [cell for index, line in enumerate(lines) for cell in strip.fill(line[part : part + 2], 3 * index)]
        for strip, part in zip(strips, (0, 2), strict=True)
    )
    span = gantt.sheet.span
    return {"name": name, "categories": span(x), "values": span(y), "line": {"color": colour, "width": width}}
