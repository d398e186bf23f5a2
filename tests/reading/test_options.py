"""The reader names options in the words of whoever called it."""

import pytest

import xlflow
from tests.reading.tables import read_grid, warned
from xlflow.cli import exit_code_of
from xlflow.cli.flags import as_flag
from xlflow.shop.core.options import options_worded


@pytest.mark.parametrize(
    ("text", "arguments", "remedy"),
    [
        ("5,9\n7,4\n8,6", {}, 'jobs_in="rows"'),
        ("Job,Saw\nA,5", {"range": "Jobs"}, "the argument sheet"),
        ("Job,Saw\nA,5", {"days": "Mon-Fri"}, "the argument hours"),
        ("Job,Saw\nA,5", {"hours": "08:00-16:00"}, "the argument start"),
        ("Job,Saw,Due\nA,5,2027-01-05\nB,6,2027-01-06", {}, "the argument start and the argument hours"),
        ("2 2\n0 5 1 9\n0 7 1 4", {"ignore": ["M1"]}, "the argument ignore"),
    ],
)
def test_a_python_exception_names_arguments_and_no_flags(tmp_path, text, arguments, remedy):
    path = tmp_path / "jobs.csv"
    path.write_text(text)
    with pytest.raises(xlflow.InputError, match=remedy) as raised:
        xlflow.read(path, **arguments)
    assert "--" not in str(raised.value)


def test_a_warning_is_worded_anew_for_each_caller():
    table = "Job|Saw|Drill|Price; A|5|9|12; B|7|4|30"
    with options_worded(as_flag):
        assert "list it in --machines." in warned(read_grid(table))
    assert "list it in the argument machines." in warned(read_grid(table))


def test_the_command_offers_a_questions_answers_as_flags(tmp_path, capsys):
    (tmp_path / "jobs.csv").write_text("5,9\n7,4\n8,6")
    assert exit_code_of(lambda: xlflow.read(tmp_path / "jobs.csv")) == 2
    assert "--jobs-in rows" in capsys.readouterr().err
