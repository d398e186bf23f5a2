"""Setups, as matrices or as a list."""

from itertools import permutations

import pytest

import xlflow
from tests.reading.tables import book_of, read_grid, warned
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
    "a list under unknown headings": f"Rig|from_item|to_item|changeover_min; {LIST}",
    "a list with To before From": "to_sku|from_sku|Line|Wash; B|A|Saw|1; A|B|Saw|2;"
    "A|Start|Saw|3; B|Start|Saw|4; B|A|Drill|5; A|B|Drill|6",
    "a list with no headings": LIST,
    "a list with a column for each machine": "From|To|Saw|Drill; A|B|1|5; B|A|2|6; Start|A|3; Start|B|4",
    "a list with notes and costs": "Rig|Van|Naar|Cost|Tijd; "
    + LIST.replace("|A|B|", "|A|B|9|")
    .replace("|B|A|", "|B|A|9|")
    .replace("Start|A|", "Start|A|9|")
    .replace("Start|B|", "Start|B|9|"),
    "the job before along the top": "Saw; To \\ From|A|B|Start; A||2|3; B|1||4; ; Drill|A|B; A||5; B|6",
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
        ("Rig|From|To|Time; Mill|A|B|1", ["A1"]),
        ("From|To|Cold|Wet; A|B|1|2", ["D1"]),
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


THREE = "Job|Saw|Drill; A|5|9; B|7|4; C|2|2"
BARE, MATRIX = "0|1|2; 3|0|4; 5|6|0", ((0, 1, 2), (3, 0, 4), (5, 6, 0), (0, 0, 0))
OTHER = ((0, 7, 7), (8, 0, 8), (9, 9, 0), (0, 0, 0))


@pytest.mark.parametrize(
    ("setups", "matrices"),
    [
        (BARE, (MATRIX, MATRIX)),
        ("Changeovers; |1|2; 3|x|4; 5|6|999", (MATRIX, MATRIX)),
        ("C|B|A; 0|6|5; 4|0|3; 2|1|0", (MATRIX, MATRIX)),
        ("C|0|6|5; B|4|0|3; A|2|1|0", (MATRIX, MATRIX)),
        ("|0|1|2; 0|0|1|2; 1|3|0|4; 2|5|6|0", (MATRIX, MATRIX)),
        (f"{BARE}; 0|7|7; 8|0|8; 9|9|0", (MATRIX, OTHER)),
        (f"Drill; {BARE}; Saw; 0|7|7; 8|0|8; 9|9|0", (OTHER, MATRIX)),
        ("Van / naar|A|B|C; A||1|2; B|3||4; C|5|6", (MATRIX, MATRIX)),
    ],
)
def test_a_matrix_needs_no_labels(setups, matrices):
    assert read(setups, THREE).setups == matrices


@pytest.mark.parametrize(
    ("setups", "words"), [("0|1; 2|0", "3 × 3 numbers"), (f"{BARE}; {BARE}; {BARE}", "3 matrices of setups")]
)
def test_bare_matrices_of_another_size_or_number_are_refused(setups, words):
    with pytest.raises(xlflow.InputError, match=words):
        read(setups, THREE)


def test_numbered_jobs_in_a_list_under_unknown_headings():
    problem = read("i|k|s; 1|2|2; 2|1|1; 1|3|3; 3|1|2", "Job|Saw; 1|5; 2|7; 3|2")
    assert problem.setups[0][:3] == ((0, 2, 3), (1, 0, 0), (2, 0, 0))
    assert "from the job in column A to that in B" in warned(problem)


@pytest.mark.parametrize(
    ("setups", "words"),
    [
        ("All|A|B|C; A||1|2; B|||4; C", "in one direction only"),
        ("All|A|B|C; A||-|2; B|3||4; C|5|6", "a dash is taken as no setup, in C2"),
    ],
)
def test_doubtful_gaps_in_a_matrix_get_a_warning(setups, words):
    assert words in warned(read(setups, THREE))


@pytest.mark.parametrize("mark", ["n/a", "X", "never", "verboten", "∞"])
def test_a_forbidden_changeover_is_worse_than_any_other_order_and_is_named(mark):
    problem = read(f"All|A|B|C; A|{mark}|{mark}|2; B|3||4; C|5|6", THREE)
    assert "forbidden, and get a time of all nines: C2." in warned(problem)
    schedules = {"".join(order): xlflow.evaluate(problem, order) for order in permutations("ABC")}
    refused = [order for order, each in schedules.items() if "cannot be used" in each.warnings[-1]]
    assert refused == ["ABC", "CAB"]
    assert 'from "A" to "B"' in schedules["CAB"].warnings[-1]
    for measure in ("makespan", "flowtime"):
        assert sorted(sorted(schedules, key=lambda order: schedules[order].measures[measure])[-2:]) == refused


