"""The flexible flow on the ribbon."""

import csv
import re
from pathlib import Path

import openpyxl
import pytest

import xlflow
from tests.excel.clicks import answer_on, click, marked
from tests.excel.engines import Cell
from xlflow.cells.grid import Spot
from xlflow.sheets import workbook_of
from xlflow.shop.origin import PlannedStep
from xlflow.shop.planned_steps import find_steps
from xlflow.shop.schedule import Schedule

SAMPLES = Path(__file__).parents[2] / "data" / "flexible-samples"
ORDER_BOOK = SAMPLES / "order-book-with-routings.xlsx"
on_windows = pytest.mark.parametrize("excel", ["Windows"], indirect=True)


def plan_on(sheet):
    return [[cell.value for cell in row[1:]] for row in sheet.rows(sheet.area("plan"))]


def retype(sheet, row, column, value):
    """In the plan."""
    top, left = sheet.area("plan").first
    sheet.cells[Spot(top + row, left + column)] = Cell(value)


def exported(excel):
    excel.click("operations")
    path = Path(excel.dialogs.pop()[1].removeprefix("The operations are in "))
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


@on_windows
@pytest.mark.parametrize(
    "name",
    [
        "hours-and-stops",
        "order-book-with-routings",
        "routes",
        "routes-on-another-sheet",
        "time-for-each-machine",
    ],
)
def test_each_time_is_linked_to_the_cell_that_it_came_from(excel, name):
    book = excel.open(SAMPLES / f"{name}.xlsx")
    excel.click("solve", method="spt")
    sheet = book["Schedule"]
    expected = xlflow.solve(xlflow.read(book.path), method="spt").value
    assert (excel.dialogs, sheet.marked("value")) == ([], [expected])
    for cell in (cell for row in sheet.rows(sheet.area("times")) for cell in row):
        source, address = re.search(r"ISNUMBER\('(.+?)'!([$\w]+)", cell.formula).groups()
        assert (book[source][address.replace("$", "")].value or 0) == cell.value


@on_windows
def test_what_cannot_be_linked_says_so(excel):
    book = excel.open(SAMPLES / "two-times-in-a-cell.xlsx")
    excel.click("solve", method="spt")
    texts = [str(cell.value) for cell in book["Schedule"].cells.values()]
    assert any("will not follow it: some cells hold several times" in text for text in texts)


@pytest.mark.parametrize(("excel", "is_linked"), [("Windows", True), ("Mac", False)], indirect=["excel"])
def test_solving_again_fills_the_plan_in_place(excel, tmp_path, is_linked):
    problem = xlflow.read(ORDER_BOOK)
    (tmp_path / "solved.xlsx").write_bytes(workbook_of(xlflow.solve(problem, method="spt"), "schedule"))
    book = excel.open(ORDER_BOOK if is_linked else tmp_path / "solved.xlsx")
    if is_linked:
        excel.click("solve", method="spt")
    sheet, names = book["Schedule"], book.sheet_names
    solved = plan_on(sheet)
    retype(sheet, 0, 0, 99.0)
    retype(sheet, 1, 3, "Nowhere")
    excel.sheet = book.sheets[0]
    excel.click("solve", method="spt")
    assert (book.sheet_names, [kind for kind, _ in excel.dialogs if kind == "error"]) == (names, [])
    assert (plan_on(sheet), sheet.marked("plan")[0]) == (solved, 1)


@on_windows
def test_evaluate_and_the_exports_give_the_plan_that_is_on_the_sheet(excel):
    book = excel.open(ORDER_BOOK)
    excel.click("dispatch")
    assert excel.dialogs.pop() == ("error", "There is no plan yet. Click Solve first.")
    excel.click("solve", method="spt")
    sheet = excel.sheet
    for row, (*_, machine) in enumerate(plan_on(sheet)):
        if machine == "Print 1":
            retype(sheet, row, 3, "Print 2")
    typed = sorted(plan_on(sheet))
    assert {row["machine"] for row in exported(excel)} == {"Print 2", "Cut", "Pack"}
    excel.click("evaluate")
    assert (excel.sheet.name, sorted(plan_on(excel.sheet))) == ("Schedule 2", typed)
    excel.click("dispatch")
    lists = {cell.value for cell in excel.book["Dispatch"].cells.values()}
    assert (excel.dialogs, "Print 2" in lists) == ([], True)

    excel.book, excel.sheet = book, sheet
    retype(sheet, 0, 3, "Nowhere")
    excel.click("operations")
    assert "no machine that can do step 1" in excel.dialogs.pop()[1]


