"""What a person can say about how to read a file."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from xlflow.cells.grid import Area, Spot
from xlflow.reading.core.partial_calendar import PartialCalendar

DIRECTIONS = ("rows", "columns")
DATE_ORDERS = ("day-first", "month-first")
DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Choices:
    """The options of `read`, and the answers to its questions."""

    flow: str | None = None
    sheet: str | None = None
    area: Area | None = None
    #: One of `DIRECTIONS`.
    jobs_in: str | None = None
    #: Headings or column letters to leave out.
    ignore: Collection[str] = ()
    #: The headings or column letters of the machines, in the order of the line.
    machines: Sequence[str] = ()
    #: One of `DECIMAL_MARKS`, for numbers like 1,234.
    decimal: str | None = None
    #: One of `UNITS`, for times that do not state theirs.
    unit: str | None = None
    #: One of `DATE_ORDERS`, for dates like 4/1/2027.
    dates: str | None = None
    #: The calendar, as far as it is known.
    calendar: PartialCalendar | None = None
    #: The active cell of `sheet`. The table around it wins without a question.
    near: Spot | None = None
