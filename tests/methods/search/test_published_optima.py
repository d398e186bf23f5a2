import pytest

from tests.examples import CLASSROOM, STAFFORD
from xlflow import Problem, solve


@pytest.mark.parametrize(("method", "status"), [("enumerate", "optimal"), ("evolutionary", "feasible")])
@pytest.mark.parametrize(
    ("problem", "objective", "optimum"),
    [
        (STAFFORD, "makespan", 16),
        (CLASSROOM, "flowtime", 2054),
        (CLASSROOM, "makespan", 502),
        (Problem(CLASSROOM.times, flow="no-wait"), "makespan", 541),
    ],
)
def test_the_papers_optima_are_found(method, status, problem, objective, optimum):
    result = solve(problem, objective, method=method, iterations=12, threads=1)
    assert (result.value, result.status) == (optimum, status)
