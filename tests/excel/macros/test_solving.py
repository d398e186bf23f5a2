"""A click on Solve: ribbon callback → VBA → Python → xlwings → cells, in LibreOffice."""

import shutil
from pathlib import Path

import openpyxl
import pytest

import xlflow
from tests.examples import DATA, VARIANT_CASES, variant_problem
from tests.excel.clicks import TABLE, answer_on, click, contents, marked, sheet_names
from tests.excel.office import NO, YES
from tests.reading.tables import write_workbook

WORKBOOKS = Path(__file__).parents[3] / "workbooks"
SAMPLES = DATA / "samples"
PROVED = "Proved optimal"
FIGURES = [("synchronous-grid", "S3"), ("synchronous-sequence", "C17")]


@pytest.fixture
def opened(office, tmp_path):
    """Opens a copy of a file."""
    return lambda path: office.open(Path(shutil.copy(path, tmp_path)))


@pytest.mark.parametrize(("name", "cell"), FIGURES)
@pytest.mark.slow
def test_a_papers_layout_is_filled_in_place(office, opened, name, cell):
    book = opened(WORKBOOKS / f"{name}.xlsx")
    names, about = sheet_names(book), contents(book.sheets[1])
    click(office, "Solve")
    assert office.messages == []
    assert book.sheets[0][cell].value == 83
    assert answer_on(book.sheets[0]) == (83, PROVED)
    assert (sheet_names(book), contents(book.sheets[1])) == (names, about)


@pytest.mark.parametrize("name", ["tardiness", "setups"])
@pytest.mark.slow
def test_the_other_grids_are_filled_in_place(office, opened, name):
    book = opened(WORKBOOKS / f"{name}.xlsx")
    names = sheet_names(book)
    click(office, "Solve")
    assert answer_on(book.sheets[0]) == (xlflow.solve(xlflow.read(WORKBOOKS / f"{name}.xlsx")).value, PROVED)
    assert (office.messages, sheet_names(book)) == ([], names)


@pytest.mark.parametrize(("name", "cell"), FIGURES)
@pytest.mark.slow
def test_a_persons_own_copy_of_a_figure_is_filled_in_place(office, tmp_path, name, cell):
    copy = openpyxl.load_workbook(WORKBOOKS / f"{name}.xlsx")
    copy.worksheets[0].defined_names.clear()
    copy.save(tmp_path / "copy.xlsx")
    book = office.open(tmp_path / "copy.xlsx")
    click(office, "Solve")
    assert book.sheets[0][cell].value == 83
    assert "Makespan 83. Proved optimal." in office.messages[0]


def test_a_plain_table_gets_a_schedule_sheet_that_follows_it(office, workbook):
    book = office.open(workbook(TABLE))
    jobs, before = book.sheets[0], contents(book.sheets[0])
    click(office, "Solve")
    schedule = book.sheets["Schedule"]
    assert (office.messages, contents(jobs)) == ([], before)
    assert answer_on(schedule) == (16, PROVED)
    assert marked(schedule, "sequence").value[0] == "Chair"
    marked(schedule, "sequence").value = [["Chair"], ["Table"], ["Shelf"]]
    assert len(schedule.api.Charts) == 1
    assert [each.name for each in office.books] == ["jobs.xlsx"]

    jobs["C2"].value = 20
    assert answer_on(schedule) == (33, "Edited since solving, when the makespan was 16")

    for sheet, paint in ((jobs, 7), (schedule, 1)):
        jobs["D4"].value = paint
        office.select(sheet["B2"])
        click(office, "Solve")
        problem = xlflow.Problem(jobs["B2:D4"].value)
        assert answer_on(schedule) == (xlflow.solve(problem).value, PROVED)
        assert sheet_names(book) == ["Jobs", "Schedule"]


