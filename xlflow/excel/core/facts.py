"""What vba/Facts.bas says about each worksheet: all that xlwings would give wrongly, or only slowly.

A request has a line "sheet NUMBER KEY" for each of these keys:

| key | |
|---|---|
| name, protected, hidden | |
| refers NAME | What a name of ours or of Solver's refers to. |
| area | The cells to read. |
| failure | Why Excel would not describe the sheet. |
| described | Whether the keys below are given. For a large sheet, only if it is active or Python asks. |
| hidden-rows, hidden-columns | Their numbers, from 1. |
| format RANGE | The English number format of the numbers there, unless it is General. |
| handed-columns | The columns that xlwings must not read, since they hold an error or a long text. |
| value CELL, formula CELL | What those columns hold, and the cells in which a linked sheet names its table. |

A value is a letter and then its text: "n1.5", "tSaw", "b1" for TRUE, and "e" for an error.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from xlflow.cells.grid import Area, Spot, parse_area
from xlflow.cells.values import Broken

#: A cell's value as Excel stores it, so a date is a number. Empty is "".
Stored = float | str | bool | Broken

ERROR = Broken("an error value")


class Content(NamedTuple):
    """What is in a cell."""

    value: Stored = ""
    formula: str | None = None


@dataclass(frozen=True)
class SheetFacts:
    """One worksheet, as VBA described it."""

    name: str
    is_protected: bool
    is_hidden: bool
    #: What each name refers to, without the "=".
    names: dict[str, str]
    area: Area | None
    failure: str
    is_described: bool
    hidden_rows: list[int]
    hidden_columns: list[int]
    formats: dict[Area, str]
    handed_columns: frozenset[int]
    handed: dict[Spot, Content]


def sheets_in(request: Mapping[str, str]) -> dict[str, SheetFacts]:
    """The request's worksheets by name, in the order of their tabs."""
    lines: dict[str, dict[str, str]] = defaultdict(dict)
    for key, value in request.items():
        if key.startswith("sheet "):
            _, number, rest = key.split(" ", 2)
            lines[number][rest] = value
    return {each["name"]: _sheet(each) for each in lines.values()}


def encode(value: Stored | None) -> str:
    """A value for VBA to type in. An error cannot be typed, and leaves the cell empty."""
    if isinstance(value, bool):
        return f"b{value:d}"
    if isinstance(value, int | float):
        return f"n{float(value)!r}"
    return f"t{value if isinstance(value, str) else ''}"


def decode(text: str) -> Stored:
    kind, rest = text[0], text[1:]
    return float(rest) if kind == "n" else rest if kind == "t" else rest == "1" if kind == "b" else ERROR


def _sheet(lines: dict[str, str]) -> SheetFacts:
    def each(kind: str) -> dict[str, str]:
        return {key.partition(" ")[2]: value for key, value in lines.items() if key.startswith(f"{kind} ")}

    def by_area(kind: str) -> dict[Area, str]:
        return {area: value for key, value in each(kind).items() if (area := parse_area(key))}

    def numbers(key: str) -> list[int]:
        return [int(number) - 1 for number in lines.get(key, "").split()]

    formulas = by_area("formula")
    return SheetFacts(
        name=lines["name"],
        is_protected="protected" in lines,
        is_hidden="hidden" in lines,
        names={name: formula.removeprefix("=") for name, formula in each("refers").items()},
        area=parse_area(lines.get("area", "")),
        failure=lines.get("failure", ""),
        is_described="described" in lines,
        hidden_rows=numbers("hidden-rows"),
        hidden_columns=numbers("hidden-columns"),
        formats=by_area("format"),
        handed_columns=frozenset(numbers("handed-columns")),
        handed={at.first: Content(decode(text), formulas.get(at)) for at, text in by_area("value").items()},
    )
