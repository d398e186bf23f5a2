"""Reads a cell as a number, or records a fault."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from xlflow.cells.grid import Spot
from xlflow.cells.units import Unit
from xlflow.cells.values import Broken, Duration, Value
from xlflow.reading.core.choices import DECIMAL_MARKS, Interpretation, Question
from xlflow.reading.core.faults import Faults
from xlflow.reading.parse.dates import holds_date
from xlflow.reading.parse.number_text import ParsedNumber, is_blank, parse_number
from xlflow.shop.core.options import Option
from xlflow.shop.core.ticks import LATEST_TICK, MOST_PLACES
from xlflow.shop.core.wording import figure, quoted

MINUTES_IN_A_DAY = 1440


class Amount(NamedTuple):
    """A cell's number, with its unit."""

    number: float
    #: The unit that the cell itself states. h:mm is in minutes.
    unit: Unit | None = None
    #: `number` over what the cell holds. None if the cell holds text.
    factor: float | None = 1


class NumberReader:
    """Reads numbers from one sheet, and records a fault for each cell that has none."""

    def __init__(
        self, faults: Faults, decimal: str | None = None, among: Iterable[Value] | None = None
    ) -> None:
        """`among` are the values that show the decimal mark; by default all of the sheet's."""
        self.faults = faults
        self.warnings: list[str] = []
        self._chosen_mark = DECIMAL_MARKS.get(decimal or "")
        self._among = faults.cells.values() if among is None else among

    def amount(self, spot: Spot, what: str, *, signed: bool = False) -> Amount | None:
        """The cell's number, or None for an empty cell, a dash or a fault."""
        value = self.faults.cells[spot]
        if is_blank(value):
            return None
        amount = self._parse(spot, value)
        if amount is None:
            self.faults.add(spot, _remedy(value, what))
        elif amount.number < 0 and not signed:
            self.faults.add(spot, f"A {what} cannot be negative. Type 0 or more.")
        elif not abs(amount.number) < LATEST_TICK:
            self.faults.add(spot, f"A {what} can have at most 15 digits. Use a larger unit.")
        else:
            return amount
        return None

    def _parse(self, spot: Spot, value: Value) -> Amount | None:
        if isinstance(value, float | int):
            return Amount(float(value))
        if isinstance(value, Duration):
            if value.unit:
                return Amount(float(value.number), value.unit)
            return Amount(round(value.number * MINUTES_IN_A_DAY, MOST_PLACES), Unit.MINUTES, MINUTES_IN_A_DAY)
        if isinstance(value, str) and (parsed := parse_number(value)):
            return Amount(parsed.numbers[self._mark(spot, parsed)], parsed.unit, None)
        return None

    def _mark(self, spot: Spot, parsed: ParsedNumber) -> str:
        """The decimal mark of a number. One like 1,234 needs other evidence, or an answer."""
        if not parsed.is_ambiguous:
            return next(iter(parsed.numbers))
        cells = self.faults.cells
        if mark := self._chosen_mark or self._shown_mark:
            return mark
        text = cells.text(spot)
        if cells.decimal and cells.decimal in text:
            if not self.warnings:
                self.warnings.append(
                    f"{quoted(text)} in {spot} is read as a decimal number. "
                    f"If its point separates thousands, use {Option('decimal', 'comma')}."
                )
            return cells.decimal
        raise Question(
            f"{cells.title}, cell {spot} holds {quoted(text)}. Which number is that?",
            [
                Interpretation(f"{figure(parsed.numbers[mark])}: decimals follow a {name}", {"decimal": name})
                for name, mark in DECIMAL_MARKS.items()
            ],
        )

    @cached_property
    def _shown_mark(self) -> str | None:
        """The decimal mark, if the numbers that allow only one agree on it."""
        numbers = (parse_number(value) for value in self._among if isinstance(value, str))
        marks = {mark for parsed in numbers if parsed and len(parsed.numbers) == 1 for mark in parsed.numbers}
        return marks.pop() if len(marks) == 1 else None


def _remedy(value: Value, what: str) -> str:
    if isinstance(value, Broken):
        return value.remedy
    if holds_date(value):
        return f"A {what} must be a number, not a date. Format the cell as a number and type it again."
    return f"A {what} must be a number. Type just the number."
