"""The flags of every command that reads a file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Group, Parameter

import xlflow
from xlflow.actions.lists import split_list
from xlflow.cli.help_lists import with_lists
from xlflow.reading.core.choices import ROLES, parse_roles
from xlflow.shop.problem import Problem

_FLOW = Parameter(help=with_lists("{flows}. Default: buffered; synchronous with Load and Unload."))
_ROLE = Parameter(
    consume_multiple=False,
    help=f"What a column holds, such as Ship=due or D=due. Can be repeated. The roles: {', '.join(ROLES)}.",
)
_CALENDAR = Parameter(group=Group("Calendar", sort_key=3.5))


@Parameter(name="*", group=Group("Reading", sort_key=3))
@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    flow: Annotated[str | None, _FLOW] = None
    sheet: str | None = None
    """The sheet to read, or the instance in a benchmark file."""
    range: str | None = None
    """The table's cells with their headings, such as A1:D9."""
    jobs_in: str | None = None
    """rows or columns."""
    setups: Path | None = None
    """A file of setup times."""
    setups_only: bool = False
    """FILE has only setups: find the order with the least changeover time on one machine."""
    routings: Path | None = None
    """A file of the products' routings or times, if FILE lists orders."""
    machine_table: Path | None = None
    """A file that lists the machines: their stages, counts and hours."""
    stops: Path | None = None
    """A file of the times at which machines are out of work."""
    ignore: Annotated[tuple[str, ...], Parameter(consume_multiple=False)] = ()
    """The heading or letter of a column to leave out. Can be repeated."""
    machines: str = ""
    """The headings of the machines in the order of the line, such as Saw,Drill,Paint."""
    role: Annotated[tuple[str, ...], _ROLE] = ()
    decimal: str | None = None
    """point or comma: the decimal mark, where a number like 1,234 could be read both ways."""
    unit: str | None = None
    """seconds, minutes, hours or days: the unit of times that do not state theirs."""
    dates: str | None = None
    """day-first or month-first, where a date like 4/1/2027 could be read both ways."""
    previous: Path | None = None
    """A solved workbook, whose order, flow and settings to start from. Jobs may come and go."""
    start: Annotated[str | None, _CALENDAR] = None
    """When the plan begins, such as 2027-01-04T08:00. It overrules a sheet Calendar."""
    hours: Annotated[str | None, _CALENDAR] = None
    """The working periods of a day, such as 08:00-12:00,13:00-17:00 or 22:00-06:00. Give --unit too."""
    days: Annotated[str | None, _CALENDAR] = None
    """The days that have those hours, such as Mon-Sat or Mon,Wed,Fri. Default: Mon-Fri."""
    holidays: Annotated[str, _CALENDAR] = ""
    """Dates without work, such as 2027-01-06,2027-03-26. They add to the sheet's."""

    def read(self, file: Path) -> Problem:
        options: dict[str, Any] = {name: split_list(getattr(self, name)) for name in ("machines", "holidays")}
        options = vars(self) | options
        return xlflow.read(file, roles=parse_roles(options.pop("role")), **options)


AS_FOUND = ReadingOptions()
