"""Due dates, releases and machines' first free times, which are working times or real dates."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

import numpy as np

from xlflow.shop.core import checks
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.ticks import Floats
from xlflow.shop.hours.calendar import Calendar, as_moment, plain_date

Dates = tuple[datetime | None, ...]


class Timing(NamedTuple):
    """Working times, and the dates that they stand for."""

    #: NaN where there is none.
    times: Floats
    #: None if they were given as numbers.
    dates: Dates | None = None


def working_times(
    given: object,
    what: str,
    owners: Sequence[str],
    calendar: Calendar | None,
    kind: str = "job",
    *,
    deadline: bool = False,
) -> Timing:
    """A number or a date for each owner, as working time. Only a deadline can be below 0."""
    entries = (
        [] if given is None else [plain_date(each) for each in checks.one_each(given, what, owners, kind)]
    )
    if not any(isinstance(entry, date) or (calendar and isinstance(entry, str)) for entry in entries):
        return Timing(
            checks.number_each(None if given is None else entries, what, owners, kind, signed=deadline)
        )
    if calendar is None:
        raise InputError(f"A {what} is a date, which needs a calendar. Give one, or give a number.")
    dates = tuple(
        None if entry is None or entry != entry else as_moment(entry, f'The {what} of {kind} "{owner}"')
        for owner, entry in zip(owners, entries, strict=True)
    )
    times = np.array(
        [np.nan if day is None else calendar.working_time(day, deadline=deadline) for day in dates]
    )
    return Timing(times if deadline else np.maximum(times, 0), dates)
