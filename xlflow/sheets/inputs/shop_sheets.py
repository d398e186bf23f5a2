"""The sheets Orders, Routings, Operations, Machines and Stops, to fill in or already filled.

They have no layout marker, so they are read like anybody's own lists.
"""

from collections.abc import Mapping, Sequence
from datetime import date

from xlflow.cells.grid import Spot
from xlflow.cells.values import serial_number
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, width_for
from xlflow.sheets.inputs.job_data import AVAILABLE
from xlflow.shop.flexible.machines import UNLIMITED
from xlflow.shop.problem import Problem

#: The values of one row, by heading.
Record = Mapping[str, float | str | date | None]

ORDER_HEADINGS = (
    "Order",
    "Product",
    "Quantity",
    "Due",
    "Family",
    "Done",
    "Steps done",
    "Running on",
    "Time left",
)
_STEP_HEADINGS = ("Step", "Machine", "Setup", "Time")
_TEXTS = ("Order", "Job", "Product", "Family", "Done", "Running on", "Stage", "Machine", "Hours")
_WIDE = ("Due", "From", "To", AVAILABLE)


def orders_sheet(orders: Sequence[Record] = (), spare: int = 5) -> Sheet:
    hint = "A row for each order. Only its name and product are needed."
    return _list_sheet("Orders", hint, ORDER_HEADINGS, orders, spare)


def routings_sheet(steps: Sequence[Record] = (), spare: int = 5) -> Sheet:
    hint = "A row for each step of each product. A setup is for the lot, and a time for one piece."
    return _list_sheet("Routings", hint, ("Product", *_STEP_HEADINGS), steps, spare)


def operations_sheet(steps: Sequence[Record]) -> Sheet:
    hint = "A row for each step of each job. Rows of one step are alternatives."
    return _list_sheet("Operations", hint, ("Job", *_STEP_HEADINGS), steps, 0)


def machines_sheet(machines: Sequence[Record] = (), spare: int = 3) -> Sheet:
    hint = f"Count a stage's machines, or name each in its own row. “{UNLIMITED}” is a wait, such as drying."
    return _list_sheet("Machines", hint, ("Stage", "Machine", "Count", "Hours", AVAILABLE), machines, spare)


def stops_sheet(stops: Sequence[Record] = (), spare: int = 5) -> Sheet:
    hint = "When a machine, a stage or “All” is out of work: dates with a calendar, and numbers without."
    return _list_sheet("Stops", hint, ("Machine", "From", "To"), stops, spare)


def machines_of(problem: Problem) -> list[Record]:
    """Rows for the sheet Machines that say what the problem's job table does."""
    rows: dict[str, list[Record]] = {machine: [{"Stage": machine}] for machine in problem.machines}
    for stage, members in problem.stages or ():
        if isinstance(members, str):
            rows[stage] = [{"Stage": stage, "Count": members}]
            continue
        is_counted = [*members] == [f"{stage} {number}" for number in range(1, len(members) + 1)]
        named: list[Record] = [{"Stage": stage, "Machine": machine} for machine in members]
        rows |= {machine: [] for machine in members}
        rows[members[0]] = [{"Stage": stage, "Count": len(members)}] if is_counted else named
    return [row for each in rows.values() for row in each]


def _list_sheet(
    name: str, hint: str, headings: Sequence[str], records: Sequence[Record], spare: int
) -> Sheet:
    """A line of explanation, the headings, the records, and `spare` empty rows."""
    sheet = Sheet(name, frozen=Spot(3, 0))
    sheet.put(0, 0, hint, styles.LABEL)
    for column, heading in enumerate(headings):
        values, is_text = [record.get(heading) for record in records], heading in _TEXTS
        texts = [heading, *(value for value in values if isinstance(value, str))]
        sheet.widths[column] = 2 + width_for(texts, 17 if heading in _WIDE else 12 if is_text else 8, 40)
        sheet.put(2, column, heading, styles.TEXT_HEADER if is_text else styles.HEADER)
        style = styles.INPUT_NAME | {"indent": 1} if is_text else styles.INPUT | {"align": "right"}
        for row, value in enumerate([*values, *[None] * spare], 3):
            if isinstance(value, date):
                number = serial_number(value)
                sheet.put(row, column, number, style | (styles.DATE_AND_TIME if number % 1 else styles.DATE))
            else:
                sheet.put(row, column, value, style)
    return sheet
