"""The hidden sheet-scoped names that mark a sheet as ours. docs/formats.md describes them."""

from collections.abc import Mapping

from xlflow.reading.cells import Area

#: Raise this when a sheet changes in a way that an older xlflow would misread, and keep reading the old ones.
FORMAT_VERSION = 1
PREFIX = "xlflow_"

#: By name, without the prefix. None is a range whose cells were deleted.
Markers = Mapping[str, Area | str | float | None]
