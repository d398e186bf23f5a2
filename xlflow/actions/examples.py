"""The example workbooks. `python -m xlflow.actions.examples workbooks` writes them all."""

import sys
from collections.abc import Callable
from datetime import date, datetime, timedelta
from pathlib import Path
from random import Random
from typing import Any

from xlflow.actions.flexible_examples import job_shop, paint_line, plant, washes
from xlflow.actions.new import new_sheets
from xlflow.analyses import rank, tradeoff
from xlflow.sheets import lay_out
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.writer import render
from xlflow.sheets.inputs.calendar_cells import calendar_sheet
from xlflow.sheets.inputs.setups_table import setups_table
from xlflow.sheets.inputs.template import about_example, job_table
from xlflow.sheets.reports.ranking import ranking_report
from xlflow.sheets.reports.report import report_sheet
from xlflow.sheets.reports.tradeoff import tradeoff_report
from xlflow.sheets.saving import save
from xlflow.shop.hours.calendar import Calendar
from xlflow.shop.origin import Origin, Settings
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import evaluate

BAKER_2014 = (
    "K. R. Baker (2014), Spreadsheet-based computations for the flowshop problem with synchronous transfers, "
    "Int. J. Planning and Scheduling 2(1), 77–86."
)
ROTARY_TABLE = (
    "A rotary table with a load/unload station and two machines. All jobs move on together, so each cycle "
    "lasts as long as its slowest station."
)

# The print shop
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


def _problem(times: Any, objective: str = "makespan", **data: Any) -> Problem:
    return Problem(times, origin=Origin(settings=Settings(objective)), **data)


def workshop() -> list[Sheet]:
    orders = {
        "Gate": (45, 20, 95, 30, 60, 480),
        "Rail": (20, 55, 25, 15, 40, 360),
        "Shelf": (15, 10, 20, 25, 75, 960),
        "Ladder": (60, 70, 80, 20, 25, 720),
        "Bench": (35, 30, 65, 55, 50, 600),
        "Rack": (70, 45, 30, 10, 20, 840),
        "Frame": (25, 15, 90, 45, 35, 420),
        "Hood": (10, 25, 15, 60, 85, 540),
        "Stair": (90, 60, 110, 40, 45, 900),
        "Cart": (30, 65, 45, 35, 70, 660),
        "Post": (55, 35, 10, 15, 15, 300),
        "Grille": (40, 80, 50, 70, 55, 780),
    }
    problem = Problem(
        [figures[:-1] for figures in orders.values()],
        jobs=orders,
        machines=["Saw", "Drill", "Weld", "Grind", "Paint"],
        due=[figures[-1] for figures in orders.values()],
    )
    notes = about_example(
        "A metal workshop",
        "Twelve orders that each pass five machines, with times and due dates in minutes.",
        "Solve it for the makespan, then for tardiness. In the result, retype the order or a time.",
        "The numbers are made up.",
    )
    return [job_table(problem), notes]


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
        setups=[washes(len(COLOURS), *minutes) for minutes in ((15, 45), (10, 10), *[(0, 0)] * 3)],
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


def print_shop() -> list[Sheet]:
    problem = print_shop_problem()
    assert problem.calendar is not None
    notes = about_example(
        "A week in a print shop",
        "Forty orders on five machines, with the minutes for one copy, quantities, ink colours and due "
        "dates. Two shifts work 06:00 to 22:00, each with a break, and Wednesday is a holiday. The first "
        "order is on the press already, one order must follow another, and Cut is busy until 08:30.",
        "Solve it. Then mark a few orders as done, add a rush order, move the start on the sheet "
        "Calendar, and solve again.",
        "The numbers are made up.",
    )
    return [
        job_table(problem, problem.origin.settings),
        setups_table(problem, ["Print", "Coat"]),
        calendar_sheet(problem.calendar),
        notes,
    ]


def _rotary_table() -> Problem:
    loads, unloads = [7, 6, 5, 5, 2, 1, 6, 2, 7, 7], [2, 3, 2, 1, 1, 2, 3, 1, 2, 2]
    first, second = [15, 6, 4, 1, 1, 8, 12, 8, 1, 3], [3, 9, 10, 3, 3, 5, 4, 1, 14, 12]
    return _problem(list(zip(loads, first, second, strict=True)), machines=["L", "P1", "P2"], unload=unloads)


def synchronous_grid() -> list[Sheet]:
    notes = about_example(
        "Synchronous transfers: the assignment model",
        f"{ROTARY_TABLE} The grid puts each job in a position, and row 3 holds the cycle times.",
        "The order 1 to 10 takes 117. Solve with the method milp-cycles, or with Excel's Solver, to reach "
        "83. Then shorten a cycle time, and see the constraints break.",
        f"Figure 2 of {BAKER_2014}",
    )
    return [lay_out(evaluate(_rotary_table()), "grid"), notes]