@pytest.mark.parametrize("change", ["sort", "add below", "insert below", "delete"])
@pytest.mark.slow
def test_a_sorted_table_or_a_changed_row_is_flagged_until_it_is_solved_again(office, workbook, change):
    book = office.open(workbook(TABLE))
    click(office, "Solve")
    jobs = book.sheets["Jobs"]
    if change == "sort":
        jobs["A2"].value = sorted(TABLE[1:])
    elif change == "delete":
        jobs.api.Rows.removeByIndex(2, 1)
    else:
        if change == "insert below":
            jobs.api.Rows.insertByIndex(4, 1)
        jobs["A5"].value = ["Stool", 1, 2, 3]
    value, status = answer_on(book.sheets["Schedule"])
    assert not isinstance(value, float)
    assert "olve again" in status

    office.select(book.sheets["Schedule"]["A1"])
    click(office, "Solve")
    best = xlflow.solve(xlflow.Problem([row[1:] for row in jobs.used_range.value[1:]])).value
    assert (answer_on(book.sheets.active), office.messages) == ((best, PROVED), [])


@pytest.mark.parametrize("name", ["durations.xlsx", "skipped-machines.xlsx", "title-jobs-in-columns.xlsx"])
@pytest.mark.slow
def test_a_link_does_what_the_reader_did(office, opened, name):
    book, problem = opened(SAMPLES / name), xlflow.read(SAMPLES / name)
    table = book.sheets.active
    click(office, "Solve")
    schedule = book.sheets["Schedule"]
    assert answer_on(schedule) == (xlflow.solve(problem).value, PROVED)
    assert all(table.name in formula for row in marked(schedule, "times").formula for formula in row)
    assert marked(schedule, "times").value == [list(row) for row in problem.times]


