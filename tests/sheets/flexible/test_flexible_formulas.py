"""A flexible shop's schedule sheet, recalculated in LibreOffice after edits, beside the evaluator."""

from datetime import datetime
from functools import partial

import pytest

from tests.flexible import MACHINE_DATA, random_shop
from tests.sheets.flexible.plans import (
    PLANT,
    any_schedule,
    as_number,
    assert_shows,
    cut_short,
    plant,
    schedule_of,
    steps_of,
)
from tests.spreadsheets import Opened, assert_same_values, recalculate
from xlflow import Calendar, Problem, evaluate, read, write
from xlflow.cells.grid import Area, Spot
from xlflow.sheets import sheets_of
from xlflow.sheets.core.writer import render
from xlflow.sheets.inputs.calendar_cells import START

#: Listed, its rows are: A on Saw 1 (running), B on Saw 2, C on Saw 1, B on Drill, A on Drill, C on Drill.
SMALL = Problem(
    routes=[[{"Saw": 2}, {"Drill": 3}], [{"Saw": 3}, {"Drill": 1}], [{"Saw": 4}, {"Drill": 2}]],
    jobs=["A", "B", "C"],
    stages={"Saw": 2},
    position=[None, None, -1],
    after={"A": ["B"]},
    running={"A": ("Saw 1", 2)},
)


def dated(start):
    calendar = Calendar(start, "08:00-16:00", unit="hours")
    return Problem(
        [[5, 2], [3, 6]], stages={"M1": 2}, due=[datetime(2027, 1, 11, 9), None], calendar=calendar
    )


SCHEDULES = {
    "plant": any_schedule(plant(), 0),
    "machines": any_schedule(random_shop(5, MACHINE_DATA, share=1), 0),
    "one calendar": evaluate(dated("2027-01-08T08:00")),
    "small": evaluate(SMALL),
}
#: What is typed into the small sheet, and how the status then begins.
SLIPS = {
    "unable": ([("plan", 3, 3, "Saw 1")], "Not allowed: “Saw 1” cannot do step 2 of “B”"),
    "running": ([("plan", 0, 3, "Saw 2")], "Not allowed: step 1 of “A” is running on “Saw 1”"),
    "pin": ([("plan", 5, 0, 4.5)], "Not allowed: on “Drill”, “C” must come after “A”, by their pinned"),
    "precedence": ([("plan", 4, 0, 3.5)], "Not allowed: “A” must come after “B” on “Drill”"),
    "route": (
        [("route_table", 1, 2, "Drill")],
        "Edited since solving: the formulas do not follow changes to the steps",
    ),
}


def values(opened, marker, right=0):
    first, last = opened.area(marker)
    rows = opened.sheet[str(Area(first, Spot(last.row, last.column + right)))]
    return [[cell.value for cell in row] for row in rows]


def replan(opened, schedule):
    """Types the places and machines of another plan, and leaves the rows where they are."""
    wanted = {step[:2]: (place / 4, step.machine) for place, step in enumerate(steps_of(schedule))}
    for row, (_, job, step, _) in enumerate(opened.values("plan")):
        opened.type("plan", row, 0, wanted[job, step][0])
        opened.type("plan", row, 3, wanted[job, step][1])
    return schedule


def edit_plant(opened):
    for entry in [("times", 0, 0, 1.35), ("jobs", 2, 1, datetime(2027, 1, 7, 23)), ("jobs", 3, 10, 7)]:
        opened.type(*entry)
    routes = [[{"Print": (1.35, 0.5)}, *PLANT["routes"][0][1:]], *PLANT["routes"][1:]]
    due = [PLANT["due"][0], datetime(2027, 1, 7, 23), *PLANT["due"][2:]]
    return replan(opened, any_schedule(plant(routes=routes, due=due, running={"007": ("Old press", 7)}), 1))


def edit_calendar(opened):
    opened.type("calendar", *START, start := datetime(2027, 1, 7, 11))
    return schedule_of(dated(start), steps_of(SCHEDULES["one calendar"]))


