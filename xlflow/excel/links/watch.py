"""The tests by which a linked sheet notices an edit that its formulas cannot follow."""

import re
from collections.abc import Collection, Iterable, Iterator

from xlflow.cells.grid import Area, Spot
from xlflow.excel.links.references import NotLinkable, is_as_filled, is_unchanged, reference
from xlflow.excel.workbook.in_place import spots_in
from xlflow.excel.workbook.live_book import LiveBook
from xlflow.reading.core.draft import Draft, Sources
from xlflow.sheets.core.formulas import term

#: A formula has at most 8,192 characters.
_LONGEST_TEST = 7_000
_MOST_WATCHED_CELLS = 20_000
#: How far beyond the lists of machines and stops a new entry is noticed.
_MARGIN = 20
#: Such a cell changes with the times, and is not read.
_TOTAL = re.compile(r"=(SUM|SUBTOTAL|AVERAGE)\([$A-Z0-9:,;]+\)")


def table_tests(book: LiveBook, sources: Sources) -> list[str]:
    """Tests that no row or column was added in the job table or next to it, and no job marked as done."""
    tests = _is_same_size(book, sources.sheet, sources.area)
    if sources.done:  # those jobs have no row on the schedule sheet
        tests.append(is_as_filled(book, sources.sheet, [Area(min(sources.done), max(sources.done))]))
    return tests


def join_tests(book: LiveBook, sources: Sources) -> Iterator[str]:
    """Tests that the names which joined two tables are as they were, and that no row was added to either."""
    for key in sources.keys:
        yield f"TRIM({reference(key.sheet, key.spot)})={term(' '.join(key.name.split())).text}"
    for sheet, area in sources.joined.items():
        yield is_as_filled(book, sheet, [_widened(area, 1)])


def shop_tests(
    book: LiveBook, draft: Draft, sources: Sources, linked: Collection[tuple[str, Spot]]
) -> Iterator[str]:
    """Tests that each cell of a flexible shop's tables that has no link is as it was.

    Those are its names, steps, counts, hours, stops and progress, and the times that it lacks.
    """
    lists = [
        (each.sheet, each.area) for each in (draft.machine_sheet, draft.stop_sheet) if each and each.rows
    ]
    tables = [(sources.sheet, sources.area), *sources.joined.items(), *lists]
    if sum(len(area.rows) * len(area.columns) for _, area in tables) > _MOST_WATCHED_CELLS:
        raise NotLinkable(f"its tables have more than {_MOST_WATCHED_CELLS:,} cells to watch")
    for sheet, area in sources.joined.items():
        yield from _is_same_size(book, sheet, area)
    for sheet, area in lists:
        yield from _is_same_size(book, sheet, area, _MARGIN)
    for sheet, area in tables:
        for spot in spots_in(area):
            if (sheet, spot) not in linked and not _TOTAL.fullmatch(book.content(sheet, spot).formula or ""):
                yield is_unchanged(book, sheet, spot)


def alarms(tests: Iterable[str]) -> list[str]:
    """As few formulas as hold all the tests. Each is 0 while its tests pass, and else 1."""
    products: list[str] = []
    for test in tests:
        if products and len(products[-1]) + len(test) < _LONGEST_TEST:
            products[-1] += f"*({test})"
        else:
            products.append(f"({test})")
    return [f"=IFERROR(1-{product},1)" for product in products]


def _is_same_size(book: LiveBook, sheet: str, area: Area, margin: int = 1) -> list[str]:
    (first, last), wider = area, _widened(area, margin)
    edges = (
        Area(Spot(last.row + 1, first.column), Spot(wider.last.row, last.column)),
        Area(Spot(first.row, last.column + 1), Spot(last.row, wider.last.column)),
    )
    size, watched = len(wider.rows) * len(wider.columns), reference(sheet, wider)
    return [f"ROWS({watched})*COLUMNS({watched})={size}", is_as_filled(book, sheet, edges)]


def _widened(area: Area, margin: int) -> Area:
    return Area(area.first, Spot(area.last.row + margin, area.last.column + margin))
