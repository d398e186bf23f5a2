"""Each machine's own hours and stops, and the time axis that they share."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from xlflow.shop.core import checks
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.open_hours import ALWAYS_OPEN, OpenHours
from xlflow.shop.core.ticks import MOST_PLACES
from xlflow.shop.core.wording import quoted
from xlflow.shop.flexible.machines import Machines, is_list
from xlflow.shop.hours.calendar import UNIT_SECONDS, Calendar, as_moment, plain_date
from xlflow.shop.hours.week import DAY, WEEKDAYS, Period, Week, read_week

ALWAYS = "always"
#: Each machine's periods are listed as far as the last stop or holiday.
MOST_WEEKS = 520

_ROUND_THE_CLOCK: Week = (((0, DAY),),) * 7
#: The times end where the name of a weekday begins.
_DAYS_AND_TIMES = re.compile(r"(?is)(\D*)(\d.*?)(?=[\s;,]+(?:mo|tu|we|th|fr|sa|su)|\Z)")
Span = tuple[float, float]


class Stop(NamedTuple):
    """A time when a machine or a stage is out of work; or all of them, if `where` is None."""

    where: str | None
    begin: datetime | float
    end: datetime | float


class WorkPeriods(NamedTuple):
    """`OpenHours` in the person's own unit. With no `cycle`, the machine is at work from `until` on."""

    spans: list[Span]
    until: float
    cycle: float | None

    @property
    def numbers(self) -> list[float]:
        return [*(each for span in self.spans for each in span), self.until, self.cycle or 0]

    def longest_for(self, work: float) -> float:
        """An upper limit on how long this much work takes, once `until` has passed."""
        if self.cycle is None:
            return work
        worked = sum(max(0, end - max(begin, self.until - self.cycle)) for begin, end in self.spans)
        return (work / worked + 1) * self.cycle

    def scaled(self, per_time: int) -> OpenHours:
        periods = [(round(begin * per_time), round(end * per_time)) for begin, end in self.spans]
        until = round(self.until * per_time)
        if self.cycle is None:
            periods.append((until, until := until + 1))
        if sum(end - begin for begin, end in periods) == until:
            return ALWAYS_OPEN
        return OpenHours.of(periods, until, round(self.cycle * per_time) if self.cycle else 1)


def week_in(text: object, calendar: Calendar) -> Week | None:
    """The week in "Mon-Fri 06:00-22:00; Sat 06:00-14:00", or None for "always".

    Hours without days are for the days on which the calendar works.
    """
    if not isinstance(text, str):
        raise InputError(f'The hours {text!r} must be text, such as "Mon-Fri 06:00-22:00" or "{ALWAYS}".')
    if text.strip().lower() == ALWAYS:
        return None
    usual = ",".join(name for name, periods in zip(WEEKDAYS, calendar.week, strict=True) if periods)
    groups = _DAYS_AND_TIMES.findall(text) or [("", text)]
    hours: dict[str, str] = {}
    for days, times in groups:
        days = days.strip(" ;,:\n") or usual
        hours[days] = f"{hours.get(days, '')},{times}".lstrip(",")
    return read_week(hours)


def kind_of_time(hours: Iterable[tuple[str, str]] | None) -> str:
    """What to call a calendar's time axis. It never pauses if some machine's hours are "always"."""
    return "clock" if any(text.strip().lower() == ALWAYS for _, text in hours or ()) else "working"


def time_axis(calendar: Calendar, weeks: Sequence[Week | None]) -> Calendar:
    """The calendar of the time in which at least one of these weeks is open."""
    if None in weeks:
        return calendar.with_week(_ROUND_THE_CLOCK, holidays=())
    if all(week == calendar.week for week in weeks):
        return calendar
    days = [_merged(period for week in weeks if week for period in week[day]) for day in range(7)]
    periods = [(day * DAY + begin, day * DAY + end) for day in range(9) for begin, end in days[day % 7]]
    if all(end - begin <= DAY for begin, end in periods) and all(a[1] <= b[0] for a, b in pairwise(periods)):
        return calendar.with_week(tuple(map(tuple, days)), calendar.holidays)
    # One day's night overlaps the next day's morning, so a holiday closes no whole period of the axis.
    cut = (
        _merged((max(begin - day * DAY, 0), min(end - day * DAY, DAY)) for begin, end in periods)
        for day in (7, 8, *range(2, 7))
    )
    return calendar.with_week(tuple(map(tuple, cut)), holidays=())


