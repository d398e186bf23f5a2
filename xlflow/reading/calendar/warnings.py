"""Warnings about a calendar that may say more, or something else, than was read."""

import re
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime, timedelta

from xlflow.cells.grid import Cells, Spot
from xlflow.cells.vocabulary import Word, mentions, month_named, tokens
from xlflow.reading.classify.names import name_key
from xlflow.reading.core.draft import Draft
from xlflow.shop.core.wording import listing, quoted
from xlflow.shop.hours.calendar import Calendar
from xlflow.shop.hours.week import DAY, NOON, WEEKDAYS, spell_period

_DATE_OR_TIME = re.compile(r"\d:\d\d|\d[-/.]\d+[-/.]\d|\d ?[ap]m\b", re.IGNORECASE)
#: Dates further from the start than these are more likely slips.
_LONG_AGO, _FAR_OFF = timedelta(366), timedelta(3 * 366)


def unread_remarks(cells: Cells, used: Collection[Spot]) -> Iterator[str]:
    """Warns of remarks that hold a date or a time, and so may have been meant to count."""
    spots = (Spot(row, column) for row, values in cells.rows.items() for column in values)
    remarks = [
        f"{quoted(cells.text(s))} in {s}" for s in spots if s not in used and _has_date_or_time(cells.text(s))
    ]
    if remarks:
        yield (
            f"{cells.title}: {listing(remarks, 4)} was taken for a remark. For a break, give the day two "
            "periods. Give each holiday a cell with just its date."
        )


def _has_date_or_time(text: str) -> bool:
    parts = tokens(text)
    has_day = any(part.isdecimal() and len(part) < 3 for part in parts)
    return bool(_DATE_OR_TIME.search(text)) or (has_day and any(map(month_named, parts)))


def doubtful_holidays(cells: Cells, holidays: dict[Spot, datetime | None], label: Spot) -> Iterator[str]:
    """Warns of holidays with a time of day, or beside words such as "afternoon" or "extra"."""
    doubtful, is_under_other = [], False
    for row in range(label.row, max((spot.row for spot in holidays), default=0) + 1):
        texts = (cells.text(Spot(row, c)) for c in cells.rows.get(row, ()) if Spot(row, c) not in holidays)
        is_odd = any(mentions(text, Word.NO_HOLIDAY) for text in texts)
        days = {spot: day for spot, day in holidays.items() if spot.row == row and day}
        is_under_other |= is_odd and not days and row > label.row
        doubtful += [str(s) for s, day in days.items() if is_odd or is_under_other or day.hour or day.minute]
    if doubtful:
        yield (
            f"{cells.title}: each date in {listing(doubtful, 6)} is taken as one whole day off. "
            "A range, part of a day or an extra working day cannot be given."
        )


def calendar_warnings(calendar: Calendar, draft: Draft, words: Sequence[str]) -> Iterator[str]:
    """Warns of likely slips in a calendar and its dates. `words` are the texts on its sheet."""
    periods = ((day, *period) for day, each in enumerate(calendar.week) for period in each)
    if long := next((each for each in periods if each[1] <= NOON < DAY < each[2] < each[1] + DAY), None):
        yield (
            f"{WEEKDAYS[long[0]]} {spell_period(*long[1:])} runs through the night. "
            "If it ends in the afternoon, type that on the 24-hour clock."
        )
    said = set(map(name_key, words))
    if named := [quoted(name) for name in draft.machines if name_key(name) in said and len(name) > 1]:
        yield f"The calendar names {listing(named, 4)}, but every machine works all of its hours."
    odd = [
        f"{day:%Y-%m-%d} in {spot}"
        for name in ("due", "release")
        if draft.sources and name in draft.sources.special
        for day, spot in zip(draft.data[name], draft.sources.special[name].spots, strict=True)
        if isinstance(day, datetime) and not -_LONG_AGO < day - calendar.start < _FAR_OFF
    ]
    if odd:
        yield f"Years away from the start: {listing(odd, 4)}. Check the year."
