"""Check installation's last part, in the simulator: each check passes, and each can fail."""

import pytest

from tests.excel import simulator
from tests.excel.engines import Cell, Error
from xlflow.excel.setup import doctor


@pytest.fixture
def failures(excel, monkeypatch):
    """Clicks, and gives the checks that failed. That of recalculation cannot pass here."""
    monkeypatch.setattr(doctor, "checks", lambda places: [])

    def calculated(path, real=simulator.load):
        book = real(path)
        if "Samples" in book.sheet_names:
            assert book["Samples"]["C4"].formula == "=NA()"
            book["Samples"]["C4"] = Cell(Error("#N/A"), "=NA()")
        return book

    monkeypatch.setattr(simulator, "load", calculated)

    def check():
        excel.click("check")
        lines = excel.book["Check"].rows(excel.book["Check"].area("pending"))
        assert len(lines) == 8
        return [
            name.value for result, name, _ in lines if result.value != "pass" and "recalc" not in name.value
        ]

    return check


def test_all_is_well(failures):
    assert failures() == []


@pytest.mark.parametrize("excel", ["Mac"], indirect=True)
def test_each_fault_fails_its_own_check(excel, failures, monkeypatch):
    def misread(path, real=simulator.load):
        book = real(path)
        if "Samples" in book.sheet_names:
            for address, code in (("B1", "Standard"), ("B2", "General"), ("B3", "General")):
                book["Samples"][address] = book["Samples"][address]._replace(number_format=code)
            book["Samples"]["C4"] = Cell(-2146826246.0)
        return book

    monkeypatch.setattr(simulator, "load", misread)
    excel.checked = {
        "chart": "=SERIES(,[job-1.xlsx]Schedule!$A$9,[job-1.xlsx]Schedule!$B$9,1)",
        "function": "#FLOW!",
    }
    excel.line.answers = False
    assert len(failures()) == 7
