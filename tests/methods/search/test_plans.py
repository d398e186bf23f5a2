"""Pins, precedence, families and busy machines, in every method; and solving again."""

import numpy as np
import pytest

from tests.examples import STAFFORD, all_costs, is_allowed, planned_problem, taillard_times, varied
from tests.methods.plans import constraints_for, some_objective, tight_problem
from xlflow import InputError, Problem, Schedule, evaluate, solve
from xlflow.methods.core.run import Limits, Run
from xlflow.methods.search import replanning
from xlflow.methods.table import METHODS
from xlflow.methods.warm_start import start_from
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES
from xlflow.shop.origin import Origin

KEEPERS = ["auto", "evolutionary", "enumerate", "milp", "milp-idle", "milp-completion", "milp-neighbours"]
RULES = [name for name, method in METHODS.items() if method.is_hand_rule]
SEARCHES = [name for name in METHODS if name not in (*RULES, "milp-cycles")]


def again(problem, previous):
    return problem.with_origin(Origin(previous=tuple(previous)))


def run_from(problem, objective, names):
    run = Run(problem, objective, Limits(None, 1, 1, 0))
    start_from(run, names)
    return run


@pytest.mark.parametrize("method", [name for name in METHODS if name != "milp-cycles"])
@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"position": [1, 2, 3]}, "pinned positions"),
        ({"position": [1, 2, None]}, "pinned positions"),
        ({"after": {"2": ["1"], "3": ["2"]}}, "precedence"),
    ],
)
@pytest.mark.slow
def test_a_method_keeps_the_only_allowed_order_or_refuses_by_name(method, plan, words):
    problem = varied(STAFFORD, due=[1, 2, 3], **plan)
    if method in KEEPERS:
        result = solve(problem, "flowtime", method=method, iterations=5, threads=1, sequence=[3, 2, 1])
        assert result.sequence == ["1", "2", "3"]
    else:
        with pytest.raises(InputError, match=f'The method "{method}" cannot keep {words}.*"auto"'):
            solve(problem, "flowtime", method=method)


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_optima_with_pins_precedence_busy_machines_and_families_equal_enumeration(flow):
    for seed in range(6):
        plan = constraints_for(np.random.default_rng(seed), 6, pins=1 + seed % 2, pairs=2)
        problem = varied(tight_problem(seed, flow, jobs=6), **plan)
        for number, (name, costs) in enumerate(all_costs(problem).items()):
            worst = [problem.jobs[job] for job in max(costs, key=costs.get)]
            has_model = number % 6 == seed and name not in ("machine-gaps", "job-wait")
            for method in ["auto", "enumerate", *["milp"] * has_model]:
                result = solve(problem, name, method=method, sequence=worst, threads=1, iterations=10**5)
                assert costs[result.schedule.order] == result.least_cost == min(costs.values()), (seed, name)


def test_johnson_claims_no_optimum_on_a_busy_line():
    busy = Problem([[1, 2], [2, 9]], available=[0, 5])
    assert solve(varied(busy, available=None), method="johnson").status == "optimal"
    assert solve(busy, method="johnson").bound is None


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_taillards_first_instance_is_still_proved_at_once(seed):
    plan = constraints_for(np.random.default_rng(seed), 20, pins=1, pairs=4)
    result = solve(Problem(taillard_times(873654221, 20, 5), **plan), threads=1, iterations=300)
    assert (result.status, result.value >= 1278) == ("optimal", True)


@pytest.mark.slow
def test_five_thousand_jobs_need_no_setups_by_job(monkeypatch):
    rng = np.random.default_rng(0)
    problem = Problem(
        rng.integers(1, 99, (5000, 3)),
        family=[job % 12 for job in range(5000)],
        setups=rng.integers(20, 99, (3, 13, 12)) * (1 - np.eye(13, 12, dtype=int)),
        position=[None] * 4999 + [1],
    )
    monkeypatch.delattr(type(problem.ticks), "setups_by_job")
    for name in ("makespan", "setup-time"):
        result = solve(problem, name, threads=1, iterations=5)
        assert result.bound <= result.value < 0.8 * evaluate(problem).measures[name]


@pytest.mark.parametrize("method", SEARCHES)
def test_an_earlier_order_is_left_alone_unless_it_is_beaten(method):
    problem = Problem([[1, 1], [1, 1], [5, 5], [1, 1]], due=[99] * 4)
    result = solve(again(problem, ["4", "gone", "3", "1", "2"]), "tardiness", method=method, iterations=5)
    assert (result.sequence, result.previous) == (list("4312"), ("4", "gone", "3", "1", "2"))


def test_the_given_order_comes_before_the_sheets_and_that_before_the_stale_one():
    problem = Problem([[1]] * 3).with_origin(Origin(sequence=tuple("231"), previous=tuple("31")))
    assert solve(problem, sequence=[3, 2, 1]).previous == tuple("321")
    assert solve(problem).previous == tuple(solve(problem).sequence) == tuple("231")
    assert solve(Problem([[1]] * 3)).previous is None
    with pytest.raises(InputError, match="Missing"):
        solve(problem, sequence=[3, 1])


def test_a_hand_rule_gives_its_own_order_and_names_the_earlier_one():
    result = solve(again(STAFFORD, "321"), method="spt")
    assert (result.sequence, result.previous) == (["1", "2", "3"], tuple("321"))


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_an_added_job_starts_at_its_best_allowed_place(flow):
    for seed in range(40):
        problem = planned_problem(seed, flow, jobs=5)
        objective, pins = some_objective(problem, seed), problem.position or [None] * 5
        costs = all_costs(problem)[objective.name]
        *_, old = costs
        added = next(job for job in old if not pins[job])
        free = [job for job in old if job != added and not pins[job]]
        run = run_from(problem, objective, [problem.jobs[job] for job in old if job != added])
        alike = [order for order in costs if [job for job in order if job in free] == free]
        assert run.start in alike
        assert costs[run.start] == min(costs[order] for order in alike)


@pytest.mark.parametrize("effort", [0, 10**6, 10**9])
def test_any_earlier_order_becomes_an_allowed_one(effort, monkeypatch):
    monkeypatch.setattr(replanning, "FITTING_EFFORT", effort)
    for seed in range(30):
        problem = tight_problem(seed, "buffered", jobs=20)
        names = np.random.default_rng(seed).permutation(25)[: 1 + seed].astype(str).tolist()
        start = run_from(problem, OBJECTIVES["makespan"], names).start
        assert sorted(start) == list(range(20))
        assert is_allowed(problem, start)


def test_only_the_job_that_must_move_moves():
    times = np.random.default_rng(0).integers(1, 99, (60, 4))
    problem = Problem(times, due=[None] * 40 + [int(times[40].sum())] + [None] * 19)
    earlier = list(problem.jobs[::-1])
    result = solve(problem, "tardiness", sequence=earlier, threads=1, iterations=20)
    assert result.sequence == ["41", *(job for job in earlier if job != "41")]


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_moving_jobs_back_costs_nothing_and_keeps_the_constraints(flow):
    restored = 0
    for seed in range(27):
        problem = tight_problem(seed, flow, jobs=12)
        objective, rng = some_objective(problem, seed), np.random.default_rng(seed)
        run, other = (run_from(problem, objective, rng.permutation(problem.jobs)) for _ in range(2))
        run.offer(other.start, cost := Schedule(problem, other.start).cost(objective))
        replanning.restore(run)
        assert is_allowed(problem, run.order)
        assert run.cost == Schedule(problem, run.order).cost(objective) <= cost
        restored += run.order != other.start
    assert restored > 15
