"""A flexible shop on the command line: one morning's plan, and the next."""

from pathlib import Path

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
