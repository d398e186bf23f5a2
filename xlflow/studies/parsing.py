"""Sizes, methods and numbers as people type them, on a study sheet or the command line."""

import math
import re
from contextlib import suppress

from xlflow.cells.units import Unit
from xlflow.methods.table import METHODS
from xlflow.methods.testbeds import Testbed
from xlflow.reading.parse.number_text import parse_number
from xlflow.shop.core.errors import InputError, require_choice
from xlflow.shop.core.wording import quoted
from xlflow.studies.study import Contender

_SIZE = re.compile(r"(\d{1,9})(?:\s*[xX×*]\s*(\d{1,9}))?")
_TRUTHS = {"yes": True, "true": True, "no": False, "false": False}


def parse_size(text: str, testbed: Testbed) -> tuple[int, int]:
    """Jobs and machines, from "10 x 4"; or from "10", with the test bed's usual machines."""
    if not (match := _SIZE.fullmatch(text.strip())):
        raise InputError(f"{quoted(text)} is not a size. Type the jobs and the machines, as in 10x4.")
    jobs, machines = int(match[1]), int(match[2] or testbed.machines)
    testbed.check_size(jobs, machines)
    return jobs, machines


def parse_contender(text: str) -> Contender:
    """Parses a method and its options, such as "branch-and-cut cuts=none"."""
    method, *words = re.sub(r"\s*=\s*", "=", text.lower()).split() or [text]
    require_choice("method", method, METHODS)
    # Every run would write its model over the last one's.
    known = [name.replace("_", "-") for name in METHODS[method].options if name != "write_model"]
    options = {}
    for word in words:
        name, _, value = word.partition("=")
        if name not in known or not value or name.replace("-", "_") in options:
            takes = f"It takes {', '.join(known)}: each once, as name=value" if known else "It has no options"
            raise InputError(f"{quoted(word)} cannot follow {method}. {takes}. Type one method in a cell.")
        options[name.replace("-", "_")] = _typed(value)
    return Contender(method, options)


def parse_whole(text: str, least: int, most: int) -> int:
    number, unit = _number(text)
    if unit or not (number.is_integer() and least <= number <= most):
        raise InputError(f"Type a whole number from {least} to {most:,}, in plain digits.")
    return int(number)


def parse_seconds(text: str) -> float:
    """Parses a time limit, such as "90" or "1.5 min"."""
    number, unit = _number(text)
    if not 0 < number < math.inf:
        raise InputError("Type a number of seconds above 0 in plain digits, or a time such as 10 min.")
    return number * float((unit or Unit.SECONDS).value)


def _number(text: str) -> tuple[float, Unit | None]:
    """A number and its unit; NaN if the text is none, or has two readings, as 1,500 and 1:30 have."""
    spelt = parse_number(text)
    if spelt is None or spelt.is_ambiguous or spelt.is_clock:
        return math.nan, None
    return max(spelt.numbers.values()), spelt.unit


def _typed(text: str) -> bool | float | str:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return _TRUTHS.get(text, text)