def edit_small(opened):
    """B's first step goes after C's, on the same saw; so its second, whose place is earlier, follows it."""
    opened.type("plan", 1, 0, 4.25)
    opened.type("plan", 2, 3, "Saw 2")
    steps = steps_of(SCHEDULES["small"])
    return schedule_of(SMALL, [steps[0], steps[2]._replace(machine="Saw 2"), steps[1], *steps[3:]])


EDITS = {
    "plant": edit_plant,
    "machines": lambda opened: replan(opened, any_schedule(SCHEDULES["machines"].problem, 2, allowed=False)),
    "one calendar": edit_calendar,
    "small": edit_small,
}


def opened_without_chart(schedule, path, sheets=2):
    """The chart's cells come last, and would take a third of the time."""
    sheet, lists = sheets_of(schedule)
    first = min(spot.row for spot, cell in sheet.cells.items() if str(cell.value).startswith("Chart:"))
    cut_short(sheet, first)
    path.write_bytes(render([sheet, lists][:sheets]))
    return Opened(path)


@pytest.fixture(scope="module")
def sheets(tmp_path_factory):
    """The folder, the recalculated sheets, and the schedule that each edited one stands for."""
    folder, books, expected = tmp_path_factory.mktemp("flexible"), {}, {}
    for name, schedule in SCHEDULES.items():
        books[name] = opened_without_chart(schedule, folder / f"{name}.xlsx")
        expected[name] = EDITS[name](books[name])
    write(SCHEDULES["plant"], folder / "whole.xlsx")
    books["as written"] = Opened(folder / "whole.xlsx")
    for name, (entries, _) in SLIPS.items():
        books[name] = opened_without_chart(SCHEDULES["small"], folder / f"{name}.xlsx", sheets=1)
        for entry in entries:
            books[name].type(*entry)
    return folder, recalculate(books, folder), expected


def test_every_stored_value_is_what_the_formula_gives(sheets):
    folder, recalculated, _ = sheets
    assert_same_values(folder / "whole.xlsx", recalculated["as written"])
    lists = sheets_of(SCHEDULES["plant"])[1]
    for (row, column), cell in lists.cells.items():
        theirs = recalculated["as written"].book["Dispatch"].cell(row + 1, column + 1).value
        assert as_number(theirs or 0) == pytest.approx(cell.value or 0, abs=1e-7)


@pytest.mark.parametrize("name", EDITS)
def test_everything_follows_an_edit(sheets, name):
    opened, schedule = sheets[1][name], sheets[2][name]
    assert_shows(partial(values, opened), schedule)
    assert opened.value("status").startswith("Not allowed") == bool(schedule.breaches)
    assert opened.beside("Saving").startswith("Not known") == (name in ("plant", "one calendar"))
    queues = sorted(
        schedule.operations, key=lambda each: (schedule.problem.machines.index(each.machine), each.start)
    )
    jobs = [row[1] for row in opened.book["Dispatch"].values if row[1] in schedule.problem.jobs]
    assert sorted(jobs) == sorted(each.job for each in queues)
    assert "Dry" in schedule.problem.machines or jobs == [each.job for each in queues]


@pytest.mark.parametrize("name", ["plant", "small"])
def test_an_edited_sheet_is_read_as_its_formulas_take_it(sheets, name):
    problem, schedule = read(sheets[1][name].path), sheets[2][name]
    assert (problem, problem.origin.plan) == (schedule.problem, steps_of(schedule))


@pytest.mark.parametrize("name", SLIPS)
def test_a_choice_that_is_not_allowed_or_not_followed_is_flagged(sheets, name):
    opened = sheets[1][name]
    assert opened.value("status").startswith(SLIPS[name][1])
    assert (opened.value("value") == "–") == (name not in ("pin", "precedence"))
    assert not [cell.coordinate for row in opened.sheet.iter_rows() for cell in row if cell.data_type == "e"]
