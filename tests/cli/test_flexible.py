"""A flexible shop on the command line: one morning's plan, and the next."""

from pathlib import Path

import openpyxl
import pytest

HEADING = "Job,Print,Cut\nMachines,2,1\n"


def test_the_report_lists_each_machines_queue_for_a_sequence(xlflow):
    Path("shop.csv").write_text(f"{HEADING}A,5,1\nB,3,2\nC,4,1\n")
    lines = xlflow("evaluate", "shop.csv", "--sequence", "C,B,A", "--csv", "out.csv").out.splitlines()
    assert {"Print 1       C", "Print 2       B, A", "Cut           B, C, A"} <= set(lines)
    assert "3,A,Print 2,0,3,8,0" in Path("out.csv").read_text("utf-8-sig").splitlines()


def test_the_next_morning_starts_from_the_plan_on_the_sheet(xlflow):
    Path("monday.csv").write_text(f"{HEADING}A,5,1\nB,3,2\nC,4,1\n")
    Path("tuesday.csv").write_text(f"{HEADING}A,5,1\nC,4,1\nD,2,1\n")
    monday = xlflow("solve", "monday.csv", "--method", "spt", "-o", "plan.xlsx", "--json").json
    again = xlflow("evaluate", "monday.csv", "--previous", "plan.xlsx", "--json").json
    assert again["operations"] == monday["operations"]
    fitted = xlflow("evaluate", "tuesday.csv", "--previous", "plan.xlsx", "--json").json
    assert any('operations of "D"' in warning for warning in fitted["warnings"])
    changes = xlflow("solve", "tuesday.csv", "--previous", "plan.xlsx", "--method", "milp", "--json").json[
        "changes"
    ]
    assert changes == {"moved": [], "added": ["D"], "removed": ["B"], "reassigned": [], "resequenced": []}


def test_a_wait_is_no_machine_in_the_summary(xlflow):
    Path("shop.csv").write_text("Job,Print,Dry\nMachines,2,unlimited\nA,5,1\nB,3,2\n")
    assert "2 jobs on 2 machines and 1 wait, flexible flow" in xlflow("evaluate", "shop.csv").out
    assert xlflow("evaluate", "shop.csv", "--json").json["machines"] == 3


@pytest.mark.parametrize(
    ("hours", "late", "wrong"),
    [("always", "A by 19 (clock hours)", "working"), ("08:00-16:00", "A by 3 (working hours)", "clock")],
)
def test_lateness_is_labelled_with_the_time_that_it_counts(xlflow, hours, late, wrong):
    Path("shop.csv").write_text("Job,Print,Dry,Due\nA,9,1,2027-03-01 15:00\nB,1,1,2027-03-05 15:00\n")
    Path("machines.csv").write_text(f"Stage,Hours\nDry,{hours}\n")
    calendar = ["--start", "2027-03-01T08:00", "--hours", "08:00-16:00", "--unit", "hours"]
    printed = xlflow(
        "evaluate", "shop.csv", "--machine-table", "machines.csv", *calendar, "-o", "plan.xlsx"
    ).out
    assert late in printed
    sheet = openpyxl.load_workbook("plan.xlsx", data_only=True)["Schedule"]
    texts = [*printed.splitlines(), *(str(value) for row in sheet.values for value in row)]
    about_lateness = [
        text for text in ". ".join(texts).split(". ") if "lateness" in text.lower() or "to the right" in text
    ]
    assert len(about_lateness) > 4
    assert not [text for text in about_lateness if wrong in text.lower()]


def test_many_changes_are_printed_on_short_lines(xlflow):
    for day, first in (("monday", 0), ("tuesday", 10)):
        rows = (f"Order-{job:06},{1 + job * 7 % 11},{1 + job % 5}\n" for job in range(first, first + 40))
        Path(f"{day}.csv").write_text(HEADING + "".join(rows))
    xlflow("evaluate", "monday.csv", "-o", "plan.xlsx")
    printed = xlflow("solve", "tuesday.csv", "--previous", "plan.xlsx", "--method", "spt").out
    changes = printed[printed.index("Changes") : printed.index("Bottleneck")].splitlines()
    assert max(map(len, changes)) <= 110
    assert {"To", "Moved", "Added:", "Gone:"} <= {line[14:].split()[0] for line in changes}
