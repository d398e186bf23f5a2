"""Saying what a column is, and being warned, in the simulator."""

import pytest

from tests.excel.clicks import TABLE
from tests.excel.engines import Cell
from xlflow.excel.macros import source
from xlflow.reading.core.choices import Interpretation, Question

pytestmark = pytest.mark.parametrize("excel", ["Windows"], indirect=True)
WITH_BAKE = [[*row, bake] for row, bake in zip(TABLE, ["Bake", 5, 6, 9], strict=True)]


def test_the_box_gives_a_column_its_role_from_either_sheet_until_it_is_cleared(excel, workbook):
    jobs = excel.open(workbook(WITH_BAKE))["Jobs"]
    jobs.names["xlflow_roles"] = '="Bake = Due,"'
    for _ in ("on the table", "on its schedule sheet"):
        excel.click("evaluate")
        assert len(excel.sheet.area("times").columns) == 3
        assert "Due" in excel.sheet.marked("jobs")
    jobs.names["xlflow_roles"] = '=""'
    excel.click("evaluate")
    assert (len(excel.sheet.area("times").columns), excel.dialogs) == (4, [])


@pytest.mark.parametrize(
    ("typed", "words"), [("Bake", "Ship=due"), ("Bake=dew", "due"), ("Boil=due", "Boil")]
)
def test_a_wrong_entry_in_the_box_is_explained(excel, workbook, typed, words):
    excel.open(workbook(WITH_BAKE))["Jobs"].names["xlflow_roles"] = f'="{typed}"'
    excel.click("evaluate")
    [(kind, message)] = excel.dialogs
    assert (kind, words in message) == ("error", True)


def test_a_question_offers_the_box_and_its_answer_is_remembered_while_it_fits(excel, workbook, monkeypatch):
    def read(book, choices, real=source.read):
        if not choices.roles and jobs["E1"].value == "Bake":
            raise Question("What is Bake?", [Interpretation("a due date", {"roles": {"Bake": "due"}})])
        return real(book, choices)

    monkeypatch.setattr(source, "read", read)
    jobs, excel.answers = excel.open(workbook(WITH_BAKE))["Jobs"], ["1"]
    for heading, machines in (("Bake", 3), ("Bake", 3), ("Oven", 4)):
        excel.sheet, jobs["E1"] = jobs, Cell(heading)
        excel.click("evaluate")
        assert len(excel.sheet.area("times").columns) == machines
    [(_, question)] = excel.dialogs
    assert "box Columns" in question


def test_a_warning_that_the_sheet_does_not_show_leads_the_dialog(excel, workbook):
    jobs = excel.open(workbook(TABLE))["Jobs"]
    excel.click("solve", method="neh")
    jobs.hidden_rows = {2}
    excel.click("solve", method="neh")
    [(kind, message)] = excel.dialogs
    assert (kind, excel.sheet.name) == ("warning", "Schedule")
    assert message.startswith("CHECK: Hidden")