def test_setups_and_special_columns_are_linked_too(office, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Zoë's jobs"
    for row, due in zip(TABLE, ["Due", 9, None, 12], strict=True):
        book.active.append([*row, due])
    for row in (
        ["Machine", "From", "To", "Time"],
        ["Saw", "Chair", "Table", 2],
        ["Saw", "Chair", "Shelf", 1],
    ):
        (book["Setups"] if "Setups" in book else book.create_sheet("Setups")).append(row)
    book.save(tmp_path / "jobs.xlsx")
    live = office.open(tmp_path / "jobs.xlsx")
    office.run("Macros.XlflowSolve", "tardiness", "blocking", "auto", 5, True)
    schedule = live.sheets["Schedule"]
    problem = xlflow.read(tmp_path / "jobs.xlsx", flow="blocking")
    assert answer_on(schedule) == (xlflow.solve(problem, "tardiness").value, PROVED)

    book["Setups"]["D2"] = book["Setups"]["D3"] = book.active["E2"] = 7
    book.save(tmp_path / "edited.xlsx")
    live.sheets["Setups"]["D2:D3"].value = live.sheets[0]["E2"].value = 7
    marked(schedule, "sequence").value = [["Chair"], ["Table"], ["Shelf"]]
    edited = xlflow.evaluate(
        xlflow.read(tmp_path / "edited.xlsx", flow="blocking"), ["Chair", "Table", "Shelf"]
    )
    assert answer_on(schedule)[0] == edited.measures["tardiness"]


def test_an_order_book_is_followed_on_both_sheets(office, tmp_path):
    orders, products = "Order|Product|Qty; A|Gate|2; B|Post|3", "Product|Saw|Drill; Post|2|6; Gate|9|3"
    live = office.open(write_workbook(tmp_path / "book.xlsx", Orders=orders, Products=products))
    click(office, "Solve")
    schedule = live.sheets["Schedule"]
    assert answer_on(schedule) == (30, PROVED)
    live.sheets["Products"]["C3"].value = live.sheets["Orders"]["C2"].value = 5
    assert answer_on(schedule)[0] == 6 + 45 + 25
    live.sheets["Orders"]["B2"].value = "Post"
    assert "olve again" in answer_on(schedule)[1]


def test_names_stay_text_through_links_and_a_second_solve(office, workbook):
    names = ["007", "=1+1", "a*?~", "'quoted", "1/2"]
    book = office.open(workbook([TABLE[0], *(["x", 9 - k, 2 + k, 3] for k in range(5))]))
    book.sheets[0]["A2"].value = [[f"'{name}"] for name in names]
    for time in (1, 30):
        book.sheets[0]["B3"].value = time
        click(office, "Solve")
        assert sheet_names(book) == ["Jobs", "Schedule"]
        assert sorted(marked(book.sheets[1], "sequence").value) == sorted(names)
        assert answer_on(book.sheets[1])[1] == PROVED


def test_a_schedule_sheet_from_the_command_line_is_solved_again_in_place(office, tmp_path):
    problem = variant_problem(VARIANT_CASES[17])
    xlflow.write(xlflow.solve(problem, "flowtime", method="spt"), tmp_path / "plan.xlsx")
    book = office.open(tmp_path / "plan.xlsx")
    office.run("Macros.XlflowSolve", "", "", "auto", 0, True)
    assert answer_on(book.sheets[0]) == (xlflow.solve(problem, "flowtime").value, PROVED)
    assert sheet_names(book) == ["Schedule", "Dispatch"]
    assert book.sheets[1]["B5"].value == marked(book.sheets[0], "sequence").value[0]


@pytest.mark.parametrize(("cells", "makespan"), [("G3", 160), ("A1:C4", 12)])
@pytest.mark.slow
def test_the_active_cell_or_the_selection_picks_the_table(office, workbook, cells, makespan):
    tenfold = [TABLE[0], *([name, *(10 * time for time in times)] for name, *times in TABLE[1:])]
    book = office.open(workbook([[*left, None, *right] for left, right in zip(TABLE, tenfold, strict=True)]))
    office.select(book.sheets[0][cells])
    click(office, "Solve")
    assert office.messages == []
    assert answer_on(book.sheets["Schedule"]) == (makespan, PROVED)


@pytest.mark.slow
def test_an_ambiguous_table_gets_one_question(office, workbook):
    book = office.open(workbook([[3, 1, 2, 5], [4, 5, 1, 2], [2, 4, 7, 9]]))
    click(office, "Solve")
    assert "1." in office.messages[0]
    assert sheet_names(book) == ["Jobs"]

    office.answer("2")
    click(office, "Solve")
    assert len(marked(book.sheets["Schedule"], "sequence").value) == 4
    click(office, "Solve")
    assert len(office.messages) == 2


@pytest.mark.parametrize(("content", "words"), [("soon", "soon"), ("=1/0", "error")])
def test_a_bad_cell_is_selected_and_explained(office, workbook, content, words):
    book = office.open(workbook([*TABLE, ["Stool", 1, 2, 2]]))
    book.sheets[0]["C3"].value = content
    click(office, "Solve")
    [message] = office.messages
    assert "C3" in message
    assert words in message
    assert office.run("Harness.Selected") == "jobs.xlsx Jobs $C$3"
    assert sheet_names(book) == ["Jobs"]


@pytest.mark.parametrize("answer", [YES, NO])
@pytest.mark.slow
def test_the_order_is_offered_to_a_sheets_own_solver_model(office, opened, answer):
    path = SAMPLES / "own-solver-model.xlsx"
    book = opened(path)
    sheet = book.sheets[0]
    cells, goal = (
        next(each for each in sheet.names if each.name.endswith(name)).refers_to_range
        for name in ("solver_adj", "solver_opt")
    )
    before = contents(sheet)
    office.answer(answer)
    click(office, "Solve")
    assert "Solver model" in office.messages[0]
    best = xlflow.solve(xlflow.read(path)).value
    if answer == YES:
        assert (goal.value, len(book.sheets)) == (best, 1)
        assert sorted(cells.value) == list(range(1, len(cells) + 1))
    else:
        assert (answer_on(book.sheets["Schedule"])[0], contents(sheet)) == (best, before)


def test_on_a_mac_the_same_click_ends_from_timers(mac_office, workbook):
    book = mac_office.open(workbook(TABLE))
    click(mac_office, "Solve")
    assert answer_on(book.sheets["Schedule"]) == (16, PROVED)
