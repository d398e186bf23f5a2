"""`auto` in the flexible flow, against enumeration of all plans and the evaluator."""

import random
import threading

import pytest

from tests.flexible import EXPECTED, optima, random_shop, sample_problem
from xlflow import Problem, solve


@pytest.mark.parametrize("name", EXPECTED)
def test_every_optimum_of_the_samples_is_proved(name):
    problem = sample_problem(name)
    for objective, value in EXPECTED[name]["optimal"].items():
        result = solve(problem, objective, iterations=2000, threads=1)
        assert (result.value, result.status) == (value, "optimal"), objective


@pytest.mark.parametrize("seed", range(10))
def test_a_small_shop_is_solved_as_by_enumeration(seed):
    problem = random_shop(seed)
    for objective, value in optima(problem).items():
        result = solve(problem, objective, iterations=2000, threads=1 + seed % 2)
        assert (result.value, result.bound, result.status) == (value, value, "optimal"), objective
        assert not result.schedule.breaches


def test_a_seed_and_one_thread_repeat_exactly():
    problem = random_shop(3, jobs=20, steps=5, machines=4)
    one, again, other = (
        solve(problem, "flowtime", iterations=12, threads=1, seed=seed) for seed in (1, 1, 2)
    )
    assert one.schedule.plan == again.schedule.plan != other.schedule.plan


def test_it_stops_when_asked_and_has_a_plan_and_a_bound():
    stop = threading.Event()
    stop.set()
    result = solve(random_shop(3, jobs=20, steps=5), "flowtime", time_limit=3600, stop=stop)
    assert 0 < result.bound < result.value
    assert not result.schedule.breaches


def test_a_line_too_large_for_the_tree_ends_when_it_meets_the_bound():
    rng = random.Random(1)
    times = [[rng.randint(1, 9), rng.randint(20, 60), rng.randint(1, 9)] for _ in range(50)]
    result = solve(Problem(times, stages={"M1": 2, "M2": 2}), iterations=3000, threads=1)
    assert result.status == "optimal"


def test_of_equally_short_plans_the_one_with_least_tardiness_is_chosen():
    problem = Problem([[4], [3], [2], [1]], due=[10, 6, 3, 1], flow="flexible")
    assert solve(problem, "makespan").sequence == ["4", "3", "2", "1"]
    assert solve(problem, "makespan", sequence=["1", "2", "3", "4"]).sequence == ["1", "2", "3", "4"]
