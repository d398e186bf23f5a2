"""What a student has typed, taken as the sheet's own formulas take it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xlflow.cells.values import Date, Duration, Value, serial_number, shown
from xlflow.methods.rules.rule import Order
from xlflow.shop.core.ticks import Floats
from xlflow.shop.problem import Problem

#: Every right answer is whole. This leaves room for what Excel's Solver adds to one.
TOLERANCE = 0.001


@dataclass(frozen=True)
class Entries:
    """The values in a returned sheet's boxes."""

    #: The rows of each block of boxes, by its name.
    blocks: Mapping[str, list[list[Value]]]

    @property
    def is_empty(self) -> bool:
        return all(value is None for rows in self.blocks.values() for row in rows for value in row)

    def numbers(self, name: str) -> Floats:
        """A block's entries as numbers, with NaN where a box holds none."""
        return np.array([[_number(value) for value in row] for row in self.blocks[name]])

    def order(self, problem: Problem) -> Order | None:
        """The order that was typed, or None unless the boxes name every job once."""
        names = [_text(value).upper() for value in self.blocks["order"][0]]
        return tuple(map(problem.jobs.index, names)) if sorted(names) == sorted(problem.jobs) else None

    def share_right(self, name: str, answers: object) -> float:
        """The share of a block's boxes that are right.

        `answers` has the shape of the block, with None where there is no box.
        """
        wanted = np.array(answers, dtype=np.float64)
        return float((abs(self.numbers(name) - wanted) < TOLERANCE).sum() / np.isfinite(wanted).sum())


def _text(value: Value) -> str:
    return re.sub(r"[\x00-\x1f]", "", shown(value)).strip(" \xa0")


def _number(value: Value) -> float:
    """An entry as a number, or NaN.

    Whatever its format. Text counts only as a plain whole number, which all languages spell alike.
    """
    match value:
        case Duration():
            return value.number
        case Date():
            return serial_number(value.moment)
        case str() if re.fullmatch(r"0|-?[1-9][0-9]{0,14}", text := _text(value)):
            return float(text)
        case float() | int():
            return value
    return np.nan
