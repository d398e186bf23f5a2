"""Clicks through xlwings' own engines, against the faults that are reported of Excel and xlwings."""

from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import xlflow
from tests.excel import simulator
from tests.excel.clicks import TABLE
from tests.excel.engines import Cell, Error
from xlflow.cells.values import serial_number
from xlflow.excel.core.pairs import parse_pairs
from xlflow.excel.macros import collect

WORKBOOKS = Path(__file__).parents[3] / "workbooks"
WITH_DUE = [[*row, due] for row, due in zip(TABLE, ["Due", 9, 20, 12], strict=True)]
on_a_mac = pytest.mark.parametrize("excel", ["Mac"], indirect=True)


def solve(excel, cell="A1", method="neh"):
    """Clicks Solve, and gives the sheet that the person then sees."""
    excel.click("solve", cell, method=method, time_limit=0.1)
    return excel.sheet


def times_on(sheet):
    return sheet.marked("times")


def assert_solved_through_xlwings(excel):
    assert (solve(excel).marked("value"), excel.dialogs) == ([16], [])
    assert times_on(excel.sheet) == [time for row in TABLE[1:] for time in row[1:]]
    assert not (excel.places.log.exists() and excel.places.log.read_text())


@pytest.mark.parametrize("general", ["Standard", "Standardowy"])
def test_a_number_is_a_number_in_any_language(excel, workbook, general):
    excel.open(workbook(TABLE))
    excel.line.general = general
    assert_solved_through_xlwings(excel)


@pytest.mark.parametrize(
    "stray",
    [Cell(Error("#N/A"), "=NA()"), Cell(-693555.0, None, "d/m/yyyy"), Cell("x" * 9000)],
    ids=["error", "impossible date", "long text"],
)
def test_a_stray_cell_does_not_spoil_the_read(excel, workbook, stray):
    excel.open(workbook(TABLE))["Jobs"]["K30"] = stray
    assert_solved_through_xlwings(excel)


@pytest.mark.parametrize("code", ["#N/A", "#SPILL!"])
def test_an_error_in_the_table_is_named_and_never_a_number(excel, workbook, code):
    book = excel.open(workbook(WITH_DUE))
    book["Jobs"]["E3"] = Cell(Error(code), "=FILTER(X1:X2,Y1:Y2)")
    solve(excel)
    [(kind, message)] = excel.dialogs
    assert (kind, book.sheet_names) == ("error", ["Jobs"])
    assert "E3" in message
    assert "error value" in message


def test_if_xlwings_cannot_reach_excel_vba_hands_the_cells_over(excel, workbook):
    book = excel.open(workbook(TABLE))
    excel.line.answers = False
    assert (solve(excel).marked("value"), excel.dialogs) == ([16], [])
    assert book.sheet_names == ["Jobs", "Schedule"]


@on_a_mac
def test_an_answer_arrives_although_excel_stops_answering_meanwhile(excel, workbook, monkeypatch):
    def deliver(*arguments, real=collect._deliver):
        excel.line.answers = False
        return real(*arguments)

    monkeypatch.setattr(collect, "_deliver", deliver)
    excel.open(workbook(TABLE))
    assert (solve(excel).marked("value"), excel.dialogs) == ([16], [])


@on_a_mac
@pytest.mark.parametrize("failing", ["Excel", "Python"])
def test_an_answer_that_cannot_be_delivered_opens_by_itself(excel, workbook, monkeypatch, failing):
    book = excel.open(workbook(TABLE))
    if failing == "Excel":
        excel.refusal = "Copy method of Worksheet class failed"
    else:
        monkeypatch.setattr(collect, "_unchanged", lambda *_: 1 / 0)
    assert solve(excel).marked("value") == [16]
    [(_, message)] = excel.dialogs
    assert str(excel.book.path) in message
    assert excel.refusal in message
    assert book.sheet_names == ["Jobs"]


@on_a_mac
def test_dates_are_read_and_written_in_the_1904_system(excel, tmp_path):
    book = openpyxl.load_workbook(WORKBOOKS / "print-shop.xlsx")
    book.epoch = CALENDAR_MAC_1904
    book.save(tmp_path / "old.xlsx")
    start = xlflow.read(WORKBOOKS / "print-shop.xlsx").calendar.start
    assert start > datetime(2020, 1, 1)
    excel.open(tmp_path / "old.xlsx")
    sheet = solve(excel, "B6", "auto")
    watched = next(
        name[15:]
        for name, to in sheet.names.items()
        if "watched" in name and to == sheet.names["xlflow_calendar"]
    )
    for marker in ("calendar", f"copy_{watched}"):
        assert serial_number(start) - 1462 in sheet.marked(marker)
    assert sheet.marked("watched_1") == sheet.marked("copy_1")


def test_solving_again_types_only_the_cells_that_differ(excel, workbook):
    excel.open(workbook(TABLE))
    sheet, replies, send = solve(excel), [], excel.send
    order, copy = sheet.marked("sequence"), sheet.marked("copy_1")
    spoiled = [str(sheet.area(marker).first) for marker in ("sequence", "copy_1")]
    for address in spoiled:
        sheet[address] = Cell("Shelf")
    excel.send = lambda request: replies.append(send(request)) or replies[-1]
    solve(excel)
    assert (sheet.marked("sequence"), sheet.marked("copy_1")) == (order, copy)
    assert set(spoiled) <= set(typed := parse_pairs(replies[-1]["cells"]))
    assert len(typed) < len(copy) / 2


@on_a_mac
def test_solvers_cells_get_the_whole_order_under_a_filter(excel, workbook):
    jobs = excel.open(workbook(TABLE))["Jobs"]
    model = {"adj": "Jobs!$H$2:$H$4", "lhs1": "Jobs!$H$2:$H$4", "rel1": "6", "num": "1"}
    jobs.names |= {f"solver_{name}": f"={target}" for name, target in model.items()}
    jobs.hidden_rows, excel.answers = {2}, ["yes"]
    solve(excel)
    assert sorted(jobs[address].value for address in ("H2", "H3", "H4")) == [1, 2, 3]


@on_a_mac
@pytest.mark.parametrize(("name", "most"), [("workshop", 100), ("print-shop", 200)])
def test_a_solve_takes_few_apple_events(excel, name, most):
    book = excel.open(WORKBOOKS / f"{name}.xlsx")
    table, counts = excel.sheet, []
    for _ in ("first", "second"):
        excel.sheet, excel.line.calls = table, 0
        assert solve(excel, "B6", "auto").name == "Schedule", excel.dialogs
        counts.append(excel.line.calls)
    assert 0 < min(counts) <= max(counts) <= most
    assert "Schedule 2" not in book.sheet_names


@on_a_mac
def test_a_large_sheet_that_is_not_active_is_described_when_it_is_needed(excel, workbook, monkeypatch):
    monkeypatch.setattr(simulator, "USUAL_CELLS", 10)
    book = excel.open(workbook(TABLE))
    solve(excel)
    book["Jobs"]["C2"] = Cell(20.0)
    excel.click("evaluate")
    assert (20 in times_on(excel.sheet), excel.sheet.name, excel.dialogs) == (True, "Schedule 2", [])
