"""A planner's columns: quantities, families, pins, predecessors, finished jobs and busy machines."""

import pytest

from tests.reading.tables import book_of, read_grid, said, warned
from xlflow import InputError, evaluate
from xlflow.reading import finish
from xlflow.reading.core.choices import Choices
from xlflow.reading.workbook import read_book

COLOURS = "Job|Print|Cut|Family;A|1|1|Red;B|1|1|red;C|1|1|Blue"


def with_setups(jobs, setups):
    return finish(read_book(book_of(Jobs=jobs, Setups=setups), Choices()))


@pytest.mark.parametrize("heading", ["Quantity", "Qty", "Menge"])
def test_a_quantity_multiplies_the_times_and_an_empty_one_is_1(heading):
    problem = read_grid(f"Job|Saw|Drill|{heading};A|2|3|10;B|1|4|")
    assert [each.end - each.start for each in evaluate(problem).operations] == [20, 30, 1, 4]


def test_setups_are_between_families_and_cost_nothing_within_one():
    problem = with_setups(COLOURS, "Print|Red|Blue;Red||5;Blue|7|")
    assert problem.family == ("Red", "Red", "Blue")
    orders = {"ABC": 5, "CAB": 7, "ACB": 12}
    assert {order: evaluate(problem, list(order)).measures["setup-time"] for order in orders} == orders


def test_a_family_that_the_setups_lack_is_named():
    assert 'no setups for "Blue"' in warned(with_setups(COLOURS, "Print|Red|Green;Red||5;Green|7|"))


def test_numbered_families_are_told_from_numbered_jobs():
    jobs, matrix = "Job|Saw|Family;1|1|2;2|1|1;3|1|2", "Saw|1|2|3;1||5|6;2|7||8;3|9|9|"
    by_family = with_setups(f"{jobs};4|1|2", matrix)
    assert (by_family.families, evaluate(by_family).measures["setup-time"]) == (("1", "2", "3"), 12)
    assert "the setups are between jobs" in warned(with_setups(jobs, matrix))


def test_a_job_among_the_families_of_the_setups_is_a_fault():
    with pytest.raises(InputError, match=r"D1.*Name a family here too"):
        with_setups(COLOURS, "Print|Red|Blue|A;Red||5|1;Blue|7||1")


def test_pins_count_from_either_end():
    problem = read_grid("Job|Saw|Position;A|1|-1;B|2|;C|3|first;D|4|2")
    assert problem.position == (-1, None, 1, 2)


def test_line_numbers_pin_nothing():
    problem = read_grid("Job|Saw|Position;A|1|10;B|2|20;C|3|30")
    assert problem.position is None
    assert "numbers the lines" in said(problem)


@pytest.mark.parametrize(
    "text", ["Gate, Side rail", "gate\nside rail", "Gate & Side rail", "Gate and Side rail"]
)
def test_after_lists_jobs_in_any_usual_way(text):
    problem = read_grid([["Job", "Saw", "After"], ["Gate", 1, ""], ["Side rail", 2, ""], ["Door", 3, text]])
    assert problem.after == ((), (), ("Gate", "Side rail"))


def test_a_name_with_a_comma_is_one_predecessor():
    assert read_grid("Job|Saw|After;Oak|1|;Gate|1|;Gate, oak|2|;Door|3|Gate, oak").after[3] == ("Gate, oak",)


@pytest.mark.parametrize("mark", ["yes", "x", "✓", "1", "TRUE", "2027-01-04"])
def test_a_done_job_is_left_out_and_holds_no_other_back(mark):
    problem = read_grid(f"Job|Saw|Position|After|Done;A|1|1||{mark};B|2||A|no;C|3|1||")
    assert (problem.jobs, problem.position, problem.after) == (("B", "C"), (None, 1), ((), ()))
    assert "Done: A left out" in said(problem)


