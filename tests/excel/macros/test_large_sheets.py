"""Solving in Excel when the schedule sheet is a large one."""

import re

import pytest

from tests.excel.engines import Cell
from xlflow.cells.grid import Spot

pytestmark = pytest.mark.parametrize("excel", ["Windows"], indirect=True)
JOBS = [["Job", "Saw", "Drill"], ["A", 5, 2], ["B", 1, 6], ["C", 4, 4]]


def test_the_status_bar_follows_the_writing(excel, workbook):
    excel.open(workbook(JOBS))
    excel.click("solve", method="spt")
    first, *_, last_cells, last = (each for each in excel.progress if isinstance(each, str))
    assert (first, last) == ("laying out 6 operations", "packing the workbook")
    assert re.fullmatch(r"writing the workbook: (\d+) of \1 cells", last_cells)


def test_solving_again_renews_the_listed_orders_values(excel, workbook, monkeypatch):
    monkeypatch.setattr("xlflow.sheets.schedule.sheet.MOST_LIVE_LISTED", 5)
    book = excel.open(workbook(JOBS))
    excel.click("solve", method="spt")
    sheet, names = excel.sheet, book.sheet_names
    assert sheet.marked("listed")[0] == 17
    excel.sheet = book["Jobs"]
    excel.sheet.cells[Spot(1, 1)] = Cell(15.0)
    excel.click("solve", method="spt")
    assert (book.sheet_names, sheet.marked("listed")[0]) == (names, 27)
