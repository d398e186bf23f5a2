"""A Gantt chart that follows the cells.

Bars are thick lines on a scatter chart. Stacked bars would need a series for each position, so they would
end at 127 jobs, and a job's colour would not follow it to another position. Text is the name of a series
of invisible points; a point whose text does not fit moves off the chart.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil
from typing import Any

from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import ROW_PIXELS, Chart, Sheet
from xlflow.sheets.core.formulas import (
    IF,
    INT,
    LEFT,
    LEN,
    MAX,
    MIN,
    ZERO,
    Block,
    Cell,
    N,
    Term,
    join,
    last_place_up_to,
    pick,
    term,
)
from xlflow.sheets.core.growing_tables import Workings
from xlflow.sheets.model.objectives import ScheduleCells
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
    """The chart's size, in pixels. Machine i is drawn at height i + 1, counted downwards."""

    width: int
    left: int
    lane: int
    machines: int
    headroom: int
    top: int = 10
    foot: int = 34

    @classmethod
    def of(cls, problem: Problem, width: int) -> "ChartSize":
        left = 24 + int(LETTER_PIXELS * min(24, max(map(len, problem.machines))))
        lane = max(14, min(36, 360 // len(problem.machines)))
        longest = min(12, max(map(len, problem.jobs)))
        headroom = 0 if len(problem.jobs) <= MOST_NAMED_BARS else 16 + int(LETTER_PIXELS * longest)
        return cls(width, left, lane, len(problem.machines), headroom)

    @property
    def plot_width(self) -> int:
        return self.width - self.left - 24

    @property
    def plot_height(self) -> int:
        return self.headroom + self.lane * self.machines

    @property
    def height(self) -> int:
        return self.top + self.plot_height + self.foot

    @property
    def rows(self) -> int:
        return ceil(self.height / ROW_PIXELS)


@dataclass(frozen=True)
class ChartJob:
    """The cells that give a job's name and its position."""

    name: Cell
    #: Its position in the sequence, or 0.
    position: Cell


def colour_groups(jobs: Sequence[ChartJob]) -> list[Sequence[ChartJob]]:
    """The jobs of each colour. Dealing them out in the solved order keeps neighbours apart."""
    colours = min(len(jobs), len(styles.JOB_COLOURS))
    return [jobs[colour::colours] for colour in range(colours)]


class Gantt:
    """Builds a Gantt chart, and the cells that it plots, from a schedule's cells."""

    def __init__(self, sheet: Sheet, size: ChartSize, schedule: ScheduleCells) -> None:
        self.sheet, self.size, self.schedule = sheet, size, schedule
        table = schedule.table
        self.starts, self.ends = [*map(sheet.span, table.starts)], [*map(sheet.span, table.ends)]
        self.setups = [*map(sheet.span, table.ordered.setups)]
        self.lanes = [1 + (step if step in table.machines else 0) for step in range(len(self.starts))]

    def chart(self, jobs: Sequence[ChartJob], machines: Sequence[Cell], sequence: Block) -> Chart:
        """The chart of `jobs`, which are given in the order that the sheet is written with."""
        names = self._signposts(len(jobs), sequence) if self.size.headroom else self._names_in_bars(jobs)
        series = [*self._bars(colour_groups(jobs)), *self._machine_names(machines), *names]
        description = "Gantt chart: a row for each machine and a colour for each job"
        return Chart({"type": "scatter", "subtype": "straight"}, series, self._settings(), description)

    def _bars(self, groups: list[Sequence[ChartJob]]) -> list[Series]:
        """A series for each colour. A bar is its start, its end, and an empty cell that lifts the pen."""
        table = Workings(
            self.sheet, "Chart: the start and end of each bar", 3 * len(groups[0]) * len(self.lanes)
        )
        heights = table.strip("Machine")
        y = [heights.fill([lane, lane], 3 * bar) for bar, lane in enumerate(self.lanes * len(groups[0]))]

        bars, setups = [], []
        for group, colour in zip(groups, styles.JOB_COLOURS, strict=False):
            operations = [(job.position, step) for job in group for step in range(len(self.lanes))]
            strip = table.strip("Job")
            x = [
                strip.fill((N(pick(times[step], position)) for times in (self.starts, self.ends)), 3 * bar)
                for bar, (position, step) in enumerate(operations)
            ]
            bars.append(self._line(group[0].name if len(group) == 1 else "Jobs", x, y, colour, 0.7))
            if self.setups:
                strip = table.strip("Setup")
                x = [
                    strip.fill([start - self._setup(*operation), start], 3 * bar)
                    for bar, ((start, _), operation) in enumerate(zip(x, operations, strict=True))
                ]
                setups.append(self._line("Setup", x, y, styles.SETUP_COLOUR, 0.3))
        return [*setups, *bars]

    def _setup(self, position: Cell, step: int) -> Term:
        return N(pick(self.setups[step], position)) if step < len(self.setups) else ZERO

    def _line(self, name: Cell | str, x: Pairs, y: Pairs, colour: str, share_of_lane: float) -> Series:
        times, heights = (self.sheet.block(pairs[0][0], pairs[len(x) - 1][1]) for pairs in (x, y))
        line = {"color": colour, "width": 0.75 * share_of_lane * self.size.lane}
        return {"name": name, "categories": times, "values": heights, "line": line}

    def _machine_names(self, machines: Sequence[Cell]) -> list[Series]:
        lanes = range(0, len(machines), ceil(len(machines) / MOST_MACHINE_NAMES))
        table = Workings(self.sheet, "Chart: the machines' names", len(lanes))
        names = table.add("Text", (LEFT(machines[lane], 24) for lane in lanes))
        times = table.add("Time", [0] * len(lanes))
        return self.labels(names, times, table.add("Height", [lane + 1 for lane in lanes]), "left")

    def _names_in_bars(self, jobs: Sequence[ChartJob]) -> list[Series]:
        """The series that label the bars.

        A name is cut to fit its job's longest bar, and shows there and in any other that has room.
        """
        sheet, steps = self.sheet, range(len(self.lanes))
        table = Workings(sheet, "Chart: the jobs' names", len(jobs))
        makespan = MAX(self.schedule.block(self.schedule.completion))
        letters = term(round(self.size.plot_width / AXIS_SLACK / LETTER_PIXELS))
        (per_time,) = table.add("Letters per unit", [IF(makespan > 0, letters / makespan, 0)])
        texts = table.strip("Text")
        strips = {heading: [table.strip(heading) for _ in steps] for heading in ("Room", "Time", "Height")}

        def across(heading: str, row: int, formulas: Iterable[Term]) -> list[Cell]:
            return [strip.put(row, each) for strip, each in zip(strips[heading], formulas, strict=True)]

        series = []
        for row, job in enumerate(jobs):
            bars = [
                [N(pick(each[step], job.position)) for each in (self.starts, self.ends)] for step in steps
            ]
            rooms = across("Room", row, ((end - start) * per_time.fixed for start, end in bars))
            most = MAX(sheet.span(rooms))
            text = texts.put(row, _cut(job.name, MAX(INT(most), 4)))
            fitting = (
                IF(room < MIN(LEN(text), most), OFF_CHART, lane)
                for room, lane in zip(rooms, self.lanes, strict=True)
            )
            middles = across("Time", row, ((start + end) / 2 for start, end in bars))
            heights = across("Height", row, fitting)
            series.append(_label(text, sheet.span(middles), sheet.span(heights), "center"))
        return series

    def _signposts(self, jobs: int, names: Block) -> list[Series]:
        """Labels above the chart: at even steps of time, the job that the first machine last started."""
        sheet, starts = self.sheet, self.starts[0]
        first, last = self.schedule.table.starts[0][0], self.schedule.table.ends[0][jobs - 1]
        table = Workings(sheet, "Chart: the jobs' names", SIGNPOSTS)
        shares = table.add("Share", ((post + 0.5) / SIGNPOSTS for post in range(SIGNPOSTS)))
        times = table.add("Time", (first.fixed + (last.fixed - first.fixed) * share for share in shares))
        positions = table.add("Position", (last_place_up_to(time, starts) for time in times))
        texts = table.add("Text", (_cut(pick(names, position), term(12)) for position in positions))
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
                "max": size.machines + 0.5,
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
