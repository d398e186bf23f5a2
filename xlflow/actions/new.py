"""New workbooks, empty or with random data."""

from datetime import date, datetime, time, timedelta

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from xlflow.methods.core.run import require_whole
from xlflow.methods.testbeds import Kind, find_testbed
from xlflow.sheets import lay_out
from xlflow.sheets.core.canvas import Sheet, mark, marked
from xlflow.sheets.inputs.calendar_cells import calendar_sheet
from xlflow.sheets.inputs.setups_table import empty_setups, setups_table
from xlflow.sheets.inputs.shop_sheets import Record, machines_sheet, orders_sheet, routings_sheet, stops_sheet
from xlflow.sheets.inputs.template import FLEXIBLE_GUIDE, GUIDE, ORDERS_GUIDE, about, job_table
from xlflow.sheets.layouts import LAYOUTS
from xlflow.sheets.studies.definition_sheet import definition_sheets
from xlflow.shop.core.checks import require_size
from xlflow.shop.core.errors import InputError, require_choice
from xlflow.shop.core.options import Option
from xlflow.shop.flows import FLEXIBLE, FLOWS
from xlflow.shop.hours.calendar import Calendar
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import evaluate


def new_sheets(
    jobs: int,
    machines: int | None = None,
    layout: str = "table",
    flow: str = "buffered",
    *,
    random: bool = False,
    seed: int | None = None,
    setups: bool = False,
    machine_table: bool = False,
    stops: bool = False,
) -> list[Sheet]:
    """The sheets of a new workbook. A seed implies `random`. The last three each add a sheet."""
    require_choice("layout", layout, ["table", *LAYOUTS, "study", "orders"])
    require_choice("flow", flow, FLOWS)
    is_random, has_shop = random or seed is not None, machine_table or stops
    _require_fit(layout, flow, is_random=is_random, has_setups=setups, has_shop=has_shop)
    if layout == "study":
        return definition_sheets()
    if machines is None:
        machines = 3 if flow == "synchronous" else 4
    require_size(jobs, machines)
    stop_list = [stops_sheet()] if stops else []
    if layout == "orders":
        shop = [machines_sheet(spare=2 * machines)] if machine_table else []
        return [*order_book(jobs, flow), *shop, *stop_list, about("How to fill in the orders", ORDERS_GUIDE)]
    if seed is not None:
        require_whole("seed", seed, 0, 10**18)
    rng = np.random.default_rng(seed) if is_random else None
    if layout == "table" and (flow == FLEXIBLE or has_shop):
        line = _stages(jobs, machines, rng)
        return _flexible_table(line, rng, stop_list, setups=setups, machine_table=machine_table)
    problem = _problem(jobs, machines, flow, rng, in_words=layout in ("table", "schedule"))
    if layout == "table":
        table, more = job_table(problem, empty=rng is None), [empty_setups(problem)] if setups else []
        return [table, *more, about("How to fill in the table", GUIDE)]
    sheet = lay_out(evaluate(problem), layout)
    if rng is None:
        # Empty, so that a forgotten time shows. The formulas read them as 0.
        for cell in sheet.cells_of(marked(sheet, "times")):
            cell.value = None
    return [sheet]


def drawn_sheets(
    testbed: str,
    jobs: int,
    machines: int | None = None,
    layout: str = "table",
    flow: str | None = None,
    *,
    scenario: str | None = None,
    seed: int = 0,
    number: int = 1,
) -> list[Sheet]:
    """A problem of a paper's test bed: the same one that a study with this seed has under this number."""
    require_choice("layout", layout, ["table", *LAYOUTS])
    bed = find_testbed(testbed)
    kind = Kind(jobs, bed.machines if machines is None else machines, scenario or bed.scenarios[0])
    problem = bed.draw(kind, seed, number, flow=flow)
    within = f", scenario {kind.scenario}" if kind.scenario else ""
    source = ("Source", f"Problem {number} of the test bed {testbed}{within}, with the seed {seed}.")
    if layout != "table":
        return [lay_out(evaluate(problem), layout), about("A random problem", [source])]
    setups = [] if problem.setups is None else [setups_table(problem)]
    return [job_table(problem, problem.origin.settings), *setups, about("A random problem", [source, *GUIDE])]


