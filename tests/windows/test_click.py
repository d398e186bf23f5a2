"""A click, through cmd.exe, a worker process, xlwings' Windows engine and COM."""

import shutil
from pathlib import Path

import pytest

from tests.windows.com import ComExcel
from xlflow.actions.precompile import is_shipped

WORKBOOKS = Path(__file__).parents[2] / "workbooks"
FLEXIBLE_SHOP = Path(__file__).parents[1] / "data/flexible-samples/count-row.xlsx"


@pytest.fixture(scope="module")
def running_excel():
    return ComExcel()


@pytest.fixture
def excel(running_excel):
    running_excel.dialogs.clear()
    running_excel.line.calls = 0
    return running_excel


def test_the_workshop_is_solved_in_a_workbook_with_any_name(excel, tmp_path):
    book = excel.open(shutil.copy(WORKBOOKS / "workshop.xlsx", tmp_path / "R&D 50% 日本.xlsx"))
    excel.click("solve", cell="B6")
    assert excel.dialogs == []
    assert book["Schedule"].marked("value") == [700]
    assert excel.line.calls > 0, "the table was not read over COM"


@pytest.mark.skipif(not is_shipped(), reason="its search takes long to compile")
def test_a_flexible_shop_is_solved(excel):
    book = excel.open(FLEXIBLE_SHOP)
    excel.click("solve", cell="B2")
    assert [text for kind, text in excel.dialogs if kind == "error"] == []
    assert book["Schedule"].marked("value") == [133]
