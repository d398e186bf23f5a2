"""Dropping a file on Solve."""

import io

import pytest

from xlflow import OutputError, read
from xlflow.bundle import drop
from xlflow.cli import exit_code_of
from xlflow.sheets import saving

TABLE = "Job,Saw,Drill,Paint,Due\nShelf,3,1,2,8\nTable,4,5,1,12\nChair,2,4,7,15\n"


@pytest.fixture
def dropped(tmp_path, monkeypatch, capsys):
    """Drops a file and types these keys. Gives what the window shows, and the workbooks that open."""

    def run(keys, table=TABLE, name="jobs.csv"):
        opened = []
        (tmp_path / "jobs.csv").write_text(table)
        monkeypatch.setattr(drop, "_open", opened.append)
        monkeypatch.setattr("sys.stdin", io.StringIO(keys))
        assert exit_code_of(lambda: drop.solve_dropped([tmp_path / name]) or True) == 0
        return "".join(capsys.readouterr()), opened

    return run


def test_the_solved_workbook_opens_beside_the_table_and_never_replaces_work(dropped, tmp_path):
    (tmp_path / "jobs-solved.xlsx").write_text("my work")
    shown, opened = dropped("\n\n")
    assert opened == [tmp_path / "jobs-solved-2.xlsx"]
    assert read(opened[0]).origin.sequence == ("Chair", "Table", "Shelf")
    assert "Setup" not in shown.partition("Type a number")[0]


def test_the_objective_is_asked_for_until_the_answer_is_one_of_the_numbers(dropped):
    _, opened = dropped("0\nlate\n3\n")
    assert read(opened[0]).origin.settings.objective == "tardiness"


def test_a_table_with_two_readings_is_asked_about_and_never_guessed(dropped):
    table = 'Job,Saw,Drill\nA,"1,500",2\nB,"2,250",1\n'
    shown, opened = dropped("\n", table)
    assert (opened, "no answer" in shown) == ([], True)
    times = {read(dropped(f"{number}\n\n", table)[1][0]).times[0][0] for number in (1, 2)}
    assert times == {1.5, 1500}


def test_an_option_that_a_message_names_can_be_typed(dropped):
    shown, opened = dropped('\n--wrong\n"open\n--ignore "Paint" --time-limit 1\n\n')
    assert ("--wrong" in shown, "not closed" in shown, len(opened)) == (True, True, 2)
    assert read(opened[1]).machines == ("Saw", "Drill")


def test_a_name_that_windows_cut_short_is_asked_for_again(dropped, tmp_path):
    shown, opened = dropped(f'"{tmp_path / "jobs.csv"}"\n', name="R")
    assert ("Drag a workbook" in shown, len(opened)) == (True, 1)


def test_a_plan_that_cannot_be_saved_beside_the_table_says_where_it_is(dropped, tmp_path, monkeypatch):
    def save(content, path):
        if path.parent == tmp_path:
            raise OutputError("Access is denied.")
        path.write_bytes(content)

    (tmp_path / "Temp").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "Temp"))
    for module in (drop, saving):
        monkeypatch.setattr(module, "save", save)
    shown, opened = dropped("\n\n")
    assert opened == [tmp_path / "Temp/jobs-solved.xlsx"]
    assert "save the plan elsewhere" in shown
