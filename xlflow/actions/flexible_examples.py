"""The example workbooks of the flexible flow: a line, a job shop and a plant."""

from datetime import date, datetime, timedelta
from random import Random

from xlflow.sheets.core.canvas import Sheet, mark
from xlflow.sheets.inputs.calendar_cells import calendar_sheet
from xlflow.sheets.inputs.setups_table import setups_table
from xlflow.sheets.inputs.shop_sheets import (
    Record,
    machines_sheet,
    operations_sheet,
    orders_sheet,
    routings_sheet,
    stops_sheet,
)
from xlflow.sheets.inputs.template import about_example, job_table
from xlflow.shop.hours.calendar import Calendar
from xlflow.shop.problem import Problem

MADE_UP = "The numbers are made up."

# The paint line
SHADES = ("White", "Cream", "Red", "Grey")
#: Minutes at Mix, Mill, Tint and Fill; and the shade.
PAINTS = {
    "Ceiling": (60, 0, 0, 70, "White"),
    "Primer": (45, 80, 0, 40, "White"),
    "Gloss": (50, 95, 0, 55, "White"),
    "Hall": (70, 0, 25, 65, "Cream"),
    "Kitchen": (40, 60, 20, 45, "Cream"),
    "Facade": (85, 0, 35, 90, "Cream"),
    "Barn": (55, 110, 30, 60, "Red"),
    "Door": (30, 70, 25, 30, "Red"),
    "Brick": (65, 0, 40, 75, "Red"),
    "Floor": (75, 120, 30, 50, "Grey"),
    "Fence": (50, 0, 20, 80, "Grey"),
    "Railing": (35, 85, 15, 35, "Grey"),
}

# The job shop
#: Each step's machines, with the minutes for the setup and for the work.
PARTS = {
    "Gear": [
        {"Saw": (5, 12)},
        {"Old lathe": (20, 45), "New lathe": (10, 30)},
        {"Mill": (15, 50)},
        {"Grinder": (5, 20)},
    ],
    "Shaft": [
        {"Saw": (5, 8)},
        {"Old lathe": (20, 70), "New lathe": (10, 45)},
        {"Grinder": (10, 40)},
    ],
    "Bracket": [{"Mill": (10, 35)}, {"Drill": (5, 25)}, {"Saw": (5, 10)}],
    "Flange": [{"Old lathe": (15, 40), "New lathe": (10, 30)}, {"Drill": (10, 45)}, {"Grinder": (5, 15)}],
    "Housing": [{"Mill": (20, 40)}, {"Drill": (10, 30)}, {"New lathe": (15, 25)}, {"Mill": (5, 15)}],
    "Bush": [{"Saw": (5, 15)}, {"Drill": (5, 20)}, {"Old lathe": (15, 35), "New lathe": (10, 25)}],
}

# The furniture plant
MONDAY = date(2027, 3, 1)
ORDERS = 60
FINISHES = ("Clear", "White", "Oak", "Black")
#: The stages in the order of every routing, with the minutes to set each up for a lot.
LOT_SETUPS = {"Saw": 10, "Router": 15, "Edge": 8, "Drill": 10, "Sand": 0, "Spray": 0, "Dry": 0, "Assemble": 5}
#: Minutes for one piece at each stage, but for the whole lot at Dry. 0 skips the stage.
FURNITURE = {
    "Shelf": (1.5, 0, 1, 0, 0.5, 1, 240, 0),
    "Bookcase": (4, 0, 2.5, 2, 0, 0, 0, 5),
    "Desk": (4, 6, 2, 1.5, 2, 3, 360, 6),
    "Table": (3, 8, 0, 1, 3, 4, 480, 4),
    "Stool": (2, 4, 0, 1, 1.5, 2, 240, 3),
    "Bench": (3, 5, 0, 1.5, 2.5, 3, 360, 4),
    "Door": (2, 7, 0, 1, 2, 3.5, 480, 0),
    "Drawer": (2.5, 0, 1.5, 1.5, 0, 0, 0, 3),
    "Cabinet": (5, 4, 3, 2.5, 1.5, 3, 360, 8),
    "Wardrobe": (7, 5, 4, 3, 0, 0, 0, 10),
    "Worktop": (3, 6, 2.5, 0, 2.5, 2.5, 480, 0),
    "Headboard": (2, 9, 0, 1, 3, 4, 360, 2),
}
TWO_SHIFTS = "Mon-Fri 06:00-22:00"


