"""What a person can say about how to read a file, and the question that asks where that is not enough."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from xlflow.cells.grid import Area, Spot
from xlflow.reading.core.partial_calendar import PartialCalendar
from xlflow.shop.core.errors import InputError, require_choice, require_type
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import quoted

DIRECTIONS = ("rows", "columns")
DATE_ORDERS = ("day-first", "month-first")
DECIMAL_MARKS = {"point": ".", "comma": ","}
#: What a person can say that a column is.
ROLES = (
    *("job", "step", "machine", "time", "setup", "due", "release", "weight", "quantity", "family"),
    *("product", "position", "after", "done", "steps-done", "running-on", "time-left", "unload", "ignore"),
)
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
    #: One of `ROLES` for each heading or column letter that the person has explained.
    roles: Mapping[str, str] = field(default_factory=dict)
    #: Whether there is no job table, and the setups are the whole problem.
    setups_only: bool = False
    #: Whether `flow` is only what a sheet remembers. The buffered flow then gives way to flexible data.
    is_flow_remembered: bool = False


def checked_roles(roles: Mapping[str, str] | None) -> dict[str, str]:
    """The roles by heading, in lower case. One that is not in `ROLES` is an error."""
    require_type("The roles", roles, Mapping | None, 'a dictionary such as {"Ship": "due"}')
    checked = {str(heading): str(role).strip().lower() for heading, role in (roles or {}).items()}
    for role in checked.values():
        require_choice("role", role, ROLES)
    return checked


def parse_roles(texts: Iterable[str]) -> dict[str, str]:
    """The roles by heading, from texts such as "Ship=due". A heading may itself hold an equals sign."""
    roles = {}
    for text in texts:
        heading, _, role = text.rpartition("=")
        if not heading.strip():
            raise InputError(f"{quoted(text)} gives no column a role. Write it like Ship=due or D=due.")
        roles[heading.strip()] = role
    return checked_roles(roles)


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

    def keeping(self, earlier: Choices) -> "Question":
        """The same question, with answers that add to what was said of columns before."""

        def extended(reading: Interpretation) -> Interpretation:
            changes = dict(reading.changes)
            if "roles" in changes:
                changes["roles"] = {**earlier.roles, **changes["roles"]}
            if "ignore" in changes:
                changes["ignore"] = tuple(dict.fromkeys([*earlier.ignore, *changes["ignore"]]))
            return replace(reading, changes=changes)

        return Question(self.prompt, [*map(extended, self.readings)])

    def __str__(self) -> str:
        shown = self.readings[:MOST_SHOWN]
        options = [" ".join(map(str, reading.options)) for reading in shown]
        width = max(map(len, options))
        lines = [f"  {text:{width}}  {each.description}" for text, each in zip(options, shown, strict=True)]
        if len(self.readings) > MOST_SHOWN:
            lines.append(f"  and {len(self.readings) - MOST_SHOWN:,} more")
        return "\n".join([self.prompt, *lines])
