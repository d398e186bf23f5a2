"""A Gantt chart that follows the cells.

Bars are thick lines on a scatter chart. Stacked bars would need a series for each position, so they would
end at 127 jobs, and a job's colour would not follow it to another position. Text is the name of a series
of invisible points; a point whose text does not fit moves off the chart.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil
from typing import Any, NamedTuple

from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import ROW_PIXELS, Chart, Sheet
from xlflow.sheets.core.formulas import (
    IF,
    INT,
    LEFT,
    LEN,
    MAX,
    MIN,
    Block,
    Cell,
    Term,
    join,
    last_place_up_to,
    pick,
    term,
)
from xlflow.sheets.core.growing_tables import Workings
from xlflow.shop.problem import Problem

#: With more jobs their names do not fit in the bars, so some stand above the chart as signposts.
MOST_NAMED_BARS = 30
SIGNPOSTS = 60
#: A chart holds 255 series, and each machine's name is one.
MOST_MACHINE_NAMES = 100
OFF_CHART = -99
LETTER_PIXELS = 6.5
#: Excel rounds the end of the time axis up, by about this much at most.
AXIS_SLACK = 1.25

Series = dict[str, Any]
Pairs = list[list[Cell]]


@dataclass(frozen=True)
class ChartSize:
    """The chart's size, in pixels. Lane i is drawn at height i + 1, counted downwards."""

    width: int
    left: int
    lane: int
    lanes: int
    headroom: int
    top: int = 10
    foot: int = 34

    @classmethod
    def of(
        cls, problem: Problem, width: int, lanes: int = 0, most_named: int = MOST_NAMED_BARS
    ) -> "ChartSize":
        """By default each machine has one lane."""
        left = 24 + int(LETTER_PIXELS * min(24, max(map(len, problem.machines))))
        lanes = lanes or len(problem.machines)
        longest = min(12, max(map(len, problem.jobs)))
        headroom = 0 if len(problem.jobs) <= most_named else 16 + int(LETTER_PIXELS * longest)
        return cls(width, left, max(14, min(36, 360 // lanes)), lanes, headroom)

    @property
    def plot_width(self) -> int:
        return self.width - self.left - 24

    @property
    def plot_height(self) -> int:
        return self.headroom + self.lane * self.lanes

    @property
    def height(self) -> int:
        return self.top + self.plot_height + self.foot

    @property
    def rows(self) -> int:
        return ceil(self.height / ROW_PIXELS)

    def points(self, share_of_lane: float) -> float:
        """The width of a line that fills this share of a lane."""
        return 0.75 * share_of_lane * self.lane


class Bar(NamedTuple):
    """One operation on the chart."""

    start: Term
    end: Term
    #: From 1.
    lane: Term | int
    #: How long before the start its setup begins. None if the shop has no setups.
    setup: Term | None = None


class JobBars(NamedTuple):
    """A job's name, and its operations."""

    name: Cell
    bars: Sequence[Bar]


class Signposts(NamedTuple):
    """The jobs' names with their starts, rising, and the time up to which they are to be shown."""

    names: Block
    starts: Block
    until: Term


class Gantt:
    """A Gantt chart, and the cells that it plots."""

    def __init__(
        self,
        sheet: Sheet,
        size: ChartSize,
        jobs: Sequence[JobBars],
        lanes: Sequence[Cell | None],
        makespan: Term,
        signposts: Signposts,
    ) -> None:
        """`jobs` are in the order of their colours. `lanes` has the name of each that has one."""
        self.sheet, self.size, self.makespan = sheet, size, makespan
        names = self._signposts(signposts) if size.headroom else self._names_in_bars(jobs)
        series = [*self._bars(jobs), *self._machine_names(lanes), *names]
        description = "Gantt chart: a row for each machine and a colour for each job"
        self.chart = Chart({"type": "scatter", "subtype": "straight"}, series, self._settings(), description)

    def _bars(self, jobs: Sequence[JobBars]) -> list[Series]:
        """A series for each colour. A bar is its start, its end, and an empty cell that lifts the pen."""
        colours = min(len(jobs), len(styles.JOB_COLOURS))
        groups = [[bar for job in jobs[colour::colours] for bar in job.bars] for colour in range(colours)]
        table = Workings(self.sheet, "Chart: the start and end of each bar", 3 * max(map(len, groups)))

        def pairs(heading: str, contents: Iterable[Sequence[Term | int]]) -> Pairs:
            strip = table.strip(heading)
            return [strip.fill(pair, 3 * index) for index, pair in enumerate(contents)]

        bars, setups, lanes, y = [], [], list[Term | int](), Pairs()
        for index, (group, colour) in enumerate(zip(groups, styles.JOB_COLOURS, strict=False)):
            if (own := [bar.lane for bar in group]) != lanes[: len(own)]:  # on a line, all have the same
                lanes, y = own, pairs("Machine", zip(own, own, strict=True))
            x = pairs("Job", ((bar.start, bar.end) for bar in group))
            name = jobs[index].name if index + colours >= len(jobs) else "Jobs"
            bars.append(self._line(name, x, y, colour, 0.7))
            if lengths := [bar.setup for bar in group if bar.setup is not None]:
                spans = ((start - each, start) for (start, _), each in zip(x, lengths, strict=True))
                setups.append(self._line("Setup", pairs("Setup", spans), y, styles.SETUP_COLOUR, 0.3))
        return [*setups, *bars]

    def _line(self, name: Cell | str, x: Pairs, y: Pairs, colour: str, share_of_lane: float) -> Series:
        times, heights = (self.sheet.block(pairs[0][0], pairs[len(x) - 1][1]) for pairs in (x, y))
        line = {"color": colour, "width": self.size.points(share_of_lane)}
        return {"name": name, "categories": times, "values": heights, "line": line}

    def _machine_names(self, lanes: Sequence[Cell | None]) -> list[Series]:
        named = [(lane, name) for lane, name in enumerate(lanes, 1) if name is not None]
        named = named[:: ceil(len(named) / MOST_MACHINE_NAMES)]
        table = Workings(self.sheet, "Chart: the machines' names", len(named))
        names = table.add("Text", (LEFT(name, 24) for _, name in named))
        times = table.add("Time", [0] * len(named))
        return self.labels(names, times, table.add("Height", [lane for lane, _ in named]), "left")

    def _names_in_bars(self, jobs: Sequence[JobBars]) -> list[Series]:
        """The series that label the bars.

        A name is cut to fit its job's longest bar, and shows in any bar that has room. Of few jobs, each is
        named in its longest bar in any case; of many, those names would cover each other.
        """
        sheet, steps = self.sheet, range(max(len(job.bars) for job in jobs))
        table = Workings(sheet, "Chart: the jobs' names", len(jobs))
        letters = term(round(self.size.plot_width / AXIS_SLACK / LETTER_PIXELS))
        (per_time,) = table.add("Letters per unit", [IF(self.makespan > 0, letters / self.makespan, 0)])
        texts = table.strip("Text")
        strips = {heading: [table.strip(heading) for _ in steps] for heading in ("Room", "Time", "Height")}

        def across(heading: str, row: int, formulas: Iterable[Term]) -> list[Cell]:
            return [strip.put(row, each) for strip, each in zip(strips[heading], formulas, strict=False)]

        series = []
        for row, (name, bars) in enumerate(jobs):
            rooms = across("Room", row, ((bar.end - bar.start) * per_time.fixed for bar in bars))
            most = MAX(sheet.span(rooms))
            text = texts.put(row, _cut(name, MAX(INT(most), 4)))
            needed = MIN(LEN(text), most) if len(jobs) <= MOST_NAMED_BARS else LEN(text)
            fitting = (IF(room < needed, OFF_CHART, bar.lane) for room, bar in zip(rooms, bars, strict=True))
            middles = across("Time", row, ((bar.start + bar.end) / 2 for bar in bars))
            heights = across("Height", row, fitting)
            series.append(_label(text, sheet.span(middles), sheet.span(heights), "center"))
        return series

    def _signposts(self, jobs: Signposts) -> list[Series]:
        """Labels above the chart: at even steps of time, the job that last started."""
        first = self.sheet.cells[jobs.starts.area.first].fixed
        table = Workings(self.sheet, "Chart: the jobs' names", SIGNPOSTS)
        shares = table.add("Share", ((post + 0.5) / SIGNPOSTS for post in range(SIGNPOSTS)))
        times = table.add("Time", (first + (jobs.until - first) * share for share in shares))
        positions = table.add("Position", (last_place_up_to(time, jobs.starts) for time in times))
        texts = table.add("Text", (_cut(pick(jobs.names, position), term(12)) for position in positions))
        repeats = pairwise(positions)
        heights = table.add("Height", [0.65, *(IF(a.equals(b), OFF_CHART, 0.65) for a, b in repeats)])
        return self.labels(texts, times, heights, "above", rotation=-90)

    def labels(self, texts: list[Cell], x: list[Cell], y: list[Cell], side: str, **font: int) -> list[Series]:
        block = self.sheet.block
        return [
            _label(text, block(a, a), block(b, b), side, **font)
            for text, a, b in zip(texts, x, y, strict=True)
        ]

    def _settings(self) -> dict[str, Any]:
        size = self.size
        plot = {
            "x": size.left / size.width,
            "y": size.top / size.height,
            "width": size.plot_width / size.width,
            "height": size.plot_height / size.height,
        }
        return {
            "size": {"width": size.width, "height": size.height},
            "title": {"none": True},
            "legend": {"none": True},
            "chartarea": {"border": {"none": True}},
            "plotarea": {"layout": plot},
            "x_axis": {
                "min": 0,
                "label_position": "high",
                "line": {"none": True},
                "major_tick_mark": "none",
                "num_font": {"size": 9, "color": styles.MUTED},
                "major_gridlines": {"visible": True, "line": {"color": styles.RULE, "width": 0.5}},
            },
            "y_axis": {
                "min": 0.5 - size.headroom / size.lane,
                "max": size.lanes + 0.5,
                "reverse": True,
                "visible": False,
                "major_gridlines": {"visible": False},
            },
        }


def _cut(name: Term, room: Term) -> Term:
    return IF(LEN(name) > room, join(LEFT(name, room - 1), "…"), name)


def _label(text: Cell, x: Block, y: Block, side: str, **font: int) -> Series:
    label = {"series_name": True, "position": side, "font": {"size": 9, "color": styles.INK, **font}}
    return {"name": text, "categories": x, "values": y, "line": {"none": True}, "data_labels": label}
