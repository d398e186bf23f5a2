"""Tables that come in files of their own, as they must beside a text file."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from xlflow.cells.book import Book, Page
from xlflow.reading.core.limits import MOST_CELLS, WIDEST_LIST, are_within, place_of, too_many_cells
from xlflow.reading.formats.files import open_book

#: By argument of `read`, the sheet that the file stands in for.
SHEETS = {"routings": "Routings", "machine_table": "Machines", "stops": "Stops"}


def with_second_tables(book: Book, files: Mapping[str, Path]) -> Book:
    """The book with a sheet for each file, ahead of any of its own that has that name.

    They are hidden, so that none is taken for the job table.
    """
    pages, warnings = list[Page](), book.warnings
    for argument, path in files.items():
        other, name = open_book(path), SHEETS[argument]
        page = other.pages[0] if len(other.pages) == 1 else other.require(name)
        if not are_within(page.widths(), list_width=WIDEST_LIST):
            raise too_many_cells(place_of(other.name, page), MOST_CELLS)
        pages.append(replace(page, name=name, hidden=True, is_given=True))
        warnings += other.warnings
    return Book(book.name, [*pages, *book.pages], warnings)
