"""The formulas that make a schedule sheet follow a person's own cells. Each does what the reader did."""

from collections.abc import Iterator
from dataclasses import dataclass

from xlflow.excel.macros.live_book import LiveBook
from xlflow.reading.cells import Area, Spot
from xlflow.reading.draft import SetupSource, Source, Sources
from xlflow.sheets.canvas import Sheet
from xlflow.sheets.formulas import absolute, term
from xlflow.sheets.job_data import EXTRAS
from xlflow.sheets.markers import marked
from xlflow.shop.problem import Problem
from xlflow.shop.ticks import MOST_PLACES

#: By row and column. None leaves the value that the sheet has.
Formulas = list[list[str | None]]


class NotLinkable(Exception):
    """Says why a formula cannot repeat the reading."""


@dataclass(frozen=True)
class Links:
    #: The job table without its headings, and each machine's setups.
    jobs: Formulas
    setups: list[Formulas]
    #: One that names the table, and one that is above 0 once its size has changed.
    watch: Formulas

    def placed(self, sheet: Sheet) -> Iterator[tuple[Spot, Formulas]]:
        """Each block of formulas, with its first cell on the schedule sheet."""
        row, column = marked(sheet, "jobs").area.first
        yield Spot(row + 1, column), self.jobs
        for number, matrix in enumerate(self.setups):
            row, column = marked(sheet, "setups").area.first
            yield Spot(row + 1 + number * (len(matrix) + 2), column + 1), matrix
        yield marked(sheet, "link").area.first, self.watch


def find_links(book: LiveBook, sources: Sources, problem: Problem) -> Links:
    special = [sources.special[name] for name in EXTRAS if getattr(problem, name) is not None]
    for source in (sources.jobs, *sources.times, *special, sources.setups):
        if source and source.obstacle:
            raise NotLinkable(source.obstacle)
    columns = [
        _names(book, sources.jobs, problem),
        *(_numbers(book, source) for source in (*sources.times, *special)),
    ]
    setups = _setups(book, sources.setups) if sources.setups and problem.setups else []
    return Links([list(row) for row in zip(*columns, strict=True)], setups, _watch(book, sources))


def _reference(sheet: str, cells: Spot | Area) -> str:
    address = (
        absolute(cells) if isinstance(cells, Spot) else f"{absolute(cells.first)}:{absolute(cells.last)}"
    )
    return "'" + sheet.replace("'", "''") + f"'!{address}"


def _names(book: LiveBook, source: Source | None, problem: Problem) -> list[str | None]:
    if source is None:
        return [None] * len(problem.jobs)
    formulas: list[str | None] = []
    for spot, name in zip(source.spots, problem.jobs, strict=True):
        text = spot and book.texts[source.sheet].get(spot)
        if spot and (text == name or (text is None and name.isdigit())):
            formulas.append(f'={_reference(source.sheet, spot)}&""')
        elif spot and text and " ".join(filter(None, text.split(" "))) == name:
            formulas.append(f"=TRIM({_reference(source.sheet, spot)})")
        else:
            raise NotLinkable(f"a formula would spell the job's name in {spot} differently")
    return formulas


def _numbers(book: LiveBook, source: Source) -> list[str | None]:
    return [spot and _number(book, source.sheet, spot, source.factor, source.blank) for spot in source.spots]


def _setups(book: LiveBook, source: SetupSource) -> list[Formulas]:
    def link(row: int, column: int) -> str | None:
        return None if row < 0 else _number(book, source.sheet, Spot(row, column), source.factor, 0)

    return [[[link(*place) for place in line] for line in matrix] for matrix in source.places.tolist()]


def _number(book: LiveBook, sheet: str, spot: Spot, factor: float, blank: float | None) -> str:
    """Text that is no blank passes through, so that the schedule sheet flags it."""
    cell = _reference(sheet, spot)
    number = f"ROUND({cell}{'' if factor == 1 else f'*{factor!r}'},{MOST_PLACES})"
    blanks = ["", "-"]
    if (text := book.texts[sheet].get(spot)) is not None and text.strip(" ") not in blanks:
        blanks.append(text.strip(" "))  # the reader took this for a blank too
    is_blank = ",".join(f"TRIM({cell})={term(each).text}" for each in blanks)
    if_blank = term("" if blank is None else blank).text
    return f"=IF(ISNUMBER({cell}),{number},IF(OR({is_blank}),{if_blank},{cell}))"


def _watch(book: LiveBook, sources: Sources) -> Formulas:
    """A row put in or right after the table changes a size, and one typed next to it fills an edge."""
    sheet, (first, last) = sources.sheet, sources.area
    table = _reference(sheet, sources.area)
    edges = (
        Area(Spot(last.row + 1, first.column), Spot(last.row + 1, last.column)),
        Area(Spot(first.row, last.column + 1), Spot(last.row, last.column + 1)),
    )
    filled = sum(cell != "" for edge in edges for row in book.formulas(sheet, edge) for cell in row)
    wider = Area(first, Spot(last.row + 1, last.column + 1))
    size, watched = len(wider.rows) * len(wider.columns), _reference(sheet, wider)
    # LibreOffice's COUNTA miscounts a column that has never been used.
    beside = "+".join(f"SUMPRODUCT(1-ISBLANK({_reference(sheet, edge)}))" for edge in edges)
    tests = f"ROWS({watched})*COLUMNS({watched})={size},{beside}={filled}"
    return [[f"=ROWS({table})"], [f"=IFERROR(IF(AND({tests}),0,1),1)"]]
