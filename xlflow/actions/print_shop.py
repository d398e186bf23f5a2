"""The planner's example: a week of made-up orders in a print shop."""

from datetime import date, datetime, timedelta
from random import Random

from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.inputs.calendar_cells import calendar_sheet
from xlflow.sheets.inputs.setups_table import setups_table
from xlflow.sheets.inputs.template import about, job_table
from xlflow.shop.calendar import Calendar
from xlflow.shop.origin import Origin, Settings
from xlflow.shop.problem import Problem

MACHINES = ("Print", "Coat", "Cut", "Fold", "Pack")
#: From light to dark. Going back to a lighter ink takes a full wash.
COLOURS = ("Yellow", "Red", "Green", "Blue", "Black")
#: Minutes for a thousand copies, on each machine.
PRODUCTS = {
    "Flyers": (14, 8, 10, 6, 8),
    "Menus": (20, 30, 14, 22, 10),
    "Posters": (32, 20, 8, 4, 18),
    "Leaflets": (16, 10, 14, 26, 10),
    "Labels": (12, 18, 24, 3, 12),
    "Booklets": (36, 14, 22, 40, 24),
}
MONDAY = date(2027, 1, 4)
ORDERS = 40


def print_shop_problem() -> Problem:
    chance = Random(12)
    products = [chance.choice([*PRODUCTS]) for _ in range(ORDERS)]
    jobs = [f"{1001 + number} {product}" for number, product in enumerate(products)]
    return Problem(
        [[minutes / 1000 for minutes in PRODUCTS[product]] for product in products],
        jobs=jobs,
        machines=MACHINES,
        quantity=[1000 * chance.choice((1, 2, 2, 3, 4, 5, 6, 8)) for _ in jobs],
        due=[MONDAY + timedelta(chance.choice((0, 0, 1, 1, 1, 3, 3, 3, 4, 4, 4, 7, 7))) for _ in jobs],
        family=[chance.choice(COLOURS) for _ in jobs],
        families=COLOURS,
        setups=[_washes(15, 45), _washes(10, 10), *[_washes(0, 0)] * 3],
        position=[1, *[None] * (ORDERS - 1)],
        after={jobs[17]: [jobs[24]]},
        available=[None, None, datetime(2027, 1, 4, 8, 30), None, None],
        calendar=Calendar(
            datetime(2027, 1, 4, 6),
            "06:00-10:00, 10:30-18:00, 18:30-22:00",
            unit="minutes",
            holidays=[MONDAY + timedelta(2)],
        ),
        origin=Origin(settings=Settings("tardiness"), done=()),
    )


def _washes(to_darker: int, to_lighter: int) -> list[list[int]]:
    shades = range(len(COLOURS))
    return [
        [to_darker * (after > before) + to_lighter * (after < before) for after in shades]
        for before in shades
    ]


def print_shop() -> list[Sheet]:
    problem = print_shop_problem()
    assert problem.calendar is not None
    paragraphs = [
        (
            "Shows",
            "Forty orders on five machines, with the minutes for one copy, quantities, ink colours and due "
            "dates. Two shifts work 06:00 to 22:00, each with a break, and Wednesday is a holiday. The first "
            "order is on the press already, one order must follow another, and Cut is busy until 08:30.",
        ),
        (
            "Try",
            "Solve it. Then mark a few orders as done, add a rush order, move the start on the sheet "
            "Calendar, and solve again.",
        ),
        ("Source", "The numbers are made up."),
    ]
    return [
        job_table(problem, problem.origin.settings),
        setups_table(problem, ["Print", "Coat"]),
        calendar_sheet(problem.calendar),
        about("A week in a print shop", paragraphs),
    ]
