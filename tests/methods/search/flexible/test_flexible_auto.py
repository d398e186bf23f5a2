"""`auto` in the flexible flow, against enumeration of all plans and the evaluator."""

import pytest

from tests.flexible import EXPECTED, optima, random_shop, sample_problem
from xlflow import solve


@pytest.mark.parametrize("name", EXPECTED)
def test_every_optimum_of_the_samples_is_proved(name):
    problem = sample_problem(name)
    for objective, value in EXPECTED[name]["optimal"].items():
        result = solve(problem, objective, iterations=2000, threads=1)
        assert (result.value, result.status) == (value, "optimal"), objective


@pytest.mark.parametrize("seed", range(20))
def test_a_small_shop_is_solved_as_by_enumeration(seed):
    problem = random_shop(seed)
    for objective, value in optima(problem).items():
        result = solve(problem, objective, iterations=2000, threads=1 + seed % 2)
        assert (result.value, result.bound, result.status) == (value, value, "optimal"), objective
        assert not result.schedule.breaches
