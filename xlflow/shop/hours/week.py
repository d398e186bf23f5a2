"""A working week, and how people write one: "Mon-Fri", "08:00-12:00, 13:00-17:00"."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby, pairwise

from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import quoted

DAY = 86_400
NOON = DAY // 2
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

#: Seconds from the midnight that opens its day. A night shift ends after `DAY`.
Period = tuple[int, int]
#: Each day's periods in order, from Monday.
Week = tuple[tuple[Period, ...], ...]

_THROUGH = re.compile(r"\s*(?:[-‐‑–—~]|\.\.|\bto\b)\s*", re.IGNORECASE)
_BETWEEN = re.compile(r"\s*(?:[,;&+/\n]|\band\b)\s*", re.IGNORECASE)
_TIME = re.compile(r"(\d{1,2})(?:[:.h]?([0-5]\d)(?::([0-5]\d))?|h)?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)


class Overlap(InputError):
    """Raised when working periods overlap or are out of order."""

    def __init__(self, message: str, day: int) -> None:
        super().__init__(message)
        self.day = day


def parse_time(text: str) -> int | None:
    """A time of day in seconds, from text such as 08:00, 8, 8.30, 0830, 8h30 or 5 pm."""
    if not (match := _TIME.fullmatch(text.strip())):
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
    if match[4]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + 12 * (match[4].lower() == "p")
    total = 3600 * hours + 60 * minutes + seconds
    return total if total <= DAY else None


def parse_periods(text: str) -> list[Period] | None:
    """The times of day as they are written. "9-5" is refused, since it need not mean a night shift."""
    periods = []
    for part in filter(None, _BETWEEN.split(text.strip())):
        times = [parse_time(each) for each in _THROUGH.split(part)]
        if len(times) != 2 or times[0] is None or times[1] is None:
            return None
        if times[1] < times[0] <= NOON and re.search(r"(?<![\d:.h])[1-9]([:.]\d\d)?$", part):
            return None
        periods.append((times[0], times[1]))
    return periods


def parse_days(text: str) -> list[int] | None:
    """The weekdays, from Monday as 0, in text such as Mon-Fri, "Mon, Wed" or Saturday."""
    days: list[int] = []
    for part in filter(None, _BETWEEN.split(text.strip())):
        ends = [_weekday(each) for each in _THROUGH.split(part)]
        if len(ends) > 2 or ends[0] is None or ends[-1] is None:
            return None
        days += [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return list(dict.fromkeys(days)) or None


def _weekday(text: str) -> int | None:
    start = text.rstrip(".:").capitalize()
    return next((day for day, name in enumerate(WEEKDAYS) if len(start) > 1 and name.startswith(start)), None)


def read_week(hours: Mapping[str, str]) -> Week:
    """The week that has these hours for each group of days. A later group overrules an earlier one."""
    times: dict[int, list[Period]] = {}
    for days, text in hours.items():
        if not isinstance(days, str) or (named := parse_days(days)) is None:
            raise InputError(f"{quoted(str(days))} names no days. Write them like Mon-Fri or Mon,Wed,Sat.")
        if not isinstance(text, str) or (periods := parse_periods(text)) is None:
            raise InputError(
                f"{quoted(str(text))} is no list of working hours. "
                "Write them on the 24-hour clock, like 08:00-12:00,13:00-17:00."
            )
        times |= dict.fromkeys(named, periods)
    return make_week([times.get(day, []) for day in range(7)])


def make_week(times: Sequence[Iterable[Period]]) -> Week:
    """The week that has these periods on each day's clock, checked for overlaps."""
    listed = [_placed(day) for day in times]
    for day, each in enumerate(listed):
        if back := next((b for a, b in pairwise(each) if b[1] <= a[0] and a[1] <= NOON + 3600), None):
            remedy = "Write the afternoon on the 24-hour clock, and the periods in order."
            raise Overlap(f"{WEEKDAYS[day]} {spell_period(*back)} follows a later period. {remedy}", day)
    week = tuple(tuple(sorted(each)) for each in listed)
    periods = [(day, day * DAY + begin, day * DAY + end) for day in range(15) for begin, end in week[day % 7]]
    if not periods:
        raise InputError("The calendar has no working hours. Give some for at least one day.")
    for (day, *earlier), (next_day, *later) in pairwise(periods):
        if later[0] < earlier[1]:
            first, second = (
                f"{WEEKDAYS[each % 7]} {spell_period(*period)}"
                for each, period in ((day, earlier), (next_day, later))
            )
            raise Overlap(
                f"{first} overlaps {second}. Give only the times that are worked, once each.", next_day % 7
            )
    return week


def _placed(times: Iterable[Period]) -> list[Period]:
    """A period that follows one which reached midnight, and is over by noon, continues that night."""
    placed: list[Period] = []
    for first, last in times:
        length = (last - first) % DAY or DAY
        is_night = bool(placed) and placed[-1][1] >= DAY and first % DAY + length <= NOON
        begin = first % DAY + DAY * is_night
        placed.append((begin, begin + length))
    return placed


def spell_period(begin: int, end: int) -> str:
    def spell(seconds: int) -> str:
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}" + (
            f":{seconds % 60:02}" if seconds % 60 else ""
        )

    return f"{spell(begin % DAY)}-{spell((end - 1) % DAY + 1)}"


def spell_week(week: Week) -> dict[str, str]:
    """A week as the hours of each group of days, which `read_week` reads back."""
    hours = {}
    for periods, group in groupby(range(7), key=week.__getitem__):
        names = [WEEKDAYS[day][:3] for day in group]
        if periods:
            days = "-".join(dict.fromkeys([names[0], names[-1]]))
            hours[days] = ", ".join(spell_period(*period) for period in periods)
    return hours
