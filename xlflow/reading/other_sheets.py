"""The sheets beside the job table: which can be searched, and what to say of those that were not read."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import islice

from xlflow.cells.book import Book, Page
from xlflow.cells.grid import Cells
from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, meaning, mentions, says
from xlflow.reading.classify.names import name_key
from xlflow.reading.classify.unmodelled import Topic, is_only_about_topic, topic_of
from xlflow.reading.core.draft import Draft
from xlflow.reading.joins.job_data import JOB_DATA
from xlflow.reading.locate.frame import SAMPLE, TableFrame
from xlflow.reading.parse.number_text import is_number, is_word
from xlflow.reading.saved.own_sheet import is_unmarked_copy
from xlflow.reading.size_check import why_too_large
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted


def is_searchable(book: Book, page: Page) -> bool:
    """Whether a sheet is small enough, and whole. One that is not must not keep the job table from use."""
    try:
        return not why_too_large(book.name, page) and page.cells is not None
    except InputError:
        return False


def name_unread(
    draft: Draft, pages: list[Page], frames: Mapping[str, TableFrame], tables: Collection[str]
) -> None:
    """Names the sheets that might have mattered. `tables` are those that look like job tables too."""
    own = frames.get(draft.sources.sheet) if draft.sources else None
    reasons, plain = defaultdict(list), []
    for page in (each for each in pages if each.name not in draft.sheets):
        frame = frames.get(page.name)
        if page.name in tables:
            reasons[_about(page, None) or f"It holds a table too. To read it, use {Option('sheet')}"].append(
                page
            )
        elif own and frame and _headings(own) == _headings(frame):  # such as last week's
            plain.append(quoted(page.name))
        elif reason := _about(page, frame) or _same_names(page, frame, draft):
            reasons[reason].append(page)
    for reason, each in reasons.items():
        draft.warnings.append(
            f"Sheets that were not read: {listing([quoted(p.name) for p in each])}. {reason}."
        )
    if plain:
        draft.account.append(f"Not read, although their headings are the same: {listing(plain)}.")


def _headings(frame: TableFrame) -> list[str]:
    return [frame.heading(column) for column in frame.columns]


def _about(page: Page, frame: TableFrame | None) -> str | None:
    """What a sheet is about, by its name, or else by its titles and labels."""
    if mentions(page.name, Word.CALENDAR_SHEET, Word.HOLIDAYS) or says(page.name, Word.WORKING_HOURS):
        return 'Working hours and holidays count only on a sheet "Calendar"'
    if mentions(page.name, Word.SETUPS_SHEET, Word.SETUP):
        return 'Setups count only on one sheet, which is called "Setups"'
    topic = topic_of(page.name) or (frame and _labelled_topic(frame))
    return f"That is about {topic.name}. {topic.consequence}" if topic else None


def _labelled_topic(frame: TableFrame) -> Topic | None:
    side = map(shown, frame.down(frame.columns[0]))
    labels = (*frame.titles, *_headings(frame), *side)
    return next((topic_of(label) for label in labels if is_only_about_topic(label)), None)


def _same_names(page: Page, frame: TableFrame | None, draft: Draft) -> str | None:
    """What to say of a table that names the same jobs, products or machines, whatever it tells of them."""
    if frame is None or is_unmarked_copy(page):
        return None
    side = [*map(shown, frame.down(frame.columns[0]))]
    if any(len(text) > 1 and meaning(text) in JOB_DATA[:3] for text in (*_headings(frame), *side)):
        return "To use its due dates, weights or releases, copy them into the job table"
    if _names(frame.cells, draft.jobs, frame) or _names(frame.cells, draft.products or (), frame):
        return (
            "It names the same jobs or products. If it should count, copy its columns into the job table, "
            f"or say what they are with {Option('roles')}"
        )
    if _names(frame.cells, draft.machines, frame) and any(map(is_number, frame.cells.values())):
        return 'It names the same machines. Their counts and hours are read from a sheet "Machines"'
    return None


def _names(cells: Cells, names: Collection[str], frame: TableFrame) -> bool:
    """Whether a block has most of these names. Numbers count only under a heading for jobs."""
    keys = set(map(name_key, names))
    found = {name_key(shown(value)) for value in cells.values() if is_word(value)}
    for column in islice(frame.columns, SAMPLE):
        if meaning(frame.heading(column)) is Word.JOB:
            found.update(shown(row.get(column)) for row in cells.rows.values())
    return 2 * len(keys & found) > len(keys)
