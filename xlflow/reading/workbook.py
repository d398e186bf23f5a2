"""Choosing the sheet with the job table in a book, and reading it."""

from dataclasses import replace

from xlflow.cells.book import Book, Page
from xlflow.cells.grid import Cells
from xlflow.cells.vocabulary import Word, mentions, says
from xlflow.reading.calendar.sheet import read_calendar
from xlflow.reading.core.choices import Choices, Interpretation, Question
from xlflow.reading.core.draft import Draft
from xlflow.reading.core.limits import MOST_SETUP_CELLS, are_within, place_of, too_many_cells
from xlflow.reading.flexible.sheets import ShopSheets
from xlflow.reading.locate.candidates import Candidate, Likeness, find_candidates
from xlflow.reading.saved.baker_figures import recognise_figure
from xlflow.reading.saved.decisions import read_order
from xlflow.reading.saved.own_sheet import (
    is_ours,
    read_own_sheet,
    refuse_unmarked_copy,
    remembered_choices,
    remembered_settings,
)
from xlflow.reading.setups.alone import read_setups_alone
from xlflow.reading.size_check import why_too_large
from xlflow.reading.table_choice import read_page
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted


def read_book(book: Book, choices: Choices) -> Draft:
    """Finds the sheet with the job table, and reads it with the book's calendar and setups."""
    pages, shop = _pages_to_search(book, choices), ShopSheets.of(book)
    pages = [page for page in pages if page not in shop] or pages
    if choices.setups_only:
        return read_setups_alone(pages, choices)
    found = _search(book, pages) if len(pages) > 1 else {}
    page = _choose_page(book, pages, found) if found else pages[0]
    choices, doubts = _with_calendar(book, page, choices)
    draft = _read_chosen(book, page, choices, found.get(page.name))
    draft.warnings += doubts
    shop.add_to(draft)
    if draft.setups is None and (setups := _page_for(book, Word.SETUPS_SHEET)) and setups != page:
        cells = setups_in(Book(book.name, [setups]))
        draft.setups = cells if cells.rows else None
    draft.warnings += _passed_over(book, [each for each in pages if each is not page], found)
    return draft


def _with_calendar(book: Book, page: Page, choices: Choices) -> tuple[Choices, list[str]]:
    """The choices with the book's calendar, and any warning. A schedule sheet may have its own."""
    sheet = _page_for(book, Word.CALENDAR_SHEET)
    if sheet is None or sheet is page or ("calendar" in page.markers and choices.area is None):
        return choices, []
    parts = read_calendar(sheet.cells, choices.dates) if are_within(sheet.widths()) else None
    if parts is None:
        return choices, [f"The sheet {quoted(sheet.name)} was not read: it has no start or working hours."]
    return replace(choices, calendar=parts.overruled_by(choices.calendar)), []


def _read_chosen(book: Book, page: Page, choices: Choices, candidates: list[Candidate] | None) -> Draft:
    has_range = choices.area is not None
    is_unmeasured = candidates is None and not is_ours(page)
    if (has_range or is_unmeasured) and (error := why_too_large(book.name, page, has_range=has_range)):
        raise error
    if choices.area is None and not is_ours(page):
        page = recognise_figure(page) or page
        if not is_ours(page):
            refuse_unmarked_copy(page)
    choices = remembered_choices(page, choices)
    is_marked = is_ours(page) and choices.area is None
    draft = read_own_sheet(page, choices) if is_marked else read_page(page, choices, candidates)
    draft.settings, draft.markers = remembered_settings(page), page.markers if is_marked else {}
    return draft


def setups_in(book: Book) -> Cells:
    """The setups in a file that was given for them."""
    only = book.pages[0] if len(book.pages) == 1 else None
    page = only or _page_for(book, Word.SETUPS_SHEET) or book.require("Setups")
    if not are_within(page.widths(), MOST_SETUP_CELLS):
        raise too_many_cells(place_of(book.name, page), MOST_SETUP_CELLS)
    return page.cells


def plan_in(book: Book) -> tuple[Page, tuple[str, ...]]:
    """The first schedule sheet of a workbook that was given for its order; and that order."""
    for page in book.pages:
        if "sequence" in page.markers and (order := read_order(page, ())):
            return page, order
    raise InputError(f"{book.name} has no schedule sheet to take the order from. Give a solved workbook.")


def _page_for(book: Book, word: Word) -> Page | None:
    return next((page for page in book.pages if says(page.name, word)), None)


def _pages_to_search(book: Book, choices: Choices) -> list[Page]:
    if choices.sheet is not None:
        return [book.require(choices.sheet)]
    if not book.pages:
        raise InputError(f"{book.name} has no worksheet. Put the job table on one.")
    others = [_page_for(book, word) for word in (Word.SETUPS_SHEET, Word.CALENDAR_SHEET)]
    pages = [page for page in book.pages if not page.hidden and page not in others] or book.pages
    if with_jobs := [page for page in pages if page.markers.get("layout") not in ("report", "study")]:
        return with_jobs
    if any(page.markers["layout"] == "study" for page in pages):
        raise InputError(f"{book.name} defines a study, and has no job table. Run it with {Option('study')}.")
    raise InputError(
        f"{book.name} holds only reports. Give the workbook with the jobs, or use {Option('sheet')}."
    )


def _search(book: Book, pages: list[Page]) -> dict[str, list[Candidate]]:
    """The candidates on each sheet that is small enough, and not one of ours."""
    errors = {page.name: None if is_ours(page) else why_too_large(book.name, page) for page in pages}
    found = {
        page.name: [] if is_ours(page) else find_candidates(page) for page in pages if not errors[page.name]
    }
    error = next(filter(None, errors.values()), None)
    if error and not any(_likeness(page, found) >= Likeness.NUMBERS for page in pages):
        raise error
    return found


def _likeness(page: Page, found: dict[str, list[Candidate]]) -> Likeness:
    if is_ours(page):
        return Likeness.JOB_TABLE
    return max((each.likeness for each in found.get(page.name, ())), default=Likeness.TEXT)


def _choose_page(book: Book, pages: list[Page], found: dict[str, list[Candidate]]) -> Page:
    best = max(_likeness(page, found) for page in pages)
    tied = [page for page in pages if _likeness(page, found) == best]
    if len(tied) == 1 or best == Likeness.TEXT:
        return tied[0]
    raise Question(
        f"{book.name} has tables on several sheets. Which holds the processing times?",
        [Interpretation(f"the sheet {quoted(page.name)}", {"sheet": page.name}) for page in tied],
    )


def _passed_over(book: Book, others: list[Page], found: dict[str, list[Candidate]]) -> list[str]:
    """Warnings about the sheets that might have mattered."""
    reasons = {
        f"They hold tables too. To read one, use {Option('sheet')}": [
            page for page in others if _likeness(page, found) >= Likeness.NUMBERS
        ],
        "To use their due dates, weights or releases, copy them into the job table": [
            page
            for page in others
            if _likeness(page, found) == Likeness.SCRAP
            and any(each.has_job_data for each in found[page.name])
        ],
        'Working hours and holidays count only on a sheet "Calendar"': [
            page
            for page in others
            if mentions(page.name, Word.CALENDAR_SHEET, Word.HOLIDAYS) or says(page.name, Word.WORKING_HOURS)
        ],
        "They are too large to search": [page for page in others if page.name not in found],
    }
    return [
        f"Sheets that were not read: {listing([quoted(page.name) for page in pages])}. {reason}."
        for reason, pages in reasons.items()
        if pages
    ]
