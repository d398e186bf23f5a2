"""Between working time and clock time, as formulas that are tested against shop/hours/calendar.py.

The week's periods and the holidays each get a small table, in whole seconds. With those no formula needs a
list of days, so a plan can run for any length of time.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlflow.cells.grid import Spot
from xlflow.cells.values import serial_day
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.formulas import (
    COUNT,
    IF,
    INT,
    ISNUMBER,
    LOOKUP,
    MAX,
    MIN,
    MOD,
    ROUND,
    SUM,
    SUM_WHERE,
    ZERO,
    Block,
    Cell,
    N,
    Term,
    call,
    first_of,
)
from xlflow.sheets.core.growing_tables import GrowingTable, Workings
from xlflow.sheets.inputs.calendar_cells import CalendarCells
from xlflow.shop.core.ticks import MOST_PLACES
from xlflow.shop.hours.calendar import UNIT_SECONDS, WEEK
from xlflow.shop.hours.week import DAY, NOON

#: 1 January 1904, as spreadsheets count days.
_FIRST_DAY = 1_462


class _Stretches(NamedTuple):
    """Intervals of time, such as working periods or holidays."""

    begins: Block
    ends: Block
    lengths: Block

    def passed(self, time: Term) -> Term:
        """How much of them lies before this time."""

        def beyond(limits: Block) -> Term:
            value = sum(max(time.value - limit, 0) for limit in limits.values)
            return Term(f"SUMPRODUCT(({time.text}>{limits.text})*({time.text}-{limits.text}))", value)

        return beyond(self.begins) - beyond(self.ends)


class Clock:
    """The formulas that convert between dates and working time, for one calendar."""

    def __init__(self, sheet: Sheet, cells: CalendarCells) -> None:
        self.sheet, self.cells = sheet, cells
        constants = Workings(sheet, "Calendar: seconds are counted from the Monday of the start's week", 1)
        start = cells.start.fixed
        weekday = call("WEEKDAY", serial_day(start.value).weekday(), start, 3)
        self.monday = _constant(constants, "Monday", INT(start) - weekday)
        units = ((cells.unit.fixed.equals(name), seconds) for name, seconds in UNIT_SECONDS.items())
        self.unit = _constant(constants, "Unit", first_of(*units, otherwise=0))

        disorder = self._write_periods()
        self.week = _constant(constants, "Week", SUM(self._periods.lengths))
        self._write_holidays()
        seconds = _constant(constants, "Start", self._seconds(start))
        usual = _constant(constants, "Usual", self._usual_at(seconds))
        self._zero = _constant(constants, "Working", usual - self._holidays.passed(usual))
        #: How many of the dates are only a time of day, or a small number.
        self.undated = ZERO
        #: Above 0 if the calendar's cells make no calendar.
        self.unsound = disorder + IF(MIN(self.week, self.unit, N(start)) > 0, 0, 1) + self._strays()

    def working_times(
        self, table: GrowingTable, dates: Iterable[Term], *, deadline: bool = False
    ) -> list[Cell]:
        """Writes dates as working times. An empty cell is no deadline, and otherwise 0."""
        dates = list(dates)
        undated = table.add("No date", (IF(N(date) > 0, IF(date < _FIRST_DAY, 1, 0), 0) for date in dates))
        self.undated += SUM(self.sheet.span(undated))
        seconds = table.add("Seconds", (self._seconds(N(date)) for date in dates))

        def usual_at(moment: Term) -> Term:
            by_day = self._usual_before(moment / DAY + int(deadline))
            return IF(MOD(moment, DAY) > 0, self._usual_at(moment), by_day)

        def working_time(date: Term, usual: Term) -> Term:
            time = ROUND(self._since_start(usual), MOST_PLACES)
            return IF(ISNUMBER(date), time, "") if deadline else MAX(time, 0)

        return table.add("Working time", map(working_time, dates, table.add("Usual", map(usual_at, seconds))))

    def day_starts(self, table: GrowingTable, days: Sequence[Term]) -> list[Cell]:
        """The working time at which each day begins. Day 0 is the Monday."""
        return table.add("Begins", map(self._since_start, table.add("Usual", map(self._usual_before, days))))

    def clock_times(self, table: GrowingTable, times: Iterable[Term], *, ending: bool = False) -> list[Term]:
        """Working times as dates.

        An ending is found as the second before it, which lies before any break.
        """
        strip, moments = table.strip("Finish" if ending else "Start"), []
        for position, time in enumerate(times):
            seconds = INT(ROUND(time * self.unit, 3) + 0.5)
            back = IF(seconds.equals(0), 0, 1) if ending else ZERO
            working = self._zero + seconds - back
            usual = strip.put(
                position, working + SUM_WHERE(self._skips, "<=", working, self._holidays.lengths)
            )
            rest = MOD(usual, self.week)
            clock = INT(usual / self.week) * WEEK + rest + LOOKUP(rest, self._worked, self._shifts) + back
            moments.append(self.monday + clock / DAY)
        return moments

    def deadlines(self, table: GrowingTable, due: Sequence[Term]) -> list[Term]:
        """Due times as dates. An empty one stays empty.

        Midnight is shown as the second before, since 00:00 would name the day after the one that was typed.
        """
        exact = table.add("Due at", self.clock_times(table, map(N, due), ending=True))
        moments = (each - IF(MOD(self._seconds(each), DAY) > 0, 0, 1) / DAY for each in exact)
        return [IF(ISNUMBER(time), moment, "") for time, moment in zip(due, moments, strict=True)]

    def _strays(self) -> Term:
        """Above 0 if a number stands where none is looked for, or a plain 8 for 08:00."""
        cells = self.cells
        looked_at = COUNT(self.sheet.span([cells.start])) + COUNT(cells.week) + COUNT(cells.holidays)
        return COUNT(cells.whole) - looked_at + IF(MAX(cells.week) < 2, 0, 1)

    def _seconds(self, moment: Term) -> Term:
        return ROUND((moment - self.monday) * DAY, 0)

    def _since_start(self, usual: Term) -> Term:
        return (usual - self._holidays.passed(usual) - self._zero) / self.unit

    def _usual_before(self, day: Term) -> Term:
        return INT(day / 7) * self.week + SUM_WHERE(self._weekdays, "<", MOD(day, 7), self._periods.lengths)

    def _usual_at(self, seconds: Term) -> Term:
        """The working seconds up to a moment, ignoring holidays.

        From the week before, whose last night shift may still be running.
        """
        rest = MOD(seconds, WEEK)
        both_weeks = self._periods.passed(SUM(rest, WEEK)) + self._periods.passed(rest)
        return (INT(seconds / WEEK) - 1) * self.week + both_weeks

    def _write_periods(self) -> Term:
        """Writes the week's periods. Returns how many are out of order, or lack a time."""
        sheet, area = self.sheet, self.cells.week.area
        pairs = [(row, column) for row in area.rows for column in area.columns[::2]]
        table = Workings(sheet, "Calendar: the week's periods", len(pairs))
        days = table.add("Day", (row - area.first.row for row, _ in pairs))
        strips = [table.strip(each) for each in ("Length", "Begins", "Ends", "Worked", "Shift", "Unsound")]
        lines: list[list[Cell]] = []
        end = worked = ZERO
        for index, ((row, column), day) in enumerate(zip(pairs, days, strict=True)):
            first, last = (sheet.cells[Spot(row, column + side)] for side in (0, 1))
            given = COUNT(sheet.block(first, last))
            length = strips[0].put(
                index, IF(given.equals(2), MOD(ROUND((last - first) * DAY, 0) - 1, DAY) + 1, 0)
            )
            time = MOD(ROUND(N(first) * DAY, 0), DAY)
            is_night = IF(end < (day + 1) * DAY, 0, IF(time + length > NOON, 0, 1))
            begin = strips[1].put(index, IF(length > 0, (day + is_night) * DAY + time, end))
            unsound = IF(begin < end, 1, MOD(given, 2))
            end, worked = strips[2].put(index, begin + length), strips[3].put(index, worked)
            shift = strips[4].put(index, begin - worked)
            lines.append([length, begin, end, worked, shift, strips[5].put(index, unsound)])
            worked += length
        lengths, begins, ends, self._worked, self._shifts, faults = map(sheet.span, zip(*lines, strict=True))
        self._weekdays, self._periods = sheet.span(days), _Stretches(begins, ends, lengths)
        return SUM(faults) + self._periods.passed(MAX(MAX(ends) - WEEK, 0))  # Sunday night may reach Monday's

    def _write_holidays(self) -> None:
        sheet, dates = self.sheet, self.sheet.cells_of(self.cells.holidays)
        table = Workings(sheet, "Calendar: the work that each holiday takes out", len(dates))
        days = table.add("Day", (INT(N(date)) - self.monday for date in dates))

        def length(index: int, day: Cell) -> Term:
            """The working seconds that a holiday takes out. One that is listed twice counts once."""
            listed = sheet.span(days[: index + 1])
            is_first = call("COUNTIF", listed.values.count(day.value), listed, day).equals(1)
            hours = SUM_WHERE(self._weekdays, "=", MOD(day, 7), self._periods.lengths)
            return IF(day + self.monday > 0, IF(is_first, hours, 0), 0)

        lengths = table.add("Length", (length(*each) for each in enumerate(days)))
        begins = table.add("Begins", map(self._usual_before, days))
        ends = table.add("Ends", (begin + each for begin, each in zip(begins, lengths, strict=True)))
        self._holidays = _Stretches(*map(sheet.span, (begins, ends, lengths)))
        self._skips = sheet.span(
            table.add("Working", (each - self._holidays.passed(each) for each in begins))
        )


def _constant(table: Workings, heading: str, formula: Term) -> Term:
    return table.add(heading, [formula])[0].fixed
