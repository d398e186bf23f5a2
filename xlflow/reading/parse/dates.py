"""Reads a cell as a date: 2027-01-05, 5.1.27, 1/5/2027 2 pm or Tue 5 Jan."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import cached_property, lru_cache
from typing import NamedTuple

from xlflow.cells.grid import Spot
from xlflow.cells.values import Broken, Date, Value
from xlflow.cells.vocabulary import month_named, weekdays_named
from xlflow.reading.core.choices import DATE_ORDERS, Interpretation, Question
from xlflow.reading.core.faults import Faults
from xlflow.shop.core.wording import quoted
from xlflow.shop.hours.calendar import FIRST_YEAR
from xlflow.shop.hours.week import parse_time

DAY_FIRST, MONTH_FIRST = DATE_ORDERS
_LONGEST = 60
_TIME = re.compile(
    r"(?:T|[ ,]+(?:at )?)(\d{1,2}(?::\d\d(?::\d\d)?(?:\.0+)?|h\d\d|(?= ?[ap]\.?m))(?: ?[ap]\.?m\.?)?)$", re.I
)
_PART = re.compile(r"\d+|[^\W\d_]+")
_WORD = re.compile(r"\b[^\W\d_]+")
_NOISE = {"st", "nd", "rd", "th", "er", "of", "de", "年", "月", "日"}


class ParsedDate(NamedTuple):
    """What a date in text can mean, before the order of day and month is known."""

    year: int | None
    #: The month and the day, under each order that the text allows.
    days: dict[str, tuple[int, int]]
    seconds: int
    #: What the name of the day can mean, if there is one.
    weekdays: frozenset[int] = frozenset()


@lru_cache(maxsize=1 << 14)
def parse_date(text: str) -> ParsedDate | None:
    """Parses text as a date. None if it is none."""
    text = unicodedata.normalize("NFKC", text).removeprefix("'")
    if len(text) > _LONGEST:
        return None
    # "mar" is a Tuesday only before a whole date.
    for word in _WORD.finditer(text):
        rest = f"{text[: word.start()]} {text[word.end() :]}".strip(" ,.()")
        if (weekdays := weekdays_named(word[0])) and (parsed := _with_time(rest)):
            return parsed._replace(weekdays=weekdays)
    return _with_time(text)


def _with_time(text: str) -> ParsedDate | None:
    """Parses a date and any time. 9.30 is a time only after a whole date."""
    return _without_weekday(text) or _without_weekday(re.sub(r"(?<= )(\d\d?)\.(\d\d)$", r"\1:\2", text))


def _without_weekday(text: str) -> ParsedDate | None:
    time = _TIME.search(text)
    seconds = parse_time(re.sub(r"\.0+", "", time[1])) if time else 0
    day = text[: time.start()] if time else text
    if seconds is None or re.search(r"[:+]", day):
        return None
    parts = [part for part in _PART.findall(day) if part.lower() not in _NOISE]
    figures = [part for part in parts if part.isdecimal()]
    if len(figures) == len(parts):
        return _in_figures(figures, day, seconds)
    month = month_named(next(part for part in parts if part not in figures))
    if month is None or len(parts) != len(figures) + 1 or len(figures) not in (1, 2):
        return None
    number, *year = figures[::-1] if len(figures[0]) == 4 else figures
    return _checked(ParsedDate(_year(year), dict.fromkeys(DATE_ORDERS, (month, int(number))), seconds))


def _in_figures(figures: list[str], text: str, seconds: int) -> ParsedDate | None:
    """Parses a date in figures. Two are a date only as 5/1 or 5.1., since 5.1 is a number."""
    numbers = [*map(int, figures)]
    if len(figures) == 3 and len(figures[0]) == 4:
        return _checked(ParsedDate(numbers[0], dict.fromkeys(DATE_ORDERS, (numbers[1], numbers[2])), seconds))
    if not re.search(r"\d ?([-/.]) ?\d+ ?\1|\d/\d", text) or len(figures) not in (2, 3):
        return None
    days = {DAY_FIRST: (numbers[1], numbers[0]), MONTH_FIRST: (numbers[0], numbers[1])}
    if re.search(r"\d\.", text):  # nobody writes the month first with full stops
        return _checked(ParsedDate(_year(figures[2:]), dict.fromkeys(DATE_ORDERS, days[DAY_FIRST]), seconds))
    return _checked(ParsedDate(_year(figures[2:]), days, seconds))


def _year(figures: list[str]) -> int | None:
    return int(figures[0]) + 2000 * (len(figures[0]) == 2) if figures else None


def _checked(parsed: ParsedDate) -> ParsedDate | None:
    year = 2000 if parsed.year is None else parsed.year
    days = {order: day for order, day in parsed.days.items() if _as_datetime(year, day)}
    return parsed._replace(days=days) if days else None


def _as_datetime(year: int, day: tuple[int, int], seconds: int = 0) -> datetime | None:
    try:
        return datetime(year, *day) + timedelta(seconds=seconds) if FIRST_YEAR <= year < 9000 else None
    except (ValueError, OverflowError):
        return None


def holds_date(value: Value) -> bool:
    return isinstance(value, Date) or (isinstance(value, str) and parse_date(value) is not None)


class DateReader:
    """Reads dates from one sheet, and records a fault for each cell that has none."""

    def __init__(self, faults: Faults, order: str | None, among: Iterable[Value]) -> None:
        """`among` are the values that show whether the day or the month comes first."""
        self.faults, self._chosen_order, self._among = faults, order, among

    def read(self, spot: Spot, what: str, near: datetime | None = None) -> datetime | None:
        """The cell's date, or None after recording a fault. With no year it is the one nearest to `near`."""
        value = self.faults.cells[spot]
        moment = None
        if isinstance(value, Date) and value.moment.year >= FIRST_YEAR:
            moment = value.moment
        elif isinstance(value, str) and (parsed := parse_date(value)):
            years = [parsed.year] if parsed.year else range(near.year - 1, near.year + 2) if near else []
            day = parsed.days.get(self._order(spot, parsed))
            found = [each for year in years if day and (each := _as_datetime(year, day, parsed.seconds))]
            moment = min(found, key=lambda each: abs(each - (near or each)), default=None)
            if day is None:
                self.faults.add(
                    spot, f"The other dates are {self._order(spot, parsed)}. Type this one so too."
                )
            elif moment and parsed.weekdays and moment.weekday() not in parsed.weekdays:
                self.faults.add(spot, f"{moment:%Y-%m-%d} is a {moment:%A}. Check the date.")
        if moment is None:
            remedy = f"The {what} must be a date here. Type it like 2027-01-05 or 2027-01-05 14:30."
            self.faults.add(spot, value.remedy if isinstance(value, Broken) else remedy)
        return moment

    def _order(self, spot: Spot, parsed: ParsedDate) -> str:
        if order := self._chosen_order or self._shown_order:
            return order
        if len(set(parsed.days.values())) == 1:
            return next(iter(parsed.days))
        cells = self.faults.cells
        raise Question(
            f"{cells.title}, cell {spot} holds {quoted(cells.text(spot))}. Which date is that?",
            [
                Interpretation(f"{day} {datetime(2000, month, 1):%B}", {"dates": order})
                for order, (month, day) in parsed.days.items()
            ],
        )

    @cached_property
    def _shown_order(self) -> str | None:
        """The order of day and month in the first date that allows only one."""
        dates = (parse_date(value) for value in self._among if isinstance(value, str))
        return next((next(iter(each.days)) for each in dates if each and len(each.days) == 1), None)
