"""Finds the sheets of a workbook that describe the shop rather than its jobs."""

from collections.abc import Iterator
from dataclasses import dataclass

from xlflow.cells.book import Book, Page
from xlflow.cells.vocabulary import Word, kind_of, meaning, mentions, says
from xlflow.reading.classify.names import name_key
from xlflow.reading.core.choices import Choices
from xlflow.reading.core.draft import Draft
from xlflow.reading.core.limits import are_within
from xlflow.reading.flexible.machine_sheet import machine_fields
from xlflow.reading.flexible.step_sheet import add_step_machines, is_named_for_routes, names_step_machines
from xlflow.reading.flexible.stops import stop_fields


@dataclass(frozen=True)
class ShopSheets:
    """The sheets "Machines" and "Stops", and one that names the machine of each step."""

    book: Book
    machines: Page | None
    stops: Page | None
    steps: Page | None

    @classmethod
    def of(cls, book: Book, choices: Choices) -> "ShopSheets":
        """The sheet that a person chose for the jobs is none of them."""
        others = [page for page in book.pages if name_key(page.name) != name_key(choices.sheet or "")]
        pages = (
            [page for page in book.pages if page.is_given or page in others] if len(book.pages) > 1 else []
        )
        machines = next(filter(_lists_machines, pages), None)
        named = (page for page in pages if page is not machines and is_named_for_routes(page))
        steps = (
            page
            for page in named
            if _is_plain(page) and any(names_step_machines(page, other) for other in _others(book, page))
        )
        return cls(book, machines, next(filter(_lists_stops, pages), None), next(steps, None))

    def __contains__(self, page: Page) -> bool:
        return page in (self.machines, self.stops, self.steps)

    def add_to(self, draft: Draft, page: Page) -> None:
        """Gives these sheets to the draft of the job table on this page."""
        draft.machine_sheet = self.machines.cells if self.machines else None
        draft.stop_sheet = self.stops.cells if self.stops else None
        if draft.routes is not None or draft.sources is None or "routes" in draft.data:
            return
        # Under headings such as "Op 1", the sheet of machines may have any name.
        are_steps = all(mentions(name, Word.STEP) for name in draft.machines)
        for other in [self.steps] if self.steps else _others(self.book, page) if are_steps else ():
            if names_step_machines(other, page):
                add_step_machines(draft, other.cells)
                return


def _others(book: Book, page: Page) -> Iterator[Page]:
    return (other for other in book.pages if other is not page and _is_plain(other))


def _is_plain(page: Page) -> bool:
    """Whether a sheet is a person's own, has no other purpose, and is small enough to load."""
    is_other = (
        page.hidden or page.markers.get("layout") or says(page.name, Word.SETUPS_SHEET, Word.CALENDAR_SHEET)
    )
    return not is_other and are_within(page.widths())


def _lists_machines(page: Page) -> bool:
    """Whether a sheet is the list of machines. One of that name may also hold times, or machines by step."""
    if not says(page.name, Word.MACHINES_SHEET, Word.MACHINE) or not are_within(page.widths()):
        return False
    fields, others = machine_fields(page.cells)
    headings = [each.heading for each in others]
    has_jobs = Word.JOB in map(meaning, headings) or kind_of(headings) is Word.JOB
    return page.is_given or (bool(fields) and not has_jobs)


def _lists_stops(page: Page) -> bool:
    """Whether a sheet is the list of stops. One called "Maintenance" may also be a log or a checklist."""
    if not says(page.name, Word.STOPS_SHEET) or not are_within(page.widths()):
        return False
    return name_key(page.name) == "stops" or bool(stop_fields(page.cells))
