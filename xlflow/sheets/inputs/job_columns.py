"""The columns that a job table can have after its machines, and how each is written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import time

from xlflow.cells.values import serial_number
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.formulas import Block
from xlflow.sheets.core.growing_tables import Strip
from xlflow.sheets.inputs.calendar_cells import accept_dates
from xlflow.shop.problem import Problem

#: Each attribute of `Problem` that the papers' sheets have a line for, and its heading.
EXTRAS = {"unload": "Unload", "due": "Due", "weight": "Weight", "release": "Release"}
#: The numbers come before the texts, so that one range holds them all.
ALL_COLUMNS = EXTRAS | {name: name.title() for name in ("quantity", "position", "family", "after", "done")}
TEXTS = ("family", "after", "done")
SIGNED = ("due", "position")
AVAILABLE = "Available from"


@dataclass(frozen=True)
class InputColumn:
    """A column of the job table: its values, and how they are formatted and validated."""

    values: Sequence[float | str | None]
    name: str = ""
    date_format: styles.Style = field(default_factory=dict)

    def style(self, base: styles.Style) -> styles.Style:
        if self.name not in TEXTS:
            return base | self.date_format if self.date_format else base
        return (base if base is styles.LINKED else styles.INPUT_NAME) | {"align": "left", "indent": 1}

    def write(self, strip: Strip) -> Block:
        cells = strip.sheet.span(strip.fill(self.values))
        if self.date_format:
            accept_dates(strip.sheet, cells)
        elif self.name not in TEXTS:
            accept_numbers(strip.sheet, cells, signed=self.name in SIGNED)
        return cells


def columns_of(problem: Problem, headings: Mapping[str, str]) -> dict[str, InputColumn]:
    return {name: column for name in headings if (column := column_of(problem, name))}


def column_of(problem: Problem, name: str) -> InputColumn | None:
    if name == "done":
        return None if problem.origin.done is None else InputColumn([None] * len(problem.jobs), name)
    if dates := problem.dates.get(name):
        has_times = any(date and date.time() != time() for date in dates)
        numbers = [None if date is None else serial_number(date) for date in dates]
        return InputColumn(numbers, name, styles.DATE_AND_TIME if has_times else styles.DATE)
    if name == "after" and problem.after is not None:
        separator = _separator(problem.jobs)
        return InputColumn([separator.join(each) or None for each in problem.after], name)
    return None if (values := getattr(problem, name)) is None else InputColumn(values, name)


def _separator(jobs: Sequence[str]) -> str:
    """A separator for lists of jobs that is in no job's name."""
    return next((f"{mark} " for mark in ",;" if not any(mark in job for job in jobs)), "\n")


def accept_numbers(sheet: Sheet, cells: Block, *, signed: bool = False) -> None:
    rule = {
        "validate": "decimal",
        "criteria": ">=",
        "value": -1e15 if signed else 0,
        "error_message": "Type a number." if signed else "Type a number, 0 or more.",
    }
    sheet.validations.append((cells.area, rule))
