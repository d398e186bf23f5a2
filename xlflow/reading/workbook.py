"""Choosing the job table in a book, and reading it."""

from xlflow.reading.book import Book, Page
from xlflow.reading.cells import Area, Cells, Faults, Spot
from xlflow.reading.choices import Choices
from xlflow.reading.jobs import Draft, read_jobs
from xlflow.reading.own_sheet import is_ours, read_own_sheet
from xlflow.reading.roles import assign_roles
from xlflow.reading.table import find_areas, is_headed, orient
from xlflow.shop.errors import InputError
from xlflow.shop.wording import listing, quoted

SETUPS_SHEET = "Setups"


def read_book(book: Book, choices: Choices) -> Draft:
    page = _choose_page(book, choices)
    if is_ours(page) and choices.area is None:
        draft = read_own_sheet(page, choices)
    else:
        draft = read_cells(page.cells, choices)
    setups = book.find(SETUPS_SHEET)
    if setups is not None and setups is not page and draft.setups is None and setups.cells.rows:
        draft.setups = setups.cells
    return draft


def read_cells(cells: Cells, choices: Choices) -> Draft:
    """The job table in a person's own cells."""
    area = _choose_area(cells) if choices.area is None else _trim(cells, choices.area)
    table = orient(cells.within(area), area, choices.jobs_in)
    faults = Faults(table.cells)
    draft = read_jobs(table, assign_roles(table, faults, choices.flow, choices.ignore), faults)
    draft.data["flow"] = choices.flow
    return draft


def _choose_page(book: Book, choices: Choices) -> Page:
    if choices.sheet is not None:
        return book.require(choices.sheet)
    pages = [
        page for page in book.pages if not page.hidden and page is not book.find(SETUPS_SHEET)
    ] or book.pages
    pages = [page for page in pages if page.markers.get("layout") != "report"] or pages
    if len(pages) > 1:
        with_tables = [page for page in pages if is_ours(page) or find_areas(page.cells)]
        pages = (
            [page for page in with_tables if is_ours(page) or _has_heading(page.cells)]
            or with_tables
            or pages[:1]
        )
    if len(pages) > 1:
        flags = listing([f"--sheet {quoted(page.name)}" for page in pages], 20, " or ")
        raise InputError(f"{book.name} has tables on several sheets. Pick one with {flags}.")
    if not pages:
        raise InputError(f"{book.name} has no worksheet. Put the job table on one.")
    return pages[0]


def _has_heading(cells: Cells) -> bool:
    return any(is_headed(cells, area) for area in find_areas(cells))


def _choose_area(cells: Cells) -> Area:
    areas = find_areas(cells)
    if not areas:
        raise InputError(
            f'{cells.title} has no job table. It needs a row of headings, such as "Job", "Saw", "Drill", '
            "and below it a row of times for each job. `xlflow new` makes one to fill in."
        )
    # Numbers above a headed table are parameters, but those below it may be more of its jobs.
    first = next((index for index, area in enumerate(areas) if is_headed(cells, area)), 0)
    areas = [area for index, area in enumerate(areas) if index >= first or len(area.columns) > 2]
    if len(areas) > 1:
        flags = listing([f"--range {area}" for area in areas], 6, " or ")
        whole = Area(areas[0].first, Spot(areas[-1].last.row, max(area.last.column for area in areas)))
        raise InputError(
            f"{cells.title} has {len(areas)} blocks of numbers, with empty rows between them. "
            f"Pick one with {flags}. If they are one table, say --range {whole}."
        )
    return areas[0]


def _trim(cells: Cells, area: Area) -> Area:
    rows = cells.within(area).rows
    if not rows:
        raise InputError(
            f"{cells.title}, {area} is empty. Give the range of the job table, with its headings."
        )
    columns = [column for values in rows.values() for column in values]
    return Area(Spot(min(rows), min(columns)), Spot(max(rows), max(columns)))
