"""The hidden sheet-scoped names that mark a sheet as ours. docs/sheets.md describes them."""

from collections.abc import Mapping

from xlflow.cells.grid import Area, parse_area

#: Raise this when a sheet changes in a way that an older xlflow would misread, and keep reading the old ones.
FORMAT_VERSION = 1
PREFIX = "xlflow_"

#: By name, without the prefix. None is a range whose cells were deleted.
Markers = Mapping[str, Area | str | float | None]


def parse_marker(formula: str) -> Area | str | float | None:
    """What a name refers to, given without the "="."""
    if formula.startswith('"'):
        return formula[1:-1].replace('""', '"')
    try:
        return float(formula)
    except ValueError:
        return parse_area(formula.rpartition("!")[2])
