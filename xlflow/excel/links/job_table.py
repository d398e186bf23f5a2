"""The formulas that make a schedule sheet follow a person's own cells. Each does what the reader did."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xlflow.cells.grid import Spot
from xlflow.excel.links.calendar import link_calendar
from xlflow.excel.links.references import Formulas, NotLinkable, reference
from xlflow.excel.links.watch import alarms, join_tests, shop_tests, table_tests
from xlflow.excel.workbook.live_book import LiveBook
from xlflow.reading.core.draft import CellSource, Draft, SetupSource, Sources
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, marked
from xlflow.sheets.core.formulas import absolute, term
from xlflow.sheets.inputs.job_data import ALL_COLUMNS, TEXTS, columns_of, machines_with_setups
from xlflow.sheets.inputs.shop_tables import has_lot_setups
from xlflow.shop.core.ticks import MOST_PLACES
from xlflow.shop.problem import Problem


@dataclass(frozen=True)
class Links:
    """The formulas that link a schedule sheet's inputs to a person's own table."""

    #: By marker: how far from its corner a block begins, and the block.
    inputs: list[tuple[str, Spot, Formulas]]
    #: The formula that names the table.
    table: str
    #: Each is above 0 after an edit that the links cannot follow.
    alarms: list[str]

    def place(self, sheet: Sheet) -> Iterator[tuple[Spot, Formulas]]:
        """Each block of formulas, with its first cell. The alarms get rows at the end of the sheet."""
        for marker, offset, formulas in self.inputs:
            row, column = marked(sheet, marker).area.first
            yield Spot(row + offset.row, column + offset.column), formulas
        alarm = self.alarms[0]
        if len(self.alarms) > 1:
            top = sheet.rows(1 + len(self.alarms))
            sheet.put(top, 0, "Your own tables: 1 after an edit that has no link", styles.WORKING_TITLE)
            spots = [Spot(row, 1) for row, _ in enumerate(self.alarms, top + 1)]
            for spot in spots:
                sheet.put(*spot, 0, styles.WORKING)
            yield spots[0], [[each] for each in self.alarms]
            alarm = f"=SUM({absolute(spots[0])}:{absolute(spots[-1])})"
        yield marked(sheet, "link").area.first, [[self.table], [alarm]]


def find_links(book: LiveBook, draft: Draft, sources: Sources, problem: Problem) -> Links:
    if problem.routes and sources.routes is None:
        raise NotLinkable("its data were copied from another schedule sheet")
    special = {name: sources.special[name] for name in columns_of(problem, ALL_COLUMNS)}
    routes = _route_sources(sources, problem)
    times = [each for row in routes for each in row if each] if routes else sources.times
    free = sources.available if problem.available else []
    linked = [*times, *special.values(), *free]
    for source in (sources.jobs, *linked, sources.setups, sources):
        if source and source.obstacle:
            raise NotLinkable(source.obstacle)

    def column(name: str, source: CellSource) -> list[str | None]:
        if name == "family":
            return _names(book, source, problem.family or (), "family")
        if name in TEXTS:  # no formula reads these, but a change shows as an edit
            return [spot and f'={reference(source.sheet, spot)}&""' for spot in source.spots]
        return _numbers(book, source)

    columns = [column(name, source) for name, source in special.items()]
    available = [link for source in free for link in _numbers(book, source)]
    tests = table_tests(book, sources)
    inputs: list[tuple[str, Spot, Formulas]]
    if routes:  # its formulas cannot follow a new name, so the names are watched and not linked
        route_links = [[_numbers(book, each)[0] if each else None for each in row] for row in routes]
        inputs = [
            ("jobs", Spot(1, 1), _rows(columns)),
            ("times", Spot(0, 0), route_links),
            ("machine_table", Spot(1, 1), _rows([available])),
        ]
        cells = {(source.sheet, spot) for source in linked for spot in source.spots if spot}
        tests += shop_tests(book, draft, sources, cells)
    else:
        names = _names(book, sources.jobs, problem.jobs, "job's name")
        inputs = [
            ("jobs", Spot(1, 0), _rows([names, *(_numbers(book, source) for source in times), *columns])),
            ("available", Spot(0, 0), [available] if available else []),
        ]
        tests += join_tests(book, sources)
    if sources.setups and problem.setups:
        matrices = _setups(book, sources.setups, machines_with_setups(problem))
        inputs += [("setups", Spot(1 + k * (len(each) + 2), 1), each) for k, each in enumerate(matrices)]
    if (shifts := draft.choices.calendar) and shifts.source and problem.calendar:
        calendar = link_calendar(book, shifts.source, problem.calendar)
        inputs += [("calendar", offset, block) for offset, block in calendar.blocks.items()]
        tests += calendar.tests
    table = f"=ROWS({reference(sources.sheet, sources.area)})"
    return Links([each for each in inputs if each[2]], table, alarms(tests))


def _route_sources(sources: Sources, problem: Problem) -> list[list[CellSource | None]]:
    """For each row of a flexible sheet's routes, the cell of its time, and of its setup if it shows one."""
    alternatives = [each for route in sources.routes or () for step in route for each in step]
    if has_lot_setups(problem):
        return [[each.source, each.setup_source] for each in alternatives]
    return [[each.source] for each in alternatives]


def _rows(columns: Formulas) -> Formulas:
    return [list(row) for row in zip(*columns, strict=True)]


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


def _setups(book: LiveBook, source: SetupSource, machines: list[int]) -> list[Formulas]:
    def link(row: int, column: int) -> str | None:
        return None if row < 0 else _number(book, source.sheet, Spot(row, column), source.factor, 0)

    matrices = source.places[machines].tolist()
    return [[[link(*place) for place in line] for line in matrix] for matrix in matrices]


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
