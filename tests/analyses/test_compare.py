import _thread
import json

import pytest

from tests.examples import CLASSROOM, STAFFORD, random_problem
from xlflow import InputError, Problem, evaluate
from xlflow.analyses import compare


def test_each_method_gets_a_row_with_its_gap_to_the_best():
    comparison = compare(STAFFORD, methods=["spt", "palmer", "enumerate"])
    assert [(row.method, row.value, row.gap, row.bound, row.status) for row in comparison.rows] == [
        ("spt", 23, 7 / 16, None, "feasible"),
        ("palmer", 16, 0, None, "feasible"),
        ("enumerate", 16, 0, 16, "optimal"),
    ]
    assert comparison.best.method == "enumerate"


def test_by_default_every_method_that_suits_the_problem_runs():
    rows = {row.method: row for row in compare(CLASSROOM, "flowtime", iterations=1000).rows}
    for method in ("auto", "branch-and-bound", "evolutionary", "enumerate", "abraham"):
        assert rows[method].value == 2054
    assert {"johnson", "edd"}.isdisjoint(rows)
    assert all(evaluate(CLASSROOM, row.sequence).measures["flowtime"] == row.value for row in rows.values())


@pytest.mark.slow
def test_by_default_a_long_enumeration_is_left_out():
    comparison = compare(random_problem(0, "synchronous", jobs=13), iterations=1)
    assert "enumerate" not in [row.method for row in comparison.rows]


def test_a_refusal_is_a_row_with_its_reason():
    printed = json.loads(json.dumps(compare(CLASSROOM, methods=["johnson", "neh"]).to_dict()))
    refused, neh = printed["rows"]
    assert (refused["status"], refused["value"], refused["sequence"]) == ("refused", None, None)
    assert "needs two or three machines" in refused["reason"]
    assert (neh["gap"], neh["value"], printed["status"]) == (0, printed["best"], "feasible")


def test_there_is_no_best_if_every_method_refuses():
    assert compare(CLASSROOM, methods=["edd"]).to_dict()["best"] is None


@pytest.mark.parametrize(("objective", "gaps"), [("tardiness", [0, None]), ("max-lateness", [0, 1.5])])
def test_gaps_make_sense_when_the_best_is_zero_or_below(objective, gaps):
    problem = Problem([[3], [5]], due=[20, 7])
    assert [row.gap for row in compare(problem, objective, methods=["edd", "spt"]).rows] == gaps


def test_ctrl_c_ends_one_method_and_skips_the_rest():
    pressed = []

    def progress(report):
        if not report.compiling and not pressed:
            pressed.append(report)
            _thread.interrupt_main()

    problem = random_problem(0, "buffered", jobs=30)
    comparison = compare(problem, methods=["evolutionary", "neh"], time_limit=3600, progress=progress)
    assert [row.status for row in comparison.rows] == ["feasible", "skipped"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"methods": ["neh", "palmar"]}, 'Did you mean "palmer"'),
        ({"methods": ["neh", "neh"]}, "named 2 times"),
        ({"methods": "neh"}, "list of names"),
        ({"methods": []}, "at least one method"),
        ({"time_limit": -1}, "above 0"),
        ({"objective": "tardiness"}, "needs due dates"),
    ],
)
def test_bad_arguments_are_errors_and_not_rows(options, words):
    with pytest.raises(InputError, match=words):
        compare(STAFFORD, **options)
