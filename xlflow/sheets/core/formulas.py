"""Formulas that know their own value.

A layout writes `MAX(arrival, free + setup)` once. That gives both the formula's text and the value stored
beside it, which previews, Protected View and pandas show. Only functions that Excel 2016 has belong here.
"""

import operator
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from decimal import ROUND_HALF_UP, Decimal
from functools import cache, cached_property, lru_cache, reduce
from typing import Any

from xlflow.cells.grid import Area, Spot
from xlflow.sheets.core.styles import Style
from xlflow.shop.core.ticks import MOST_PLACES
from xlflow.shop.core.wording import figure

# How tightly each operator binds.
_COMPARE, _JOIN, _ADD, _MULTIPLY, _ATOM = range(5)

#: Below the smallest step of our data, and above what Excel's Solver leaves in a whole number.
TOLERANCE = 5e-7


class Term:
    """Part of a formula."""

    __slots__ = ("rank", "text", "value")

    def __init__(self, text: str, value: Any, rank: int = _ATOM) -> None:
        self.text, self.value, self.rank = text, value, rank

    def __add__(self, other: "Operand") -> "Term":
        other = term(other)
        if self.text == "0":
            return other
        return self if other.text == "0" else _infix(self, "+", other, _ADD, operator.add)

    def __sub__(self, other: "Operand") -> "Term":
        other = term(other)
        return self if other.text == "0" else _infix(self, "-", other, _ADD, operator.sub)

    def __mul__(self, other: "Operand") -> "Term":
        return _infix(self, "*", term(other), _MULTIPLY, operator.mul)

    def __truediv__(self, other: "Operand") -> "Term":
        # An IF around the division decides what a zero below it gives.
        return _infix(self, "/", term(other), _MULTIPLY, lambda above, below: above / below if below else 0)

    def __gt__(self, other: "Operand") -> "Term":
        return _infix(self, ">", term(other), _COMPARE, operator.gt)

    def __lt__(self, other: "Operand") -> "Term":
        return _infix(self, "<", term(other), _COMPARE, operator.lt)

    def equals(self, other: "Operand") -> "Term":
        other = term(other)
        return Term(f"{self.text}={other.text}", self.value == other.value, _COMPARE)


class Cell(Term):
    """A cell that has been written. In a formula it stands for a reference to itself."""

    __slots__ = ("column", "formula", "row", "style")

    def __init__(self, row: int, column: int, content: "Term | float | str | None", style: Style) -> None:
        self.row, self.column, self.style = row, column, style
        self.text, self.rank = f"{_letters(column)}{row + 1}", _ATOM
        self.formula: str | None
        if isinstance(content, Term):
            self.formula, self.value = content.text, content.value
        else:
            self.formula, self.value = None, content

    @property
    def spot(self) -> Spot:
        return Spot(self.row, self.column)

    @property
    def fixed(self) -> Term:
        return Term(f"${_letters(self.column)}${self.row + 1}", self.value)


class CellTable(Mapping[Spot, Cell]):
    """A sheet's cells by their addresses. They are kept by column, as most are written and read."""

    def __init__(self) -> None:
        self.columns = defaultdict[int, dict[int, Cell]](dict)

    def __getitem__(self, spot: Spot) -> Cell:
        row, column = spot
        return self.columns.get(column, {})[row]

    def __iter__(self) -> Iterator[Spot]:
        return (Spot(row, column) for column, cells in self.columns.items() for row in cells)

    def __len__(self) -> int:
        return sum(map(len, self.columns.values()))

    @property
    def last(self) -> Spot:
        """The last row and the last column that have a cell."""
        used = {column: max(cells) for column, cells in self.columns.items() if cells}
        return Spot(max(used.values(), default=0), max(used, default=0))


class Block:
    """A reference to a rectangle of cells. Its values are read when first used, so write them before that."""

    def __init__(self, cells: CellTable, area: Area) -> None:
        self._cells, self.area = cells, area
        self.text = f"{absolute(area.first)}:{absolute(area.last)}"
        self.width = area.last.column - area.first.column + 1

    @cached_property
    def values(self) -> list[Any]:
        """Row by row."""
        columns = [self._cells.columns.get(column, {}) for column in self.area.columns]
        return [cells[row].value if row in cells else None for row in self.area.rows for cells in columns]

    @cached_property
    def places(self) -> dict[Any, int]:
        """Where each value first stands, from 1."""
        return {value: place for place, value in reversed(list(enumerate(self.values, 1)))}

    @cached_property
    def rising(self) -> list[float]:
        return sorted(filter(is_numeric, self.values))

    def joined(self, other: "Block") -> "Block":
        return Block(self._cells, self.area.joined(other.area))

    @cached_property
    def headed(self) -> "Block":
        """The block with the row above it."""
        first, last = self.area
        return Block(self._cells, Area(Spot(first.row - 1, first.column), last))


