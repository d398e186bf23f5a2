"""The formulas that make a schedule sheet's calendar follow the sheet "Calendar"."""

from dataclasses import dataclass

from xlflow.cells.grid import Area, Spot
from xlflow.excel.links.references import Formulas, NotLinkable, is_as_filled, is_unchanged, reference
from xlflow.excel.workbook.live_book import LiveBook
from xlflow.reading.core.partial_calendar import CalendarSource
from xlflow.sheets.inputs.calendar_cells import HOLIDAYS, START, WEEK, room_in
from xlflow.shop.hours.calendar import Calendar

#: How far beyond the calendar's cells a new entry is noticed.
_MARGIN = 20
#: The tests share one formula, which can have 8,192 letters.
_MOST_TESTS = 80


@dataclass(frozen=True)
class CalendarLinks:
    #: By their distance from the corner of the calendar's cells.
    blocks: dict[Spot, Formulas]
    #: These hold while all that has no link is as it was.
    tests: list[str]


def link_calendar(book: LiveBook, source: CalendarSource, calendar: Calendar) -> CalendarLinks:
    (periods, holidays), cells = room_in(calendar), book.page(source.sheet).cells
    areas = {
        Spot(WEEK.row + day, WEEK.column): Area(first, Spot(first.row, first.column + 2 * periods - 1))
        for day, first in source.days.items()
    }
    if source.start:
        areas[START] = Area(source.start, source.start)
    if top := source.holidays:
        areas[HOLIDAYS] = Area(top, Spot(top.row + holidays - 1, top.column))
    # Spare cells are linked too, unless something else stands there.
    given = {Spot(WEEK.row + day, WEEK.column): 2 * len(calendar.week[day]) for day in source.days}
    given |= {START: 1, HOLIDAYS: len(calendar.holidays)}
    areas = {
        corner: area
        for corner, area in areas.items()
        if sum(map(len, cells.within(area).rows.values())) == given[corner]
    }
    blocks: dict[Spot, Formulas] = {
        corner: [[_cell(source.sheet, Spot(row, column)) for column in area.columns] for row in area.rows]
        for corner, area in areas.items()
    }
    apart = [spot for spot in source.read if not any(area.holds(spot) for area in areas.values())]
    if len(apart) > _MOST_TESTS:
        raise NotLinkable("the calendar is not laid out as New writes it")
    around = Area(Spot(0, 0), Spot(*(each + _MARGIN + holidays for each in source.area.last)))
    tests = [is_unchanged(book, source.sheet, spot) for spot in apart]
    return CalendarLinks(
        blocks, [*tests, is_as_filled(book, source.sheet, [around], [*dict.fromkeys(areas.values())])]
    )


def _cell(sheet: str, spot: Spot) -> str:
    return f'=IF(ISBLANK({reference(sheet, spot)}),"",{reference(sheet, spot)})'
