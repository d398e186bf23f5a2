"""Setups, as matrices or as a list."""

import pytest

import xlflow
from tests.reading.tables import book_of, warned
from xlflow.reading import finish
from xlflow.reading.core.choices import Choices
from xlflow.reading.core.faults import CellError
from xlflow.reading.workbook import read_book

JOBS = "Job|Saw|Drill; A|5|9; B|7|4"
SETUPS = (((0, 1), (2, 0), (3, 4)), ((0, 5), (6, 0), (0, 0)))
SAW, DRILL = "A|-|1; B|2|x; Start|3|4", "A||5; B|6|0"
LIST = "Saw|A|B|1; Saw|B|A|2; Saw|Start|A|3; Saw|Start|B|4; Drill|A|B|5; Drill|B|A|6"

FORMS = {
    "matrices": f"Saw|A|B; {SAW}; ; Drill|A|B; {DRILL}",
    "no gap": f"Saw|A|B; {SAW}; Drill|A|B; {DRILL}",
    "a title": f"Changeovers in week 12; ; Saw|A|B; {SAW}; ; Drill|A|B; {DRILL}; ; Ask before changing",
    "machines as titles": f"Saw; |A|B; {SAW}; ; Drill; From \\ To|A|B; {DRILL}",
    "side by side": "Saw|A|B||Drill|A|B; A||1||A||5; B|2|||B|6; Start|3|4",
    "gaps inside": "Saw|A||B; ; A|||1; ; B|2; Start|3||4; ; Drill|A||B; A|||5; B|6",
    "any order and letter case": "DRILL|b|a; b||6; a|5; ; saw|A|B; start|3|4; A||1; B|2",
    "other spacing and letter widths": f"Ｓａｗ|Ａ|B; {SAW}; ; Drill|A|B; {DRILL}",
    "a list": f"Machine|From|To|Time; {LIST}",
    "a list with a title": f"Setups; ; MACHINE|FROM|TO|Setup time; {LIST}; ; Ask before changing",
    "a list in German": f"Maschine|Von|Nach|Rüstzeit; {LIST}",
}


def read(setups, jobs=JOBS, **choices):
    return finish(read_book(book_of(Jobs=jobs, Setups=setups), Choices(**choices)))


@pytest.mark.parametrize("setups", FORMS.values(), ids=FORMS)
def test_setups_are_read_in_each_form(setups):
    problem = read(setups)
    assert (problem.setups, problem.warnings) == (SETUPS, ())


def test_jobs_and_machines_may_both_be_numbered():
    problem = read("1|1|2; 1|0|1; 2|2|0; Start|3|4; ; 2|1|2; 1|0|5; 2|6|0", "Job|1|2; 1|5|9; 2|7|4")
    assert problem.setups == SETUPS


@pytest.mark.parametrize(
    "setups", ["Machine|From|To|Time; |A|B|1; Drill|A|B|5", "|A|B; A||1; ; Drill|A|B; A||5"]
)
def test_no_machine_means_every_machine_unless_one_has_its_own_time(setups):
    assert [matrix[0][1] for matrix in read(setups).setups] == [1, 5]


def test_the_start_is_not_mistaken_for_a_job_of_that_name():
    problem = read("Saw|start|B; start||1; B|2; Start|3|4", "Job|Saw; start|5; B|7")
    assert problem.setups == SETUPS[:1]


def test_setups_are_converted_to_the_unit_of_the_times():
    problem = read("From|To|Time (min); A|B|30", "Job|Saw (h); A|5; B|7")
    assert problem.setups[0][0] == (0, 0.5)


def test_setups_of_ignored_families_and_machines_are_left_out_with_a_warning():
    problem = read("All|red|blue; red||3; blue|4", "Job|Saw|Family; A|5|red; B|7|blue", ignore=["Family"])
    assert problem.setups is None
    assert '"blue", "red" are left out' in warned(problem)
    assert read(FORMS["matrices"], ignore=["Drill"]).setups == SETUPS[:1]


def test_an_unfilled_setups_sheet_means_no_setups():
    assert read("Machine|From|To|Time").setups is None


@pytest.mark.parametrize(
    ("setups", "cells"),
    [
        ("Machine|From|To|Time; Mill|A|B|1; Saw|A|Z|2; Saw|B|A|soon", ["A2", "C3", "D4"]),
        ("Machine|From|To|Time; Saw|A|B|1; Saw|A|B|2", ["D3"]),
        ("Rig|From|To|Time; Saw|A|B|1", ["A1"]),
        ("Saw|A|Z; A||1; Y|2", ["C1", "A3"]),
        ("Sawing; |A|B; A||1", ["A1"]),
        (f"Saw|A|B; {SAW}; ; Mill|A|B; {DRILL}", ["A6"]),
    ],
)
def test_bad_setups_name_their_cells(setups, cells):
    with pytest.raises(CellError) as refusal:
        read(setups)
    assert [(fault.sheet, str(fault.spot)) for fault in refusal.value.faults] == [
        ("Setups", cell) for cell in cells
    ]


def test_setups_for_other_jobs_altogether_are_refused():
    with pytest.raises(xlflow.InputError, match="no setups for these jobs"):
        read("Rig|X|Y; X||1; Y|2")


def test_the_draft_says_where_each_setup_came_from():
    draft = read_book(book_of(Jobs=JOBS, Setups="Machine|From|To|Time; |A|B|1; Drill|Start|A|5"), Choices())
    finish(draft)
    source = draft.sources.setups
    spots = [source.spot(*index) for index in ((0, 0, 1), (1, 0, 1), (1, -1, 0), (0, 1, 0))]
    assert (source.sheet, [spot and str(spot) for spot in spots]) == ("Setups", ["D2", "D2", "D3", None])


def test_a_second_file_may_hold_the_setups(tmp_path):
    for name, table in (("jobs.csv", JOBS), ("setups.csv", FORMS["matrices"])):
        (tmp_path / name).write_text(table.replace("; ", "\n").replace("|", ","))
    assert xlflow.read(tmp_path / "jobs.csv", setups=tmp_path / "setups.csv").setups == SETUPS
