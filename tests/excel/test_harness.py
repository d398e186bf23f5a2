"""The stand-in for Excel gives what Excel would."""

import datetime

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from tests.excel.office import Control, VbaError


def test_a_callback_gets_a_control_and_can_answer(office):
    assert office.get("Harness.DescribeControl", Control("solve", "tardiness")) == "solve/tardiness"
    assert office.invalidated == ["solve"]


def test_an_error_in_the_vba_reaches_the_test(office):
    with pytest.raises(VbaError, match="error 11"):
        office.execute("result = 1 / values(0)", 0)


def test_vba_sees_the_selection(office, workbook):
    first = office.open(workbook(name="first.xlsx"))
    office.open(workbook(name="second.xlsx"))
    office.select(first.sheets[0]["B2:C3"])
    assert office.run("Harness.Selected") == "first.xlsx Jobs $B$2:$C$3"


def test_cells_read_as_they_do_in_excel(office, workbook):
    day = datetime.datetime(2025, 3, 1)
    sheet = office.open(workbook([[], [None, "a", 1.5, None, True, day, datetime.time(6), "=1/0"]])).sheets[0]
    assert sheet.used_range.address == "$B$2:$H$2"
    assert sheet.used_range.value == ["a", 1.5, None, True, day, 0.25, None]
    assert sheet["H2"].options(err_to_str=True).value == "#DIV/0!"
    assert [sheet[cells].number_format for cells in ("B2:C2", "G2", "B2:G2")] == ["General", "h:mm:ss", None]


def test_formulas_and_names_are_in_excels_notation(office, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "My jobs"
    book.active.append([3, 4])
    book.active.defined_names["times"] = DefinedName("times", attr_text="'My jobs'!$A$1:$B$1", hidden=True)
    book.create_sheet("Plan")
    book.save(tmp_path / "named.xlsx")
    jobs, plan = office.open(tmp_path / "named.xlsx").sheets
    assert [(each.name, each.refers_to) for each in jobs.names] == [
        ("'My jobs'!times", "='My jobs'!$A$1:$B$1")
    ]

    formulas = (("=MAX('My jobs'!$A$1,1.5)", "=IF(A1>2,\"a;b\",SUM('My jobs'!A1:B1))"),)
    plan["A1:B1"].formula = formulas
    plan["A2:B2"].number_format = "@"
    plan["A2"].value = ["007", "=1"]
    plan["C2"].value = "007"
    assert plan["A1:B1"].formula == formulas
    assert plan["A1:C2"].value == [[3, "a;b", None], ["007", "=1", 7]]
