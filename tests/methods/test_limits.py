"""A method gets the limits that were asked for. No test here waits for a clock."""

import pytest

from xlflow import Problem, solve
from xlflow.methods.core.method import Method
from xlflow.methods.core.run import Run
from xlflow.shop.origin import Origin, Settings

PROBLEM = Problem([[1, 2], [3, 1]])
REMEMBERING = PROBLEM.with_origin(Origin(settings=Settings(time_limit=7)))


@pytest.fixture
def runs(monkeypatch):
    started = []
    monkeypatch.setattr(Method, "load", lambda method: started.append)
    return started


@pytest.mark.parametrize(
    ("problem", "arguments", "seconds", "iterations"),
    [
        (PROBLEM, {}, 10, None),
        (PROBLEM, {"method": "enumerate"}, 60, None),
        (PROBLEM, {"time_limit": 2.5}, 2.5, None),
        (PROBLEM, {"iterations": 4}, None, 4),
        (PROBLEM, {"time_limit": 2.5, "iterations": 4}, 2.5, 4),
        (REMEMBERING, {}, 7, None),
        (REMEMBERING, {"time_limit": 2.5}, 2.5, None),
        (REMEMBERING, {"iterations": 4}, None, 4),
    ],
)
def test_the_method_gets_the_limits(runs, problem, arguments, seconds, iterations):
    solve(problem, threads=3, seed=5, **arguments)
    assert vars(runs[0].limits) == {"seconds": seconds, "iterations": iterations, "threads": 3, "seed": 5}


@pytest.mark.parametrize(("clock", "is_finished"), [(2.49, False), (2.5, True)])
def test_a_run_is_finished_at_its_time_limit(runs, monkeypatch, clock, is_finished):
    monkeypatch.setattr(Run, "seconds", clock)
    solve(PROBLEM, time_limit=2.5, iterations=4)
    assert runs[0].finished == is_finished