def washes(shades: int, to_darker: int, to_lighter: int) -> list[list[int]]:
    """The changeovers between shades that are listed from light to dark."""
    return [
        [to_darker * (after > before) + to_lighter * (after < before) for after in range(shades)]
        for before in range(shades)
    ]


def paint_line() -> list[Sheet]:
    problem = Problem(
        [figures[:-1] for figures in PAINTS.values()],
        jobs=PAINTS,
        machines=["Mix", "Mill", "Tint", "Fill"],
        family=[figures[-1] for figures in PAINTS.values()],
        families=SHADES,
        setups=[washes(len(SHADES), *minutes) for minutes in ((0, 0), (0, 0), (10, 30), (15, 40))],
    )
    notes = about_example(
        "A paint line with parallel machines",
        "Twelve batches pass two mixers, two mills, a tinter and two fillers, with times in minutes. Some "
        "skip a stage. The tinter and the fillers are washed between shades, longer before a lighter one.",
        "Solve it. Then type 3 under Fill in the row Machines, and see what a third filler would save.",
        MADE_UP,
    )
    return [job_table(problem, counts=[2, 2, 1, 2]), setups_table(problem, ["Tint", "Fill"]), notes]


def job_shop() -> list[Sheet]:
    steps: list[Record] = [
        {"Job": part, "Step": 10 * number, "Machine": machine, "Setup": setup, "Time": time}
        for part, route in PARTS.items()
        for number, step in enumerate(route, 1)
        for machine, (setup, time) in step.items()
    ]
    notes = about_example(
        "A small job shop",
        "Six parts, each with a route of its own over six machines, with times in minutes. Most turning can "
        "be done on either lathe, and the housing comes back to the mill.",
        "Solve it. In the table Plan, pick the other lathe for an operation, or retype its place.",
        MADE_UP,
    )
    return [operations_sheet(steps), notes]


def plant() -> list[Sheet]:
    orders = orders_sheet(_orders())
    mark(orders, objective="tardiness")
    steps: list[Record] = [
        {"Product": product, "Step": 10 * number, "Machine": stage, "Setup": setup or None, "Time": time}
        for product, times in FURNITURE.items()
        for number, ((stage, setup), time) in enumerate(
            (each for each in zip(LOT_SETUPS.items(), times, strict=True) if each[1]), 1
        )
    ]
    machines: list[Record] = [
        {"Stage": "Saw", "Count": 2},
        {"Stage": "Router", "Machine": "Old router"},
        {"Stage": "Router", "Machine": "New router", "Hours": TWO_SHIFTS},
        {"Stage": "Edge", "Count": 1},
        {"Stage": "Drill", "Count": 1},
        {"Stage": "Sand", "Count": 1},
        {"Stage": "Spray", "Count": 1, "Hours": TWO_SHIFTS},
        {"Stage": "Dry", "Count": "unlimited", "Hours": "always"},
        {"Stage": "Assemble", "Count": 2},
    ]
    stops: list[Record] = [
        {"Machine": "Saw 2", "From": datetime(2027, 3, 2, 7), "To": datetime(2027, 3, 2, 10)},
        {"Machine": "Spray", "From": datetime(2027, 3, 4, 14), "To": datetime(2027, 3, 4, 18)},
    ]
    booth = Problem(
        [[1]] * len(FINISHES), jobs=FINISHES, machines=["Spray"], setups=[washes(len(FINISHES), 10, 30)]
    )
    calendar = Calendar(datetime(2027, 3, 1, 7), "07:00-12:00, 12:30-16:00", unit="minutes")
    notes = about_example(
        "A furniture plant",
        "Sixty orders for twelve products on ten machines, with times in minutes. The new router and the "
        "spray booth work two shifts, lacquer dries round the clock, and two services are booked.",
        "Solve it. Then add a breakdown under Stops and a rush order, say how far the work has come, move "
        "the start on the sheet Calendar, and solve again.",
        MADE_UP,
    )
    return [
        orders,
        routings_sheet(steps),
        machines_sheet(machines),
        stops_sheet(stops),
        setups_table(booth),
        calendar_sheet(calendar),
        notes,
    ]


def _orders() -> list[Record]:
    rng = Random(4)
    return [
        {
            "Order": f"A{101 + number}",
            "Product": rng.choice([*FURNITURE]),
            "Quantity": rng.choice((6, 10, 12, 15, 20, 24, 30, 40)),
            "Due": MONDAY + timedelta(rng.choice((1, 1, 2, 2, 3, 3, 4, 4, 4, 7, 7, 8))),
            "Family": rng.choice(FINISHES),
        }
        for number in range(ORDERS)
    ]
