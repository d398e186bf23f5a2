import csv
from pathlib import Path

import openpyxl
import pytest

from tests.spreadsheets import Opened
from xlflow import read

SHIFT = ["--start", "2027-01-04T08:00", "--hours", "08:00-16:00", "--unit", "minutes"]


@pytest.fixture
def plan(xlflow):
    Path("plan.csv").write_text("Job,Saw\nA,180\nB,180\nC,240\nD,180\n")
    return xlflow


def ends(answer):
    return [each["ends_at"] for each in answer["operations"]]


def test_flags_give_each_operation_its_clock_times(plan):
    answer = plan("evaluate", "plan.csv", "--json", *SHIFT).json
    assert ends(answer) == [f"2027-01-{each}:00:00" for each in ("04T11", "04T14", "05T10", "05T13")]
    assert answer["operations"][2]["starts_at"] == "2027-01-04T14:00:00"


def test_other_days_and_holidays(plan):
    answer = plan(
        "evaluate", "plan.csv", "--json", *SHIFT, "--days", "Sat-Mon", "--holidays", "2027-01-09"
    ).json
    assert ends(answer)[-1] == "2027-01-10T13:00:00"


def test_the_report_names_the_end_the_late_jobs_and_the_bottleneck(plan):
    Path("plan.csv").write_text("Job,Saw,Due\nA,300,4 Jan 2027\nB,300,2027-01-04 15:00\n")
    asked, done = plan("solve", "plan.csv"), plan("solve", "plan.csv", "--objective", "tardiness", *SHIFT)
    assert (asked.code, done.code) == (2, 0)
    assert "--start and --hours" in asked.err
    for words in ("Tue 5 Jan 2027 10:00", "A by 120", "working", "Bottleneck"):
        assert words in done.out


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (SHIFT[:2], "Give them with --hours"),
        (SHIFT[2:], "Give it with --start"),
        (SHIFT[:4], "--unit minutes"),
        (["--days", "Sat"], "give those too"),
        ([*SHIFT, "--holidays", "Easter"], "2027-01-04"),
        (["--csv", "plan.csv"], "is the input"),
        (["--csv", "plan.txt"], ".csv"),
    ],
)
def test_a_missing_or_bad_flag_is_named(plan, flags, words):
    done = plan("solve", "plan.csv", *flags)
    assert (done.code, done.out) == (2, "")
    assert words in done.err


def test_the_operations_go_to_a_csv_file_beside_the_json(plan):
    answer = plan("solve", "jobs.csv", "--json", "--csv", "floor.csv").json
    rows = csv.DictReader(Path("floor.csv").read_text("utf-8-sig").splitlines())
    assert [(row["job"], int(row["end"])) for row in rows] == [
        (e["job"], e["end"]) for e in answer["operations"]
    ]


def test_solving_again_keeps_an_order_that_is_as_good_and_takes_in_the_changes(plan):
    plan("evaluate", "plan.csv", "--sequence", "C,A,D,B", "--output", "monday.xlsx")
    again = plan("solve", "monday.xlsx", "--json").json
    assert (again["sequence"], again["changes"]) == (list("CADB"), {"moved": [], "added": [], "removed": []})

    Path("plan.csv").write_text("Job,Saw,Position,Done\nB,180,1,\nC,240,,yes\nD,180,,\nA,10,,\nE,20,-1,\n")
    later = plan("solve", "plan.csv", "--previous", "monday.xlsx", "--json", "--output", "tuesday.xlsx").json
    assert later["sequence"] == list("BADE")
    assert later["changes"] == {"moved": [{"job": "B", "was": 4, "now": 1}], "added": ["E"], "removed": ["C"]}
    assert Opened("tuesday.xlsx", values=True).beside("Changes") == "Moved: B from 4 to 1. Added: E. Gone: C."


def test_evaluate_gives_the_order_of_a_plan_on_request(plan):
    plan("evaluate", "plan.csv", "--sequence", "C,A,D,B", "--output", "monday.xlsx")
    listed = plan("evaluate", "monday.xlsx", "--json").json
    assert (listed["sequence"], listed["warnings"][0][-22:]) == (list("ABCD"), "--previous monday.xlsx")
    assert plan("evaluate", "monday.xlsx", "--previous", "monday.xlsx", "--json").json["sequence"] == list(
        "CADB"
    )


def test_new_writes_a_calendar_and_setups_that_read_back(xlflow):
    assert xlflow("new", "week.xlsx", "--jobs", "3", "--random", "--setups", "--calendar").code == 0
    assert {"Setups", "Calendar"} <= set(openpyxl.load_workbook("week.xlsx").sheetnames)
    problem = read("week.xlsx")
    assert (problem.calendar.unit, problem.warnings) == ("minutes", ())


def test_new_labels_setups_with_the_families_of_a_table(xlflow):
    Path("plan.csv").write_text("Job,Saw,Family\nA,1,Oak\nB,1,=Ash\nC,1,Oak\n")
    assert xlflow("new", "setups.xlsx", "--setups-for", "plan.csv").code == 0
    book = openpyxl.load_workbook("setups.xlsx")
    corner = next(cell for row in book["Setups"].iter_rows() for cell in row if cell.value == "=Ash")
    assert corner.data_type == "s"
    corner.offset(1, 0).value = 9
    book.save("setups.xlsx")
    assert (
        xlflow("evaluate", "plan.csv", "--setups", "setups.xlsx", "--json").json["measures"]["setup-time"]
        == 9
    )


def test_the_previous_plan_gives_its_flow_and_objective_and_loses_its_finished_jobs(xlflow):
    xlflow("solve", "jobs.csv", "--objective", "flowtime", "--flow", "blocking", "--output", "monday.xlsx")
    again = xlflow("solve", "jobs.csv", "--previous", "monday.xlsx", "--json").json
    assert (again["objective"], again["flow"], again["changes"]["moved"]) == ("flowtime", "blocking", [])
    Path("jobs.csv").write_text("Job,M1,M2,M3,Done\n1,3,1,2,yes\n2,4,5,1,\n3,2,4,7,\n")
    left = xlflow("evaluate", "jobs.csv", "--previous", "monday.xlsx", "--json").json["sequence"]
    assert left == [job for job in again["sequence"] if job != "1"]
