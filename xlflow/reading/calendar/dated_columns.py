"""Due dates, releases and first free times that are real dates, and the calendar that they need."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime

from xlflow.cells.units import UNITS
from xlflow.cells.values import Date, Value, serial_moment, serial_number
from xlflow.reading.calendar.warnings import calendar_warnings
from xlflow.reading.core.choices import Choices, Interpretation, Question
from xlflow.reading.core.draft import CellSource, Draft
from xlflow.reading.core.faults import Faults
from xlflow.reading.locate.table import Field, Table
from xlflow.reading.parse.dates import DateReader, holds_date
from xlflow.reading.parse.number_text import is_blank, is_date, is_number, is_word, rough_number
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import figure, listing, quoted
from xlflow.shop.flexible.hours import kind_of_time
from xlflow.shop.hours.calendar import UNIT_SECONDS

TEXT_DATES = "some dates are stored as text"
_YEAR = 366
_WHAT = {"due": "due date", "release": "release", "available": "first free time", "stop": "stop"}


def is_dated(field: Field, choices: Choices) -> bool:
    """Whether a column holds dates rather than times from the start.

    One date is enough. Any number beside it is then a fault, since a formula could not tell them apart.
    """
    if choices.calendar and any(map(is_word, field.values)) and not any(map(is_number, field.values)):
        return True
    if _are_serials(field, choices):
        return True
    return any(type(value) is not float and (holds_date(value) or is_date(value)) for value in field.values)


def _are_serials(field: Field, choices: Choices) -> bool:
    """Whether a column's numbers are dates that lost their format: days near the start, as Excel counts."""
    start = choices.calendar and choices.calendar.start
    if not start or field.unit or not (given := [value for value in field.given if not _is_zero(value)]):
        return False
    return all(
        is_number(value) and abs(rough_number(value) - serial_number(start)) < _YEAR for value in given
    )


def read_dates(
    fields: Mapping[str, Field], choices: Choices, faults: Faults
) -> dict[str, tuple[list[datetime | None], CellSource]]:
    """Reads the columns of dates, by argument of `Problem`. Without a calendar they are a question."""
    if fields and choices.calendar is None:
        names = [str(each) for each in fields.values()]
        # Excel has the same words for both.
        options = " and ".join(dict.fromkeys(str(Option(name)) for name in ("start", "hours")))
        raise Question(
            f"{faults.cells.title}: the dates of {listing([*map(quoted, names)])} need a calendar, "
            f"which says when the plan starts and when the line works. Give it with {options}. "
            f'For a sheet "Calendar" to fill in, use {Option("new")}. Or else:',
            [Interpretation("plan without those dates", {"ignore": (*choices.ignore, *names)})],
        )
    dates = DateReader(faults, choices.dates, [value for each in fields.values() for value in each.values])
    near = choices.calendar.start if choices.calendar else None
    read = {}
    for name, field in fields.items():
        spots = [
            None if _is_none(value, name) else spot
            for spot, value in zip(field.spots, field.values, strict=True)
        ]
        is_text = any(spot and isinstance(faults.cells[spot], str) for spot in spots)
        source = CellSource(
            faults.cells.sheet, field.spots, obstacle=TEXT_DATES if is_text else None, exact=True
        )
        if _are_serials(field, choices):
            read[name] = [spot and serial_moment(rough_number(faults.cells[spot])) for spot in spots], source
        else:
            read[name] = [spot and dates.read(spot, _WHAT[name], near) for spot in spots], source
    return read


def serial_warnings(fields: Iterable[Field], choices: Choices) -> Iterator[str]:
    """Warns of the columns whose plain numbers were read as dates."""
    for field in (each for each in fields if _are_serials(each, choices)):
        number = max(map(rough_number, field.given))
        yield (
            f"The numbers of {quoted(str(field))} are taken as dates that lost their format: "
            f"{figure(number)} is {serial_moment(number):%Y-%m-%d}. "
            'If they are times, put their unit in the heading, as in "Due (min)".'
        )


def _is_none(value: Value, name: str) -> bool:
    """Whether a cell gives no date. Except as a due date, 0 means "from the start", whatever its format."""
    return is_blank(value) or (_is_zero(value) and name != "due")


def _is_zero(value: Value) -> bool:
    return value in (0, "0") or (isinstance(value, Date) and serial_number(value.moment) == 0)


def with_calendar_unit(choices: Choices, table: Table) -> Choices:
    """The choices, with the calendar's unit as that of the numbers which state none."""
    parts = choices.calendar
    if choices.unit or parts is None or parts.unit is None:
        return choices
    if table.unit not in (None, UNITS[parts.unit]):
        raise InputError(
            f"{parts.title} says that times are in {parts.unit}, but the title of the job table says "
            f"{table.unit}. Change one of them."
        )
    return replace(choices, unit=parts.unit)


def add_calendar(draft: Draft) -> None:
    """Completes the draft's calendar, if it has one, and adds it to the problem's data."""
    if (parts := draft.choices.calendar) is None:
        return
    unit = str(draft.unit or draft.choices.unit or "")
    calendar = draft.data["calendar"] = parts.calendar(unit or "minutes")  # its own faults come first
    if not unit:
        raise Question(
            "A calendar needs the unit of the times. What is it?",
            [Interpretation(name, {"unit": name}) for name in UNIT_SECONDS],
        )
    draft.warnings += [*parts.warnings, *calendar_warnings(calendar, draft, parts.words)]
    if kind_of_time(dict(draft.data.get("hours") or ()).items()) == "clock":
        counting = "Since a machine always works, lateness and the other measures are time on the clock"
    else:
        counting = "All durations, lateness too, count working time only"
    draft.account.append(f"Calendar: {calendar.summary}. {counting}.")
