"""The number that a cell means."""

import math
import re

from xlflow.reading.cells import Faults, Odd, Spot, Value
from xlflow.shop.ticks import LATEST_TICK

_DASHES = {"-", "–", "—", "−"}
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,3})?")
#: A mark before exactly three digits may separate thousands.
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def is_blank(value: Value) -> bool:
    return value is None or value in _DASHES


def is_number(value: Value) -> bool:
    return isinstance(value, int | float) or (isinstance(value, str) and bool(_NUMBER.fullmatch(value)))


class Numbers:
    """Reads numbers from one sheet, and records a fault for each cell that has none."""

    def __init__(self, faults: Faults) -> None:
        self.faults = faults
        texts = (
            value for row in faults.cells.rows.values() for value in row.values() if isinstance(value, str)
        )
        certain = [text for text in texts if _NUMBER.fullmatch(text) and not _GROUPED.fullmatch(text)]
        marks = {mark for mark in ".," if any(mark in text for text in certain)}
        self._decimal_mark = "," if marks == {","} else "." if "," not in marks else None

    def read(self, spot: Spot, what: str, *, signed: bool = False) -> float | None:
        """The number, or None for an empty cell, a dash or a fault."""
        value = self.faults.cells[spot]
        if is_blank(value) or value is None:
            return None
        if isinstance(value, Odd):
            remedy = value.remedy
        elif not is_number(value):
            remedy = f"A {what} must be a number. Type just the number."
        elif isinstance(value, str) and _GROUPED.fullmatch(value) and value[-4] != self._decimal_mark:
            whole, fraction = value[:-4], value[-3:]
            remedy = f"That has two readings. Type {whole}{fraction}, or {value}0 if it has decimals."
        else:
            number = float(value.replace(",", ".")) if isinstance(value, str) else value
            if number < 0 and not signed:
                remedy = f"A {what} cannot be negative. Type 0 or more."
            elif not math.isfinite(number) or abs(number) >= LATEST_TICK:
                remedy = f"A {what} can have at most 15 digits. Use a larger unit."
            else:
                return number
        self.faults.add(spot, remedy)
        return None
