"""Steps that are done, and operations that are running."""

import pytest

from tests.reading.tables import read_grid, read_sheets, said
from xlflow import InputError, evaluate

GRID = "Job|Print|Cut|Pack|Steps done|Running on|Time left; Machines|2|1|1"
LIST = "Job|Step|Machine|Time|Done|Time left"
TABLES = {
    "a grid": f"{GRID}; A|5|9|2|2; B|7|4|3|1|Cut|2; C|8|6|1",
    "a grid, by name": f"{GRID}; A|5|9|2|cut; B|7|4|3||cut|2; C|8|6|1|0",
    "a list": f"{LIST}; A|1|Print|5|x; A|2|Cut|9|2027-01-04; A|3|Pack|2|no; B|1|Print|7|x|0; B|2|Cut|4||2;"
    "B|3|Pack|3; C|1|Print|8; C|2|Cut|6; C|3|Pack|1; D|1|Print|1|x; D|2|Cut|1|x",
    "a list with merged names": f"{LIST}; A|1|Print|5|x; |2|Cut|9|x; |3|Pack|2; B|1|Print|7; |2|Cut|4||2;"
    "|3|Pack|3; C|1|Print|8; |2|Cut|6; |3|Pack|1",
    "a list with a grid's columns": "Job|Machine|Time|Steps done|Running on|Time left; A|Print|5|2; A|Cut|9;"
    "A|Pack|2; B|Print|7||Cut|2; B|Cut|4||Cut|2; B|Pack|3; C|Print|8; C|Cut|6; C|Pack|1",
}


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_only_what_is_left_of_each_job_is_planned(table):
    problem = read_grid(table)
    assert (problem.steps_done, problem.running) == ((2, 1, 0), (None, ("Cut", 2), None))
    assert sorted((each.job, each.start, each.end) for each in evaluate(problem).operations)[:3] == [
        ("A", 0, 2),
        ("B", 0, 2),
        ("B", 2, 5),
    ]
    assert "A goes on at Pack (step 3), B has 2 left on Cut (step 2)" in said(problem)


def test_an_order_book_says_it_beside_each_order():
    problem = read_sheets(
        Orders="Order|Product|Quantity|Steps done|Running on|Time left; 1|Red|2|1; 2|Blue|3||Print|4",
        Routings="Product|Step|Machine|Time; Red|10|Print|2; Red|20|Cut|5; Blue|10|Cut|2; Blue|20|Print|4",
    )
    assert (problem.steps_done, problem.running) == ((1, 1), (None, ("Print", 4)))
    assert evaluate(problem).measures["makespan"] == 10


def test_the_time_left_is_for_the_lot_and_in_its_own_unit():
    problem = read_grid("Job|Saw (min)|Qty|Running on|Time left (h); A|5|100|Saw|2; B|1|3")
    assert evaluate(problem).measures["makespan"] == 123


def test_empty_columns_and_whole_jobs_leave_the_flow_as_it_is():
    assert read_grid("Job|Saw|Drill|Steps done|Running on|Time left; A|5|9|0; B|7|4").flow == "buffered"
    problem = read_grid("Job|Machine|Time|Done; A|X|5|yes; |Y|9; B|X|7; |Y|4")
    assert (problem.flow, problem.jobs, problem.origin.done) == ("buffered", ("B",), ("A",))


def test_another_flow_is_refused_by_name():
    with pytest.raises(InputError, match="buffered flow does not model work in progress"):
        read_grid("Job|Saw|Drill|Steps done; A|5|9|1; B|7|4", flow="buffered")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (f"{GRID}; A|5|9|2|3; B|7|4|3", 'E3.*all of job "A".*"Done"'),
        (f"{GRID}; A|5||2|3; B|7|4|3", "E3.*has 2 steps"),
        (f"{GRID}; A|5|9|2|most; B|7|4|3", "E3.*how many are done"),
        (f"{GRID}; A|5|9|2||Print|2; B|7|4|3", 'F3.*a stage.*"Print 1"'),
        (f"{GRID}; A|5|9|2||Saw|2; B|7|4|3", "F3.*no such machine"),
        (f"{GRID}; A|5|9|2|1|Pack|2; B|7|4|3", 'F3.*next step of job "A" is on "Cut"'),
        (f"{GRID}; A|5||2||Cut|2; B|7|4|3", "F3.*no time on that machine"),
        (f"{GRID}; A|5|9|2||Cut|2; B|7|4|3||Cut|1", 'F4.*"A" is running there too'),
        (f"{GRID}; A|5|9|2||Cut; B|7|4|3", 'F3.*"Time left"'),
        (f"{GRID}; A|5|9|2|||4; B|7|4|3", 'G3.*"Running on"'),
        (f"{LIST}; A|1|X|5; A|2|Y|9|x; B|1|X|7; B|2|Y|4", "E3.*in order"),
        (f"{LIST}; A|1|X|5||1; A|2|Y|9||1; B|1|X|7; B|2|Y|4", "F3.*another row"),
        (f"{LIST}; A|1|X|5|half; A|2|Y|9; B|1|X|7; B|2|Y|4", 'E2.*Type "yes"'),
        ("Job|Machine|Time|Running on|Time left; A|X|5|X|1; A|Y|9|X|1; A|X|2|X|1; B|X|7", "D2.*which visit"),
    ],
)
def test_progress_that_does_not_fit_is_named_with_its_remedy(table, message):
    with pytest.raises(InputError, match=message):
        read_grid(table)
