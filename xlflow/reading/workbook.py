"""Choosing the sheet with the job table in a book, and reading it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from xlflow.cells.book import Book, Page
from xlflow.cells.grid import Cells
from xlflow.cells.vocabulary import Word, says
from xlflow.reading.calendar.sheet import read_calendar
from xlflow.reading.core.choices import Choices, Interpretation, Question
from xlflow.reading.core.draft import Draft
from xlflow.reading.core.limits import MOST_SETUP_CELLS, are_within, place_of, too_many_cells
from xlflow.reading.core.moot import read_if_moot
from xlflow.reading.flexible.sheets import ShopSheets
from xlflow.reading.joins.order_search import OrderBook, find_order_book
from xlflow.reading.joins.orders import read_order_book
from xlflow.reading.joins.tables import main_block
from xlflow.reading.locate.candidates import Candidate, Likeness, find_candidates
from xlflow.reading.locate.frame import TableFrame
from xlflow.reading.other_sheets import is_searchable, name_unread
from xlflow.reading.saved.baker_figures import recognise_figure
from xlflow.reading.saved.decisions import read_order, read_plan
from xlflow.reading.saved.own_sheet import (
    is_ours,
    is_unmarked_copy,
    read_own_sheet,
    refuse_unmarked_copy,
    remembered_choices,
    remembered_settings,
)
from xlflow.reading.setups.alone import read_setups_alone
from xlflow.reading.setups.search import Changeovers, find_changeovers
from xlflow.reading.setups.unannounced import adopt_setups, apart_from_setups, has_only_setups
from xlflow.reading.size_check import why_too_large
from xlflow.reading.table_choice import read_page
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted


def read_book(book: Book, choices: Choices) -> Draft:
    """Finds the sheet with the jobs, and reads it with whatever the book's other sheets add."""
    pages, shop = _pages_to_search(book, choices), ShopSheets.of(book, choices)
    pages = [page for page in pages if page not in shop] or pages
    if choices.setups_only:
        return read_setups_alone(pages, choices)
    plain = [page for page in _plain_pages(book) if page not in shop]
    small = [page for page in plain if is_searchable(book, page)] if plain != pages[:1] else []
    frames = {page.name: frame for page in small if (frame := main_block(page, choices))}
    orders = _order_book(book, pages, frames, choices)
    found = _search(book, pages) if len(pages) > 1 and not orders else {}
    page, *rivals = [book.require(orders.sheets[0])] if orders else _likeliest(pages, found)
    if rivals:
        question = _which_sheet(book, [each.name for each in (page, *rivals)])
        if any(map(is_ours, (page, *rivals))):  # each has a plan and settings of its own
            raise question
        return read_if_moot(question, partial(read_book, book), choices)
    others = [each for each in small if each is not page and not is_unmarked_copy(each)]
    taken = orders.sheets if orders else ()
    beside = [frames[each.name] for each in others if each.name in frames and each.name not in taken]

    choices, doubts = _with_calendar(book, page, choices)
    changeovers: list[Changeovers] = []
    if orders:
        draft = read_order_book(orders, beside, remembered_choices(page, choices))
        draft.settings = remembered_settings(page)
    else:
        draft, changeovers = _read_chosen(book, page, choices, found.get(page.name), beside)
    if not choices.sheet and not orders:
        _refuse_products_alone(page, [each for each in others if each.name not in draft.sheets])
    draft.warnings += doubts
    shop.add_to(draft, page)
    if draft.setups is None and (setups := _page_for(book, Word.SETUPS_SHEET)) and setups != page:
        cells = setups_in(Book(book.name, [setups]))
        draft.setups = cells if cells.rows else None
    if draft.markers.keys().isdisjoint({"sequence", "plan"}):  # a solved sheet holds all of its data
        unread = (each for each in others if each.name not in draft.sheets)
        adopt_setups(draft, [changeovers, *(find_changeovers(each.cells) for each in unread)])
        tables = [each.name for each in pages if _likeness(each, found) >= Likeness.NUMBERS]
        name_unread(draft, others, frames, tables)
    if large := [quoted(each.name) for each in plain if each not in small and each is not page]:
        draft.warnings.append(f"Sheets that were not read: {listing(large)}. They are too large to search.")
    return draft


def _plain_pages(book: Book) -> list[Page]:
    """The sheets that are a person's own, and whose names give them no other purpose."""
    others = [_page_for(book, word) for word in (Word.SETUPS_SHEET, Word.CALENDAR_SHEET)]
    pages: dict[str, Page] = {}
    for page in book.pages:
        is_written = "jobs" in page.markers or "layout" in page.markers
        if (page.is_given or not page.hidden) and page not in others and not is_written:
            pages.setdefault(page.name, page)
    return [*pages.values()]


