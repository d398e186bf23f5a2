"""The hidden sheet-scoped names that mark a sheet as ours. docs/sheets.md describes them."""

from collections.abc import Mapping

from xlflow.cells.grid import Area, parse_area
from xlflow.shop.core.errors import InputError

#: The newest format that can be read. Raise it when a sheet changes in a way that an older xlflow would
#: misread, and keep reading the old ones.
FORMAT_VERSION = 2
#: A sheet is written in the oldest format that can hold it, so that as many releases as possible read it.
FIRST_FORMAT, FLEXIBLE_FORMAT = 1, 2
PREFIX = "xlflow_"

#: What a marker refers to. None is a range whose cells were deleted.
Marker = Area | str | float | None
#: A sheet's markers by name, without the prefix.
Markers = Mapping[str, Marker]


def parse_marker(formula: str) -> Marker:
    """What a name refers to, given without the "="."""
    if formula.startswith('"'):
        return formula[1:-1].replace('""', '"')
    try:
        return float(formula)
    except ValueError:
        return parse_area(formula.rpartition("!")[2])


def refuse_newer_format(markers: Markers, subject: str) -> None:
    """Refuses a sheet from a later xlflow. `subject` names the sheet or its file."""
    if isinstance(version := markers.get("format"), float) and version > FORMAT_VERSION:
        raise InputError(f"{subject} was written by a newer xlflow. Upgrade xlflow to read it.")
