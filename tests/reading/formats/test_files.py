"""Kinds of file, told apart by content; and the limits."""

import io
import shutil
import zipfile

import openpyxl
import pytest
import xlsxwriter

import xlflow
from tests.reading.tables import warned, write_workbook
from tests.reading.test_samples import SAMPLES
from xlflow.reading.core import limits
from xlflow.reading.core.choices import Choices
from xlflow.reading.formats import files
from xlflow.reading.size_check import why_too_large
from xlflow.reading.workbook import read_book

pytestmark = pytest.mark.usefixtures("worded_as_flags")

TIMES = ((5, 9), (7, 4), (8, 6))
PLAIN = "Job|Saw|Drill; A|5|9; B|7|4; C|8|6"


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "jobs.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return xlflow.read(path, **options)

    return read


def archive(**parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, part in parts.items():
            zipped.writestr(name, part)
    return content.getvalue()


@pytest.mark.parametrize("separator", [",", ", ", ";", " ; ", "\t", "|", " | ", "   "])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_any_usual_separator_and_line_end(read, separator, line_end):
    lines = ["Week 12, line B; draft", "Job|Big saw|Drill", "Lot 1|5|9", "Lot 2|7|4", "Lot 3|8|6"]
    problem = read(line_end.join(lines).replace("|", separator))
    assert (problem.jobs[0], problem.machines[0], problem.times) == ("Lot 1", "Big saw", TIMES)


@pytest.mark.parametrize(
    "text",
    [
        "Job M1 M2\nA 5 9\nB 7 4\nC 8 6",
        "    M1 M2\nJ1   5  9\nJ2   7  4\nJ3   8  6",
        "sep=:\nJob:M1:M2\nA:5:9\nB:7:4\nC:8:6",
        '"Job","M1","M2"\n"A, large","5","9"\n"B\nsmall",7,4\n12" pipe,8,6\n\x1a',
        "Job,M1,M2,Note\nA,5,9,red;blue\nB,7,4,red;blue\nC,8,6,red;blue",
        "| Job | M1 | M2 |\n|---|---|---|\n| A | 5 | 9 |\n| B | 7 | 4 |\n| C | 8 | 6 |",
    ],
)
def test_other_ways_of_writing_text(read, text):
    assert read(text).times == TIMES


@pytest.mark.parametrize(
    ("encoding", "header", "job"),
    [
        *(
            (encoding, "Tâche;Scie;Perçage", "Écrou")
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-32")
        ),
        *((encoding, "Tâche;Scie;Perçage", "Écrou") for encoding in ("utf-16-le", "utf-16-be", "mac-roman")),
        ("cp1252", "Job;Saw;Drill", "Écrou"),
        ("cp850", "Auftrag;Sägen;Fräsen", "Gehäuse"),
        ("cp1250", "Zlecenie;Cięcie;Gięcie", "Wał"),
        ("cp1254", "İş;Kesim;Taşlama", "Dişli"),
        ("cp1251", "Заказ;Резка;Сварка", "Вал"),
        ("cp1251", "Job;Saw;Drill", "Шестерня большая"),
        ("koi8-r", "Заказ;Резка;Сварка", "Вал"),
        ("gb18030", "工件;切割;焊接", "齿轮"),
        ("cp932", "ジョブ;切断;溶接", "歯車"),
    ],
)
def test_names_survive_any_usual_encoding(read, encoding, header, job):
    problem = read(f"{header}\n{job};5;9\nB;7;4\nC;8;6\n".encode(encoding))
    assert (problem.jobs[0], list(problem.machines), problem.times) == (job, header.split(";")[1:], TIMES)
    assert ("not UTF-8" in warned(problem)) != encoding.startswith("utf")


def test_one_stray_byte_does_not_spoil_the_other_names(read):
    problem = read("Tâche,Scie,Perçage\nÉcrou,5,9\nB".encode() + b"\xff,7,4")
    assert problem.jobs == ("Écrou", "B\ufffd")
    assert "not UTF-8" in warned(problem)


def test_a_point_is_decimal_between_commas_but_a_question_between_semicolons(read):
    assert read("Job,Saw\nA,1.125\nB,2").times == ((1.125,), (2,))
    with pytest.raises(xlflow.InputError, match="--decimal comma"):
        read("Job;Saw\nA;1.125\nB;2")


@pytest.mark.parametrize("name", ["totals.xlsx", "old-format.xls", "libreoffice.ods"])
def test_a_workbook_is_known_by_its_content_and_refused_when_cut_short(read, tmp_path, name):
    shutil.copy(SAMPLES / name, tmp_path / "plan.txt")
    assert xlflow.read(tmp_path / "plan.txt") == xlflow.read(SAMPLES / name)
    with pytest.raises(xlflow.InputError, match="cut short"):
        read((SAMPLES / name).read_bytes()[:2000])


def test_an_xls_file_that_overstates_its_size_is_refused(read):
    content = bytearray((SAMPLES / "old-format.xls").read_bytes())
    size = content.index("Workbook".encode("utf-16-le")) + 120
    content[size : size + 4] = (2 * len(content)).to_bytes(4, "little")
    with pytest.raises(xlflow.InputError, match="damaged") as raised:
        read(bytes(content))
    assert "larger than its file" in str(raised.value.__cause__)


SPREADSHEET = "application/vnd.oasis.opendocument.spreadsheet"
REFUSED = {
    "is empty": b" \r\n",
    "has a password": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "EncryptedPackage".encode("utf-16-le"),
    "password. Open": archive(
        mimetype=SPREADSHEET, **{"META-INF/manifest.xml": "<manifest:encryption-data/>"}
    ),
    "is a PDF": b"%PDF-1.7",
    "is a picture": b"\x89PNG\r\n",
    "is a web page": b"<html><table>",
    "another program's document": archive(**{"word/document.xml": ""}),
    "is damaged": archive(**{"xl/workbook.xml": "<"}),
    "neither a workbook nor text": bytes(range(256)),
    "row 3 has a quotation mark that is never closed": b'Job,M1\nA,5\n"B,7\nC,8\n',
    "line 3 .* Type 0 or a dash": b"Job M1 M2 M3\nA 1 2 3\nB 4 6\nC 7 8 9",
}


@pytest.mark.parametrize("message", REFUSED)
def test_each_kind_of_unreadable_file_has_its_own_message(read, message):
    with pytest.raises(xlflow.InputError, match=message):
        read(REFUSED[message])


def test_a_missing_file_a_folder_and_a_missing_sheet(tmp_path):
    with pytest.raises(xlflow.InputError, match="There is no file"):
        xlflow.read(tmp_path / "none.xlsx")
    with pytest.raises(xlflow.InputError, match="it is a folder"):
        xlflow.read(tmp_path)
    with pytest.raises(xlflow.InputError, match=r'no sheet "Plan"\. It has: "Jobs"'):
        xlflow.read(SAMPLES / "totals.xlsx", sheet="Plan")


def test_hidden_rows_are_read_and_hidden_sheets_are_not(tmp_path):
    book = openpyxl.load_workbook(write_workbook(tmp_path / "a.xlsx", Jobs=PLAIN, Old="Job|M1; A|1"))
    book["Old"].sheet_state = "hidden"
    book["Jobs"].row_dimensions[3].hidden = book["Jobs"].column_dimensions["C"].hidden = True
    book.save(tmp_path / "a.xlsx")
    problem = xlflow.read(tmp_path / "a.xlsx")
    assert problem.times == TIMES
    assert [warning[-4:] for warning in problem.warnings] == [": 3.", ": C."]


def test_rich_text_escapes_and_formulas_in_a_workbook(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Job", "Saw", "Drill"])
        sheet.write_rich_string(1, 0, "Big ", book.add_format({"bold": True}), "gear")
        sheet.write_column(2, 0, ["a_x000D_b", "#N/A"])
        sheet.write_column(1, 1, [5, 7, 8])
        for row, (_, time) in enumerate(TIMES, 1):
            sheet.write_formula(row, 2, f"=Z{row}*2", None, time)
    problem = xlflow.read(tmp_path / "a.xlsx")
    assert (problem.jobs, problem.times) == (("Big gear", "a_x000D_b", "#N/A"), TIMES)


@pytest.mark.parametrize(("stored", "message"), [(0, "without its value"), ("#DIV/0!", "Mend the formula")])
def test_a_formula_with_no_usable_value_is_refused(tmp_path, stored, message):
    rows = [["Job", "Saw", "Drill"], ["A", 5, ("=B2*2", stored)], ["B", 7, 4]]
    with pytest.raises(xlflow.InputError, match=f"C2.*{message}"):
        xlflow.read(write_workbook(tmp_path / "a.xlsx", Jobs=rows))


def test_rows_of_constants_and_rows_of_formulas_mix_in_any_order(tmp_path):
    rows = [["Job", "Saw"], ["A & B", 5], ["C", ("=3+4", 7)], [" D ", (8, "0.0")], ["E", ("=1+1", 2)]]
    problem = xlflow.read(write_workbook(tmp_path / "a.xlsx", Jobs=rows))
    assert (problem.jobs, problem.times) == (("A & B", "C", "D", "E"), ((5,), (7,), (8,), (2,)))


def table(jobs, machines):
    header = ",".join(["Job", *(f"M{machine + 1}" for machine in range(machines))])
    return "\n".join([header, *(f"J{job + 1}" + ",7" * machines for job in range(jobs))])


@pytest.mark.parametrize(("jobs", "machines"), [(5_000, 2), (2, 200)])
def test_a_table_at_a_limit_is_read(read, jobs, machines):
    assert read(table(jobs, machines)).times == ((7,) * machines,) * jobs


@pytest.mark.parametrize(("jobs", "machines"), [(5_001, 2), (2, 201), (1_251, 200), (20_000, 100)])
def test_a_table_past_a_limit_is_refused_with_the_limits(read, jobs, machines):
    with pytest.raises(
        xlflow.InputError, match=r"too large.*5,000 jobs, 200 machines and 250,000 operations"
    ):
        read(table(jobs, machines))


@pytest.mark.parametrize(
    ("limit", "name"),
    [
        ("MOST_FILE_BYTES", "totals.xlsx"),
        ("MOST_UNPACKED_BYTES", "totals.xlsx"),
        ("MOST_TEXT_BYTES", "price-column.csv"),
    ],
)
def test_a_file_past_a_size_limit_is_refused(monkeypatch, limit, name):
    monkeypatch.setattr(files, limit, 100)
    with pytest.raises(xlflow.InputError, match="too large: the limit is"):
        xlflow.read(SAMPLES / name)


def operations(jobs, machines, *, extras=""):
    """Sorted by machine, so that no job comes up twice in the first rows."""
    lines = (
        f"J{job},M{machine + 1},7{extras and ',9,1,0'}" for machine in range(machines) for job in range(jobs)
    )
    return "\n".join([f"Job,Machine,Time{extras}", *lines])


@pytest.mark.parametrize(
    "content",
    [table(10_500, 3), operations(5_001, 50), ("7," * 10_500 + "7\n") * 2],
    ids=["long", "list", "wide"],
)
def test_a_table_far_past_a_limit_is_refused_without_being_loaded(tmp_path, content):
    (tmp_path / "jobs.csv").write_text(content)
    (page,) = (book := files.open_file(tmp_path / "jobs.csv").as_book()).pages
    with pytest.raises(xlflow.InputError, match="too large"):
        read_book(book, Choices())
    assert "cells" not in vars(page)


def test_a_list_of_operations_within_the_limits_may_be_long_and_have_more_columns(tmp_path):
    (tmp_path / "jobs.csv").write_text(operations(5_000, 12, extras=",Due,Weight,Release"))
    (page,) = files.open_file(tmp_path / "jobs.csv").as_book().pages
    assert why_too_large("jobs.csv", page) is None


def test_a_range_picks_a_part_of_a_table_that_is_too_long(read):
    assert read(table(10_500, 2), range="A1:C3").jobs == ("J1", "J2")


def test_a_sheet_is_measured_before_it_is_loaded(tmp_path):
    (page,) = files.open_file(write_workbook(tmp_path / "a.xlsx", Jobs=[[1] * 10] * 7)).pages
    assert [limits.are_within(page.widths(), most) for most in (69, 70)] == [False, True]
    assert "cells" not in vars(page)


def test_a_number_format_without_its_code_is_passed_over(read, tmp_path):
    with zipfile.ZipFile(
        write_workbook(tmp_path / "a.xlsx", Jobs=[["Job", "Saw"], ["A", (5, "0.000")]])
    ) as book:
        parts = {name: book.read(name).replace(b' formatCode="0.000"', b"") for name in book.namelist()}
    assert read(archive(**parts)).times == ((5,),)
