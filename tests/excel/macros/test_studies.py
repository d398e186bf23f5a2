"""The menu Study."""

import re
from pathlib import Path

import pytest

from tests.excel.clicks import TABLE, click, settle, sheet_names, workers
from tests.excel.office import Control, wait_for

pytestmark = pytest.mark.slow


def runs_in(book):
    headings, *rows = book.sheets["Runs"].used_range.value
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_a_new_study_sheet_runs_as_it_stands_and_is_not_run_twice(office, workbook, tmp_path):
    (tmp_path / "problems").mkdir()
    (tmp_path / "problems" / "a.csv").write_text("\n".join(",".join(map(str, row)) for row in TABLE))
    book = office.open(workbook(TABLE))
    click(office, "Study")
    assert "Study > New study sheet" in office.messages[0]

    click(office, "NewSheet", "study")
    sheet = book.sheets["Study"]
    sheet["A2:J5"].clear_contents()
    sheet["B2:E3"].value = [["problems", "", "", "spt"], ["", "", "", "nehh"]]
    click(office, "Study")
    assert 'cell E3 holds "nehh"' in office.messages[1]
    assert book.api.CurrentSelection.AbsoluteName == "$Study.$E$3"

    sheet["E3"].value = "neh"
    click(office, "Study")
    first = runs_in(office.books.active)
    assert [(run["File"], run["Method"], run["Value"]) for run in first] == [
        ("a.csv", "spt", 23),
        ("a.csv", "neh", 16),
    ]
    assert (len(office.messages), sheet_names(book)) == (2, ["Jobs", "Study"])

    office.select(sheet["A1"])
    office.run("Macros.XlflowStudy")
    settle(office)
    assert office.books.active.name == "jobs-results-2.xlsx"
    assert runs_in(office.books.active) == first
    assert office.messages[2].startswith("2 of the runs had been made before")


def test_a_papers_study_shows_its_progress_and_stop_opens_the_runs_so_far(office):
    office.run("Ribbon.OnStudy", Control(tag="tardiness"))
    shown = re.compile(r"xlflow: [1-9]\d* of 80 runs\. Stop keeps the finished runs\.")
    wait_for(lambda: any(map(shown.fullmatch, office.statuses)), 180)
    office.run("Ribbon.OnStop", Control())
    settle(office)
    wait_for(lambda: not workers(office))

    book = office.books.active
    saved = Path(book.fullname).with_suffix(".jsonl").read_text().splitlines()
    assert (office.messages, book.name) == ([], "tardiness-quick.xlsx")
    assert 0 < len(saved) == len(runs_in(book)) < 80
    assert book.sheets["Findings"]["A2"].value.startswith(f"{len(saved)} of 80 runs")
