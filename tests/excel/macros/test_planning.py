"""A planner's morning on the ribbon, in LibreOffice."""

import csv
from datetime import datetime, timedelta
from pathlib import Path

import pytest

import xlflow
from tests.examples import WEEKS_PLAN, varied
from tests.excel.clicks import answer_on, click, marked, sheet_names
from xlflow.cells.values import serial_number
from xlflow.sheets.core.writer import render
from xlflow.sheets.inputs.calendar_cells import calendar_sheet
from xlflow.sheets.inputs.setups_table import setups_table
from xlflow.sheets.inputs.template import job_table
from xlflow.shop.origin import Settings


@pytest.fixture
def book(office, tmp_path):
    sheets = [
        job_table(WEEKS_PLAN, Settings(method="enumerate")),
        setups_table(WEEKS_PLAN, ["Paint"]),
        calendar_sheet(WEEKS_PLAN.calendar),
    ]
    (tmp_path / "week.xlsx").write_bytes(render(sheets))
    return office.open(tmp_path / "week.xlsx")


def cell(sheet, text, down=0, right=0):
    """Counted from the first cell that holds this text."""
    first = sheet.used_range
    row, values = next(each for each in enumerate(sheet.used_range.value) if text in each[1])
    return sheet.range((first.row + row + down, first.column + values.index(text) + right))


def assert_shows(sheet, problem):
    schedule = xlflow.evaluate(problem, marked(sheet, "sequence").value)
    shown = [moment for row in marked(sheet, "timetable").api.getDataArray() for moment in row]
    expected = [serial_number(moment) for each in schedule.operations for moment in each[-2:]]
    assert shown == pytest.approx(expected, abs=1e-6)
    assert (answer_on(sheet)[0], schedule.breaches) == (schedule.measures["makespan"], [])


@pytest.mark.slow
def test_the_plan_follows_the_table_and_the_calendar_and_is_solved_again_next_morning(office, book):
    jobs, _, calendar = book.sheets
    click(office, "Solve")
    schedule = book.sheets["Schedule"]
    assert (office.messages, answer_on(schedule)[1]) == ([], "Proved optimal")
    assert_shows(schedule, WEEKS_PLAN)

    start = datetime(2027, 1, 5, 9, 30)
    cell(calendar, "Start", right=1).value = serial_number(start)
    cell(calendar, "Holidays", down=1).value = serial_number(start.date() + timedelta(1))
    cell(calendar, "Tuesday", right=2).value = 18 / 24
    cell(jobs, "Family", down=2).value = "Red"
    hours = {"Mon-Fri": "08:00-16:00", "Tue": "08:00-18:00"}
    changed = varied(
        WEEKS_PLAN,
        **WEEKS_PLAN.dates,
        family=["Red", "Red", "Red", "Blue"],
        calendar=xlflow.Calendar(start, hours, unit="hours", holidays=["2027-01-06"]),
    )
    assert answer_on(schedule)[1].startswith("Edited since solving")
    assert_shows(schedule, changed)

    cell(jobs, "Done", down=1).value = "yes"
    cell(jobs, "Post", down=1).value = ["Rush", 1, 1]
    assert "olve again" in answer_on(schedule)[1]
    office.select(cell(jobs, "Gate"))
    click(office, "Solve")
    schedule = book.sheets.active
    assert (office.messages, answer_on(schedule)[1]) == ([], "Proved optimal")
    assert cell(schedule, "Changes", right=1).value.endswith("Added: Rush. Gone: Gate.")


@pytest.mark.slow
def test_the_floor_gets_the_order_that_is_on_the_sheet(office, book):
    click(office, "Evaluate")
    order = ["Gate", "Door", "Post", "Rail"]
    marked(book.sheets["Schedule"], "sequence").value = [[job] for job in order]
    click(office, "Operations")
    path = Path(office.messages[0].removeprefix("The operations are in "))
    assert [row["job"] for row in csv.DictReader(path.read_text("utf-8-sig").splitlines())][::2] == order
    click(office, "Dispatch")
    lists = office.books.active.sheets["Dispatch"]
    assert (lists["A1"].value, lists["B5:B8"].value) == ("Saw", order)

    office.select(book.sheets["Schedule"]["A1"])
    marked(book.sheets["Schedule"], "sequence").value = [[job] for job in order[::-1]]
    click(office, "Dispatch")
    assert '"Gate" is pinned to position 1' in office.messages[-1]


def test_new_adds_machines_and_stops_to_a_table(office, workbook):
    book = office.open(workbook([["Job", "Saw", "Paint"], ["A", 30, 5], ["B", 45, 5]]))
    for tag in ("machines", "stops"):
        office.select(book.sheets["Jobs"]["A1"])
        click(office, "NewSheet", tag)
    assert book.sheets["Machines"]["A4"].value == "Saw"
    book.sheets["Machines"]["C4"].value = 2
    book.sheets["Stops"]["A4"].value = [["Paint", 0, 60]]
    office.select(book.sheets["Jobs"]["A1"])
    click(office, "Evaluate")
    assert (answer_on(book.sheets["Schedule"])[0], office.messages) == (70, [])


def test_new_adds_an_order_book_once(office, workbook):
    book = office.open(workbook())
    for _ in range(2):
        click(office, "NewSheet", "orders")
    assert {"Orders", "Routings"} < set(sheet_names(book))
    assert len(office.messages) == 1
    assert "Use that, or rename it first" in office.messages[0]


def test_new_adds_labelled_setups_and_a_calendar_to_a_table(office, workbook):
    book = office.open(workbook([["Job", "Saw", "Family"], ["A", 30, "Oak"], ["B", 45, "Ash"]]))
    for tag in ("setups", "calendar", "calendar"):
        office.select(book.sheets["Jobs"]["A1"])
        click(office, "NewSheet", tag)
    assert sorted(sheet_names(book)) == ["Calendar", "Jobs", "Setups"]
    assert office.messages == ['This workbook has a sheet "Calendar". Use that, or rename it first.']

    cell(book.sheets["Setups"], "Ash", down=1).value = 20
    office.select(book.sheets["Jobs"]["A1"])
    click(office, "Evaluate")
    assert answer_on(book.sheets["Schedule"])[0] == 95