def test_solving_avoids_a_forbidden_changeover_or_does_not_call_the_order_optimal():
    avoidable = xlflow.solve(read("All|A|B; A||never; B|3"))
    assert (avoidable.sequence, avoidable.status) == (["B", "A"], "optimal")
    unavoidable = xlflow.solve(read("All|A|B; A||never; B|never"))
    assert unavoidable.status != "optimal"
    assert "cannot be used" in unavoidable.warnings[-1]


def test_a_schedule_looks_for_forbidden_changeovers_once(monkeypatch):
    schedule = xlflow.evaluate(read("All|A|B; A||never; B|3"), ["A", "B"])
    assert "cannot be used" in schedule.warnings[-1]
    monkeypatch.setattr("xlflow.shop.schedule.forbidden_changeovers", None)
    result = xlflow.Result(schedule, "makespan", "auto", schedule.measures["makespan"], 0)
    assert (schedule.is_usable, result.status, result.warnings) == (False, "feasible", schedule.warnings)


def test_a_solved_workbook_keeps_its_forbidden_changeovers(tmp_path):
    problem = read("All|A|B; A||never; B|3")
    xlflow.write(xlflow.evaluate(problem, ["B", "A"]), tmp_path / "plan.xlsx")
    assert "cannot be used" in xlflow.evaluate(xlflow.read(tmp_path / "plan.xlsx"), ["A", "B"]).warnings[-1]


def test_a_job_with_no_family_does_not_join_one_of_its_name():
    problem = read("From|To|Time; red|blue|30; blue|red|40", "Job|Saw|Family; A|1|red; B|2|blue; Blue|4")
    assert xlflow.evaluate(problem, ["A", "Blue", "B"]).measures["makespan"] == 7
    assert 'has the name of one: "Blue"' in warned(problem)


@pytest.mark.parametrize(
    ("table", "jobs"),
    [
        ("Cleaning; Von|P|Q|R; P|0|1|2; Q|3|0|4; R|5|6|0", "PQR"),
        ("from_item|to_item|wash; P|Q|1; P|R|2; Q|P|3; Q|R|4; R|P|5; R|Q|6", "PQR"),
        (BARE, "123"),
    ],
)
def test_setups_alone_are_a_problem_on_one_machine(table, jobs):
    problem = finish(read_book(book_of(Sheet1=table), Choices(setups_only=True)))
    assert (problem.jobs, problem.setups, problem.warnings) == (tuple(jobs), (MATRIX,), ())
    assert xlflow.evaluate(problem).measures["makespan"] == 5


@pytest.mark.parametrize("flow", ["buffered", "flexible"])
@pytest.mark.parametrize(
    "table",
    [
        "Job|Saw setup|Saw|Drill setup|Drill|Qty; A|10|5|30|9|2; B|20|7||4|1",
        "Job|Saw run|Drill run|Qty|Setup time Drill|Setup time Saw; A|5|9|2|30|10; B|7|4|1|0|20",
        "|Saw||Drill; Job|Setup|Run|Setup|Run|Qty; A|10|5|30|9|2; B|20|7|0|4|1",
        "Auftrag|Säge|Rüstzeit|Bohren|Rüstzeit|Menge|Erledigt; Z|1|1|1|1|1|ja; A|5|10|9|30|2; B|7|20|4|0|1",
        "Job|A|B; Saw|5|7; Saw setup|10|20; Drill|9|4; Drill setup|30|0; Quantity|2|1",
    ],
)
def test_a_setup_beside_each_machines_time_is_charged_once_for_the_lot(table, flow):
    problem = read_grid(table, flow=flow)
    assert [each.end for each in xlflow.evaluate(problem).operations] == [20, 48, 47, 52]
    assert "left out" not in warned(problem)


def test_one_column_of_setups_counts_only_if_its_machine_is_clear():
    assert read_grid("Job|Setup|Time; A|3|5; B|4|7").setups == (((0, 4), (3, 0), (3, 4)),)
    problem = read_grid("Job|Setup|Saw|Drill; A|3|5|9; B|4|7|4")
    assert (problem.setups, '"Setup" is left out' in warned(problem)) == (None, True)
