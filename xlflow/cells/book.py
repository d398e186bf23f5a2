"""A file as a list of sheets, each read only when it is needed."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from xlflow.cells.grid import Cells
from xlflow.cells.markers import Markers
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import listing, quoted


@dataclass(frozen=True)
class Page:
    """One sheet of a workbook, whose cells are loaded on first use."""

    name: str
    load: Callable[[], Cells]
    markers: Markers = field(default_factory=dict)
    hidden: bool = False
    #: About how many filled cells each row has, found much faster than by loading them. 0 is a gap.
    widths: Callable[[], Iterable[int]] = tuple
    #: Loads only so many rows, where the kind of file allows it.
    load_first: Callable[[int], Cells] | None = None
    #: Whether it is another file, which was given for the purpose that its name says.
    is_given: bool = False

    @cached_property
    def cells(self) -> Cells:
        return replace(self.load(), sheet=self.name)

    def beginning(self, rows: int) -> "Page":
        """The same sheet, cut to its first rows."""
        if self.load_first:
            return Page(self.name, partial(self.load_first, rows))
        return Page(self.name, lambda: self.cells.only(row for row in self.cells.rows if row < rows))


def widths_with_gaps(counts: Mapping[int, int]) -> Iterator[int]:
    """`Page.widths`, from the number of filled cells in each row that has any."""
    for row, count in sorted(counts.items()):
        yield from (count,) if row + 1 in counts else (count, 0)


@dataclass(frozen=True)
class Book:
    """A workbook: its sheets, and any warnings from opening it."""

    name: str
    pages: list[Page]
    warnings: tuple[str, ...] = ()

    def require(self, name: str) -> Page:
        """The sheet of that name, whatever its letter case. An unknown name is an error."""
        for page in self.pages:
            if page.name.strip().casefold() == name.strip().casefold():
                return page
        names = listing([quoted(page.name) for page in self.pages], 20)
        raise InputError(f"{self.name} has no sheet {quoted(name)}. It has: {names}.")