def _order_book(
    book: Book, pages: list[Page], frames: Mapping[str, TableFrame], choices: Choices
) -> OrderBook | None:
    """The book's orders and routings, unless another of its sheets is meant."""
    chosen = pages[0].name if choices.sheet else None
    orders = find_order_book(frames, chosen, choices) if len(frames) > 1 else None
    given = next(
        (page for page in book.pages if page.is_given and says(page.name, Word.ROUTINGS_SHEET)), None
    )
    if given and not (orders and given.name in orders.sheets):
        raise InputError(
            f'{given.cells.title} cannot be joined to {book.name}. Both need a column "Product". '
            "The routings need a column of times for each machine, or Step, Machine and Time."
        )
    if orders and not chosen and (ours := [page.name for page in pages if is_ours(page)]):
        raise _which_sheet(book, [orders.sheets[0], *ours])
    return orders


def _refuse_products_alone(page: Page, unread: list[Page]) -> None:
    """Asks before products are planned as the jobs, beside a sheet of orders that could not be joined."""
    orders = next((each for each in unread if says(each.name, Word.ORDERS)), None)
    if orders and says(page.name, Word.ROUTINGS_SHEET, Word.PRODUCT):
        raise Question(
            f"The sheet {quoted(orders.name)} has no orders for the products in {page.cells.title}. "
            'Type each order\'s product under a heading "Product". Or else:',
            [Interpretation("plan one piece of each product", {"sheet": page.name})],
        )


def _with_calendar(book: Book, page: Page, choices: Choices) -> tuple[Choices, list[str]]:
    """The choices with the book's calendar, and any warning. A schedule sheet may have its own."""
    sheet = _page_for(book, Word.CALENDAR_SHEET)
    if sheet is None or sheet is page or ("calendar" in page.markers and choices.area is None):
        return choices, []
    parts = read_calendar(sheet.cells, choices.dates) if are_within(sheet.widths()) else None
    if parts is None:
        return choices, [f"The sheet {quoted(sheet.name)} was not read: it has no start or working hours."]
    return replace(choices, calendar=parts.overruled_by(choices.calendar)), []


def _read_chosen(
    book: Book, page: Page, choices: Choices, candidates: list[Candidate] | None, others: list[TableFrame]
) -> tuple[Draft, list[Changeovers]]:
    """Reads the job table on a sheet, and finds what else there has the form of setups."""
    has_range = choices.area is not None
    is_unmeasured = candidates is None and not is_ours(page)
    if (has_range or is_unmeasured) and (error := why_too_large(book.name, page, has_range=has_range)):
        raise error
    if choices.area is None and not is_ours(page):
        page = recognise_figure(page) or page
        if not is_ours(page):
            refuse_unmarked_copy(page)
    choices = remembered_choices(page, choices)
    changeovers: list[Changeovers] = []
    if is_ours(page) and not has_range:
        draft = read_own_sheet(page, choices)
        draft.markers = page.markers
    elif has_range:
        draft = read_page(page, choices, None, others)
        changeovers = [] if is_ours(page) else find_changeovers(page.cells)
    else:
        candidates, changeovers = apart_from_setups(page, candidates or find_candidates(page))
        draft = read_page(page, choices, candidates, others)
    draft.settings = remembered_settings(page)
    return draft, changeovers


def setups_in(book: Book) -> Cells:
    """The setups in a file that was given for them."""
    only = book.pages[0] if len(book.pages) == 1 else None
    page = only or _page_for(book, Word.SETUPS_SHEET) or book.require("Setups")
    if not are_within(page.widths(), MOST_SETUP_CELLS):
        raise too_many_cells(place_of(book.name, page), MOST_SETUP_CELLS)
    return page.cells


def plan_in(book: Book) -> Page:
    """The first schedule sheet of a workbook that was given for its order or its plan."""
    for page in book.pages:
        if ("sequence" in page.markers and read_order(page, ())) or (
            "plan" in page.markers and read_plan(page)
        ):
            return page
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


def _likeliest(pages: list[Page], found: dict[str, list[Candidate]]) -> list[Page]:
    """The sheets that look most like a job table. If none does, or none was searched, the first."""
    if not found:
        return pages[:1]
    best = max(_likeness(page, found) for page in pages)
    tied = [page for page in pages if _likeness(page, found) == best]
    if len(tied) > 1:
        tied = [page for page in tied if not has_only_setups(page, found.get(page.name, []))] or tied
    return tied[:1] if best == Likeness.TEXT else tied


def _which_sheet(book: Book, names: list[str]) -> Question:
    return Question(
        f"{book.name} has tables on several sheets. Which holds the processing times?",
        [Interpretation(f"the sheet {quoted(name)}", {"sheet": name}) for name in names],
    )