Operand = Term | float | str


@cache
def _letters(column: int) -> str:
    return Spot(0, column).letters


def absolute(spot: Spot) -> str:
    return f"${_letters(spot.column)}${spot.row + 1}"


def term(operand: Operand) -> Term:
    return operand if isinstance(operand, Term) else _literal(operand)


@lru_cache(maxsize=1024, typed=True)
def _literal(value: float | str) -> Term:
    return Term('"' + value.replace('"', '""') + '"' if isinstance(value, str) else repr(value), value)


def by_row(spot: Spot) -> str:
    """A reference that keeps its column and moves down with the row."""
    return "".join(absolute(spot).rsplit("$", 1))


ZERO = term(0)


def _infix(left: Term, sign: str, right: Term, rank: int, compute: Callable[[Any, Any], Any]) -> Term:
    left_text = left.text if left.rank >= rank else f"({left.text})"
    right_text = right.text if right.rank > rank else f"({right.text})"
    return Term(f"{left_text}{sign}{right_text}", compute(left.value or 0, right.value or 0), rank)


def call(name: str, value: Any, *arguments: Operand | Block) -> Term:
    texts = [each.text if isinstance(each, (Term, Block)) else term(each).text for each in arguments]
    return Term(f"{name}({','.join(texts)})", value)


def is_numeric(value: Any) -> bool:
    return type(value) in (int, float)


def _numbers(arguments: tuple[Operand | Block, ...]) -> list[float]:
    numbers: list[Any] = []
    for each in arguments:
        if isinstance(each, Block):
            numbers += filter(is_numeric, each.values)
        elif type(value := each.value if isinstance(each, Term) else each) in (int, float):
            numbers.append(value)
    return numbers


def shown(value: Any) -> str:
    """A value as the text that Excel's & makes of it."""
    return figure(value) if is_numeric(value) else value or ""


def SUM(*arguments: Operand | Block) -> Term:
    return call("SUM", sum(_numbers(arguments)), *arguments)


def MAX(*arguments: Operand | Block) -> Term:
    return call("MAX", max(_numbers(arguments) or [0]), *arguments)


def MIN(*arguments: Operand | Block) -> Term:
    return call("MIN", min(_numbers(arguments) or [0]), *arguments)


def SUMPRODUCT(left: Block, right: Block) -> Term:
    pairs = zip(left.values, right.values, strict=True)
    return call("SUMPRODUCT", sum(a * b for a, b in pairs if is_numeric(a) and is_numeric(b)), left, right)


def SUMIF_POSITIVE(tested: Block, added: Block) -> Term:
    pairs = zip(tested.values, added.values, strict=True)
    return call("SUMIF", sum(b for a, b in pairs if is_numeric(a) and a > 0), tested, ">0", added)


def SUMIF(tested: Block, number: int, added: Block) -> Term:
    pairs = zip(tested.values, added.values, strict=True)
    return call("SUMIF", sum(b for a, b in pairs if a == number), tested, number, added)


def COUNTIF(tested: Block, number: int) -> Term:
    return call("COUNTIF", tested.values.count(number), tested, number)


def COUNTIF_POSITIVE(tested: Block) -> Term:
    return call("COUNTIF", sum(number > 0 for number in _numbers((tested,))), tested, ">0")


def COUNT_ABOVE(values: Block, limits: Block) -> Term:
    """How many values are above the limit beside them, by more than Solver's tolerance."""
    count = sum(value > limit + TOLERANCE for value, limit in zip(values.values, limits.values, strict=True))
    return Term(f"SUMPRODUCT(--({values.text}>{limits.text}+{TOLERANCE:.7f}))", count)


def SUM_WHERE(tested: Block, sign: str, limit: Term, added: Block) -> Term:
    """Sums `added` where `tested` compares so with the limit. SUMIF would turn the limit into text."""
    holds = {"<": operator.lt, "<=": operator.le, "=": operator.eq}[sign]
    total = sum(b for a, b in zip(tested.values, added.values, strict=True) if holds(a, limit.value))
    return Term(f"SUMPRODUCT(({tested.text}{sign}{limit.text})*{added.text})", total)


def COUNT(block: Block) -> Term:
    return call("COUNT", len(_numbers((block,))), block)


def LARGE(block: Block, rank: int) -> Term:
    return call("LARGE", block.rising[-rank], block, rank)


