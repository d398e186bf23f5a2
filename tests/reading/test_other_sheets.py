"""A sheet beside the job table is joined to it, or named."""

import pytest

from tests.reading.tables import book_of, said, warned
from xlflow.cells.grid import parse_area
from xlflow.reading import finish
from xlflow.reading.core.choices import Choices, Question
from xlflow.reading.core.faults import CellError
from xlflow.reading.workbook import read_book

JOBS = "Job|Saw|Drill; A|5|9; B|7|4; C|2|2"
LISTED = "Job|Machine|Time; A|Saw|5; A|Drill|9; B|Saw|7; B|Drill|4; C|Saw|2; C|Drill|2"
MATRIX = "|A|B|C; A|0|3|4; B|5|0|6; C|7|8|0"


def read(choices=None, jobs=JOBS, **sheets):
    return finish(read_book(book_of(Jobs=jobs, **sheets), choices or Choices()))


@pytest.mark.parametrize("jobs", [JOBS, LISTED, "Machine|A|B|C; Saw|5|7|2; Drill|9|4|2"])
@pytest.mark.parametrize(
    "sheet",
    [
        {"More": "Job|Due; C|30; a|10; B|20"},
        {"Termine": "Nr|Auftrag|Kunde|Liefertermin; 1|B|Ost|20; 2|A|West|10; 3|C|Ost|30; 4|D|Ost|40"},
        {"More": "Job|A|B|C; Due|10|20|30"},
        {"Deadlines": "A|10; B|20; C|30"},
    ],
)
def test_due_dates_on_another_sheet_are_joined_by_name(jobs, sheet):
    problem = read(Choices(sheet="Jobs"), jobs, **sheet)
    assert (problem.due, problem.times, problem.warnings) == ((10, 20, 30), ((5, 9), (7, 4), (2, 2)), ())
    assert "joined by" in said(problem)


def test_several_sheets_may_each_add_a_column():
    problem = read(One="Job|Due; A|10; B|20; C|30", Two="Job|Weight|Release; A|2|0; B|3|5; C|1|0")
    assert (problem.due, problem.weight, problem.release) == ((10, 20, 30), (2, 3, 1), (0, 5, 0))


def test_a_job_that_the_other_sheet_lacks_is_named_and_a_bad_cell_there_too():
    problem = read(More="Job|Due; A|10; B|20")
    assert (problem.due, 'gives no "Due" for "C"' in warned(problem)) == ((10, 20, None), True)
    with pytest.raises(CellError, match='sheet "More", cell B3 holds "soon"'):
        read(More="Job|Due; A|10; B|soon; C|5")


def test_a_column_of_another_sheet_can_be_given_a_role_or_left_out():
    sheets = {"More": "Job|Takaraja; A|10; B|20; C|30"}
    assert "It names the same jobs" in warned(read(Choices(sheet="Jobs"), **sheets))
    assert read(Choices(sheet="Jobs", roles={"Takaraja": "due"}), **sheets).due == (10, 20, 30)
    dated = {"More": "Job|Due; A|2027-01-05; B|2027-01-06; C|2027-01-07"}
    with pytest.raises(Question, match="need a calendar") as asked:
        read(**dated)
    assert read(asked.value.readings[0].applied_to(Choices()), **dated) == read()


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"One": "Job|Due; A|1; B|2; C|3", "Two": "Job|Due; A|4; B|5; C|6"}, '"One", "Two". To use its due'),
        ({"More": "Job|Due; X|1; Y|2; Z|3"}, "copy them into the job table"),
        ({"Old": "Job|Saw|Drill|Due; A|1|1|5; B|1|1|6; C|1|1|7"}, "copy them into the job table"),
        ({"Answer": "Position|Job; 1|C; 2|A; 3|B"}, "It names the same jobs"),
        ({"Buffers": "After|Places; Saw|2"}, "buffers, whose sizes are not modelled"),
        ({"Sheet2": "Machine|Batch size; Saw|4; Drill|1"}, "batches or oven loads"),
        ({"Werkzeug": "Auftrag|Nr; A|T1; B|T1; C|T2"}, "tools, which are not modelled"),
        ({"Operators": "Name|Skill; Ann|Saw; Bo|Drill"}, "operators, who are not modelled"),
        ({"Routes": "Job|Way; A|Drill, Saw; B|Saw, Drill"}, "That is about routes"),
        ({"Välivarasto": "Kone|Paikat; Saw|2; Drill|0"}, "It names the same machines"),
        ({"Stock": "Job|Quantity; A|50; B|4; C|2"}, "It names the same jobs"),
        ({"Materials": "Job|Part|Qty; A|Steel|5; A|Bolt|3; B|Steel|4"}, "materials, which are not modelled"),
        ({"Costs": MATRIX}, "looks like setups, but was not read"),
        ({"Saw": MATRIX}, "looks like setups, but was not read"),
        ({"Before": "|A|B|C; A|0|1|0; B|0|0|1; C|0|0|0"}, "looks like setups, but was not read"),
    ],
)
def test_a_sheet_that_might_matter_and_is_not_read_is_named(sheets, words):
    problem = read(Choices(sheet="Jobs"), **sheets)
    assert problem == read()
    assert words in warned(problem)


@pytest.mark.parametrize(
    "sheet", ["Notes; Ask Ann before changing", "Customer|Phone; Ost|123; West|456", JOBS.replace("5", "6")]
)
def test_a_sheet_about_something_else_gets_no_warning(sheet):
    assert read(Choices(sheet="Jobs"), More=sheet).warnings == ()


@pytest.mark.parametrize("sheet", ["Job|Qty; A|2; B|3; C|4", "Job|Qty; A|2; B|3; A|4"])
def test_quantities_that_nothing_explains_are_a_question(sheet):
    with pytest.raises(Question, match='what is "Qty"') as asked:
        read(Sheet2=sheet)
    made, other = (read(each.applied_to(Choices()), Sheet2=sheet) for each in asked.value.readings)
    assert (made.quantity, other) == ((2, 3, 4), read())


def test_the_same_table_twice_is_no_question():
    problem = read(Copy=";;" + JOBS.replace("; ", "; |").replace("Job", "|Job"))
    assert (problem, problem.warnings) == (read(), ())
    with pytest.raises(Question):
        read(Copy=JOBS.replace("5", "6"))


@pytest.mark.parametrize(
    "sheets",
    [
        {"jobs": f"{JOBS};; Changeovers; {MATRIX}"},
        {"jobs": f"{JOBS};; Saw{MATRIX};; Drill{MATRIX}"},
        {"jobs": f"{JOBS};;; S1:; 0|3|4; 5|0|6; 7|8|0;; S2:; 0|3|4; 5|0|6; 7|8|0"},
        {"Pesu": MATRIX},
        {"Pesu": "Van|Naar|Tijd; A|B|3; A|C|4; B|A|5; B|C|6; C|A|7; C|B|8"},
    ],
)
def test_setups_are_known_by_their_form_below_the_times_or_on_any_sheet(sheets):
    assert read(**sheets) == read(Setups=MATRIX)


def test_setups_outside_a_given_range_are_named():
    problem = read(Choices(area=parse_area("A1:C4")), f"{JOBS};; {MATRIX}")
    assert (problem.setups, "A6:D9: this looks like setups" in warned(problem)) == (None, True)
