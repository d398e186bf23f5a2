"""`xlflow exercise` and `xlflow grade`."""

from pathlib import Path

import openpyxl
import pytest

from tests.classroom.students import Student

AWKWARD = ["=1+1", "../up", "CON", "a/b", "a\\b", "<r>x</r>", "_x0041_", "#N/A", "007", "学生一"]


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_a_class_is_set_an_exercise_and_marked(xlflow):
    assert xlflow("exercise", "beat", "--students", 2, "--jobs", 4).code == 0
    student = Student(Path("beat/1 Student 1.xlsx"))
    student.type_order(student.last_optimum())
    Path("returned").mkdir()
    student.book.save("returned/mine.xlsx")

    assert "1 marked, 1 missing. The key is beat-key.xlsx." in xlflow("grade", "returned").out
    assert list(openpyxl.load_workbook("returned-marks.xlsx").active.values)[4:] == [
        ("Student", "Marks (10)", "Status", "Valid order (2)", "Better (4)", "Optimal (4)", "File", "Remark"),
        ("Student 1", 10, "marked", 2, 4, 4, "mine.xlsx", None),
        ("Student 2", None, "missing", None, None, None, None, None),
    ]
    row = xlflow("grade", "returned", "--json").json["rows"][0]
    assert (row["marks"], row["parts"]) == (10, {"Valid order": 2, "Better": 4, "Optimal": 4})


def test_the_keys_command_makes_the_same_exercises_again(xlflow):
    xlflow("exercise", "beat", "--students", 2, "--jobs", 4)
    command = openpyxl.load_workbook("beat-key.xlsx").active["A2"].value.partition("Made by: xlflow ")[2]
    xlflow(*command.split(), "--output", "again")
    assert "2 blank" in xlflow("grade", "again", "--key", "beat-key.xlsx").out


def test_a_name_can_stand_in_two_columns(xlflow):
    Path("class.csv").write_text("B,A\nOne,Student\n")
    done = xlflow(
        "exercise", "beat", "--class-list", "class.csv", "--column", "A", "--column", "B", "--jobs", 4
    )
    assert (done.code, [path.name for path in Path("beat").iterdir()]) == (0, ["1 Student One.xlsx"])


def test_a_letter_that_file_names_lack_is_kept_in_the_marks(xlflow, monkeypatch):
    monkeypatch.setattr("sys.getfilesystemencoding", lambda: "ascii")
    Path("class.txt").write_text("Élève Un", "utf-8")
    xlflow("exercise", "beat", "--class-list", "class.txt", "--jobs", 4)
    (row,) = xlflow("grade", "beat", "--json").json["rows"]
    assert (row["student"], row["file"]) == ("Élève Un", "1 _l_ve Un.xlsx")


def test_names_stay_text_and_their_files_stay_in_the_folder(xlflow):
    Path("class.txt").write_text("\n".join(AWKWARD), "utf-8")
    assert xlflow("exercise", "schedule", "--class-list", "class.txt", "--jobs", 4).code == 0
    assert len(list(Path("schedule").glob("*.xlsx"))) == len(AWKWARD)
    rows = xlflow("grade", "schedule", "--json", "-o", "marks.xlsx").json["rows"]
    assert [(row["student"], row["status"]) for row in rows] == [(name, "blank") for name in AWKWARD]
    for path in ("marks.xlsx", "schedule-key.xlsx"):
        assert {cell.data_type for cell in openpyxl.load_workbook(path).active["A"][5:]} == {"s"}


@pytest.mark.parametrize("left", ["rule", "rule-key.xlsx"])
def test_an_earlier_class_or_key_is_never_replaced(xlflow, left):
    xlflow("exercise", "rule", "-o", "first")
    Path(left.replace("rule", "first")).rename(left)
    before = files()
    done = xlflow("exercise", "rule")
    assert (done.code, done.err) == (2, f"{left} already exists. Name a new folder with --output.\n")
    assert files() == before


def test_the_marks_never_replace_the_key_or_a_students_file(xlflow):
    xlflow("exercise", "rule")
    before = files()
    for target in ("rule-key.xlsx", "rule/1 Student 1.xlsx"):
        assert xlflow("grade", "rule", "-o", target, "--overwrite").code == 2
    assert files() == before


def test_a_run_that_fails_leaves_nothing_behind(xlflow, monkeypatch):
    monkeypatch.setattr("xlflow.classroom.generation.MOST_DRAWS", 0)
    assert "Choose another size" in xlflow("exercise", "beat").err
    assert [path.name for path in Path().iterdir()] == ["jobs.csv"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("exercise", "beat", "--students", 0), "from 1 to 1,000"),
        (("exercise", "beat", "--students", 2, "--class-list", "jobs.csv"), "Give either"),
        (("exercise", "beat", "-o", "no/such"), "could not be written"),
        (("grade", "nowhere"), "There is no folder nowhere"),
        (("grade", ".", "--key", "jobs.csv"), "jobs.csv is not an answer key"),
    ],
)
def test_a_slip_is_explained(xlflow, arguments, message):
    done = xlflow(*arguments)
    assert done.code == 2
    assert message in done.err