def checked_stops(given: Any, calendar: Calendar | None) -> tuple[Stop, ...]:
    """A stop from one date to another, with no times of day, takes in both days."""
    wanted = 'Each stop must be (machine, from, to), such as ("Saw", 60, 90). None stops every machine.'
    rows: list[Any] = [] if given is None else list(given) if is_list(given) else [None]
    if not all(isinstance(row, Sequence) and not isinstance(row, str) and len(row) == 3 for row in rows):
        raise InputError(wanted)
    return tuple(_checked_stop(where, begin, end, calendar) for where, begin, end in rows)


def _checked_stop(where: object, begin: Any, end: Any, calendar: Calendar | None) -> Stop:
    name = None if where is None else str(where)
    what = f"stop of {'all machines' if name is None else quoted(name)}"
    ends: Any = [plain_date(begin), plain_date(end)]
    if any(isinstance(each, date | str) for each in ends):
        if calendar is None:
            raise InputError(f"A {what} has dates, which need a calendar. Give one, or give numbers.")
        ends = [as_moment(each, f"One end of a {what}") for each in ends]
    else:
        ends = checks.numbers(np.array(ends, object), lambda _: f"One end of a {what}").tolist()
    stop = Stop(name, *ends)
    if _last_moment(stop) <= ends[0]:
        raise InputError(f"A {what} runs from {ends[0]} to {ends[1]}. It must end after it begins.")
    return stop


def _last_moment(stop: Stop) -> Any:
    """A date alone is the end of that day, unless the stop begins at a time of an earlier day."""
    begin, end = stop.begin, stop.end
    if isinstance(begin, datetime) and isinstance(end, datetime) and end.time() == time():
        return end + timedelta(days=begin.time() == time() or begin.date() == end.date())
    return end


def work_periods(
    machines: Machines,
    weeks: Sequence[Week | None],
    stops: Sequence[Stop],
    calendar: Calendar | None,
    axis: Calendar | None,
) -> list[WorkPeriods]:
    """When each machine is at work, on the time axis."""
    closed: list[list[Span]] = [[] for _ in machines.names]
    for stop in stops:
        begin, end = (_on_axis(each, axis) for each in (stop.begin, _last_moment(stop)))
        for machine in range(len(closed)) if stop.where is None else machines.called(stop.where):
            closed[machine].append((begin, end))
    periods = []
    for week, spans in zip(weeks, closed, strict=True):
        last_stop = max([0, *(end for _, end in spans)])
        if (
            calendar is None
            or axis is None
            or week is None
            or (week, calendar.holidays) == (axis.week, axis.holidays)
        ):
            usual = WorkPeriods([(0, last_stop)], last_stop, None)
        else:
            usual = _weekly(week, calendar, axis, axis.clock_time(last_stop))
        periods.append(usual._replace(spans=[*_without(usual.spans, _merged(spans))]))
    return periods


def _weekly(week: Week, calendar: Calendar, axis: Calendar, last_stop: datetime) -> WorkPeriods:
    """A machine's periods as far as one whole week after its last stop and the last holiday."""
    first = datetime.combine(calendar.start.date(), time()) - timedelta(days=2)
    last = max([last_stop.date(), *calendar.holidays])
    weeks = ceil(((last - first.date()).days + 3) / 7) + 1
    if weeks > MOST_WEEKS:
        raise InputError(
            f"A stop or a holiday in {last.year} is too far ahead. Check its year, or remove it."
        )
    until = _on_axis(first + timedelta(weeks=weeks), axis)
    spans = (
        (
            max(0, _on_axis(day + timedelta(seconds=begin), axis)),
            min(until, _on_axis(day + timedelta(seconds=end), axis)),
        )
        for day in (first + timedelta(days) for days in range(7 * weeks))
        if day.date() not in calendar.holidays
        for begin, end in week[day.weekday()]
    )
    cycle = sum(end - begin for periods in axis.week for begin, end in periods) / UNIT_SECONDS[axis.unit]
    return WorkPeriods(_merged(spans), until, round(cycle, MOST_PLACES))


def _on_axis(moment: datetime | float, axis: Calendar | None) -> float:
    if not isinstance(moment, datetime):
        return moment
    assert axis is not None
    return axis.time_until(moment)


def _merged(spans: Iterable[tuple[Any, Any]]) -> list[Any]:
    """In order, without the empty ones, and with those that touch or overlap joined."""
    merged: list[Period] = []
    for begin, end in sorted(span for span in spans if span[0] < span[1]):
        if merged and begin <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((begin, end))
    return merged


def _without(spans: Iterable[Span], closed: Sequence[Span]) -> Iterator[Span]:
    for begin, end in spans:
        for first, last in closed:
            if first < end and begin < last:
                if begin < first:
                    yield begin, first
                begin = last
        if begin < end:
            yield begin, end
