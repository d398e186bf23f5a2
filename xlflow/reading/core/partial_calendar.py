"""A calendar as a sheet or the options give it, either of which may give only a part."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from xlflow.cells.grid import Area, Spot
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.hours.calendar import USUAL_DAYS, Calendar, as_moment
from xlflow.shop.hours.week import Week, read_week, spell_week


@dataclass(frozen=True)
class CalendarSource:
    """The cells behind a calendar, where a formula can take them as they are."""

    sheet: str
    area: Area
    start: Spot | None = None
    #: By weekday, the first of its times, which stand side by side and in order.
    days: Mapping[int, Spot] = field(default_factory=dict)
    #: The top of a column that has them all.
    holidays: Spot | None = None
    #: Every cell that was read.
    read: Sequence[Spot] = ()


@dataclass(frozen=True)
class PartialCalendar:
    """The parts of a calendar that are known so far."""

    start: datetime | None = None
    week: Week | None = None
    holidays: tuple[date, ...] = ()
    unit: str | None = None
    #: How a message refers to the sheet, if there is one.
    title: str | None = None
    source: CalendarSource | None = None
    #: The texts on that sheet.
    words: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def given(
        cls, start: date | str | None, hours: str | None, days: str | None, holidays: Iterable[date | str]
    ) -> "PartialCalendar | None":
        """The parts that the options of `read` give. None if they give none."""
        if days is not None and hours is None:
            raise InputError(f"Working days need working hours, so give those too, with {Option('hours')}.")
        parts = cls(
            None if start is None else as_moment(start, "The start"),
            None if hours is None else read_week({days or USUAL_DAYS: hours}),
            tuple(as_moment(day, "A holiday").date() for day in holidays),
        )
        return None if parts == cls() else parts

    def overruled_by(self, given: "PartialCalendar | None") -> "PartialCalendar":
        if given is None:
            return self
        start, week = given.start or self.start, given.week or self.week
        return replace(self, start=start, week=week, holidays=(*self.holidays, *given.holidays), source=None)

    def calendar(self, unit: str) -> Calendar:
        """The whole calendar. A missing start or week is an error."""
        on_sheet = self.title is not None
        if self.start is None:
            typed = 'Type "Start" in a cell, and its date and time beside it'
            remedy = typed if on_sheet else f"Give it with {Option('start')}"
            raise InputError(f"{self.title or 'The calendar'} has no start. {remedy}, like 2027-01-04T08:00.")
        if self.week is None:
            typed = "Type each weekday, and its times beside it"
            remedy = typed if on_sheet else f"Give them with {Option('hours')}"
            raise InputError(
                f"{self.title or 'The calendar'} has no working hours. {remedy}, "
                "like 08:00-12:00,13:00-17:00. Round the clock is 00:00-24:00."
            )
        return Calendar(self.start, spell_week(self.week), unit=unit, holidays=self.holidays)
