""".xls and .ods as LibreOffice saves them, and .xlsm and .xlsb as our own code writes them."""

from zipfile import ZipFile

import openpyxl
import pytest

import xlflow
from tests.reading.formats.xlsb import write_xlsb
from tests.reading.tables import warned, write_workbook
from tests.spreadsheets import convert

KINDS = ("xls", "ods", "xlsm")
WITHOUT_MACROS = b"vnd.openxmlformats-officedocument.spreadsheetml.sheet.main"
WITH_MACROS = b"vnd.ms-excel.sheet.macroEnabled.main"
SOLVED = xlflow.Problem([[5, 9], [7, 4], [8, 6]], jobs=["A", "B", "C"], flow="blocking")
ROWS = {0: {0: "Job", 1: "Saw", 2: "Drill"}, 1: {0: "007", 1: 5, 2: 9}, 2: {0: "Wał", 1: 7.5, 2: 4}}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    header = ["Job", "Saw", "Drill"]
    durations = [header, ["007", (0.1, "h:mm"), (1.0625, "[h]:mm")], ["a  b", (0.5, "h:mm"), (0.5, "h:mm")]]
    write_workbook(folder / "durations.xlsx", Jobs=durations)
    errors = [header, ["A", 5, 9], ["B", 7, ("=1/0", "#DIV/0!")], ["C", *[("=NA()", "#N/A")] * 2]]
    write_workbook(folder / "errors.xlsx", Jobs=errors)

    book = openpyxl.load_workbook(
        write_workbook(folder / "hidden.xlsx", Old="Job|M1; A|1", Jobs="Job|Saw|Drill; A|5|9; B|7|4; C|8|6")
    )
    book.active, book["Old"].sheet_state = 1, "hidden"
    book["Old"].sheet_view.tabSelected = False
    book["Jobs"].row_dimensions[3].hidden = book["Jobs"].column_dimensions["C"].hidden = True
    book.save(folder / "hidden.xlsx")
    book["Jobs"]["IV16000"] = "stray"
    book.save(folder / "far.xlsx")
    xlflow.write(xlflow.evaluate(SOLVED, ["C", "A", "B"]), folder / "solved.xlsx")
    paths = sorted(folder.glob("*.xlsx"))
    for kind in ("xls", "ods"):
        convert(paths, kind, folder)
    for path in paths:
        copy_replacing(path, path.with_suffix(".xlsm"), WITHOUT_MACROS, WITH_MACROS)
    return folder


def copy_replacing(source, target, old, new):
    with ZipFile(source) as original, ZipFile(target, "w") as copy:
        for name in original.namelist():
            copy.writestr(name, original.read(name).replace(old, new))


@pytest.mark.parametrize("kind", KINDS)
def test_names_and_durations(saved, kind):
    problem = xlflow.read(saved / f"durations.{kind}")
    assert (problem.jobs, problem.times) == (("007", "a  b"), ((144, 1530), (720, 720)))


@pytest.mark.parametrize("kind", KINDS)
def test_an_error_value_is_reported_even_in_the_last_row(saved, kind):
    with pytest.raises(xlflow.InputError, match=r'(?s)C3 holds "#DIV/0!".*B4 holds "#N/A".*C4 holds'):
        xlflow.read(saved / f"errors.{kind}")


@pytest.mark.parametrize("kind", KINDS)
def test_hidden_rows_and_columns_get_a_warning_and_hidden_sheets_are_skipped(saved, kind):
    problem = xlflow.read(saved / f"hidden.{kind}")
    assert (problem.times, [warning[-4:] for warning in problem.warnings]) == (SOLVED.times, [": 3.", ": C."])


def test_a_far_cell_costs_no_memory(saved, tmp_path):
    assert xlflow.read(saved / "far.ods").times == SOLVED.times
    far = write_xlsb(tmp_path / "far.xlsb", {**ROWS, 1_048_575: {16_383: 1}})
    for path, span in ((saved / "far.xls", "A1:IV16000"), (far, "A1:XFD1048576")):
        with pytest.raises(xlflow.InputError, match=f"too large.*{span}"):
            xlflow.read(path)


@pytest.mark.parametrize("kind", KINDS)
def test_a_solved_workbook_keeps_its_flow_and_order(saved, kind):
    problem = xlflow.read(saved / f"solved.{kind}")
    assert (problem, problem.origin.sequence) == (SOLVED, ("C", "A", "B"))


def test_a_cell_repeated_over_the_whole_sheet_is_refused(saved, tmp_path):
    filling = (
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type="float" '
        'office:value="1" table:number-columns-repeated="16384"/></table:table-row></table:table>'
    )
    copy_replacing(saved / "durations.ods", tmp_path / "a.ods", b"</table:table>", filling.encode())
    with pytest.raises(xlflow.InputError, match="too large"):
        xlflow.read(tmp_path / "a.ods")


def test_xlsb_gives_values_hidden_rows_and_errors(tmp_path):
    problem = xlflow.read(write_xlsb(tmp_path / "a.xlsb", ROWS, hidden_rows={2}, flow="no-wait"))
    assert problem.flow == "no-wait"
    assert (problem.jobs, problem.times) == (("007", "Wał"), ((5, 9), (7.5, 4)))
    assert "read like the others: 3." in warned(problem)
    with pytest.raises(xlflow.InputError, match='C4 holds "#DIV/0!"'):
        xlflow.read(write_xlsb(tmp_path / "a.xlsb", {**ROWS, 3: {0: "C", 1: 1, 2: "#DIV/0!"}}))


def test_libreoffice_reads_our_xlsb_as_we_do(tmp_path):
    convert([path := write_xlsb(tmp_path / "a.xlsb", ROWS, {2})], "xlsx", tmp_path)
    ours, theirs = xlflow.read(path), xlflow.read(tmp_path / "a.xlsx")
    assert (ours, ours.warnings) == (theirs, theirs.warnings)
