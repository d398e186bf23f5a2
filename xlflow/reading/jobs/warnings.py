"""Warnings about cells that were read otherwise than they look."""

from collections.abc import Mapping
from itertools import repeat
from operator import mul
from typing import Any

from xlflow.cells.grid import Spot
from xlflow.cells.values import Duration
from xlflow.cells.vocabulary import Word
from xlflow.reading.classify.roles import Roles
from xlflow.reading.locate.table import Field, Table
from xlflow.reading.parse.number_text import is_blank
from xlflow.shop.wording import listing, quoted

#: 1 January 2000, as spreadsheets count days.
_FIRST_DATE = 36_526


def cautions(table: Table, roles: Roles, jobs: list[str]) -> list[str]:
    cells, fields = table.cells, [*roles.machines, *roles.special.values()]
    found = {
        "No time in {}: the job passes that machine in no time.": _skipped(roles.machines, jobs),
        "{}, although the format hides whole days. Format it as [h]:mm to see them.": _wrapped(fields),
        "Hidden or filtered rows were read like the others: {}.": [
            str(row + 1) for row in sorted(cells.hidden_rows) if row in table.area.rows
        ],
        "Hidden columns were read like the others: {}.": [
            Spot(0, column).letters for column in sorted(cells.hidden_columns) if column in cells.columns
        ],
    }
    return [sentence.format(listing(items)) for sentence, items in found.items() if items]


def dates_in_disguise(roles: Roles, data: Mapping[str, Any]) -> list[str]:
    """A date that has lost its format is a number like 46391, and some programs write 20270104."""
    warnings, fields = [], {**roles.special, Word.AVAILABLE: roles.available}
    work = sum(map(mul, map(sum, data["times"]), data.get("quantity") or repeat(1)))
    for word in (Word.DUE, Word.RELEASE, Word.AVAILABLE):
        earliest = min((each for each in data.get(word.value, ()) if type(each) is float and each), default=0)
        if earliest >= _FIRST_DATE and earliest > work and (field := fields[word]) and not field.unit:
            warnings.append(
                f"The numbers of {quoted(str(field))} are larger than all the times together. "
                "If they are dates, format them as dates."
            )
    return warnings


def _skipped(machines: list[Field], jobs: list[str]) -> list[str]:
    return [
        str(each.spots[job] or f"{each} for {jobs[job]}")
        for each in machines
        for job, value in enumerate(each.values)
        if is_blank(value)
    ]


def _wrapped(fields: list[Field]) -> list[str]:
    return [
        f"{each.spots[job]} is {value}"
        for each in fields
        for job, value in enumerate(each.values)
        if isinstance(value, Duration) and value.wraps
    ]
