"""What the schedule sheet tells a person, also after the edits that people make."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.spreadsheets import Opened, chart_series, chart_xml, recalculate
from xlflow import InputError, Problem, Result, evaluate, read, solve, write
from xlflow.sheets.core.styles import JOB_COLOURS

SHOP = Problem(
    [[3, 1, 2], [4, 5, 1], [2, 4, 7]],
    jobs=["Gate", "Rail", "12"],
    machines=["Saw", "Drill", "Paint"],
    due=[20, None, 10],
    setups=[[[0, 1, 2], [3, 0, 4], [5, 6, 0]], *[np.zeros((3, 3))] * 2],
)


def add_job(sheet):
    for column, value in enumerate(["Door", 1, 1, 1]):
        sheet.type("jobs", 4, column, value)


def add_weights(sheet):
    for row, value in enumerate(["Weight", 3, 2, 1]):
        sheet.type("jobs", row, 5, value)


def sort_jobs(sheet):
    for row, values in enumerate(sheet.values("jobs")[:0:-1], 1):
        for column, value in enumerate(values):
            sheet.type("jobs", row, column, value)


EDITS = {
    "none": lambda sheet: None,
    "repeat": lambda sheet: sheet.retype_order(["Gate", "Gate", "12"]),
    "unknown": lambda sheet: sheet.retype_order(["gate", "Rail", "12"]),
    "empty": lambda sheet: sheet.retype_order(["Gate", None, "12"]),
    "number": lambda sheet: sheet.retype_order(["Rail", 12, "Gate"]),
    "word": lambda sheet: sheet.type("times", 1, 1, "about 5"),
    "negative": lambda sheet: sheet.type("times", 1, 1, -5),
    "word in setups": lambda sheet: sheet.type("setups", 1, 2, "x"),
    "word among the due dates": lambda sheet: sheet.type("jobs", 2, 4, "soon"),
    "due": lambda sheet: sheet.type("jobs", 2, 4, -3),
    "setup": lambda sheet: sheet.type("setups", 1, 2, 9),
    "job": add_job,
    "weights": add_weights,
    "sort": sort_jobs,
}


@pytest.fixture(scope="module")
def after(tmp_path_factory):
    folder = tmp_path_factory.mktemp("edits")
    write(solve(SHOP), folder / "plan.xlsx")
    workbooks = {name: Opened(folder / "plan.xlsx") for name in EDITS}
    for name, edit in EDITS.items():
        edit(workbooks[name])
    return recalculate(workbooks, folder)


def test_the_top_gives_the_order_the_value_the_proof_and_the_saving(after):
    sheet = after["none"]
    assert sheet.beside("Order").split() == ["12", "→", "Gate", "→", "Rail"]
    assert (sheet.beside("Makespan"), sheet.beside("Status")) == (21, "Proved optimal")
    assert sheet.beside("Saving") == "4 (16%) less than the listed order, which gives 25"


@pytest.mark.parametrize(
    ("edit", "status"),
    [
        ("repeat", "“Gate” is repeated, and “Rail” is missing."),
        ("unknown", "“gate” is not a job, and “Gate” is missing."),
        ("empty", "Position 2 is empty, and “Rail” is missing."),
        ("word", "Cell {about 5} is negative or not a number. Mend it."),
        ("negative", "Cell {-5} is negative or not a number. Mend it."),
        ("word in setups", "Cell {x} is negative or not a number. Mend it."),
        ("word among the due dates", "Cell {soon} is negative or not a number. Mend it."),
        ("job", "Edited since solving: rows or columns were added or removed. Solve again."),
        ("weights", "Edited since solving: rows or columns were added or removed. Solve again."),
    ],
)
def test_a_fault_is_named_and_no_figure_passes_for_the_answer(after, edit, status):
    """Braces stand for the address of the input cell with that content."""
    sheet = after[edit]
    inputs = [cell for marker in ("jobs", "setups") for row in sheet.cells(marker) for cell in row]
    assert sheet.value("status") == status.format_map({str(cell.value): cell.coordinate for cell in inputs})
    assert {sheet.value("value"), *np.ravel(sheet.values("measures"))} == {"–"}
    assert not [cell.coordinate for row in sheet.sheet.iter_rows() for cell in row if cell.data_type == "e"]


@pytest.mark.parametrize("edit", ["number", "due", "setup", "sort"])
def test_any_edit_withdraws_the_proof(after, edit):
    assert after[edit].value("status") == "Edited since solving, when the makespan was 21"


def test_a_job_name_may_be_typed_as_a_number(after):
    assert after["number"].value("value") == evaluate(SHOP, ["Rail", "12", "Gate"]).measures["makespan"]


def test_sorting_the_job_table_leaves_the_schedule_as_it_was(after):
    assert after["sort"].values("timetable") == after["none"].values("timetable")
    assert evaluate(read(after["sort"].path), ["12", "Gate", "Rail"]).measures["makespan"] == 21


def test_solving_again_takes_in_what_was_typed_next_to_the_table(after):
    assert read(after["job"].path).jobs == ("Gate", "Rail", "12", "Door")
    assert read(after["weights"].path).weight == (3, 2, 1)


def test_solving_again_names_a_bad_cell(after):
    with pytest.raises(InputError, match=f'{after["word"].cells("times")[1][1].coordinate} holds "about 5"'):
        read(after["word"].path)


def test_a_result_without_a_proof_shows_its_gap(tmp_path):
    write(Result(evaluate(SHOP), "makespan", "auto", 20, 1.0), tmp_path / "plan.xlsx")
    status = Opened(tmp_path / "plan.xlsx", values=True).value("status")
    assert status == "Best found. No order is below 20: a gap of 20.00%"


def test_a_weak_bound_is_shown_without_its_gap(tmp_path):
    write(Result(evaluate(SHOP), "makespan", "auto", 2, 1.0), tmp_path / "plan.xlsx")
    status = Opened(tmp_path / "plan.xlsx", values=True).value("status")
    assert status == "Best found, and not proved best. No order is below 2"


def test_the_sheet_refers_only_to_itself_and_its_markers_are_hidden(tmp_path):
    write(evaluate(SHOP), tmp_path / "plan.xlsx")
    opened = Opened(tmp_path / "plan.xlsx")
    assert not [cell for row in opened.sheet.iter_rows() for cell in row if "!" in str(cell.value)]
    assert not opened.book.defined_names
    assert {name.hidden for name in opened.sheet.defined_names.values()} == {True}


def test_control_characters_in_a_name_leave_the_file_whole(tmp_path):
    problem = Problem([[1], [2]], jobs=["a\x01b", "two\nlines"])
    write(evaluate(problem), tmp_path / "plan.xlsx")
    ElementTree.fromstring(chart_xml(tmp_path / "plan.xlsx"))
    assert read(tmp_path / "plan.xlsx") == problem


@pytest.mark.parametrize(("jobs", "machines"), [(500, 2), (31, 200)])
@pytest.mark.slow
def test_a_large_chart_stays_within_excels_limits_and_names_jobs(tmp_path, jobs, machines):
    problem = Problem(np.random.default_rng(0).integers(1, 99, (jobs, machines)))
    write(evaluate(problem), path := tmp_path / "plan.xlsx")
    series = list(chart_series(path, Opened(path, values=True)))
    assert len(series) <= 255
    assert sum(len(xs[::3]) for colour, _, xs, _ in series if colour in JOB_COLOURS) == jobs * machines
    assert len({name for _, name, _, _ in series} & set(problem.jobs)) >= 25
    assert len(re.findall('<a:ln w="[0-9]+" cap="flat"', chart_xml(path))) >= 20
    labels = re.findall("<c:dLbls><c:txPr>(<a:bodyPr[^>]*>)", chart_xml(path))
    assert {'wrap="none"' in label for label in labels} == {True}


def test_past_the_limit_the_sheet_holds_values_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr("xlflow.sheets.schedule.sheet.MOST_LIVE_OPERATIONS", 8)
    write(solve(SHOP), tmp_path / "plan.xlsx")
    opened = Opened(tmp_path / "plan.xlsx")
    assert not [cell for row in opened.sheet.iter_rows() for cell in row if cell.data_type == "f"]
    assert "holds values and does not follow edits" in opened.beside("Note")
    assert (opened.value("value"), read(opened.path)) == (21, SHOP)
