"""The ribbon's settings, and its buttons other than Solve."""

from xml.etree import ElementTree

import pytest

import xlflow
from tests.examples import varied
from tests.excel.clicks import TABLE, answer_on, click, settle
from tests.excel.office import Control
from xlflow.actions.examples import EXAMPLES
from xlflow.analyses.working.rules import RULES
from xlflow.excel.setup.addin import ribbon
from xlflow.methods.table import METHODS
from xlflow.shop.flows import FLOWS
from xlflow.shop.objectives import OBJECTIVES
from xlflow.studies.papers import PAPERS

RIBBON = ElementTree.fromstring(ribbon())


def tags_of(callback):
    return [each.get("tag") for each in RIBBON.iter() if each.get("onAction") == f"Ribbon.{callback}"]


def items(office, tag):
    count = office.get("Ribbon.GetItemCount", Control(tag=tag))
    return [office.get("Ribbon.GetItemLabel", Control(tag=tag), index) for index in range(count)]


def choose(office, tag, item):
    office.run("Ribbon.OnChoice", Control(tag=tag), "", items(office, tag).index(item))


def chosen(office, tag):
    return items(office, tag)[office.get("Ribbon.GetSelectedItemIndex", Control(tag=tag))]


def test_the_ribbon_offers_what_python_has(office):
    assert items(office, "objective") == list(OBJECTIVES)
    assert items(office, "flow") == ["automatic", *FLOWS]
    assert sorted(items(office, "method")) == sorted(METHODS)
    assert set(tags_of("OnExample")) == set(EXAMPLES) - {"template"}
    assert tags_of("OnExplain") == list(RULES)
    assert tags_of("OnStudy") == [*PAPERS, None]


def test_every_control_has_a_tooltip_and_every_button_an_icon():
    for each in RIBBON.iter():
        kind = each.tag.rpartition("}")[2]
        assert each.get("screentip") or kind not in ("button", "menu", "dropDown", "editBox"), each.get("id")
        assert each.get("imageMso") or kind not in ("button", "menu"), each.get("id")


@pytest.mark.slow
def test_each_sheet_remembers_its_settings_and_solve_uses_them(office, workbook):
    book = office.open(
        workbook([[*row, kilos] for row, kilos in zip(TABLE, ["Weight", 9, 1, 5], strict=True)])
    )
    choose(office, "objective", "flowtime")
    choose(office, "flow", "no-wait")
    choose(office, "method", "enumerate")
    office.run("Ribbon.OnText", Control(tag="time_limit"), "2,5")
    office.run("Ribbon.OnText", Control(tag="ignore"), "Weight")
    click(office, "Solve")
    problem = xlflow.Problem([row[1:] for row in TABLE[1:]], flow="no-wait")
    assert answer_on(book.sheets["Schedule"])[0] == xlflow.solve(problem, "flowtime").value

    for sheet in book.sheets:
        office.select(sheet["A1"])
        assert [chosen(office, tag) for tag in ("objective", "flow", "method")] == [
            "flowtime",
            "no-wait",
            "enumerate",
        ]
        assert office.get("Ribbon.GetText", Control(tag="time_limit")) == "2.5"
    choose(office, "flow", "buffered")
    click(office, "Solve")
    assert (
        answer_on(book.sheets["Schedule 2"])[0]
        == xlflow.solve(varied(problem, flow="buffered"), "flowtime").value
    )
    office.select(book.sheets[0]["A1"])
    assert chosen(office, "flow") == "no-wait"


@pytest.mark.parametrize("typed", ["soon", "0", "-3", "1 min", "1.000,5", "1,200"])
def test_a_time_limit_that_is_no_number_is_refused(office, workbook, typed):
    office.open(workbook(TABLE))
    office.run("Ribbon.OnText", Control(tag="time_limit"), typed)
    assert "number of seconds" in office.messages[0]
    assert office.get("Ribbon.GetText", Control(tag="time_limit")) == ""


def test_evaluate_shows_the_listed_order(office, workbook):
    book = office.open(workbook(TABLE))
    click(office, "Evaluate")
    assert answer_on(book.sheets["Schedule"]) == (23, "Not solved: this is the order as given")


@pytest.mark.parametrize(
    ("macro", "arguments", "finding"),
    [
        ("XlflowCompare", ("auto, palmer, neh",), "16"),
        ("XlflowRank", (), "23"),
        ("XlflowTradeoff", ("", "", "", "makespan, flowtime"), "makespan"),
    ],
)
@pytest.mark.slow
def test_an_analysis_adds_its_sheet(office, workbook, macro, arguments, finding):
    book = office.open(workbook(TABLE))
    office.run(f"Macros.{macro}", *arguments)
    settle(office)
    assert office.messages == []
    assert finding in book.sheets[1]["A2"].value
    assert len(book.sheets[1].api.Charts) >= 1
    if macro == "XlflowRank":
        click(office, "Solve")
        assert "is a report" in office.messages[0]


def test_show_working_adds_the_rules_steps(office, workbook):
    book = office.open(workbook(TABLE))
    click(office, "Explain", "spt")
    assert office.messages == []
    working = book.sheets["Working"]
    assert working["A1"].value == "SPT: shortest processing time"
    assert "makespan of 23. That is 7 (43.8%) above the optimum, 16." in working["A2"].value
    assert len(working.api.Charts) == 1


@pytest.mark.parametrize("tag", ["table buffered random", "grid synchronous random"])
@pytest.mark.slow
def test_a_new_sheet_can_be_solved(office, workbook, tag):
    assert tag in tags_of("OnNew")
    book = office.open(workbook())
    office.answer("5 x 3")
    click(office, "New", tag)
    assert len(book.sheets) == 2
    click(office, "Solve")
    assert answer_on(book.sheets.active)[1] == "Proved optimal"
    assert len(book.sheets) == (3 if tag.startswith("table") else 2)
    assert len(office.messages) == 1


def test_with_no_workbook_open_new_and_examples_open_one(office):
    click(office, "Solve")
    assert "Go to a worksheet" in office.messages[0]
    office.answer("7 x 2")
    click(office, "New", "table buffered empty")
    assert office.books.active.sheets[0].used_range.shape[0] == 8
    click(office, "Example", "synchronous-grid")
    assert office.books.active.sheets[0]["S3"].value == 117


def test_check_installation_writes_a_pass_fail_sheet(office):
    click(office, "Check")
    assert office.messages == []
    report = office.books.active.sheets["Check"]
    results = {name: result for result, name, _ in report.used_range.value}
    assert str(office.places.log) in results
    # Here there is no Excel, no COM server for the functions, and no formula for a chart's series.
    assert list(results.values())[-9:] == ["pass"] * 7 + ["FAIL"] * 2
    assert results["This is Windows or a Mac"] == "FAIL"
    assert report["A2"].value.startswith("Something failed")


def test_check_installation_writes_a_sheet_even_without_python(office):
    office.use_python("/no/such/python")
    click(office, "Check")
    assert "FAIL: Python did not start" in office.books.active.sheets[0]["A3"].value
