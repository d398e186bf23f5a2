"""Excel's limits. It calls a workbook that breaks one damaged, though no schema does, nor XlsxWriter."""

import re
from collections.abc import Iterable, Iterator

from xlflow.sheets.core.canvas import Sheet
from xlflow.shop.core.errors import OutputError

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384
LONGEST_FORMULA = 8192
#: In a cell, and between quotation marks in a formula.
LONGEST_TEXT, LONGEST_LITERAL = 32_767, 255
MOST_ARGUMENTS = 255
DEEPEST_NESTING = 64
MOST_SERIES = 255
LONGEST_NAME = 255

_LITERAL = re.compile(r'"((?:[^"]|"")*)"')
_QUOTED = re.compile(rf"{_LITERAL.pattern}|'[^']*'|\{{[^}}]*\}}")
_STRUCTURE = re.compile(r"\w?\(|[,)]")


def require_limits(sheet: Sheet, definitions: Iterable[str]) -> None:
    """Refuses a sheet that Excel would not open. `definitions` are the formulas of its names."""
    for breach in _breaches(sheet, definitions):
        raise OutputError(
            f'The sheet "{sheet.name}" is too much for Excel: {breach}. '
            "Choose another layout, or plan it in parts."
        )


def fitted(text: str) -> str:
    """The text, cut to what a cell holds."""
    if len(text) <= LONGEST_TEXT // 2 or _length(text) <= LONGEST_TEXT:
        return text
    return text.encode("utf-16-le")[: 2 * (LONGEST_TEXT - 1)].decode("utf-16-le", "ignore") + "…"


def _breaches(sheet: Sheet, definitions: Iterable[str]) -> Iterator[str]:
    last = sheet.cells.last
    yield from _over("it has", last.row + 1, "rows", MOST_ROWS)
    yield from _over("it has", last.column + 1, "columns", MOST_COLUMNS)
    for cells in sheet.cells.columns.values() if sheet.live else ():
        for cell in cells.values():
            if cell.formula and len(cell.formula) > 2 * DEEPEST_NESTING:  # a shorter one can break no limit
                yield from _formula_breaches(f"the formula in {cell.text} has", cell.formula)
    for area, condition, _ in sheet.highlights:
        yield from _formula_breaches(f"the conditional format of {area} has", condition)
    for name, definition in zip(sheet.names, definitions, strict=True):
        yield from _over("a name has", _length(name), "characters", LONGEST_NAME)
        yield from _formula_breaches(f"the name {name} has", definition)
    for _, chart in sheet.charts:
        yield from _over("a chart has", len(chart.series), "series", MOST_SERIES)


def _formula_breaches(subject: str, formula: str) -> Iterator[str]:
    if len(formula) > (LONGEST_LITERAL if '"' in formula else LONGEST_FORMULA - 1) // 2:
        yield from _over(subject, _length(formula) + len("="), "characters", LONGEST_FORMULA)
        longest = max((_length(text.replace('""', '"')) for text in _LITERAL.findall(formula)), default=0)
        yield from _over(f"{subject} a text of", longest, "characters", LONGEST_LITERAL)
    if formula.count("(") > DEEPEST_NESTING or formula.count(",") >= MOST_ARGUMENTS:
        depth, arguments = _shape(formula)
        yield from _over(subject, depth, "levels of functions", DEEPEST_NESTING)
        yield from _over(f"{subject} a function with", arguments, "arguments", MOST_ARGUMENTS)


def _shape(formula: str) -> tuple[int, int]:
    """How deeply a formula's functions nest, and the most arguments that one has."""
    depths, counts = [0], [1]
    deepest = most = 0
    for token in _STRUCTURE.findall(_QUOTED.sub("", formula)):
        if token == ",":
            counts[-1] += 1
        elif token == ")":
            deepest, most = max(deepest, depths.pop()), max(most, counts.pop())
        else:
            depths.append(depths[-1] + (token != "("))
            counts.append(1)
    return deepest, most


def _over(subject: str, count: int, things: str, most: int) -> Iterator[str]:
    if count > most:
        yield f"{subject} {count:,} {things}, and the limit is {most:,}"


def _length(text: str) -> int:
    """As Excel counts: an emoji is two."""
    return len(text) if text.isascii() else len(text.encode("utf-16-le", "surrogatepass")) // 2
