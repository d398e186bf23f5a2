"""The real VBA, where Excel or the system refuses something or is set up unusually. In LibreOffice."""

import re
from contextlib import contextmanager
from datetime import datetime

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, to_excel

from tests.excel.clicks import TABLE, answer_on, marked, settle, sheet_names
from tests.excel.office import wait_for
from xlflow.cells.grid import Spot
from xlflow.excel.core.pairs import write_pairs
from xlflow.excel.core.reply import typing
from xlflow.excel.functions import FUNCTIONS


def solve(office):
    office.activate(office.books.active)
    office.run("Macros.XlflowSolve", "", "", "neh")
    settle(office)


@contextmanager
def refusing(office, what, number=1004):
    """Has the stand-ins raise an error where Excel would. Gives a function that counts the attempts."""
    flag, attempts = office.home / f"refuse-{what}", office.home / f"tried-{what}"
    flag.write_text(f"number={number}\n")
    attempts.write_text("")
    try:
        yield lambda: len(attempts.read_text().splitlines())
    finally:
        flag.unlink()


@pytest.mark.parametrize(("number", "cause"), [(70, "creating child processes"), (429, "Script Host")])
def test_a_policy_against_starting_python_is_named_with_the_way_round(office, number, cause):
    with refusing(office, "Python", number):
        office.call_python("echo")
    [message] = office.messages
    assert all(words in message for words in (f"error {number}", cause, 'on "Solve"', "xlflow solve"))


def test_a_server_that_does_not_start_is_explained_and_tried_once(office):
    office.run("Formulas.ForgetStartFailure")
    with refusing(office, "XLPy", 1000) as attempts:
        results = [office.run("Functions.FlowMakespan", 7) for _ in range(3)]
        assert attempts() == 1
    assert all(each.startswith("#FLOW! Python did not start: XLPy was refused") for each in results)


def test_the_functions_are_described_as_soon_as_excel_allows_and_only_once(office):
    office.execute("Formulas.areDescribed = False")
    with refusing(office, "MacroOptions") as attempts:
        office.run("Formulas.DescribeFunctions")
    refused = attempts()
    for _ in range(2):
        office.run("Formulas.DescribeFunctions")
    assert (refused, attempts()) == (1, 1 + len(FUNCTIONS))


def test_a_timer_that_excel_refuses_shows_no_error_and_is_set_again(mac_office):
    with refusing(mac_office, "OnTime"):
        mac_office.call_python("example", name="none")
    assert (mac_office.messages, mac_office.busy) == ([], True)
    mac_office.run("Session.ResumeTimers")
    assert "no example" in wait_for(lambda: mac_office.messages)[0]


def test_an_answer_whose_sheet_excel_will_not_link_opens_by_itself(office, workbook):
    book = office.open(workbook(TABLE))
    with refusing(office, "Formula"):
        solve(office)
    assert re.match("Excel would not take the answer: Formula was refused. So", office.messages[0])
    assert sheet_names(book) == ["Jobs"]
    assert answer_on(office.books.active.sheets[0])[0] == 16


def test_with_manual_calculation_and_1904_dates_the_sheet_is_right(office, tmp_path):
    made = openpyxl.Workbook()
    made.epoch, made.active.title = CALENDAR_MAC_1904, "Jobs"
    for row in [["Job", "Saw (h)", "Drill (h)"], ["Shelf", 3, 1], ["Table", 4, 5], ["Chair", "=H9", 4]]:
        made.active.append(row)
    made.active["H9"] = 2
    calendar = made.create_sheet("Calendar")
    for row in [["Start", datetime(2027, 1, 8, 8)], [], ["Day", "From", "To"], ["Mon-Fri", "08:00", "16:00"]]:
        calendar.append(row)
    made.save(tmp_path / "old.xlsx")
    book = office.open(tmp_path / "old.xlsx")
    book.api.enableAutomaticCalculation(False)
    for hours, makespan in ((2, 12), (1, 11)):
        book.sheets["Jobs"]["H9"].value = hours
        solve(office)
        schedule = book.sheets["Schedule"]
        value, status = answer_on(schedule)
        assert (value, "Edited" in status, office.warnings) == (makespan, False, [])
        # Friday has eight hours, so the last job ends on Monday.
        last = max(map(max, marked(schedule, "timetable").api.getDataArray()))
        assert last == pytest.approx(to_excel(datetime(2027, 1, 11, makespan), CALENDAR_MAC_1904), abs=1e-6)
    assert (sheet_names(book), book.api.isAutomaticCalculationEnabled()) == (
        ["Jobs", "Schedule", "Calendar"],
        False,
    )


def test_an_order_is_typed_cell_by_cell_as_a_filter_needs(office, workbook):
    sheet = office.open(workbook(TABLE)).sheets[0]
    sheet.api.Rows.getByIndex(2).IsVisible = False
    values = {Spot(1, 5): 3, Spot(2, 5): "007", Spot(3, 5): 1e-5, Spot(1, 1): None}
    write_pairs(office.home / "reply", typing("Jobs", values))
    script = f'cd "{office.home}"; cp reply "{office.places.exchange}/$1.reply"; touch python-ended'
    (office.home / "run-python").write_text(script)
    office.call_python("solve")
    assert (sheet["F2:F4"].value, sheet["B2"].formula, office.messages) == ([3, "007", 1e-5], "", [])
