"""The flags of every command that reads a file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Group, Parameter

import xlflow
from xlflow.actions.lists import split_list
from xlflow.shop.problem import Problem


@Parameter(name="*", group=Group("Reading", sort_key=3))
@dataclass(frozen=True, kw_only=True)
class Reading:
    flow: str | None = None
    """buffered, blocking, no-wait or synchronous. Default: buffered; synchronous with Load and Unload."""
    sheet: str | None = None
    """The sheet to read, or the instance in a benchmark file."""
    range: str | None = None
    """The table's cells with their headings, such as A1:D9."""
    jobs_in: str | None = None
    """rows or columns."""
    setups: Path | None = None
    """A file of setup times."""
    ignore: Annotated[tuple[str, ...], Parameter(consume_multiple=False)] = ()
    """The heading or letter of a column to leave out. Can be repeated."""
    machines: str = ""
    """The headings of the machines in the order of the line, such as Saw,Drill,Paint."""
    decimal: str | None = None
    """point or comma: the decimal mark, where a number like 1,234 could be read both ways."""
    unit: str | None = None
    """seconds, minutes, hours or days: the unit of plain numbers beside times that state theirs."""

    def read(self, file: Path) -> Problem:
        options: dict[str, Any] = {**vars(self), "machines": split_list(self.machines)}
        return xlflow.read(file, **options)


AS_FOUND = Reading()
