"""A sheet before it is written: cells, formats, charts and markers, as plain data."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import ceil
from typing import Any

from xlflow.cells.grid import Area, Spot
from xlflow.cells.markers import FIRST_FORMAT, FLEXIBLE_FORMAT, PREFIX
from xlflow.sheets.core import styles
from xlflow.sheets.core.formulas import Block, Cell, CellTable, Term, shown
from xlflow.sheets.core.styles import Style
from xlflow.shop.flows import FLEXIBLE
from xlflow.shop.origin import Settings

Content = Term | float | str | None

ROW_PIXELS = 20
#: The most that an upright page takes, at 60% of the size on screen.
UPRIGHT_PIXELS = 1250


@dataclass
class Chart:
    """XlsxWriter's options for a chart, with a `Block` or `Cell` wherever it takes a range."""

    kind: dict[str, str]
    series: list[dict[str, Any]]
    #: The argument of each `set_…` method, such as "x_axis".
    settings: dict[str, Any]
    description: str


@dataclass
class Sheet:
    """One worksheet's cells, formats, charts and hidden names."""

    name: str
    #: If not, formulas are worked out and only their values are written.
    live: bool = True
    width: float = 10
    widths: dict[int, float] = field(default_factory=dict)
    heights: dict[int, float] = field(default_factory=dict)
    cells: CellTable = field(default_factory=CellTable)
    merged: list[Area] = field(default_factory=list)
    highlights: list[tuple[Area, str, Style]] = field(default_factory=list)
    validations: list[tuple[Area, dict[str, Any]]] = field(default_factory=list)
    charts: list[tuple[Spot, Chart]] = field(default_factory=list)
    #: Hidden names that belong to this sheet.
    names: dict[str, Block | Cell | list[Block] | str | float] = field(default_factory=dict)
    landscape: bool = True
    frozen: Spot | None = None
    #: A table that gets Excel's filter buttons.
    filtered: Area | None = None
    print_area: Area | None = None
    #: The rows that begin a printed page.
    page_breaks: list[int] = field(default_factory=list)
    hidden_rows: range = range(0)
    #: Against slips, with no password. Only cells whose style is not "locked" then take typing.
    protected: bool = False
    _next_row: int = 0

    def rows(self, count: int, gap: int = 1) -> int:
        """Set aside the next `count` rows and a gap below them. Returns the first."""
        first = self._next_row
        self._next_row += count + gap
        return first

    def put(
        self, row: int, column: int, content: Content, style: Style = styles.PLAIN, span: int = 1
    ) -> Cell:
        """Write a cell. A `Term` is a formula; text is always text, whatever it starts with."""
        self.cells.columns[column][row] = cell = Cell(row, column, content, style)
        if span > 1:
            self.merged.append(Area(cell.spot, Spot(row, column + span - 1)))
        return cell

    def put_row(self, row: int, column: int, contents: Iterable[Content], style: Style) -> list[Cell]:
        return [self.put(row, each, content, style) for each, content in enumerate(contents, column)]

    def put_column(self, row: int, column: int, contents: Iterable[Content], style: Style) -> list[Cell]:
        cells = [Cell(each, column, content, style) for each, content in enumerate(contents, row)]
        self.cells.columns[column].update(enumerate(cells, row))
        return cells

    def put_title(self, row: int, content: Content) -> None:
        self.put(row, 0, content, styles.TITLE)
        self.heights[row] = 26

    def put_prose(self, row: int, columns: range, content: Content, style: Style = styles.PROSE) -> Cell:
        """Text that wraps across these columns. Excel does not fit the height of a merged cell by itself."""
        cell = self.put(row, columns[0], content, style, span=len(columns))
        self.fit_height(row, shown(cell.value), columns)
        return cell

    def fit_height(self, row: int, text: str, columns: Sequence[int]) -> None:
        room = sum(self.widths.get(column, self.width) for column in columns)
        lines = sum(ceil(1.05 * max(1, len(line)) / room) for line in text.split("\n"))
        if lines > 1:
            self.heights[row] = max(self.heights.get(row, 0), min(15 * lines, 400))

    def block(self, first: Cell | Spot, last: Cell | Spot) -> Block:
        corners = (corner.spot if isinstance(corner, Cell) else corner for corner in (first, last))
        return Block(self.cells, Area(*corners))

    def span(self, cells: Sequence[Cell]) -> Block:
        return self.block(cells[0], cells[-1])

    def cells_of(self, block: Block) -> list[Cell]:
        columns = [self.cells.columns[column] for column in block.area.columns]
        return [cells[row] for row in block.area.rows for cells in columns]

    def highlight(self, cells: Block | Cell, condition: str, style: Style) -> None:
        """A conditional format. The condition is written for the top left cell."""
        if self.live:
            area = cells.area if isinstance(cells, Block) else Area(cells.spot, cells.spot)
            self.highlights.append((area, condition, style))

    def print_to(self, last: Spot) -> None:
        """Print up to this cell, upright unless that would make the text small."""
        self.print_area = Area(Spot(0, 0), last)
        width = self.pixels(self.print_area.columns)
        self.landscape = width > min(UPRIGHT_PIXELS, 1.5 * ROW_PIXELS * last.row)

    def pixels(self, columns: Iterable[int]) -> int:
        return sum(int(7 * self.widths.get(column, self.width) + 5.5) for column in columns)

    def columns_for(self, pixels: int) -> int:
        """How many columns, from the first, it takes to cover this width."""
        count = 1
        while self.pixels(range(count)) < pixels:
            count += 1
        return count


def width_for(texts: Iterable[str], least: float, most: float) -> float:
    return max(least, min(most, 2 + 1.1 * max(map(len, texts))))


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
    mark(sheet, format=FLEXIBLE_FORMAT if flow == FLEXIBLE else FIRST_FORMAT, layout=layout, flow=flow)
    if settings:
        mark(sheet, objective=settings.objective, method=settings.method, time_limit=settings.time_limit)
