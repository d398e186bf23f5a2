"""Marking a sheet as ours, so that it can be read back without guessing."""

from xlflow.cells.markers import FORMAT_VERSION, PREFIX
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.formulas import Block, Cell
from xlflow.shop.origin import Settings


def mark(sheet: Sheet, **markers: Block | Cell | str | float | None) -> None:
    """Stores each marker that is not None in a hidden name of the sheet."""
    sheet.names.update({PREFIX + name: value for name, value in markers.items() if value is not None})


def marked(sheet: Sheet, marker: str) -> Block:
    """The range that has this marker."""
    block = sheet.names[PREFIX + marker]
    assert isinstance(block, Block)
    return block


def mark_layout(sheet: Sheet, layout: str, flow: str | None = None, settings: Settings | None = None) -> None:
    """Records the format version, the kind of sheet, and the settings to remember for the next solve."""
    mark(sheet, format=FORMAT_VERSION, layout=layout, flow=flow)
    if settings:
        mark(sheet, objective=settings.objective, method=settings.method, time_limit=settings.time_limit)