@pytest.mark.parametrize(
    "table",
    [
        "Job|Saw|Drill;Available from||10;A|2|3;B|1|4",
        "Job|Saw|Drill;A|2|3;B|1|4;Available from||10",
        "Machine|A|B|Available from;Saw|2|1|;Drill|3|4|10",
    ],
)
def test_a_busy_machine_is_no_job_and_delays_the_plan(table):
    problem = read_grid(table)
    assert (problem.jobs, problem.available, warned(problem)) == (("A", "B"), (0, 10), "")
    assert evaluate(problem).measures["makespan"] == 17


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Job|Saw|After;A|1|C;B|2|A;C|3|B;D|1|", ["cycle", '"A" after "C"', "C2", "C3", "C4"]),
        ("Job|Saw|Position;A|1|3;B|2|;C|3|-1", ['"A" and "C" are both pinned to position 3', "C2", "C4"]),
        ("Job|Saw|Position|After;A|1||;B|2|1|A;C|3||", ['no room to put "B" after "A"', "C3", "D3"]),
        ("Job|Saw|Position;A|1|;B|2|7", ["position 7", "C3"]),
        ("Job|Saw|Position;A|1|;B|2|1.5", ["C3", "whole number"]),
        ("Job|Saw|After;A|1|;B|2|A, Z", ["C3", 'no job "Z"']),
        ("Job|Saw|After;A|1|;A|1|;B|2|A", ["C4", 'Several jobs are called "A"']),
        ("Job|Saw|Done;A|1|half;B|2|", ["C2", 'Type "yes"']),
        ("Job|Saw|Done;A|1|yes;B|2|yes", ["done"]),
        ("Job|Saw|Quantity;A|1|-2;B|2|1", ["C2"]),
        ("Job|Saw|Quantity;A|1|10 pcs;B|2|1", ["C2", "Type just the number"]),
        ("Job|Saw|Drill;Available from|soon|;A|1|2;B|2|1", ["B2"]),
    ],
)
def test_a_contradiction_or_a_bad_cell_is_explained_with_its_jobs_and_cells(table, words):
    with pytest.raises(InputError) as error:
        read_grid(table)
    assert [each for each in words if each not in str(error.value)] == [], error.value


def test_a_list_of_operations_has_pins_too():
    problem = read_grid("Job|Machine|Time|Position;A|Saw|1|;A|Drill|9|;B|Saw|9|1;B|Drill|1|1")
    assert (problem.times, problem.position) == (((1, 9), (9, 1)), (None, 1))


@pytest.mark.parametrize("label", ["Available after", "Busy till", "Ready at", "Earliest start"])
def test_the_busy_machines_row_has_other_names(label):
    problem = read_grid(f"Job|Saw|Drill;A|2|3;{label}|1|10;B|1|4")
    assert (problem.jobs, problem.available) == (("A", "B"), (1, 10))


def test_units_count_wherever_they_are_stated():
    problem = with_setups(
        "Job|Saw (min)|Drill sec/unit|Family;A|1|1|Red;B|1|1|Blue;Available from (h)|1|2",
        "Changeover times in hours;Saw|Red|Blue;Red||3;Blue|4|",
    )
    assert (problem.times[0], problem.available) == ((60, 1), (3600, 7200))
    assert evaluate(problem).measures["setup-time"] == 3 * 3600


@pytest.mark.parametrize(
    ("setups", "words"),
    [
        ("Machine|From|To|Time;Print|Any|Red|10;Print|Red|Blue|5", "B2.*a time for each pair"),
        ("Changeovers on Print;From/To|Red|Blue;Red||5;Blue|7|", "A1.*Put the machine in A2"),
    ],
)
def test_setups_that_would_be_charged_wrongly_are_refused(setups, words):
    with pytest.raises(InputError, match=words):
        with_setups(COLOURS, setups)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Job|Saw|Status;A|1|Done;B|2|Open", 'mark them "yes" under "Done"'),
        ("Job|Saw|Needs;Gate|1|;Rail|2|Gate;Post|3|", 'call it "After"'),
        ("Job|Saw (min/100 pcs)|Qty;A|1|500;B|2|300", "Give them for one piece"),
        ("Job|Saw|Position|Done;A|1|1|yes;B|2|2|;C|3||", "position 1 is done"),
    ],
)
def test_what_a_planner_may_have_meant_gets_a_warning(table, words):
    assert words in warned(read_grid(table))
