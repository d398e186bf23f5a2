"""Opening a class list, a key or a returned exercise, whichever program has saved it since."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from zipfile import is_zipfile

from xlflow.cells.book import Book, Page
from xlflow.cells.markers import refuse_newer_format
from xlflow.cells.values import shown
from xlflow.classroom.core.student_sheet import CODE
from xlflow.reading.formats.damage import guarded
from xlflow.reading.formats.files import open_file
from xlflow.reading.formats.text import TextFile
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import listing, quoted

_HEADING_ROWS = 10
_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def open_filled(path: Path, remedy: str) -> Book | TextFile:
    """Opens a file. An empty one is refused with `remedy`, where the reader would offer a job table."""
    if os.path.isfile(path) and not path.stat().st_size:  # noqa: PTH113, which can raise
        raise InputError(f"{path.name} is empty. {remedy}")
    return open_file(path)


def open_pages(path: Path) -> list[Page]:
    """The sheets of a workbook; none for any other file."""
    if path.suffix.lower() not in _SUFFIXES and not is_zipfile(path):
        return []
    opened = open_filled(path, "Get a whole copy of it.")
    pages = opened.pages if isinstance(opened, Book) else []
    for page in pages:
        refuse_newer_format(page.markers, path.name)
    return pages


def with_code(page: Page) -> Page:
    """The sheet with its exercise code, read from its heading if the hidden names are lost."""
    if "exercise" in page.markers:
        return page
    with guarded(page.name):
        top = page.beginning(_HEADING_ROWS).cells
    texts = (shown(value) for row in top.rows.values() for value in row.values())
    code = next((text.removeprefix(CODE) for text in texts if text.startswith(CODE)), None)
    return page if code is None else replace(page, markers={"exercise": code})


def only_page(path: Path, pages: Iterable[Page], marker: str, wanted: str) -> Page:
    found = [page for page in pages if marker in page.markers]
    if not found:
        raise InputError(f"{path.name} is not {wanted}.")
    if len(found) > 1:
        names = listing([quoted(page.name) for page in found])
        raise InputError(f"{path.name} has copies of one sheet: {names}. Delete those that do not count.")
    return found[0]
