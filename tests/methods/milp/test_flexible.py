"""The flexible flow's model, against enumeration of all plans."""

import highspy
import pytest

from tests.flexible import MACHINE_DATA, optima, random_shop
from xlflow import InputError, Problem, solve


@pytest.mark.parametrize("seed", range(10))
def test_it_proves_the_optimum_of_every_objective(seed):
    problem = random_shop(seed, (*MACHINE_DATA, "waits", "progress"), machines=2 + seed % 2, share=0.6)
    for name, best in optima(problem).items():
        result = solve(problem, name, method="milp", threads=1, iterations=10**6)
        assert (name, result.value, result.status) == (name, best, "optimal")


def test_a_detour_by_a_third_job_may_save_a_changeover():
    setups = [[0, 0, 50], [50, 0, 0], [50, 50, 0], [0, 0, 0]]
    problem = Problem(routes=[[{"Oven": 1.5}]] * 3, setups={"Oven": setups})
    result = solve(problem, method="milp", sequence=[3, 2, 1])
    assert (result.sequence, result.value, result.status) == (["1", "2", "3"], 4.5, "optimal")


def test_the_written_model_has_the_same_optimum(tmp_path):
    problem, highs = random_shop(1, MACHINE_DATA, share=1), highspy.Highs()
    result = solve(problem, "flowtime", method="milp", write_model=tmp_path / "shop.lp", threads=1)
    highs.silent()
    highs.readModel(str(tmp_path / "shop.lp"))
    highs.run()
    highspy.Highs.resetThreadScheduler(True)
    assert highs.getObjectiveValue() == pytest.approx(result.value)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (random_shop(0, ["hours"], share=1), "does not model hours for each machine"),
        (random_shop(0, ["stops"], share=1), "does not model stops"),
        (Problem([[1]] * 120, stages={"M1": 2}), "too large a model: 14,280 pairs"),
    ],
)
def test_it_refuses_by_name(problem, words):
    with pytest.raises(InputError, match=words):
        solve(problem, method="milp")
