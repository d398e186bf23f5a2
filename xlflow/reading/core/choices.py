"""What a person can say about how to read a file, and the question that asks where that is not enough."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlflow.cells.grid import Area, Spot
from xlflow.reading.core.partial_calendar import PartialCalendar
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option

DIRECTIONS = ("rows", "columns")
DATE_ORDERS = ("day-first", "month-first")
DECIMAL_MARKS = {"point": ".", "comma": ","}
MOST_SHOWN = 40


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


@dataclass(frozen=True)
class Interpretation:
    """One way to read a table, and so one answer to a question."""

    description: str
    #: The fields of `Choices` that pick this reading.
    changes: Mapping[str, Any]

    def applied_to(self, choices: Choices) -> Choices:
        return replace(choices, **self.changes)

    @property
    def options(self) -> list[Option]:
        """The same changes as arguments of `read`."""
        return [
            Option("range", str(value)) if name == "area" else Option(name, value)
            for name, value in self.changes.items()
        ]


class Question(InputError):
    """The input has several readings. The message lists each, with the options that pick it."""

    def __init__(self, prompt: str, readings: Sequence[Interpretation]) -> None:
        super().__init__(prompt, readings)
        self.prompt = prompt
        self.readings = tuple(readings)

    def __str__(self) -> str:
        shown = self.readings[:MOST_SHOWN]
        options = [" ".join(map(str, reading.options)) for reading in shown]
        width = max(map(len, options))
        lines = [f"  {text:{width}}  {each.description}" for text, each in zip(options, shown, strict=True)]
        if len(self.readings) > MOST_SHOWN:
            lines.append(f"  and {len(self.readings) - MOST_SHOWN:,} more")
        return "\n".join([self.prompt, *lines])
