"""The tests can reach the VBA in LibreOffice, and hear from it."""

import pytest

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
