import pickle
from dataclasses import FrozenInstanceError
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.examples import ROTARY
from xlflow import InputError, Problem, evaluate

TIMES = [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"times": []}, "a row for each job"),
        ({"times": [[]]}, "at least one job and one machine"),
        ({"times": [[1, 2], [3]]}, "same length"),
        ({"times": [[1, 2], [3, -4]]}, 'job "2" on "M2" is -4, but it cannot be negative'),
        ({"times": [[1, "2"]]}, "must be a number"),
        ({"times": [[1, True]]}, "must be a number"),
        ({"times": [[1, None]]}, "must be a number"),
        ({"times": np.array([[1, np.inf]])}, "must be a number"),
        ({"times": [[10**400]]}, "at most 15 digits"),
        ({"times": [[1e10, 0.000001]]}, "too many digits"),
        ({"times": [[1e13]], "weight": [1e6]}, "too many digits"),
        ({"times": np.ones((5001, 1))}, "too large"),
        ({"jobs": ["a", "a"]}, '2 jobs are called "a"'),
        ({"jobs": ["a", " "]}, "Job 2 has an empty name"),
        ({"jobs": "ab"}, "must be a list"),
        ({"machines": ["a"]}, "2 machines, but there are 1"),
        ({"due": [1]}, "one due date for each of the 2 jobs"),
        ({"due": {"1": 1, "2": 2}}, "one due date for each"),
        ({"weight": [1, -1]}, 'weight of job "2" is -1'),
        ({"release": [-1, 0]}, "cannot be negative"),
        ({"flow": "nowait"}, 'Did you mean "no-wait"'),
        ({"flow": "blocking", "unload": [1, 1]}, "belong to the synchronous flow"),
        ({"setups": [[0, 1], [1, 0]]}, "2 matrices of 2 × 2"),
        ({"setups": [[[0, 1], [1, 0], [0, -1]]] * 2}, 'from the start to job "2"'),
    ],
)
def test_bad_data_is_refused_by_name(arguments, words):
    with pytest.raises(InputError) as refusal:
        Problem(**{"times": TIMES, **arguments})
    assert words in str(refusal.value)


def test_a_problem_cannot_change():
    times = np.array(TIMES)
    problem = Problem(times)
    times[0, 0] = 9
    assert problem.times == ((1, 2), (3, 4))
    with pytest.raises(FrozenInstanceError):
        problem.flow = "blocking"
    with pytest.raises(ValueError, match="read-only"):
        problem.ticks.times[0, 0] = 9


def test_a_problem_survives_pickling():
    assert evaluate(pickle.loads(pickle.dumps(ROTARY))).measures == evaluate(ROTARY).measures


def test_unload_times_select_the_synchronous_flow():
    assert (Problem(TIMES).flow, Problem(TIMES, unload=[1, 1]).flow) == ("buffered", "synchronous")


def test_initial_setups_may_be_left_out():
    assert Problem([[1], [1]], setups=[[[9, 2], [3, 9]]]).setups == (((0, 2), (3, 0), (0, 0)),)


@given(st.lists(st.decimals(0, 10**5, places=6), min_size=1, max_size=20))
def test_six_decimal_places_add_up_exactly(times):
    problem = Problem([[float(time)] for time in times])
    assert Decimal(str(evaluate(problem).measures["makespan"])) == sum(times)
    assert not problem.warnings


def test_more_places_are_rounded_with_a_warning_but_float_noise_is_not():
    third = Problem([[1 / 3]])
    assert third.times == ((0.333333,),)
    assert "rounded to 6 decimal places" in third.warnings[0]
    assert (Problem([[0.1 + 0.2]]).times, Problem([[0.1 + 0.2]]).warnings) == (((0.3,),), ())


def test_a_skipped_machine_that_is_charged_a_setup_gets_a_warning():
    setups = [[[0, 0], [0, 0]], [[0, 5], [0, 0]]]
    assert '"2" on "M2"' in Problem([[1, 1], [1, 0]], setups=setups).warnings[0]
    assert not Problem([[1, 1], [0, 1]], setups=setups).warnings