def synchronous_sequence() -> list[Sheet]:
    notes = about_example(
        "Synchronous transfers: the sequence model",
        f"{ROTARY_TABLE} Row 7 holds the order, and C17 the makespan.",
        "The order 1 to 10 takes 117. See how low you get by retyping row 7, then solve with the method "
        "evolutionary. Only one of the 3,628,800 orders reaches 83.",
        f"Figure 4 of {BAKER_2014}",
    )
    return [lay_out(evaluate(_rotary_table()), "sequence"), notes]


def tardiness() -> list[Sheet]:
    chance = Random(3)
    times = [[chance.randint(1, 99) for _ in range(4)] for _ in range(10)]
    problem = _problem(times, "tardiness", due=[chance.randint(195, 585) for _ in times])
    notes = about_example(
        "Total tardiness",
        "Ten jobs on four machines. The grid puts each job in a position, and the rows below give completion "
        "times, idle times and tardiness. The idle-time model for Excel's Solver is under the answer.",
        "Compare the methods edd, milp-idle, milp-completion and branch-and-bound. Then make one due date "
        "earlier and solve again.",
        "K. R. Baker, Computational results for the flowshop tardiness problem. The numbers are drawn as "
        "in its test bed, with a tardiness factor of 0.4 and a due-date range of 0.6.",
    )
    return [lay_out(evaluate(problem), "grid"), notes]


def flowtime_rule() -> list[Sheet]:
    times = [
        (82, 92, 1, 68),
        (75, 43, 54, 61),
        (12, 94, 31, 64),
        (5, 36, 64, 97),
        (56, 25, 96, 22),
        (34, 49, 94, 85),
    ]
    ranking = rank(_problem(times, "flowtime"), method="abraham", threads=1)
    notes = about_example(
        "A hand rule for flow time",
        "The rule puts the longest job last. First goes the job with the least time on machines 1 to 3, "
        "then the least on machines 1 and 2, then the rest by machine 1. The sheet Rank sets its order "
        "against all 720.",
        "Here the rule finds the best order. Change some times and rank the method abraham again: is it "
        "still near the top?",
        "Abraham and co-authors, on a hand rule for total flow time with six jobs and four machines.",
    )
    return [lay_out(ranking.schedule, "sequence"), report_sheet(ranking_report(ranking)), notes]


def setups() -> list[Sheet]:
    chance, jobs, machines = Random(5), range(8), range(2)
    times = [[chance.randint(10, 100) for _ in machines] for _ in jobs]
    matrices = [[[chance.randint(10, 30) for _ in jobs] for _ in range(len(jobs) + 1)] for _ in machines]
    notes = about_example(
        "Sequence-dependent setups",
        "Eight jobs on two machines, with a setup that depends on the job before. A 1 in the grid puts the "
        "row's job somewhere before the column's. The setups are to the right.",
        "Solve with the method branch-and-cut, with and without cuts, and compare the nodes. Then make one "
        "setup 500: milp-precedence refuses, and says why.",
        "R. Z. Ríos-Mercado and J. F. Bard, On solving the flow line scheduling problem with setup costs. "
        "The numbers are drawn as in its test bed.",
    )
    return [lay_out(evaluate(_problem(times, setups=matrices)), "grid"), notes]


def measures() -> list[Sheet]:
    problem = _problem([(3, 1, 2), (4, 5, 1), (2, 4, 7)])
    notes = about_example(
        "Five measures of a schedule",
        "Three jobs on three machines. The sheet Trade-off has the best order for each measure, and what "
        "that order gives in the others.",
        "Solve for makespan (16), then for flow time (39): no order is best at both. Find their frontier.",
        "E. F. Stafford (1988), On the development of a mixed-integer linear programming model for the "
        "flowshop sequencing problem, J. Operational Research Society 39(12), 1163–1174.",
    )
    return [
        lay_out(evaluate(problem), "grid"),
        report_sheet(tradeoff_report(tradeoff(problem, threads=1))),
        notes,
    ]


EXAMPLES: dict[str, Callable[[], list[Sheet]]] = {
    "workshop": workshop,
    "print-shop": print_shop,
    "paint-line": paint_line,
    "job-shop": job_shop,
    "plant": plant,
    "synchronous-grid": synchronous_grid,
    "synchronous-sequence": synchronous_sequence,
    "tardiness": tardiness,
    "flowtime-rule": flowtime_rule,
    "setups": setups,
    "measures": measures,
    "template": lambda: new_sheets(10),
}


def write_examples(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, sheets in EXAMPLES.items():
        save(render(sheets()), folder / f"{name}.xlsx")


if __name__ == "__main__":
    write_examples(Path(sys.argv[1]))
