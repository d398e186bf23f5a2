"""A file as a list of sheets, each read only when it is needed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from xlflow.reading.cells import Cells
from xlflow.reading.markers import Markers
from xlflow.shop.errors import InputError
from xlflow.shop.wording import listing, quoted


@dataclass(frozen=True)
class Page:
    name: str
    load: Callable[[], Cells]
    markers: Markers = field(default_factory=dict)
    hidden: bool = False
    #: About how many filled cells each row has, found much faster than by loading them.
    widths: Callable[[], Iterable[int]] = tuple

    @cached_property
    def cells(self) -> Cells:
        return replace(self.load(), sheet=self.name)


@dataclass(frozen=True)
class Book:
    name: str
    pages: list[Page]
    warnings: tuple[str, ...] = ()

    def find(self, name: str) -> Page | None:
        return next(
            (page for page in self.pages if page.name.strip().casefold() == name.strip().casefold()), None
        )

    def require(self, name: str) -> Page:
        if page := self.find(name):
            return page
        names = listing([quoted(page.name) for page in self.pages], 20)
        raise InputError(f"{self.name} has no sheet {quoted(name)}. It has: {names}.")