@on_windows
def test_a_solved_sheet_is_evaluated_compared_and_exported(excel, tmp_path):
    result = xlflow.solve(xlflow.read(ORDER_BOOK), method="spt")
    (tmp_path / "solved.xlsx").write_bytes(workbook_of(result, "schedule"))
    excel.open(tmp_path / "solved.xlsx")
    assert max(float(row["end"]) for row in exported(excel)) == result.value
    excel.click("evaluate")
    assert excel.sheet.marked("value") == [result.value]
    excel.click("compare", methods="spt,edd")
    assert excel.dialogs == []
    assert {"spt", "edd"} <= {cell.value for cell in excel.sheet.cells.values()}


@on_windows
def test_a_plan_that_breaks_a_pin_is_not_sent_to_the_floor(excel, workbook):
    rows = [["Job", "Saw", "Drill", "Position"], ["Machines", 1, 2], ["A", 3, 4, 1], ["B", 5, 6]]
    excel.open(workbook(rows))
    excel.click("evaluate")
    retype(excel.sheet, 0, 0, 99.0)
    excel.click("dispatch")
    assert [(kind, text.endswith("Click Solve first.")) for kind, text in excel.dialogs] == [("error", True)]


@on_windows
def test_a_linked_line_becomes_flexible_when_its_table_gets_a_second_machine(excel, workbook):
    book = excel.open(workbook([["Job", "Saw", "Drill"], ["A", 3, 4], ["B", 5, 6], ["C", 2, 7]]))
    excel.click("evaluate")
    for address, value in {"A5": "Machines", "B5": 1.0, "C5": 2.0}.items():
        book["Jobs"][address] = Cell(value)
    excel.click("solve", method="spt")
    assert (excel.dialogs, len(plan_on(excel.sheet))) == ([], 6)


def test_a_linked_order_book_follows_both_sheets_and_notices_the_rest(office, tmp_path):
    padded = openpyxl.load_workbook(ORDER_BOOK)
    for number in range(40):  # more cells than one formula can watch
        padded["Routings"].append([f"Spare {number}", 10, "Cut", 1, 1])
    padded.save(tmp_path / "orders.xlsx")
    book = office.open(tmp_path / "orders.xlsx")
    orders, routings, machines = book.sheets
    click(office, "Evaluate")
    sheet = book.sheets["Schedule"]
    status = answer_on(sheet)[1]
    assert (office.messages, status) == ([], "Not solved: this is the plan as given")

    plan = [PlannedStep(job, int(step), machine) for _, job, step, machine in marked(sheet, "plan").value]
    for name, address, value in [("Orders", "C2", 30), ("Routings", "E3", 11), ("Routings", "D4", 90)]:
        before = answer_on(sheet)[0]
        book.sheets[name][address].value = padded[name][address].value = value
        padded.save(tmp_path / "edited.xlsx")
        problem = xlflow.read(tmp_path / "edited.xlsx")
        schedule = Schedule.of(problem, [each.assignment for each in find_steps(problem, plan)])
        assert before < answer_on(sheet)[0] == schedule.measures["makespan"]

    edits = [
        (machines["B2"], 3),
        (routings["C2"], "Cut"),
        (routings["A47"], "Red type"),
        (orders["B2"], "Blue type"),
    ]
    for cell, value in edits:
        before, cell.value = cell.value, value
        assert answer_on(sheet)[1].endswith("Solve again.")
        cell.value = before
        assert answer_on(sheet)[1] == status
    machines["A7"].value = "Saw"
    assert answer_on(sheet)[1].endswith("Solve again.")
