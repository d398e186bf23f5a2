"""A long solve, and what can happen during one. Each ends in a plain message, with nothing lost."""

import re

import numpy as np
import pytest

import xlflow
from tests.excel.clicks import TABLE, answer_on, click, contents, marked, settle, sheet_names, workers
from tests.excel.office import Control, wait_for

pytestmark = pytest.mark.slow

#: Far too hard to prove, so only Stop ends the search.
TIMES = np.random.default_rng(1).integers(1, 100, (24, 12)).tolist()
HARD = [["Job", *(f"M{k}" for k in range(12))], *([f"J{k}", *row] for k, row in enumerate(TIMES))]


@pytest.fixture
def searching(office, workbook):
    """A workbook whose solve is under way."""
    book = office.open(workbook(HARD))
    office.run("Macros.XlflowSolve", "flowtime", "", "evolutionary", 600)
    wait_for(lambda: any("best" in status and "compiling" not in status for status in office.statuses), 180)
    yield book
    office.run("Polling.AbandonWorker")
    wait_for(lambda: not workers(office))


def stop(office):
    office.run("Ribbon.OnStop", Control())
    settle(office)


def assert_holds_a_whole_answer(sheet):
    problem = xlflow.Problem(TIMES, jobs=[row[0] for row in HARD[1:]])
    value, status = answer_on(sheet)
    assert value == xlflow.evaluate(problem, marked(sheet, "sequence").value).measures["flowtime"]
    assert value < xlflow.evaluate(problem).measures["flowtime"]
    assert status.startswith("Best found")


def test_a_long_solve_shows_progress_and_obeys_stop(office, workbook):
    book = office.open(workbook(HARD))
    office.run("Macros.XlflowSolve", "flowtime", "", "", 600)
    shown = re.compile(r"xlflow: best [\d,]+, gap [\d.]+%, \d+ s\. Stop keeps the best so far\.")
    wait_for(lambda: any(map(shown.fullmatch, office.statuses)), 180)
    assert len(workers(office)) == 1

    office.run("Ribbon.OnSolve", Control())
    assert "still working" in office.messages[0]
    book.sheets[0]["Z99"].value = "Excel is still usable"
    stop(office)
    assert_holds_a_whole_answer(book.sheets["Schedule"])
    assert len(office.messages) == 1
    wait_for(lambda: not workers(office))


def test_the_answer_goes_to_its_own_workbook_whichever_is_active(office, searching, workbook):
    other = office.open(workbook(TABLE, "other.xlsx"))
    stop(office)
    assert sheet_names(other) == ["Jobs"]
    assert_holds_a_whole_answer(searching.sheets["Schedule"])


def test_if_the_data_is_edited_meanwhile_the_answer_opens_by_itself(office, searching):
    searching.sheets[0]["B2"].value = 500
    stop(office)
    assert "was changed" in office.messages[0]
    assert sheet_names(searching) == ["Jobs"]
    assert_holds_a_whole_answer(office.books.active.sheets[0])


def test_closing_the_workbook_stops_the_search_and_keeps_the_answer(office, searching):
    office.close(searching)
    settle(office)
    assert "was closed" in office.messages[0]
    assert_holds_a_whole_answer(office.books.active.sheets[0])


def test_a_crashed_worker_is_noticed(office, searching):
    [worker] = workers(office)
    worker.kill()
    settle(office)
    assert "ended without an answer" in office.messages[0]
    assert sheet_names(searching) == ["Jobs"]
    assert office.statuses[-1] == ""


def test_a_protected_sheet_is_left_alone(office, tmp_path):
    xlflow.write(xlflow.evaluate(xlflow.Problem([row[1:] for row in TABLE[1:]])), tmp_path / "plan.xlsx")
    book = office.open(tmp_path / "plan.xlsx")
    book.sheets[0].api.protect("")
    before = contents(book.sheets[0])
    click(office, "Solve")
    assert "is protected" in office.messages[0]
    assert contents(book.sheets[0]) == before
    assert answer_on(book.sheets["Schedule 2"])[0] == 16


def test_a_workbook_that_takes_no_sheets_has_its_answer_open_by_itself(office, workbook):
    book = office.open(workbook(TABLE))
    book.api.protect("")
    click(office, "Solve")
    assert "cannot add a sheet" in office.messages[0]
    assert sheet_names(book) == ["Jobs"]
    assert answer_on(office.books.active.sheets[0])[0] == 16


@pytest.mark.parametrize(
    ("rows", "arguments", "words"),
    [
        ([], (), "no job table"),
        (TABLE, ("tardiness",), "Due"),
        (TABLE, ("speed",), "makespan"),
        (TABLE, ("", "", "", -1), "above 0"),
    ],
)
def test_a_refusal_leaves_no_process_and_no_sheet(office, workbook, rows, arguments, words):
    book = office.open(workbook(rows))
    office.run("Macros.XlflowSolve", *arguments)
    settle(office)
    [message] = office.messages
    assert words in message
    assert "--" not in message
    assert sheet_names(book) == ["Jobs"]
    wait_for(lambda: not workers(office))


def test_without_python_a_click_says_so_and_the_next_one_works(office, workbook):
    book = office.open(workbook(TABLE))
    office.use_python("/no/such/python")
    click(office, "Solve")
    assert "/no/such/python" in office.messages[0]
    office.use_python()
    click(office, "Solve")
    assert answer_on(book.sheets["Schedule"])[0] == 16


def test_stop_with_nothing_running_says_so(office):
    click(office, "Stop")
    assert office.messages == ["Nothing is being solved."]