def RANK(number: Term, block: Block) -> Term:
    """1 for the least. Equal numbers share a rank."""
    return call("RANK", bisect_left(block.rising, number.value) + 1, number, block, 1)


def LOOKUP(number: Term, rising: Block, results: Block) -> Term:
    """The result beside the last value that is not above the number."""
    return call(
        "LOOKUP", results.values[bisect_right(rising.values, number.value) - 1], number, rising, results
    )


def MOD(number: Term, divisor: Operand) -> Term:
    return call("MOD", number.value % term(divisor).value, number, divisor)


def COUNTA(block: Block) -> Term:
    return call("COUNTA", sum(value is not None for value in block.values), block)


def ROUND(number: Term, places: int) -> Term:
    value = number.value
    if isinstance(value, float) and not value.is_integer():
        value = float(Decimal(f"{value:.15g}").scaleb(places).to_integral(ROUND_HALF_UP).scaleb(-places))
    return Term(f"ROUND({number.text},{places})", value)


def INT(number: Term) -> Term:
    return call("INT", int(number.value // 1), number)


def ABS(number: Term) -> Term:
    return call("ABS", abs(number.value), number)


def N(value: Term) -> Term:
    return Term(f"N({value.text})", value.value if is_numeric(value.value) else 0)


def ISNUMBER(value: Term) -> Term:
    return call("ISNUMBER", is_numeric(value.value), value)


def IF(test: Term, then: Operand, otherwise: Operand) -> Term:
    then, otherwise = term(then), term(otherwise)
    return Term(f"IF({test.text},{then.text},{otherwise.text})", (then if test.value else otherwise).value)


def IFERROR(value: Term, otherwise: Operand) -> Term:
    """Excel's IFERROR. Its stored value is the first argument's: only later edits can cause an error."""
    return call("IFERROR", value.value, value, otherwise)


def LEN(text: Term) -> Term:
    return call("LEN", len(shown(text.value)), text)


def LEFT(text: Term, count: Operand) -> Term:
    return call("LEFT", shown(text.value)[: max(0, int(term(count).value))], text, count)


def SUBSTITUTE(text: Term, old: str, new: str) -> Term:
    return call("SUBSTITUTE", shown(text.value).replace(old, new), text, old, new)


def INDEX(block: Block, row: Operand, column: Operand | None = None) -> Term:
    row = term(row)
    if column is None:
        return Term(f"INDEX({block.text},{row.text})", block.values[row.value - 1])
    column = term(column)
    place = (row.value - 1) * block.width + column.value - 1
    return Term(f"INDEX({block.text},{row.text},{column.text})", block.values[place])


def join(*parts: Operand) -> Term:
    terms = [term(part) for part in parts]
    text = "&".join(each.text if each.rank >= _JOIN else f"({each.text})" for each in terms)
    return Term(text, "".join(shown(each.value) for each in terms), _JOIN)


def first_of(*cases: tuple[Term, Operand], otherwise: Operand) -> Term:
    """Nested IFs: the result of the first case whose test holds."""
    return reduce(lambda rest, case: IF(case[0], case[1], rest), reversed(cases), term(otherwise))


def rounded(time: Term) -> Term:
    """A time without the noise of binary fractions."""
    return ROUND(time, MOST_PLACES)


def latest(*times: Term) -> Term:
    """MAX of times that cannot be negative, without any that are always 0."""
    kept = [time for time in times if time.text != "0"]
    return MAX(*kept) if len(kept) > 1 else kept[0] if kept else ZERO


def place_of_number(number: Operand, block: Block) -> Term:
    """Where the number first stands in a row or column, from 1; or 0."""
    return IFERROR(call("MATCH", block.places.get(term(number).value, 0), number, block, 0), 0)


def last_place_up_to(number: Term, rising: Block) -> Term:
    """Where the last value that is not above the number stands, from 1."""
    return call("MATCH", bisect_right(rising.values, number.value), number, rising, 1)


def place_of_name(name: Term, names: Block) -> Term:
    """Where the name stands in a row or column of different names, from 1; or 0.

    MATCH would ignore letter case, and take *, ? and ~ for wildcards.
    """
    axis = "COLUMN" if names.width > 1 else "ROW"
    places = f"{axis}({names.text})-MIN({axis}({names.text}))+1"
    text = f'SUMPRODUCT(MAX(EXACT({names.text}&"",{name.text})*({places})))'
    return Term(text, names.places.get(name.value, 0))


def pick(column: Block, place: Term) -> Term:
    """The cell at that place in a column. Place 0 gives its heading, not the whole column as in INDEX."""
    headed = column.headed
    return Term(f"INDEX({headed.text},{place.text}+1)", headed.values[place.value])
