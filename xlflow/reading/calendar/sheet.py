"""The sheet "Calendar". Each label (Start, Unit, a weekday, Holidays) governs the cells to its right."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from xlflow.cells.grid import Area, Cells, Spot
from xlflow.cells.units import unit_named
from xlflow.cells.values import Date, Duration, Value
from xlflow.cells.vocabulary import Word, says
from xlflow.reading.calendar.warnings import doubtful_holidays, unread_remarks
from xlflow.reading.core.faults import Faults
from xlflow.reading.core.partial_calendar import CalendarSource, PartialCalendar
from xlflow.reading.parse.dates import DateReader, holds_date
from xlflow.reading.parse.number_text import is_word
from xlflow.shop.hours.calendar import UNIT_SECONDS, USUAL_DAYS
from xlflow.shop.hours.week import (
    DAY,
    NOON,
    Overlap,
    Period,
    Week,
    make_week,
    parse_days,
    parse_periods,
    parse_time,
)

_LABELS = (Word.START, Word.UNIT, Word.HOLIDAYS, Word.WORKING_HOURS, Word.WORKING_DAYS)
_HOW_TO_TYPE_HOURS = "Type a From and a To time in two cells, or text like 08:00-12:00, 13:00-17:00."


class _Hours(NamedTuple):
    label: Spot
    #: None for the working days in general.
    days: list[int] | None
    spots: list[Spot]
    periods: list[Period]


def read_calendar(cells: Cells, date_order: str | None) -> PartialCalendar | None:
    """Reads a calendar sheet. None if it has no start or working hours, as a wall calendar does not."""
    reader = _CalendarReader(cells, date_order)
    for label, spots in reader.entries():
        reader.take(label, spots)
    if reader.start is None and not any(each.periods for each in reader.hours) and not reader.has_unit:
        return None
    return reader.finish()


class _CalendarReader:
    def __init__(self, cells: Cells, date_order: str | None) -> None:
        self.cells, self.faults = cells, Faults(cells)
        self.dates = DateReader(self.faults, date_order, cells.values())
        self.start: datetime | None = None
        self.start_cells: list[Spot] = []
        self.unit: str | None = None
        self.has_unit = False
        self.hours: list[_Hours] = []
        self.days = parse_days(USUAL_DAYS) or []
        self.holiday_label: Spot | None = None
        self.holidays: list[Spot] = []
        self.read: list[Spot] = []

    def entries(self) -> Iterator[tuple[Spot | None, list[Spot]]]:
        """Each label with the cells up to the next. Holidays are set aside, and what is said beside them."""
        for row, values in self.cells.rows.items():
            label, spots = None, list[Spot]()
            for spot in (Spot(row, column) for column in values):
                if self._is_holiday(spot, label):
                    self._take_holidays(spot)
                    break
                if self._is_label(spot, label, is_first=not spots):
                    yield label, spots
                    label, spots = spot, []
                    if self._word(spot) is Word.HOLIDAYS:
                        self.holiday_label = spot
                else:
                    spots.append(spot)
            yield label, spots

    def take(self, label: Spot | None, spots: list[Spot]) -> None:
        word = label and self._word(label)
        figures = [spot for spot in spots if _has_figures(self.cells[spot])]
        if label is None or word is Word.HOLIDAYS:
            self._refuse([spot for spot in figures if self._is_data(spot)])
            return
        self.read += [label, *spots]
        if word is Word.START:
            self._take_start(figures)
        elif word is Word.UNIT:
            self._take_unit(spots)
        elif word is Word.WORKING_DAYS:
            self._take_days(spots)
        elif figures or word is None:
            days = None if word else parse_days(self.cells.text(label))
            self.hours.append(_Hours(label, days, figures, self._periods(figures)))

    def finish(self) -> PartialCalendar:
        holidays = {spot: self.dates.read(spot, "holiday", self.start) for spot in self.holidays}
        self.faults.raise_any()
        by_day = self._by_day()
        week = self._week(by_day)
        self.faults.raise_any()
        days: tuple[date, ...] = tuple(day.date() for day in holidays.values() if day)
        cells, source = self.cells, self._source(by_day, week) if week else None
        words = tuple(str(value) for value in cells.values() if is_word(value))
        timed = (spot for each in self.hours for spot in each.spots if self._is_data(spot))
        warnings = [*unread_remarks(cells, {*self.start_cells, *self.holidays, *timed})]
        if self.holiday_label:
            warnings += doubtful_holidays(cells, holidays, self.holiday_label)
        return PartialCalendar(self.start, week, days, self.unit, cells.title, source, words, tuple(warnings))

    def _word(self, spot: Spot) -> Word | None:
        text = self.cells[spot]
        return next((word for word in _LABELS if isinstance(text, str) and says(text, word)), None)

    def _is_label(self, spot: Spot, label: Spot | None, *, is_first: bool) -> bool:
        """Whether a cell starts a new entry.

        In "Unit, hours" and "Days, Mon-Fri" the second cell is the value.
        """
        governing = label and self._word(label)
        if governing is Word.UNIT and is_first:
            return False
        names_days = governing is not Word.WORKING_DAYS and parse_days(self.cells.text(spot)) is not None
        return names_days or self._word(spot) is not None

    def _is_holiday(self, spot: Spot, label: Spot | None) -> bool:
        top = self.holiday_label
        is_start = label is not None and self._word(label) is Word.START
        return bool(top and spot.column >= top.column and not is_start and holds_date(self.cells[spot]))

    def _take_holidays(self, first: Spot) -> None:
        """Takes the holidays in a row.

        Beside the label they are a list. Below it, two in a row might be the ends of a range.
        """
        rest = [Spot(first.row, column) for column in self.cells.rows[first.row] if column > first.column]
        more = [spot for spot in rest if self._is_data(spot)]
        self.holidays.append(first)
        if self.holiday_label and first.row == self.holiday_label.row:
            self.holidays += more
        else:
            for spot in more:
                self.faults.add(spot, "Give each holiday a row of its own, with one date in it.")

    def _is_data(self, spot: Spot) -> bool:
        """Whether a cell is meant as a value. Titles and remarks are not, even with a figure in them."""
        value = self.cells[spot]
        return not is_word(value) or holds_date(value) or self.cells.text(spot)[0].isdigit()

    def _refuse(self, spots: list[Spot]) -> None:
        for spot in spots:
            if self.holiday_label and spot.column >= self.holiday_label.column:
                self.faults.add(spot, "A holiday is one date, like 2027-01-06, in a row of its own.")
            else:
                remedy = "Type Start, Unit, Holidays or a weekday in English before it, or clear it."
                self.faults.add(spot, f"{remedy} For a break, give each day two periods.")

    def _take_start(self, figures: list[Spot]) -> None:
        spots = [spot for spot in figures if spot == figures[0] or self._is_data(spot)]
        if spots and self.start_cells:
            self.faults.add(spots[0], f"The start is in {self.start_cells[0]} already. Keep one.")
        elif spots:
            self.start_cells, self.start = spots, self.dates.read(spots[0], "start")
            seconds = _time_of_day(self.cells[spots[1]]) if len(spots) == 2 else None
            if self.start and seconds is not None and not (self.start.hour or self.start.minute):
                self.start += timedelta(seconds=seconds)
            else:
                for spot in spots[1:]:
                    self.faults.add(spot, "The start is one date and time. Clear this cell.")

    def _take_unit(self, spots: list[Spot]) -> None:
        self.has_unit = True
        for spot in spots[:1]:
            self.unit = str(unit_named(self.cells.text(spot)))
            if self.unit not in UNIT_SECONDS:
                self.faults.add(spot, "The unit of the times must be seconds, minutes or hours.")

    def _take_days(self, spots: list[Spot]) -> None:
        """Takes the working days, unless the label is a heading "Day" followed by other headings."""
        named = [parse_days(self.cells.text(spot)) for spot in spots]
        if any(named):
            self.days = [day for days in named for day in days or ()]
        for spot, days in zip(spots, named, strict=True):
            if days is None and (any(named) or len(spots) == 1 or self._is_data(spot)):
                self.faults.add(spot, "Name the working days in English, like Mon-Fri.")

    def _periods(self, spots: list[Spot]) -> list[Period]:
        periods: list[Period] = []
        pending: list[tuple[Spot, int]] = []
        for spot in spots:
            if (seconds := _time_of_day(self.cells[spot])) is not None:
                pending.append((spot, seconds))
            elif not pending and (typed := parse_periods(self.cells.text(spot))):
                periods += typed
            elif self._is_data(spot):
                self.faults.add(spot, _HOW_TO_TYPE_HOURS)
            if len(pending) == 2:
                periods.append(self._period(*pending))
                pending.clear()
        for spot, _ in pending:
            self.faults.add(spot, "This period has no end. Type it in the next cell.")
        return periods

    def _period(self, first: tuple[Spot, int], last: tuple[Spot, int]) -> Period:
        (_, begin), (spot, end) = first, last
        if begin == end > 0 or (0 < end < begin <= NOON and not isinstance(self.cells[spot], Duration)):
            self.faults.add(spot, "Type the end on the 24-hour clock. Round the clock is 00:00 to 24:00.")
        return begin, end

    def _by_day(self) -> dict[int, list[_Hours]]:
        """The rows of hours that apply to each weekday.

        Rows for the same days add up, as shifts do. One for fewer days overrules one for more.
        """
        by_day = {}
        for day in range(7):
            rows = [each for each in self.hours if day in (self.days if each.days is None else each.days)]
            fewest = min((len(each.days or range(8)) for each in rows), default=0)
            by_day[day] = [each for each in rows if len(each.days or range(8)) == fewest]
        return by_day

    def _week(self, by_day: dict[int, list[_Hours]]) -> Week | None:
        times = [[period for each in by_day[day] for period in each.periods] for day in range(7)]
        try:
            return make_week(times) if any(times) else None
        except Overlap as overlap:
            self.faults.add(by_day[overlap.day][-1].label, str(overlap))
            return None

    def _source(self, by_day: dict[int, list[_Hours]], week: Week) -> CalendarSource:
        def is_plain(row: _Hours, day: int) -> bool:
            columns = [spot.column for spot in (row.label, *row.spots)]
            return (
                all(isinstance(self.cells[spot], Duration) for spot in row.spots)
                and all(later == earlier + 1 for earlier, later in pairwise(columns))
                and [begin % DAY for begin, _ in row.periods] == [begin % DAY for begin, _ in week[day]]
            )

        days = {
            day: Spot(rows[0].label.row, rows[0].label.column + 1)
            for day, rows in by_day.items()
            if len(rows) == 1 and is_plain(rows[0], day)
        }
        is_one_cell = len(self.start_cells) == 1 and isinstance(self.cells[self.start_cells[0]], Date)
        start = self.start_cells[0] if is_one_cell else None
        read = [*self.read, *self.holidays]
        return CalendarSource(self.cells.sheet, self.cells.area, start, days, self._holiday_column(), read)

    def _holiday_column(self) -> Spot | None:
        if self.holiday_label is None:
            return None
        top = (
            self.holidays[0] if self.holidays else Spot(self.holiday_label.row + 1, self.holiday_label.column)
        )
        column = Area(top, Spot(top.row + len(self.holidays) - 1, top.column))
        is_plain = all(column.holds(spot) and isinstance(self.cells[spot], Date) for spot in self.holidays)
        return top if is_plain else None


def _has_figures(value: Value) -> bool:
    return not is_word(value) or any(map(str.isdigit, str(value)))


def _time_of_day(value: Value) -> int | None:
    """The seconds from midnight that a cell means, if any.

    A plain number is whole hours: 0.5 could be noon or half past midnight.
    """
    if isinstance(value, Duration) and value.unit is None and 0 <= value.number < 2:
        return round(value.number * DAY)
    if isinstance(value, float) and value in range(25):
        return int(value) * 3600
    return parse_time(value) if isinstance(value, str) else None