def new_calendar() -> Sheet:
    """A sheet Calendar with an ordinary week from next Monday."""
    monday = date.today() + timedelta(7 - date.today().weekday())
    return calendar_sheet(
        Calendar(datetime.combine(monday, time(8)), "08:00-12:00,13:00-17:00", unit="minutes")
    )


def order_book(orders: int = 20, flow: str = "buffered") -> list[Sheet]:
    """The sheets Orders and Routings, empty. The routings decide the flow, unless it is not the usual one."""
    sheet = orders_sheet(spare=orders)
    mark(sheet, flow=None if flow == "buffered" else flow)
    return [sheet, routings_sheet(spare=40)]


def _require_fit(layout: str, flow: str, *, is_random: bool, has_setups: bool, has_shop: bool) -> None:
    """Refuses choices that do not go together. `has_shop` is for the sheets Machines and Stops."""
    if has_setups and layout != "table":
        raise InputError(f"A sheet of setups goes with a job table. Leave out {Option('layout')}.")
    if has_shop and layout not in ("table", "orders"):
        raise InputError(f"Sheets of machines and stops go with a job table. Leave out {Option('layout')}.")
    if has_shop and flow not in ("buffered", FLEXIBLE):
        raise InputError(f"Sheets of machines and stops need the flexible flow. Leave out {Option('flow')}.")
    if layout == "orders" and is_random:
        raise InputError('An order book is only made empty. The example "plant" has one filled in.')
    if flow == FLEXIBLE and layout in LAYOUTS and not is_random:
        raise InputError(f"An empty flexible shop is made as a job table. Leave out {Option('layout')}.")


def _stages(jobs: int, stages: int, rng: np.random.Generator | None) -> Problem:
    """A line whose columns are named as stages, so that their machines are "Stage A 1" and so on."""
    line = _problem(jobs, stages, "buffered", rng, in_words=True)
    names = [f"Stage {xl_col_to_name(index)}" for index in range(stages)]
    return Problem(line.times, jobs=line.jobs, machines=names, due=line.due)


def _flexible_table(
    line: Problem, rng: np.random.Generator | None, more: list[Sheet], *, setups: bool, machine_table: bool
) -> list[Sheet]:
    """A job table with its counts of machines in a row, or else on the sheet Machines."""
    counts = [1 if rng is None else int(rng.integers(2, 4)) for _ in line.machines]
    rows: list[Record] = [
        {"Stage": name, "Count": count} for name, count in zip(line.machines, counts, strict=True)
    ]
    return [
        job_table(line, empty=rng is None, counts=[] if machine_table else counts),
        *([machines_sheet(rows)] if machine_table else []),
        *more,
        *([empty_setups(line)] if setups else []),
        about("How to fill in the table", FLEXIBLE_GUIDE),
    ]


def _problem(
    jobs: int, machines: int, flow: str, rng: np.random.Generator | None, *, in_words: bool
) -> Problem:
    """A problem with times from 1 to 99 and due dates late in a typical schedule; without `rng`, zeros."""
    times = np.zeros((jobs, machines + 1)) if rng is None else rng.integers(1, 100, (jobs, machines + 1))
    names = [f"{'Machine ' if in_words else 'M'}{number}" for number in range(1, machines + 1)]
    job_names = [f"Job {number}" for number in range(1, jobs + 1)] if in_words else None
    if flow == "synchronous":
        stations = (
            ["Load", *names[:-1]] if in_words else ["L", *(f"P{number}" for number in range(1, machines))]
        )
        return Problem(times[:, :-1], jobs=job_names, machines=stations, unload=times[:, -1] // 3)
    horizon = 50 * (jobs + machines - 1)
    due = None if rng is None else rng.integers(horizon // 2, horizon + horizon // 10 + 1, jobs)
    return Problem(times[:, :-1], jobs=job_names, machines=names, flow=flow, due=due)
