"""A person can say what any column is, and nothing overrules that."""

import pytest

import xlflow
from tests.reading.tables import read_grid, warned
from xlflow.cli.flags import as_flag
from xlflow.cli.reading_options import ReadingOptions
from xlflow.shop.core.options import Option

TABLE = "Job|Saw|Drill|Xyz; A|5|9|2; B|7|4|3; C|6|8|1"


@pytest.mark.parametrize("name", ["Xyz", "xyz", "D"])
@pytest.mark.parametrize("role", ["due", "release", "weight", "quantity", "position", "unload"])
def test_a_role_does_what_our_own_heading_does(name, role):
    problem = read_grid(TABLE, roles={name: role})
    assert problem.machines == ("Saw", "Drill")
    assert list(getattr(problem, role)) == [2, 3, 1]


def test_a_role_overrules_the_heading_of_its_own_column_and_of_a_rival():
    table = "Job|Tag|Price|Due|Ship|Saw; A|x|5|9|20|1; B|y|7|4|30|2"
    problem = read_grid(table, roles={"Tag": "job", "Price": "time", "Ship": "due", "Saw": "ignore"})
    assert (problem.jobs, problem.machines, list(problem.due)) == (("x", "y"), ("Price",), [20, 30])
    assert '"Ship" is used instead' in warned(problem)


def test_the_command_line_gives_roles_and_words_them(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("Job,Saw,a=b\nA,5,20\nB,7,30")
    assert list(ReadingOptions(role=("a=b = Due",)).read(path).due) == [20, 30]
    assert as_flag(Option("roles", {"Ship": "due", "D": "job"})) == '--role "Ship=due" --role "D=job"'
    with pytest.raises(xlflow.InputError, match="like Ship=due"):
        ReadingOptions(role=("due",)).read(path)


@pytest.mark.parametrize(
    ("roles", "message"),
    [
        ({"Nope": "due"}, 'no heading "Nope" for the role due'),
        ({"Xyz": "dew"}, "dew"),
        ({"Xyz": "due", "Drill": "due"}, "both have the role due"),
        (["Xyz"], "a dictionary"),
    ],
)
def test_a_bad_role_is_refused(tmp_path, roles, message):
    path = tmp_path / "jobs.csv"
    path.write_text("Job,Saw,Drill,Xyz\nA,5,9,2\nB,7,4,3")
    with pytest.raises(xlflow.InputError, match=message):
        xlflow.read(path, roles=roles)
