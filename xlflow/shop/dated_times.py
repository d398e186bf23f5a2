"""Due dates, releases and machines' first free times, which are working times or real dates."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

import numpy as np

from xlflow.shop import checks
from xlflow.shop.calendar import Calendar, as_moment
from xlflow.shop.errors import InputError
from xlflow.shop.ticks import Floats

Dates = tuple[datetime | None, ...]


class Timing(NamedTuple):
    #: NaN where there is none.
    times: Floats
    #: None if they were given as numbers.
    dates: Dates | None = None


def moments(
    given: object,
    what: str,
    owners: Sequence[str],
    calendar: Calendar | None,
    kind: str = "job",
    *,
    deadline: bool = False,
) -> Timing:
    """Only a deadline can lie before the start. For anything else, a date before it is 0."""
    entries = [] if given is None else _as_objects(checks.one_each(given, what, owners, kind))
    if not any(isinstance(entry, date) or (calendar and isinstance(entry, str)) for entry in entries):
        return Timing(checks.number_each(given, what, owners, kind, signed=deadline))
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


def _as_objects(array: np.ndarray) -> list[object]:
    """NumPy's own dates become Python's."""
    return list((array.astype("datetime64[s]") if array.dtype.kind == "M" else array).tolist())
