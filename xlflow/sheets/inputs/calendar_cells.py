"""The input cells of a calendar, on a sheet of their own or on a schedule sheet."""

from dataclasses import dataclass
from datetime import date

from xlflow.cells.grid import Spot
from xlflow.cells.values import serial_number
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.formulas import Block, Cell
from xlflow.shop.hours.calendar import UNIT_SECONDS, Calendar
from xlflow.shop.hours.week import DAY, WEEKDAYS

#: The first cell of each part, from the corner.
START, WEEK, HOLIDAYS = Spot(0, 1), Spot(3, 1), Spot(11, 0)


@dataclass(frozen=True)
class CalendarCells:
    whole: Block  # with its labels
    start: Cell
    unit: Cell
    #: A row for each weekday, with a From and a To for each period.
    week: Block
    holidays: Block


def room_in(calendar: Calendar) -> tuple[int, int]:
    """How many periods a day and how many holidays get cells. Some are spare."""
    return max(3, *map(len, calendar.week)), 5 * (len(calendar.holidays) // 5 + 2)


def calendar_rows(calendar: Calendar) -> int:
    return HOLIDAYS.row + room_in(calendar)[1]


def write_calendar(
    sheet: Sheet, calendar: Calendar, corner: Spot, style: styles.Style = styles.INPUT
) -> CalendarCells:
    (top, left), (periods, holidays) = corner, room_in(calendar)
    sheet.put_column(top, left, ["Start", "Unit"], styles.NAME)
    start = sheet.put(top, left + 1, serial_number(calendar.start), style | styles.DATE_AND_TIME)
    unit = sheet.put(top + 1, left + 1, calendar.unit, style | {"align": "right"})

    sheet.put(top + WEEK.row - 1, left, "Day", styles.NAME_HEADER)
    sheet.put_row(top + WEEK.row - 1, left + 1, ["From", "To"] * periods, styles.HEADER)
    sheet.put_column(top + WEEK.row, left, WEEKDAYS, styles.NAME)
    time_style = style | {"num_format": "[hh]:mm"}
    for row, day in enumerate(calendar.week, top + WEEK.row):
        times = [time / DAY for begin, end in day for time in (begin % DAY, (end - 1) % DAY + 1)]
        last = sheet.put_row(row, left + 1, _padded(times, 2 * periods), time_style)[-1]
    week = sheet.block(Spot(top + WEEK.row, left + 1), last)

    sheet.put(top + HOLIDAYS.row - 1, left, "Holidays", styles.NAME_HEADER)
    days = _padded([*map(serial_number, calendar.holidays)], holidays)
    column = sheet.put_column(top + HOLIDAYS.row, left, days, style | styles.DATE | {"align": "left"})

    sheet.validations.append((sheet.span([unit]).area, {"validate": "list", "source": [*UNIT_SECONDS]}))
    rule = {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": 1}
    sheet.validations.append((week.area, rule | {"error_message": "Type a time of day, such as 14:30."}))
    for cells in ([start], column):
        accept_dates(sheet, sheet.span(cells))
    whole = sheet.block(corner, Spot(column[-1].spot.row, last.spot.column))
    return CalendarCells(whole, start, unit, week, sheet.span(column))


def calendar_sheet(calendar: Calendar) -> Sheet:
    sheet = Sheet("Calendar", width=9, widths={0: 18, 1: 17}, landscape=False)
    cells = write_calendar(sheet, calendar, Spot(0, 0))
    hints = {
        cells.start.spot: "When the plan begins. Move it on each morning.",
        cells.unit.spot: "Of the times and the setups.",
        Spot(
            HOLIDAYS.row - 1, 0
        ): "One date in each row. A night shift belongs to the day on which it begins.",
    }
    for (row, column), hint in hints.items():
        sheet.put(row, column + 1, hint, styles.LABEL | {"indent": 1})
    return sheet


def accept_dates(sheet: Sheet, cells: Block) -> None:
    rule = {"validate": "date", "criteria": ">=", "value": date(1950, 1, 1), "error_message": "Type a date."}
    sheet.validations.append((cells.area, rule))


def _padded(values: list[float], count: int) -> list[float | None]:
    return [*values, *[None] * (count - len(values))]
