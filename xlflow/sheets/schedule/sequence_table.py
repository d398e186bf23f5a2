"""The sequence cells, with each job's times beside them."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Content, Sheet, mark
from xlflow.sheets.core.formulas import MIN, Block, Cell, by_row, join
from xlflow.sheets.core.growing_tables import Strip, Workings
from xlflow.sheets.model.clock import Clock
from xlflow.sheets.model.objectives import ScheduleCells, lateness, write_schedule
from xlflow.sheets.model.ordered_jobs import OrderedJobs
from xlflow.sheets.model.timetable import FLOW_FORMULAS, TimetableCells
from xlflow.sheets.schedule.audit import Audit
from xlflow.sheets.schedule.frame import colour_like_bars, lateness_heading, time_style
from xlflow.shop.schedule import Schedule

POSITION, JOB = range(2)


class DisplayedTimes(NamedTuple):
    """The times that the table shows, by step and position."""

    starts: list[list[Cell]]
    ends: list[list[Cell]]
    completion: list[Cell]
    lateness: list[Cell]
    style: styles.Style


class SequenceTable:
    """The table in which a person can retype the order."""

    def __init__(self, sheet: Sheet, schedule: Schedule) -> None:
        """Sets its rows aside, and writes the order."""
        self.sheet, self.flow, self.calendar = sheet, schedule.problem.flow, schedule.problem.calendar
        self._problem, self._time_style = schedule.problem, time_style(self.calendar)
        self._columns = itertools.count(JOB + 1)
        count = len(schedule.order)
        self.title_row = sheet.rows(count + 3)
        self.top = self.title_row + 3
        sheet.put(self.title_row, 0, "Sequence", styles.SECTION)
        if sheet.live:
            sheet.put(self.title_row, JOB, "Retype the blue cells to try another order.", styles.LABEL)
        self._head(POSITION, "Position", styles.CENTRED_HEADER)
        self._head(JOB, "Job", styles.NAME_HEADER)
        self.positions = sheet.span(sheet.put_column(self.top, POSITION, range(1, count + 1), styles.CENTRED))
        style = styles.DECISION_NAME if sheet.live else styles.NAME
        self.sequence = sheet.span(sheet.put_column(self.top, JOB, schedule.sequence, style))
        mark(sheet, sequence=self.sequence)

    def add_columns(
        self, families: Sequence[Content], machines: Sequence[Content]
    ) -> tuple[Strip, list[Strip], list[tuple[Strip, Strip]]]:
        """Writes the headings and the families.

        Returns the columns to fill in: Complete; Due and Lateness, if any; and each step's Start and Finish.
        """
        style, deadlines = self._time_style, []
        if families:
            self._strip("Family", styles.NAME, styles.NAME_HEADER).fill(families)
        complete = self._strip("Complete", style | {"bold": True})
        if self._problem.due:
            deadlines = [self._strip("Due", style), self._strip(lateness_heading(self._problem), styles.BODY)]
        steps = machines if self._problem.unload is None else [*machines, "Unload"]
        return complete, deadlines, [*map(self._step, steps)]

    def write_times(
        self, ordered: OrderedJobs, machines: Sequence[Cell], clock: Clock | None
    ) -> tuple[ScheduleCells, DisplayedTimes]:
        """Writes each job's start, finish and completion times.

        With a calendar the table shows clock times, and the timetable is among the workings.
        """
        due, style = ordered.extras.get("due"), self._time_style
        complete, deadlines, strips = self.add_columns(
            ordered.families, [join(each, "") for each in machines]
        )
        if clock is None:
            table = TimetableCells(ordered, strips)
            completion = complete.fill(FLOW_FORMULAS[self.flow](table))
            late = deadlines[1].fill(map(lateness, completion, deadlines[0].fill(due))) if due else []
            schedule = ScheduleCells(table, completion, late)
            shown = DisplayedTimes(table.starts, table.ends, completion, late, style)
        else:
            schedule = write_schedule(ordered, self.flow)
            shown = self._on_the_clock(schedule, clock, strips, complete, deadlines)
        mark(self.sheet, timetable=self.sheet.block(shown.starts[0][0], shown.ends[-1][-1]))
        return schedule, shown

    def _on_the_clock(
        self,
        schedule: ScheduleCells,
        clock: Clock,
        strips: list[tuple[Strip, Strip]],
        complete: Strip,
        deadlines: list[Strip],
    ) -> DisplayedTimes:
        table = schedule.table
        workings = Workings(
            self.sheet, "Calendar: each time with the holidays before it", len(table.positions)
        )
        starts, ends = [], []
        for step, (start_strip, end_strip) in enumerate(strips):
            opening = clock.clock_times(workings, table.starts[step])
            ends.append(end_strip.fill(clock.clock_times(workings, table.ends[step], ending=True)))
            starts.append(start_strip.fill(map(MIN, opening, ends[-1])))
        completion = complete.fill(clock.clock_times(workings, schedule.completion, ending=True))
        late = []
        if due := table.ordered.extras.get("due"):
            deadlines[0].fill(clock.deadlines(workings, due))
            late = deadlines[1].fill(schedule.lateness)
        return DisplayedTimes(starts, ends, completion, late, self._time_style)

    def _strip(self, heading: str, style: styles.Style, heading_style: styles.Style = styles.HEADER) -> Strip:
        column = next(self._columns)
        self._head(column, heading, heading_style)
        self.sheet.fit_height(self.top - 1, heading, [column])
        return Strip(self.sheet, Spot(self.top, column), style)

    def _step(self, name: Content) -> tuple[Strip, Strip]:
        sheet, columns = self.sheet, [next(self._columns), next(self._columns)]
        heading = sheet.put(self.top - 2, columns[0], name, styles.GROUP_HEADER, span=2)
        sheet.fit_height(self.top - 2, heading.value, columns)
        sheet.put(self.top - 1, columns[0], "Start", styles.GROUP_HEADER | {"align": "right"})
        sheet.put(self.top - 1, columns[1], "Finish", styles.HEADER)
        start = Strip(sheet, Spot(self.top, columns[0]), styles.GROUP_START | self._time_style)
        return start, Strip(sheet, Spot(self.top, columns[1]), self._time_style)

    def flag(
        self,
        times: DisplayedTimes,
        checks: Audit,
        names: Block,
        colours: Sequence[Cell],
        slack: list[list[Cell]],
        moved: Sequence[Cell],
    ) -> None:
        """Colour each position like its job's bars, and make what needs a look stand out."""
        sheet = self.sheet
        sheet.highlight(self.sequence, f"{by_row(checks.misfits[0].spot)}=1", styles.BAD)
        sheet.highlight(self.sequence, f"{by_row(moved[0].spot)}=1", styles.MOVED)
        figures = sheet.block(times.completion[0], times.ends[-1][-1])
        sheet.highlight(figures, f'{checks.fault.fixed.text}<>""', styles.FADED)
        if times.lateness:
            sheet.highlight(sheet.span(times.lateness), f"N({times.lateness[0].text})>0", styles.BAD)
        for step, cells in enumerate(slack):
            pair = sheet.block(times.starts[step][0], times.ends[step][-1])
            sheet.highlight(pair, f"{by_row(cells[0].spot)}=0", styles.CRITICAL)
        colour_like_bars(sheet, self.positions, colours)
        choice = {"validate": "list", "source": f"={names.text}", "show_error": False}
        sheet.validations.append((self.sequence.area, choice))

    def _head(self, column: int, text: str, style: styles.Style = styles.HEADER) -> None:
        self.sheet.put_column(self.top - 2, column, [None, text], style)
