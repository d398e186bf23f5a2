"""What a planner's sheets say, also after the edits that a planner makes."""

import csv
from datetime import date, time

import numpy as np
import pytest

from tests.examples import WEEKS_PLAN, varied
from tests.spreadsheets import Opened, convert, recalculate
from xlflow import InputError, Problem, evaluate, read, solve, write
from xlflow.sheets.inputs.calendar_cells import HOLIDAYS, START, WEEK

BAD_CALENDAR = "The calendar needs a start, a unit, periods in order and apart"


def under(sheet, heading, row, value):
    sheet.type("jobs", row, sheet.values("jobs")[0].index(heading), value)


def overlap(sheet):
    for column, hour in enumerate((15, 18), WEEK.column + 2):
        sheet.type("calendar", WEEK.row, column, time(hour))


EDITS = {
    "none": lambda sheet: None,
    "off its pin": lambda sheet: sheet.retype_order(["Rail", "Gate", "Door", "Post"]),
    "reversed": lambda sheet: sheet.retype_order(["Gate", "Post", "Door", "Rail"]),
    "another family": lambda sheet: under(sheet, "Family", 3, "Blue"),
    "unknown family": lambda sheet: under(sheet, "Family", 3, "Pink"),
    "done": lambda sheet: under(sheet, "Done", 1, "yes"),
    "overlap": overlap,
    "no end": lambda sheet: sheet.type("calendar", WEEK.row, WEEK.column + 1, None),
    "plain hours": lambda sheet: sheet.type("calendar", WEEK.row, WEEK.column + 1, 12),
    "stray holiday": lambda sheet: sheet.type("calendar", HOLIDAYS.row - 1, 1, date(2027, 1, 5)),
    "no date": lambda sheet: under(sheet, "Due", 1, time(14)),
    "no start": lambda sheet: sheet.type("calendar", *START, None),
}


@pytest.fixture(scope="module")
def after(tmp_path_factory):
    folder = tmp_path_factory.mktemp("edits")
    write(solve(WEEKS_PLAN, method="enumerate"), folder / "plan.xlsx")
    workbooks = {name: Opened(folder / "plan.xlsx") for name in EDITS}
    for name, edit in EDITS.items():
        edit(workbooks[name])
    return recalculate(workbooks, folder)


def test_the_sheet_says_that_lateness_is_working_time(after):
    assert after["none"].beside("Late").endswith("Lateness counts working hours only.")


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ("off its pin", "“Gate” is pinned to position 1"),
        ("reversed", "“Post” must come after “Door”"),
        ("unknown family", "The setups lack the family of “Door”"),
        ("overlap", BAD_CALENDAR),
        ("no end", BAD_CALENDAR),
        ("no start", BAD_CALENDAR),
        ("plain hours", BAD_CALENDAR),
        ("stray holiday", BAD_CALENDAR),
        ("no date", "but no date"),
    ],
)
def test_a_plan_that_must_not_be_followed_says_so_on_both_sheets(after, edit, words):
    assert words in after[edit].value("status")
    assert words in after[edit].book["Dispatch"]["A3"].value
    assert not after["none"].book["Dispatch"]["A3"].value


def test_a_retyped_family_changes_the_setups(after):
    sheet = after["another family"]
    changed = varied(WEEKS_PLAN, family=["Red", "Blue", "Blue", "Blue"], families=None)
    schedule = evaluate(changed, np.ravel(sheet.values("sequence")))
    assert sheet.values("measures")[-1][0] == schedule.measures["setup-time"] == 2
    assert sheet.value("value") == schedule.measures["makespan"] != after["none"].value("value")


def test_a_job_marked_done_on_the_sheet_is_gone_after_the_next_solve(after):
    assert after["done"].value("status").startswith("Edited since solving")
    result = solve(read(after["done"].path), method="enumerate")
    assert (result.changes.removed, "Gate" in result.sequence) == (["Gate"], False)


def test_a_papers_layout_refuses_what_it_cannot_show(tmp_path):
    with pytest.raises(InputError, match="schedule"):
        write(evaluate(WEEKS_PLAN), tmp_path / "plan.xlsx", layout="grid")


def test_the_csv_has_each_operation_with_its_setup_slack_and_clock_times(tmp_path):
    write(evaluate(WEEKS_PLAN), tmp_path / "plan.csv")
    header, *rows = csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    assert (",".join(header), len(rows)) == (
        "position,job,machine,setup,start,end,slack,starts_at,ends_at",
        8,
    )
    assert ",".join(rows[3]) == "2,Rail,Paint,2,7,12,0,2027-01-04 15:00:00,2027-01-05 12:00:00"


def test_no_name_in_the_csv_becomes_a_formula(tmp_path):
    names = ["=1+1", "+1+1", "-1+1", "@SUM(1)", "a;=1+1", '"=1+1', "b\n=1+1", "Oak, 5"]
    write(evaluate(Problem([[1]] * 8, jobs=names, machines=["=2+2"])), tmp_path / "plan.csv")
    convert([tmp_path / "plan.csv"], "xlsx", tmp_path)
    rows = list(Opened(tmp_path / "plan.xlsx").sheet.iter_rows(min_row=2))
    assert {cell.data_type for row in rows for cell in row[1:3]} == {"s"}
    assert [row[1].value.replace("'", "") for row in rows] == names
