"""What the methods prove, against the papers and against enumeration."""

import numpy as np
import pytest

from tests.examples import CLASSROOM, ROTARY, ROTARY_OPTIMUM, STAFFORD, all_costs, random_problem
from xlflow import InputError, Problem, solve
from xlflow.methods.milp.table import METHODS
from xlflow.methods.rules import neh
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES

FOR_ORDINARY_LINES = [method.name for method in METHODS if method.name != "milp-cycles"]
NAMED = [method for method in METHODS if method.name != "milp"]


@pytest.fixture
def no_heuristic(monkeypatch):
    """On problems this small, insertion would usually find the optimum before the search began."""
    monkeypatch.setattr(neh, "drafts", lambda problem, judge: ())


def proved(problem, objective, method, **options):
    result = solve(problem, objective, method=method, threads=1, time_limit=120, **options)
    assert result.status == "optimal"
    return result


@pytest.mark.parametrize("method", ["milp-cycles", "milp-neighbours"])
@pytest.mark.slow
def test_bakers_rotary_table(method):
    result = proved(ROTARY, "makespan", method)
    assert (result.value, result.sequence) == (83, ROTARY_OPTIMUM)


@pytest.mark.parametrize("method", FOR_ORDINARY_LINES)
def test_the_classroom_example(method):
    assert proved(CLASSROOM, "flowtime", method).value == 2054
    assert proved(CLASSROOM, "makespan", method).value == 502
    assert proved(Problem(CLASSROOM.times, flow="no-wait"), "makespan", method).value == 541


@pytest.mark.parametrize(
    ("objective", "value"),
    [("makespan", 16), ("flowtime", 39), ("job-wait", 2), ("machine-gaps", 0), ("machine-idle", 8)],
)
def test_staffords_table(objective, value):
    methods = [method.name for method in METHODS if not method.refusal(STAFFORD, OBJECTIVES[objective])]
    assert {proved(STAFFORD, objective, method).value for method in methods} == {value}


def check_against_enumeration(problem):
    """Each method either proves the optimum, starting from the worst order, or refuses by name."""
    for objective, costs in all_costs(problem).items():
        worst = [problem.jobs[job] for job in max(costs, key=costs.get)]
        for method in NAMED:
            if method.refusal(problem, OBJECTIVES[objective]):
                with pytest.raises(InputError, match=f'The method "{method.name}"'):
                    solve(problem, objective, method=method.name)
            else:
                result = proved(problem, objective, method.name, sequence=worst)
                assert result.least_cost == min(costs.values()), (method.name, objective)


@pytest.mark.usefixtures("no_heuristic")
@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
@pytest.mark.parametrize("data", ["plain", "weights and releases", "mild setups", "any setups", "plan"])
def test_every_variant_agrees_with_enumeration(flow, data):
    rng = np.random.default_rng(list(map(ord, flow + data)))
    extras = {"due": [-2, None, *rng.integers(15, 60, 2)]}
    if data != "plain":
        extras |= {"weight": rng.integers(0, 5, 4), "release": rng.integers(0, 25, 4)}
        extras |= {"unload": rng.integers(0, 9, 4)} if flow == "synchronous" else {}
    if data == "plan":
        extras |= {"position": [None, 3, None, None], "after": {"1": ["4"]}, "quantity": [1, 2, 1, 3]}
    if data in ("plan", "mild setups", "any setups"):
        extras["available"] = rng.integers(0, 40, 3)
    if data == "any setups":
        extras |= {"family": list("abac"), "families": list("abcd"), "after": {"2": ["3"]}}
    if "setups" in data:
        extras["setups"] = rng.integers(3, 7, (3, 5, 4)) if "mild" in data else rng.integers(0, 40, (3, 5, 4))
    check_against_enumeration(Problem(rng.integers(0, 15, (4, 3)), flow=flow, **extras))


@pytest.mark.usefixtures("no_heuristic")
@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
@pytest.mark.parametrize(("seed", "jobs", "machines"), [(1, 1, 2), (3, 2, 4), (4, 3, 1)])
def test_small_and_odd_problems_agree_with_enumeration(flow, seed, jobs, machines):
    check_against_enumeration(random_problem(seed, flow, jobs, machines))


def test_a_line_with_nothing_to_do():
    check_against_enumeration(Problem(np.zeros((3, 2)), due=[0, -1, None], weight=[0, 0, 0]))


def test_only_real_setups_are_charged_where_a_job_is_a_shortcut():
    setups = [[[0, 0, 50], [50, 0, 0], [50, 50, 0]]]
    result = proved(Problem([[1], [1], [1]], setups=setups), "makespan", "milp", sequence=[3, 2, 1])
    assert (result.value, result.details["model"]) == (3, "milp-neighbours")


@pytest.mark.usefixtures("no_heuristic")
@pytest.mark.parametrize("method", FOR_ORDINARY_LINES)
@pytest.mark.parametrize("times", [lambda t: t + 200_000, lambda t: t * 10**9, lambda t: t / 10**6])
def test_large_and_small_numbers_are_proved_to_the_last_digit(method, times):
    problem = Problem(times(np.random.default_rng(1).integers(1, 60, (4, 3))))
    assert proved(problem, "makespan", method).least_cost == min(all_costs(problem)["makespan"].values())


@pytest.mark.parametrize("method", FOR_ORDINARY_LINES)
def test_more_digits_than_highs_has_give_a_valid_bound_and_no_false_proof(method):
    problem = Problem(np.random.default_rng(2).uniform(1, 9_999, (4, 3)).round(6))
    least = min(all_costs(problem)["flowtime"].values())
    result = solve(problem, "flowtime", method=method, threads=1)
    if method == "branch-and-cut":
        assert (result.status, result.least_cost) == ("optimal", least)
    else:
        assert result.status == "feasible"
        assert least * (1 - 1e-7) < result.least_cost < least
        assert "too many digits" in result.warnings[0]


@pytest.mark.parametrize("anchors", ["stafford", "baker"])
def test_either_way_of_anchoring_gives_staffords_makespan(anchors):
    result = proved(STAFFORD, "makespan", "milp-idle", anchors=anchors)
    assert (result.value, result.details["anchors"]) == (16, anchors)


@pytest.mark.parametrize("objective", ["makespan", "flowtime"])
def test_the_cds_bound_adds_one_constraint_and_keeps_the_optimum(objective):
    plain, bounded = (proved(CLASSROOM, objective, "milp-idle", cds_bound=on) for on in (False, True))
    assert bounded.value == plain.value
    assert bounded.details["constraints"] == plain.details["constraints"] + 1
    assert bounded.details["cds-bound"] == solve(CLASSROOM, objective, method="cds").value


@pytest.mark.parametrize("method", FOR_ORDINARY_LINES)
def test_an_order_that_is_already_best_is_left_alone(method):
    for best in (list("312"), list("321")):
        assert proved(STAFFORD, "makespan", method, sequence=best).sequence == best
