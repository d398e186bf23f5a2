"""Class lists as teachers have them."""

import openpyxl
import pytest

from xlflow import InputError
from xlflow.classroom.class_list import read_class_list


def names_in(tmp_path, file, text, headings=(), encoding="utf-8"):
    (tmp_path / file).write_bytes(text.encode(encoding))
    return read_class_list(tmp_path / file, headings).names


@pytest.mark.parametrize(
    ("file", "text", "names"),
    [
        ("list.txt", "Student One\r\n\r\n  Student  Two \r\n", ["Student One", "Student Two"]),
        ("list.txt", "One, Student\nTwo, Student\n", ["One, Student", "Two, Student"]),
        ("list.txt", "Name\n----\nStudent One\n", ["Student One"]),
        ("list.txt", "007\n1.50\n", ["007", "1.50"]),
        ("list.csv", 'Name\n"One, Student"\nStudent Two\n', ["One, Student", "Student Two"]),
        ("list.csv", "Group 3\n\nID;Student name;Mark\n1;One, Student;1,5\n", ["One, Student"]),
        ("list.csv", "Student,Name\n17,Student One\n", ["Student One"]),
        ("list.csv", "Surname,First name\nOne,Student\nSurname,First name\n", ["Student One"]),
        ("list.txt", "Name\tFirst name\nOne\tStudent\n", ["Student One"]),
        ("list.csv", "Name,Surname\nStudent,One\n", ["Student One"]),
        ("list.csv", "Name;Vorname\nOne;Student\n", ["Student One"]),
        ("list.csv", "Vorname;Nachname\nStudent;One\n", ["Student One"]),
        ("list.csv", "Nom;Prénom\nOne;Student\n", ["Student One"]),
        ("list.csv", "Apellidos,Nombre\nOne,Student\n", ["Student One"]),
        ("list.txt", "Student ID\n20417\n", ["20417"]),
        ("list.txt", "Operations, autumn\n\nParticipants\nStudent One\n", ["Student One"]),
        (
            "list.txt",
            "Group A:\nStudent One\nGroup B:\nStudent Two\nTotal: 2",
            ["Student One", "Student Two"],
        ),
        ("list.csv", "Student,ID\n    Points Possible,\nStudent One,7\n", ["Student One"]),
    ],
)
def test_the_names_are_found(tmp_path, file, text, names):
    assert names_in(tmp_path, file, text) == names


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_heading_can_be_named_in_any_encoding(tmp_path, encoding):
    assert names_in(tmp_path, "list.csv", "No;Élève\n1;Élève Un\n", ["élève"], encoding) == ["Élève Un"]


def test_two_headings_give_the_halves_of_a_name_in_their_order(tmp_path):
    text = "Sukunimi,Etunimi\nOne,Student\n"
    assert names_in(tmp_path, "list.csv", text, ["Etunimi", "Sukunimi"]) == ["Student One"]
    with pytest.raises(InputError, match='no column headed "Etunimi" beside one headed "Nimi"'):
        names_in(tmp_path, "list.csv", text, ["Etunimi", "Nimi"])


def test_what_is_taken_for_a_student_and_what_is_not_is_said(tmp_path):
    (tmp_path / "list.txt").write_text("Autumn\nStudent One\nTotal 1\n")
    assert read_class_list(tmp_path / "list.txt").account == [
        'list.txt, rows 1 to 2, with no heading: "Autumn" is the first student.',
        'Row 3, "Total 1", is no student, and is left out.',
    ]


def test_a_workbook_is_searched_for_the_heading(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Class")
    for row in ([], [None, "Seat", "Name"], [None, 1, "Student One"], [None, 2, 20417]):
        sheet.append(row)
    book.save(tmp_path / "list.xlsx")
    account = 'list.xlsx, sheet "Class", rows 3 to 4, under "Name".'
    assert read_class_list(tmp_path / "list.xlsx") == (["Student One", "20417"], [account])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Name\nStudent One\nstudent one\n", "A2 and A3 both hold"),
        ("Name,ID\nStudent One,1\n,2\n", "A3 is empty"),
        ("Name,ID\nOne, Student,1\n", "row 2 has more cells than the headings"),
        ('Name\n"Student One\nStudent Two\n', "row 2 has a name of several lines"),
        ("Nimi,Ryhmä\nYksi,1\n", 'row 1 holds "Nimi", "Ryhmä".*the argument column'),
        ("", "is empty. Put a name"),
        ("Name\n", "has 0 names"),
        (f"Name\n{'x' * 101}\n", "A2 holds .* up to 100 letters"),
    ],
)
def test_a_doubtful_list_is_refused_with_its_cell(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        names_in(tmp_path, "list.csv", text)
