"""The line's working calendar. Schedules are made in working time, and this turns that into clock time.

Three scales count whole seconds from the Monday of the start's week: the clock; the *usual* time, which
counts only the week's periods; and working time, which also skips those of holidays.
sheets/model/clock.py has the same steps as formulas.
"""

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import accumulate
from math import floor

import numpy as np

from xlflow.shop.core.errors import InputError, require_type
from xlflow.shop.core.ticks import MOST_PLACES
from xlflow.shop.core.wording import listing, quoted
from xlflow.shop.hours.week import DAY, Week, read_week, spell_week

#: A day is no unit, since working days differ in length.
UNIT_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600}
WEEK = 7 * DAY
USUAL_DAYS = "Mon-Fri"
#: Spreadsheets disagree on earlier dates.
FIRST_YEAR = 1904


@dataclass(frozen=True, init=False)
class Calendar:
    """When the line works. Work pauses outside these periods, and then resumes.

    Args:
        start: The moment that is time 0, such as "2027-01-04T08:00". All times are those of the wall clock.
        hours: Such as "08:00-12:00,13:00-17:00" or "22:00-06:00"; or by day, {"Mon-Thu": …, "Fri": …}.
        unit: That of the problem's times: "seconds", "minutes" or "hours".
        days: The days that have these hours; by default "Mon-Fri".
        holidays: Dates on which no period begins.

    Raises:
        InputError: If a date, the hours, the days or the unit cannot be read, or periods overlap.

    Example:
        >>> calendar = xlflow.Calendar("2027-01-08T08:00", "08:00-16:00", unit="hours")
        >>> problem = xlflow.Problem([[10]], calendar=calendar)
        >>> print(xlflow.evaluate(problem).operations[0].ends_at)  # after the weekend
        2027-01-11 10:00:00
    """

    start: datetime
    unit: str
    week: Week
    holidays: tuple[date, ...]

    def __init__(
        self,
        start: date | str,
        hours: str | Mapping[str, str],
        *,
        unit: str,
        days: str | None = None,
        holidays: Iterable[date | str] = (),
    ) -> None:
        if not isinstance(unit, str) or unit not in UNIT_SECONDS:
            raise InputError(
                f"A calendar cannot count in {quoted(str(unit))}. Give times in seconds, minutes or hours."
            )
        if isinstance(hours, Mapping) and days is not None:
            raise InputError("These hours name their own days, so leave out the days.")
        require_type("The days", days, str | None, 'text such as "Mon-Fri"')
        holidays = [holidays] if isinstance(holidays, str | date | np.datetime64) else holidays
        require_type("The holidays", holidays, Iterable, "a list of dates")
        vars(self).update(
            start=as_moment(start, "The start"),
            unit=unit,
            week=read_week(hours if isinstance(hours, Mapping) else {days or USUAL_DAYS: hours}),
            holidays=tuple(sorted({as_moment(day, "A holiday").date() for day in holidays})),
        )

    @property
    def summary(self) -> str:
        hours = "; ".join(f"{days} {periods}" for days, periods in spell_week(self.week).items())
        ahead = [f"{day.day} {day:%b %Y}" for day in self.holidays if day >= self.start.date()]
        holidays = f"; holidays {listing(ahead, 5)}" if ahead else ""
        return f"from {spell_moment(self.start)}; {hours}{holidays}"

    def working_time(self, moment: date | str, *, deadline: bool = False) -> float:
        """From the start to this moment, in the unit; negative before it.

        A date alone is the beginning of that working day, or as a `deadline` its end. So is midnight, since a
        spreadsheet cannot tell the two apart.
        """
        moment = as_moment(moment, "The moment")
        if moment.time() == time():
            return self._in_unit(self._usual_before((moment - self._monday).days + deadline))
        return self.time_until(moment)

    def time_until(self, moment: datetime) -> float:
        """The working time up to this very moment, even if it is midnight."""
        return self._in_unit(self._usual_at(moment))

    def with_week(self, week: Week, holidays: tuple[date, ...]) -> "Calendar":
        """A calendar with the same start and unit."""
        other = object.__new__(Calendar)
        vars(other).update(start=self.start, unit=self.unit, week=week, holidays=holidays)
        return other

    def clock_time(self, working_time: float, *, ending: bool = False) -> datetime:
        """When work goes on from this working time; or if `ending`, when it was reached, before any break."""
        seconds = floor(round(working_time * UNIT_SECONDS[self.unit], 3) + 0.5)
        back = int(ending and seconds != 0)
        working = self._zero + seconds - back
        usual = working + sum(length for begin, length in self._holidays_at_work if begin <= working)
        weeks, rest = divmod(usual, self._worked[-1])
        period = bisect_right(self._worked, rest) - 1
        try:
            return self._monday + timedelta(
                weeks=weeks, seconds=self._begins[period] + rest - self._worked[period] + back
            )
        except OverflowError:
            raise InputError("The plan would run past the year 9999. Check the unit of the times.") from None

    @cached_property
    def _monday(self) -> datetime:
        return datetime.combine(self.start.date() - timedelta(self.start.weekday()), time())

    @cached_property
    def _begins(self) -> list[int]:
        """Each period of the week, on the clock."""
        return [day * DAY + begin for day, periods in enumerate(self.week) for begin, _ in periods]

    @cached_property
    def _worked(self) -> list[int]:
        """The usual time before each period, and at the end of the week."""
        return [0, *accumulate(end - begin for periods in self.week for begin, end in periods)]

    @cached_property
    def _zero(self) -> int:
        return self._working(self._usual_at(self.start))

    @cached_property
    def _holidays_as_usual(self) -> list[tuple[int, int]]:
        """Where each begins, and how long it would have been worked."""
        days = ((holiday - self._monday.date()).days for holiday in self.holidays)
        return [
            (self._usual_before(day), self._usual_before(day + 1) - self._usual_before(day)) for day in days
        ]

    @cached_property
    def _holidays_at_work(self) -> list[tuple[int, int]]:
        return [(self._working(begin), length) for begin, length in self._holidays_as_usual]

    def _in_unit(self, usual: int) -> float:
        return round((self._working(usual) - self._zero) / UNIT_SECONDS[self.unit], MOST_PLACES)

    def _usual_before(self, day: int) -> int:
        weeks, weekday = divmod(day, 7)
        return weeks * self._worked[-1] + self._worked[sum(map(len, self.week[:weekday]))]

    def _usual_at(self, moment: datetime) -> int:
        # A week is counted from its first period, so that Sunday's night shift falls inside it.
        weeks, rest = divmod((moment - self._monday) // timedelta(seconds=1) - self._begins[0], WEEK)
        period = bisect_right(self._begins, clock := rest + self._begins[0]) - 1
        within = min(self._worked[period] + clock - self._begins[period], self._worked[period + 1])
        return weeks * self._worked[-1] + within

    def _working(self, usual: int) -> int:
        return usual - sum(min(max(usual - begin, 0), length) for begin, length in self._holidays_as_usual)


def plain_date(given: object) -> object:
    """A NumPy date or number as Python's own, with None for NaT. Anything else stays as it is."""
    if isinstance(given, np.datetime64):
        return given.astype("datetime64[us]").item()
    return given.item() if isinstance(given, np.generic) and given.dtype.kind != "m" else given


def as_moment(given: object, what: str) -> datetime:
    """A date, or its ISO text, as a datetime to the nearest second. `what` names it in an error."""
    given = plain_date(given)
    try:
        moment = datetime.fromisoformat(given) if isinstance(given, str) else given
    except ValueError:
        moment = None
    if not isinstance(moment, date) or not FIRST_YEAR <= moment.year < date.max.year:
        raise InputError(
            f"{what} is {given!r}, but it must be a date such as 2027-01-04 or 2027-01-04T08:00."
        )
    if not isinstance(moment, datetime):
        return datetime.combine(moment, time())
    if moment.tzinfo is not None:
        raise InputError(f"{what} has a time zone. Give the time on the shop's own clock, without one.")
    whole = datetime(*moment.timetuple()[:6])
    return whole + timedelta(seconds=moment.microsecond >= 500_000)


def spell_moment(moment: datetime) -> str:
    return f"{moment:%a} {moment.day} {moment:%b %Y %H:%M}"
