"""What a cell can hold. Every workbook reader, and the add-in, makes its values with `cell_value`."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Self

from xlflow.cells.units import Unit, unit_named
from xlflow.shop.core.wording import figure

ERROR_CODE = re.compile(r"#(N/A|[A-Z/0_]+[!?])")
_LITERALS = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
#: Spreadsheets count days from here. Dates within a year of it are durations in disguise.
_EPOCH = datetime(1899, 12, 30)
_DAY = timedelta(days=1)
_LAST_DAY = (datetime.max - _EPOCH).days


class Computed(float):
    """A number that a formula gave."""

    __slots__ = ("formula",)
    formula: str

    @classmethod
    def by(cls, formula: str, number: float) -> Self:
        computed = cls(number)
        computed.formula = formula
        return computed


@dataclass(frozen=True, slots=True)
class Duration:
    """A number whose format gives it a unit: h:mm, or a word as in `0 "min"`."""

    number: float
    #: None for h:mm, whose number counts days.
    unit: Unit | None = None
    #: Whether the format drops whole days, so that 25:30 shows as 1:30.
    wraps: bool = False
    #: Whether the format is known to stop at the minutes.
    lacks_seconds: bool = field(default=False, compare=False)

    def __str__(self) -> str:
        if self.unit:
            return f"{figure(self.number)} {self.unit}"
        hours, minutes = divmod(round(abs(self.number) * 1440), 60)
        return f"{'-' if self.number < 0 else ''}{hours}:{minutes:02}"


@dataclass(frozen=True, slots=True)
class Date:
    """A date, with its time of day."""

    moment: datetime

    def __str__(self) -> str:
        return self.moment.isoformat(" ", "minutes").removesuffix(" 00:00")


@dataclass(frozen=True, slots=True)
class Broken:
    """An error value, or a formula with no value."""

    shown: str
    remedy: str = "Mend the formula, or type a number."

    def __str__(self) -> str:
        return self.shown


Value = float | str | Duration | Date | Broken | None


def cell_value(value: object, number_format: str = "General", formula: str | None = None) -> Value:
    """A cell as the reader sees it, from what a workbook or Excel gives for it.

    `value` is a number, text, a boolean, a date or time, or None. A formula's error is its text, such as
    "#DIV/0!". A formula that gives nothing is "", since None means that it was never calculated.
    """
    match value:
        case bool():
            return str(value).upper()
        case int() | float():
            return _formatted(float(value) if formula is None else Computed.by(formula, value), number_format)
        case str():
            return Broken(value) if formula and ERROR_CODE.fullmatch(value) else value
        case None:
            return never_calculated(formula) if formula else None
        case time() | timedelta() | date():
            return _from_date_or_time(value)
    return str(value)


def never_calculated(formula: str) -> Broken:
    remedy = "That formula was saved without its value. Open the workbook in Excel and save it again."
    return Broken(formula, remedy)


def shown(value: Value) -> str:
    """The value as a name, or as a message quotes it."""
    if isinstance(value, float | int):
        return figure(value)
    return "" if value is None else str(value)


def _formatted(number: float, number_format: str) -> Value:
    if number_format == "General" or not abs(number) < _LAST_DAY:
        return number
    codes, unit = _parse_format(number_format)
    is_clock = "h" in codes or "s" in codes or "[m" in codes
    is_date = "y" in codes or (not is_clock and ("d" in codes or "m" in codes))
    if is_date or (is_clock and number > 366 and "[" not in codes):
        return _date(_EPOCH + timedelta(days=max(number, 0)))
    if is_clock:
        wraps = number >= 1 and "[" not in codes and "d" not in codes
        return Duration(number, wraps=wraps, lacks_seconds="s" not in codes)
    return Duration(number, unit) if unit else number


@lru_cache(maxsize=256)
def _parse_format(number_format: str) -> tuple[str, Unit | None]:
    """The format's codes without its literal text, and the unit that this text names."""
    positive = number_format.partition(";")[0]
    text = "".join(part.strip('"\\') for part in _LITERALS.findall(positive) if part[0] in '"\\')
    return _LITERALS.sub("", positive).lower().replace("general", "0"), unit_named(text)


def _from_date_or_time(value: time | timedelta | date) -> Duration | Date:
    if isinstance(value, timedelta):
        return Duration(value / _DAY)
    if isinstance(value, time):
        return Duration((datetime.combine(_EPOCH, value, None) - _EPOCH) / _DAY)
    moment = value.replace(tzinfo=None) if isinstance(value, datetime) else datetime.combine(value, time())
    if moment.year > 1900:
        return _date(moment)
    # Excel's day 1 is 1 January 1900, and it counts a 29 February in that year.
    days = (moment - _EPOCH) / _DAY
    days -= 2 <= days < 61
    return Duration(days, wraps=days >= 1)


def _date(moment: datetime) -> Date:
    """A date rounded to the nearest second, since 08:00 is stored as a third of a day."""
    return Date((min(moment, datetime.max - _DAY) + timedelta(seconds=0.5)).replace(microsecond=0))


def serial_day(number: float) -> date:
    return _EPOCH.date() + timedelta(days=int(number))


def serial_moment(number: float) -> datetime:
    """The date and time that a spreadsheet stores as this number."""
    return _date(_EPOCH + timedelta(days=number)).moment


def serial_number(moment: date) -> float:
    """What a spreadsheet stores for a date."""
    whole = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
    return (whole - _EPOCH) / _DAY
