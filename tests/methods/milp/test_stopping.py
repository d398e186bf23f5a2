"""On a problem that none of these methods can finish, so that a test ends only if the stop works."""

import json
import sys
import threading

import pytest

from tests.examples import CLASSROOM, STAFFORD, taillard_times
from xlflow import Problem, evaluate, solve
from xlflow.methods.core.run import Run
from xlflow.methods.milp import highs

HARD = Problem(taillard_times(479340445, 14, 12))
NO_LIMIT = {"iterations": 10**9}
BOTH_SEARCHES = pytest.mark.parametrize("method", ["milp-precedence", "branch-and-cut"])


def assert_best_so_far(result):
    assert result.status == "feasible"
    assert result.value < evaluate(HARD).measures["makespan"]
    assert result.warnings == []
    json.dumps(result.to_dict(), allow_nan=False)


@BOTH_SEARCHES
def test_the_time_limit(method, monkeypatch):
    """The clock stands still until there is a bound, and then jumps to the limit."""
    monkeypatch.setattr(Run, "seconds", property(lambda run: 0 if run.lower_bound is None else 3600))
    assert_best_so_far(solve(HARD, method=method, time_limit=3600))


@BOTH_SEARCHES
def test_a_limit_too_short_for_anything_leaves_the_persons_order(method):
    sequence = HARD.jobs[::-1]
    result = solve(HARD, method=method, sequence=sequence, time_limit=1e-9)
    assert (result.sequence, result.bound) == (list(sequence), None)


@BOTH_SEARCHES
def test_stop_once_progress_shows_a_bound(method):
    stop, reports = threading.Event(), []

    def progress(report):
        reports.append(report)
        if report.bound is not None:
            stop.set()

    result = solve(HARD, method=method, progress=progress, stop=stop, **NO_LIMIT)
    assert_best_so_far(result)
    assert reports[-1].bound <= result.bound < result.value <= reports[-1].value


@BOTH_SEARCHES
def test_ctrl_c(method):
    def progress(report):
        if report.bound is not None:
            raise KeyboardInterrupt

    assert_best_so_far(solve(HARD, method=method, progress=progress, **NO_LIMIT))


def test_stop_does_not_wait_for_a_solver_that_is_not_listening(monkeypatch):
    stop, answered = threading.Event(), threading.Event()

    def deaf(*arguments):
        stop.set()
        answered.wait()

    monkeypatch.setattr(highs, "solve_milp", deaf)
    try:
        assert_best_so_far(solve(HARD, method="milp", stop=stop, **NO_LIMIT))
    finally:
        answered.set()


def test_highs_starts_from_the_best_order_so_far(monkeypatch):
    start_costs = []

    def spy(matrix, run, start, *rest):
        start_costs.append(matrix.costs @ start)
        return highs.Termination(optimal=False)

    monkeypatch.setattr(highs, "solve_milp", spy)
    result = solve(CLASSROOM, method="milp-precedence")
    assert start_costs == [pytest.approx(result.value)]


def test_a_node_limit_repeats_exactly():
    problem = Problem(taillard_times(479340445, 7, 3))
    first, again = (solve(problem, method="milp-precedence", iterations=3, threads=1, seed=7) for _ in "12")
    assert (first.status, first.details["nodes"]) == ("feasible", 3)
    assert (first.sequence, first.bound, first.details) == (again.sequence, again.bound, again.details)


def test_the_number_of_threads_can_change_between_solves():
    results = [solve(STAFFORD, method="milp", threads=threads, seed=10**18) for threads in (1, 2, 3, 1)]
    assert [result.bound for result in results] == [16] * 4


def test_a_failure_of_highs_is_a_warning_beside_the_best_order(monkeypatch):
    monkeypatch.setattr(highs, "solve_milp", lambda *arguments: highs.Termination(False, "Solve error"))
    result = solve(STAFFORD, method="milp")
    assert (result.value, result.bound) == (16, None)
    assert "HiGHS gave up on this model (Solve error)" in result.warnings[0]


@BOTH_SEARCHES
def test_no_console_is_needed(method, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert solve(STAFFORD, method=method).status == "optimal"
