"""The formulas that make a schedule sheet follow a person's own cells. Each does what the reader did."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xlflow.cells.grid import Area, Spot
from xlflow.excel.links.calendar import CalendarLinks, link_calendar
from xlflow.excel.links.references import Formulas, NotLinkable, is_as_filled, reference
from xlflow.excel.workbook.live_book import LiveBook
from xlflow.reading.core.draft import CellSource, Draft, SetupSource, Sources
from xlflow.sheets.core.canvas import Sheet, marked
from xlflow.sheets.core.formulas import term
from xlflow.sheets.inputs.job_data import ALL_COLUMNS, TEXTS, columns_of
from xlflow.shop.core.ticks import MOST_PLACES
from xlflow.shop.problem import Problem

#: A formula has at most 8,192 characters.
_LONGEST_TEST = 7_000


@dataclass(frozen=True)
class Links:
    """The formulas that link a schedule sheet's inputs to a person's own table."""

    #: The job table without its headings, and each machine's setups.
    jobs: Formulas
    setups: list[Formulas]
    available: list[str | None]
    #: By their distance from the corner of the calendar's cells.
    calendar: dict[Spot, Formulas]
    #: One that names the table, and one that is above 0 once its size has changed.
    watch: Formulas

    def placed(self, sheet: Sheet) -> Iterator[tuple[Spot, Formulas]]:
        """Each block of formulas, with its first cell on the schedule sheet."""
        row, column = marked(sheet, "jobs").area.first
        yield Spot(row + 1, column), self.jobs
        for number, matrix in enumerate(self.setups):
            row, column = marked(sheet, "setups").area.first
            yield Spot(row + 1 + number * (len(matrix) + 2), column + 1), matrix
        if self.available:
            yield marked(sheet, "available").area.first, [self.available]
        for offset, formulas in self.calendar.items():
            row, column = marked(sheet, "calendar").area.first
            yield Spot(row + offset.row, column + offset.column), formulas
        yield marked(sheet, "link").area.first, self.watch


def find_links(book: LiveBook, draft: Draft, sources: Sources, problem: Problem) -> Links:
    special = {name: sources.special[name] for name in columns_of(problem, ALL_COLUMNS)}
    for source in (sources.jobs, *sources.times, *special.values(), *sources.available, sources.setups):
        if source and source.obstacle:
            raise NotLinkable(source.obstacle)

    if sources.obstacle:
        raise NotLinkable(sources.obstacle)

    def column(name: str, source: CellSource) -> list[str | None]:
        if name == "family":
            return _names(book, source, problem.family or (), "family")
        if name in TEXTS:  # no formula reads these, but a change shows as an edit
            return [spot and f'={reference(source.sheet, spot)}&""' for spot in source.spots]
        return _numbers(book, source)

    columns = [
        _names(book, sources.jobs, problem.jobs, "job's name"),
        *(_numbers(book, source) for source in sources.times),
        *(column(name, source) for name, source in special.items()),
    ]
    setups = _setups(book, sources.setups) if sources.setups and problem.setups else []
    available = [link for source in sources.available for link in _numbers(book, source)]
    shifts, calendar = draft.choices.calendar, CalendarLinks({}, [])
    if shifts and shifts.source and problem.calendar:
        calendar = link_calendar(book, shifts.source, problem.calendar)
    jobs = [list(row) for row in zip(*columns, strict=True)]
    return Links(jobs, setups, available, calendar.blocks, _watch(book, sources, calendar.tests))


def _names(
    book: LiveBook, source: CellSource | None, names: Sequence[str | None], what: str
) -> list[str | None]:
    if source is None:
        return [None] * len(names)
    formulas: list[str | None] = []
    for spot, name in zip(source.spots, names, strict=True):
        text = spot and book.text(source.sheet, spot)
        if spot and ((text or None) == name or (text is None and name and name.isdigit())):
            formulas.append(f'={reference(source.sheet, spot)}&""')
        elif spot and text and " ".join(filter(None, text.split(" "))) == name:
            formulas.append(f"=TRIM({reference(source.sheet, spot)})")
        else:
            raise NotLinkable(f"a formula would spell the {what} in {spot} differently")
    return formulas


def _numbers(book: LiveBook, source: CellSource) -> list[str | None]:
    factor = None if source.exact else source.factor
    return [spot and _number(book, source.sheet, spot, factor, source.blank) for spot in source.spots]


def _setups(book: LiveBook, source: SetupSource) -> list[Formulas]:
    def link(row: int, column: int) -> str | None:
        return None if row < 0 else _number(book, source.sheet, Spot(row, column), source.factor, 0)

    return [[[link(*place) for place in line] for line in matrix] for matrix in source.places.tolist()]


def _number(book: LiveBook, sheet: str, spot: Spot, factor: float | None, blank: float | None) -> str:
    """The formula for one number, rounded if it has a factor. Text passes through, to be flagged."""
    cell = reference(sheet, spot)
    number = cell if factor is None else f"ROUND({cell}{'' if factor == 1 else f'*{factor!r}'},{MOST_PLACES})"
    blanks = ["", "-"]
    if (text := book.text(sheet, spot)) is not None and text.strip(" ") not in blanks:
        blanks.append(text.strip(" "))  # the reader took this for a blank too
    is_blank = ",".join(f"TRIM({cell})={term(each).text}" for each in blanks)
    if_blank = term("" if blank is None else blank).text
    return f"=IF(ISNUMBER({cell}),{number},IF(OR({is_blank}),{if_blank},{cell}))"


def _watch(book: LiveBook, sources: Sources, more: list[str]) -> Formulas:
    """Formulas that name the table, and that notice a row or column added in it or next to it."""
    sheet, (first, last) = sources.sheet, sources.area
    table = reference(sheet, sources.area)
    edges = (
        Area(Spot(last.row + 1, first.column), Spot(last.row + 1, last.column)),
        Area(Spot(first.row, last.column + 1), Spot(last.row, last.column + 1)),
    )
    wider = Area(first, Spot(last.row + 1, last.column + 1))
    size, watched = len(wider.rows) * len(wider.columns), reference(sheet, wider)
    tests = [f"ROWS({watched})*COLUMNS({watched})={size}", is_as_filled(book, sheet, edges), *more]
    if sources.done:  # those jobs have no row on the schedule sheet
        tests.append(is_as_filled(book, sheet, [Area(min(sources.done), max(sources.done))]))
    if sources.keys:
        tests.append(_is_still_joined(book, sources))
    return [[f"=ROWS({table})"], [f"=IFERROR(IF(AND({','.join(tests)}),0,1),1)"]]


def _is_still_joined(book: LiveBook, sources: Sources) -> str:
    """A test that the names which joined two tables are as they were, and that no row was added to either."""
    tests = [
        f"(TRIM({reference(key.sheet, key.spot)})={term(' '.join(key.name.split())).text})"
        for key in sources.keys
    ]
    for sheet, (first, last) in sources.joined.items():
        wider = Area(first, Spot(last.row + 1, last.column + 1))
        tests.append(f"({is_as_filled(book, sheet, [wider])})")
    if len(test := "*".join(tests)) > _LONGEST_TEST:
        raise NotLinkable("too many names join its two tables for one formula to watch")
    return test
