"""A real pile of returned files: late, doubled, tampered with, broken, and from an earlier release."""

import io
import shutil
from zipfile import ZipFile

import pytest

from tests.classroom.students import Student, hand_out
from tests.examples import DATA
from tests.spreadsheets import Opened
from xlflow import InputError
from xlflow.classroom.grading import grade_folder
from xlflow.classroom.topics import TOPICS


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    for path in hand_out(folder / "work", "schedule", ["Student 1", "Student 2"]):
        student = Student(path)
        student.work_out(student.set_order, "makespan", "flowtime")
        student.save()
    return folder


@pytest.fixture
def work(original, tmp_path, monkeypatch):
    """A folder with two right answers. Its key is beside it."""
    shutil.copytree(original, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "work"


def outcome(folder, key=None):
    return [(row.student, row.status, row.total) for row in grade_folder(folder, key).rows]


def point(student, marker, address):
    student.sheet.defined_names[f"xlflow_{marker}"].attr_text = address


def easier_data(student):
    student.type("jobs", 1, 1, 0)


def another_name(student):
    student.type("student", 0, 0, "Student 3")


def forged_total(student):
    student.fill("flowtime", 0)
    student.type("marks", 0, 0, 10)


def total_as_text(student):
    student.type("marks", 0, 0, "10")


def stale_total(student):
    student.type("marks", 0, 0, 8)


def copied_sheet(student):
    student.book.copy_worksheet(student.sheet)


def inserted_row(student):
    area = student.area("entry_times")
    point(student, "entry_times", f"Exercise!{area.first}:D{area.last.row + 2}")


def deleted_cells(student):
    point(student, "entry_times", "Exercise!#REF!")


def without_names(student):
    student.sheet.defined_names.clear()


def moved_without_names(student):
    without_names(student)
    student.sheet.insert_rows(18)


def uncalculated_formula(student):
    student.cells("entry_makespan")[0][0].value = "=1+1"


@pytest.mark.parametrize(
    ("change", "status", "total", "remark"),
    [
        (easier_data, "altered", 10, 'is now "0". The marks are for the data as handed out.'),
        (another_name, "altered", 10, 'B2 was "Student 1" and is now "Student 3"'),
        (forged_total, "altered", 9, "B3 shows 10 marks, but the entries earn 9."),
        (total_as_text, "altered", 10, 'B3 holds "10" in place of the total.'),
        (stale_total, "marked", 10, "B3 shows 8 marks, but the entries earn 10."),
        (copied_sheet, "unreadable", None, "Delete those that do not count."),
        (inserted_row, "altered", None, "Mark it by hand."),
        (deleted_cells, "altered", None, "have been deleted"),
        (without_names, "marked", 10, ""),
        (moved_without_names, "altered", None, "the hidden names are lost"),
        (uncalculated_formula, "unreadable", None, "Open the workbook in Excel and save it again."),
    ],
)
def test_a_changed_workbook_is_listed_and_the_others_are_marked(work, change, status, total, remark):
    change(student := Student(work / "1 Student 1.xlsx"))
    student.save()
    changed, other = grade_folder(work).rows
    assert (changed.student, changed.status, changed.total) == ("Student 1", status, total)
    assert remark in changed.remark
    assert (other.status, other.total) == ("marked", 10)


def test_files_that_are_no_exercise_of_this_key_are_listed_last(work, tmp_path):
    first = work / "1 Student 1.xlsx"
    first.write_bytes(first.read_bytes()[:3000])
    shutil.make_archive(work / "all", "zip", tmp_path, "work-key.xlsx")
    (work / "empty.xlsx").touch()
    (work / "essay.pdf").write_bytes(b"%PDF-1.7")
    (work / "notes.csv").write_text("Job,M1\nA,1\n")
    shutil.copy(hand_out(tmp_path / "old", "beat", ["Student 1"])[0], work / "old.xlsx")
    for litter in ("~$2 Student 2.xlsx", ".DS_Store"):
        (work / litter).write_text("x")

    missing, marked, *strays = grade_folder(work).rows
    assert (missing.status, missing.total, marked.total) == ("missing", None, 10)
    assert {(row.student, row.status, row.total) for row in strays} == {(None, "unreadable", None)}
    reasons = [
        "cut short",
        "Unpack it",
        "is empty",
        "not an exercise",
        "not an exercise",
        "not one of those in work-key.xlsx",
    ]
    assert all(reason in row.remark for reason, row in zip(reasons, strays, strict=True))


def test_a_sheet_that_cannot_be_read_is_listed_under_its_student(work):
    path = work / "1 Student 1.xlsx"
    with ZipFile(io.BytesIO(path.read_bytes())) as whole, ZipFile(path, "w") as damaged:
        for part in whole.namelist():
            damaged.writestr(part, b"<worksheet><sheetData><row r=" if "sheet1" in part else whole.read(part))
    assert outcome(work) == [("Student 1", "unreadable", None), ("Student 2", "marked", 10)]


def test_a_workbook_is_known_under_any_name_and_a_copy_shows(work):
    (work / "Student 2_submission").mkdir()
    (work / "2 Student 2.xlsx").unlink()
    shutil.copy(work / "1 Student 1.xlsx", work / "Student 2_submission" / "mine.xlsx")
    assert outcome(work) == [*[("Student 1", "duplicate", 10)] * 2, ("Student 2", "missing", None)]


def test_a_key_inside_the_folder_is_used_only_if_it_is_named(work, tmp_path):
    key = (tmp_path / "work-key.xlsx").rename(work / "work-key.xlsx")
    with pytest.raises(InputError, match="Name the key with the argument key"):
        grade_folder(work)
    assert outcome(work, key) == [("Student 1", "marked", 10), ("Student 2", "marked", 10)]


def test_a_key_inside_the_folder_is_not_passed_over_for_one_that_fits_less(work, tmp_path):
    (tmp_path / "work-key.xlsx").rename(work / "real-key.xlsx")
    hand_out(tmp_path / "other", "schedule", ["Student 1"])
    with pytest.raises(InputError, match=r"real-key\.xlsx fits these workbooks, but it is among them"):
        grade_folder(work)


def test_the_key_that_was_made_again_for_a_latecomer_is_found(work, tmp_path):
    *_, late = hand_out(tmp_path / "late", "schedule", ["Student 1", "Student 2", "Student 3"])
    marked = [("Student 1", "marked", 10), ("Student 2", "marked", 10)]
    assert outcome(shutil.copytree(work, tmp_path / "back")) == [*marked, ("Student 3", "missing", None)]
    shutil.copy(late, work)
    assert outcome(work) == [*marked, ("Student 3", "blank", 0)]


def test_an_edited_key_is_refused(work, tmp_path):
    key = Opened(tmp_path / "work-key.xlsx")
    key.sheet = key.book["Records"]
    key.type("records", 1, 1, key.values("records")[1][1].replace('"times":[[', '"times":[[1'))
    key.book.save(key.path)
    with pytest.raises(InputError, match='sheet "Records", row 5 has been changed'):
        grade_folder(work)


def test_a_workbook_from_a_later_release_is_not_guessed_at(work):
    point(student := Student(work / "1 Student 1.xlsx"), "format", "99")
    student.save()
    assert "written by a newer xlflow" in grade_folder(work).rows[-1].remark


@pytest.mark.parametrize("topic", TOPICS)
def test_exercises_and_keys_of_format_1_are_still_marked(topic):
    """Never write these files again: they stand for work that is out with students."""
    folder = DATA / "exercises-1"
    rows = grade_folder(folder / topic, folder / f"{topic}-key.xlsx").rows
    assert [(row.student, row.status, row.total) for row in rows] == [("Student 1", "marked", 10)]
