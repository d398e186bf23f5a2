"""Arguments of the wrong kind get a message, as they are easy to give in a notebook."""

import pytest

import xlflow
from xlflow.actions.lists import split_list

PROBLEM = xlflow.Problem([[1, 2], [3, 1]])


@pytest.mark.parametrize("name", ["solve", "evaluate", "compare", "rank", "tradeoff"])
def test_a_file_name_in_place_of_a_problem_points_to_read(name):
    with pytest.raises(xlflow.InputError, match=r"xlflow\.read"):
        getattr(xlflow, name)("jobs.xlsx")


@pytest.mark.parametrize(
    "slip",
    [
        lambda: xlflow.read(None),
        lambda: xlflow.read("jobs.xlsx", sheet=0),
        lambda: xlflow.read("x" * 300),
        lambda: xlflow.evaluate(PROBLEM, 5),
        lambda: xlflow.compare(PROBLEM, methods=5),
        lambda: xlflow.tradeoff(PROBLEM, goals=["makespan"], weights=2),
        lambda: xlflow.write(PROBLEM, "plan.xlsx"),
        lambda: xlflow.write(xlflow.evaluate(PROBLEM), None),
        lambda: xlflow.Problem([[1], [2]], jobs=["A", "\ud83d"]),
        lambda: split_list("x" * 200_000),
    ],
)
def test_other_slips_raise_our_own_error(slip):
    with pytest.raises(xlflow.InputError):
        slip()
