"""Finds the sheets of a workbook that describe the shop rather than its jobs."""

from dataclasses import dataclass

from xlflow.cells.book import Book, Page
from xlflow.cells.vocabulary import Word, meaning, says
from xlflow.reading.core.draft import Draft
from xlflow.reading.core.limits import are_within
from xlflow.reading.flexible.machine_sheet import machine_fields
from xlflow.reading.flexible.step_sheet import add_step_machines, names_step_machines
from xlflow.reading.flexible.stops import stop_fields

#: A pair of sheets by step is looked for only in a workbook of at most so many sheets.
_MOST_SHEETS = 12


@dataclass(frozen=True)
class ShopSheets:
    """The sheets "Machines" and "Stops", and one that names the machine of each step."""

    machines: Page | None = None
    stops: Page | None = None
    #: The sheet of machines by step, and the sheet of times that it goes with.
    steps: tuple[Page, Page] | None = None

    @classmethod
    def of(cls, book: Book) -> "ShopSheets":
        pages = [page for page in book.pages if not page.markers.get("layout") or _is_named(page)]
        small = [page for page in pages if are_within(page.widths())] if len(book.pages) > 1 else []
        machines = next(filter(_lists_machines, small), None)
        stops = next((page for page in small if says(page.name, Word.STOPS_SHEET)), None)
        rest = [page for page in small if page not in (machines, stops) and not _is_other(page)]
        rest = rest if len(rest) <= _MOST_SHEETS else []
        pairs = ((a, b) for a in rest for b in rest if a is not b and names_step_machines(a, b))
        return cls(machines, stops if stops and _lists_stops(stops) else None, next(pairs, None))

    def __contains__(self, page: Page) -> bool:
        return page in (self.machines, self.stops, self.steps and self.steps[0])

    def add_to(self, draft: Draft) -> None:
        draft.machine_sheet = self.machines.cells if self.machines else None
        draft.stop_sheet = self.stops.cells if self.stops else None
        if (
            self.steps
            and draft.routes is None
            and draft.sources
            and draft.sources.sheet == self.steps[1].name
        ):
            add_step_machines(draft, self.steps[0].cells)


def _is_named(page: Page) -> bool:
    return says(page.name, Word.MACHINES_SHEET, Word.MACHINE, Word.STOPS_SHEET)


def _is_other(page: Page) -> bool:
    return page.hidden or says(page.name, Word.SETUPS_SHEET, Word.CALENDAR_SHEET)


def _lists_machines(page: Page) -> bool:
    """A sheet of that name may also hold the times, or the machines by step."""
    if not says(page.name, Word.MACHINES_SHEET, Word.MACHINE):
        return False
    if page.is_given:
        return True
    fields, others = machine_fields(page.cells)
    return bool(fields) and not any(meaning(each.heading) is Word.JOB for each in others)


def _lists_stops(page: Page) -> bool:
    return page.is_given or bool(stop_fields(page.cells)) or len(page.cells.rows) > 1
