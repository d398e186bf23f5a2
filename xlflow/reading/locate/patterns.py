"""What numbers and formulas give away: totals, running numbers and timetables."""

import re
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from math import isclose
from statistics import fmean

from xlflow.cells.values import Computed, Duration, Value
from xlflow.reading.parse.number_text import is_number, rough_number

_SUMMARY = re.compile(r"=\s*(SUM|SUBTOTAL|AVERAGE)\([^()*/]*:[^()*/]*\)\s*", re.IGNORECASE)
#: "The later of two other cells" is how every timetable is worked out.
_WAITING = re.compile(r"MAX\(\s*\$?[A-Z]+\$?\d+\s*[,;]\s*\$?[A-Z]+\$?\d+", re.IGNORECASE)
_STATISTICS: tuple[Callable[[Sequence[float]], float], ...] = (sum, fmean, max, min)


def is_sum(total: float, parts: Sequence[float]) -> bool:
    return isclose(total, sum(parts), rel_tol=1e-9, abs_tol=1e-9)


def is_statistic(figures: Sequence[float], columns: Sequence[Sequence[float]]) -> bool:
    """Whether most figures are their column's sum, mean, greatest or least, as far as rounding allows."""
    return any(
        2 * sum(_is_rounded(figure, of(column)) for figure, column in zip(figures, columns, strict=True))
        > len(figures)
        for of in _STATISTICS
    )


def _is_rounded(figure: float, exact: float) -> bool:
    return any(isclose(figure, round(exact, places), rel_tol=1e-9) for places in (0, 1, 2, 3, 9))


def sums_across(values: Sequence[Value], parts: Sequence[Sequence[Value]]) -> bool:
    """Whether each of the values is the sum of the parts in its record."""
    records = ((value, rest) for value, *rest in zip(values, *parts, strict=True) if is_number(value))
    return all(is_sum(rough_number(value), [*map(rough_number, rest)]) for value, rest in records)


def runs_along(values: Sequence[Value], times: Sequence[Value]) -> bool:
    """Whether the values are the running total of the times, as completion times on a first machine are."""
    totals = accumulate(map(rough_number, times))
    return all(isclose(rough_number(value), total) for value, total in zip(values, totals, strict=True))


def counts_up(values: Sequence[Value]) -> bool:
    numbers = [rough_number(value) for value in values if is_number(value)]
    return bool(numbers) and all(later == earlier + 1 for earlier, later in pairwise(numbers))


def rises(values: Sequence[Value]) -> bool:
    return all(earlier <= later for earlier, later in pairwise(map(rough_number, filter(is_number, values))))


def are_summary_formulas(values: Sequence[Value]) -> bool:
    formulas = (_formula(value) for value in values if is_number(value))
    return any(map(is_number, values)) and all(map(_SUMMARY.fullmatch, formulas))


def are_timetable_formulas(values: Sequence[Value]) -> bool:
    if {Computed, Duration}.isdisjoint(map(type, values)):
        return False
    formulas = [_formula(value) for value in values if is_number(value)]
    return 3 * sum(bool(_WAITING.search(formula)) for formula in formulas) >= len(formulas) > 0


def _formula(value: Value) -> str:
    number = value.number if isinstance(value, Duration) else value
    return number.formula if isinstance(number, Computed) else ""
