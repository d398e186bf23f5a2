"""The ways to give `Problem` a flexible shop, and what it says about bad ones."""

import pickle
from dataclasses import replace

import pytest

from tests.flexible import random_shop
from xlflow import Calendar, InputError, Problem, evaluate

TIMES = [[4, 2], [3, 1]]
SHIFT = Calendar("2027-03-01T06:00", "06:00-14:00", unit="minutes")


def test_a_stage_stands_for_each_of_its_machines():
    problem = Problem(TIMES, machines=["Print", "Cut"], stages={"Print": 2, "Cut": 1}, available=[5, 0])
    assert (problem.flow, problem.machines) == ("flexible", ("Print 1", "Print 2", "Cut"))
    assert problem.available == (5, 5, 0)


def test_what_is_given_for_a_machine_overrules_its_stage():
    problem = Problem(TIMES, machines=["P", "C"], stages={"P": 2}, available={"P 1": 1, "P": 7})
    assert problem.available == (1, 7, 0)


def test_the_columns_of_a_stage_s_machines_are_one_step_and_a_gap_skips():
    problem = Problem(
        [[5, 3, None], [0, 4, 2]], machines=["Old", "New", "Cut"], stages={"Print": ["Old", "New"]}
    )
    assert problem.routes == (((("Old", 5, 0), ("New", 3, 0)),), ((("New", 4, 0),), (("Cut", 2, 0),)))


def test_a_lot_s_setup_is_charged_once_and_its_time_for_each_piece():
    problem = Problem(routes=[[{"Saw": (2, 5)}]], quantity=[10])
    assert evaluate(problem).measures.items() >= {"makespan": 25, "setup-time": 5}.items()


def test_a_problem_can_be_copied_and_sent_to_a_worker():
    for seed in range(30):
        problem = random_shop(seed)
        for twin in (replace(problem), pickle.loads(pickle.dumps(problem))):
            assert (twin, hash(twin)) == (problem, hash(problem))
            assert evaluate(twin).to_dict() == evaluate(problem).to_dict()


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (
            {"stages": {"M1": 2}, "flow": "blocking"},
            'blocking flow does not model parallel machines.*"flexible"',
        ),
        ({"stages": {"M1": 0}}, "whole number from 1"),
        ({"stages": {"M1": 1.5}}, "whole number from 1"),
        ({"stages": {"M1": ["M1", "X"]}}, "both a stage and a machine"),
        ({"stages": 3}, "The stages must be like"),
        ({"routes": [[{"A": 1}]]}, "either times or routes"),
        ({"times": None, "routes": [[{"A": -1}]]}, 'time of job "1" on "A" is -1'),
        ({"times": None, "routes": [[5]]}, "must be a list of steps"),
        ({"times": None, "routes": [[{"A": 1}]], "machines": ["B"]}, 'no machine or stage "A"'),
        ({"times": [[0, 0]], "flow": "flexible"}, "no time on any machine"),
        ({"flow": "flexible", "quantity": [0, 1]}, "takes no time"),
        ({"flow": "flexible", "position": [2, None]}, "no job has position 1"),
        ({"hours": {"M1": "always"}}, "need a calendar"),
        ({"hours": {"M1": "days"}, "calendar": SHIFT}, "no list of working hours"),
        ({"hours": {"M3": "always"}, "calendar": SHIFT}, 'no machine or stage "M3"'),
        ({"stops": [("M1", 5, 5)]}, "must end after it begins"),
        ({"stops": [("M1", "2027-03-02", "2027-03-03")]}, "need a calendar"),
        ({"stops": ["M1"]}, "Each stop must be"),
        ({"steps_done": {"1": 2}}, "Leave out a job that is finished"),
        ({"steps_done": {"9": 1}}, "no such job"),
        ({"running": {"1": ("M1", 1), "2": ("M1", 1)}}, "Both"),
        ({"running": {"1": ("M1", 1)}, "steps_done": {"1": 1}}, "none of the steps that it has left"),
        ({"running": {"1": ("M1", 1)}, "stages": {"M1": 2}}, 'Name one machine, such as "M1 1"'),
    ],
)
def test_bad_data_are_refused_with_a_remedy(given, words):
    with pytest.raises(InputError, match=words):
        Problem(**{"times": TIMES} | given)
