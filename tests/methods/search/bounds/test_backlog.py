"""The backlog bound: never above an optimum, and near enough to mean something."""

from functools import cache
from itertools import permutations

import numpy as np
import pytest

from tests.benchmarks import planner
from tests.benchmarks.taillard import INSTANCES
from tests.examples import is_allowed, planned_problem, varied
from xlflow import Problem, solve
from xlflow.methods.search import auto
from xlflow.methods.search.bounds.backlog import Backlog, backlog_bounds
from xlflow.methods.search.bounds.workload import workload_of
from xlflow.methods.search.kernel.evaluate import cost_of, pack
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES

BOUNDED = ("flowtime", "tardiness", "late-jobs", "max-lateness")


@cache
def all_orders(jobs):
    return np.array(list(permutations(range(jobs))), np.int16)


def optima(problem):
    """{objective: its least cost}, by enumeration."""
    orders = [order for order in all_orders(len(problem.jobs)) if is_allowed(problem, order)]
    shops = {name: pack(problem, OBJECTIVES[name]) for name in BOUNDED}
    ends = np.zeros(len(problem.machines) + 1, np.int64)
    return {name: min(cost_of(shop, order, ends) for order in orders) for name, shop in shops.items()}


def steps_of(problem, objective, effort=np.inf):
    return list(backlog_bounds(pack(problem, OBJECTIVES[objective]), problem.constraints, effort))


def bound_of(problem, objective, effort=np.inf):
    return steps_of(problem, objective, effort)[-1].bound


def small_problem(seed, flow):
    """Few machines make the bound tight, so that a small error shows. Some have very large numbers."""
    problem = planned_problem(seed, flow, jobs=2 + seed % 4, machines=(1, 1, 2, 3, 4)[seed % 5])
    factor = 10**10 + 1 if seed % 7 == 0 else 1
    timed = [
        name
        for name in ("times", "due", "release", "unload", "setups", "available")
        if getattr(problem, name) is not None
    ]
    return varied(problem, **{name: np.array(getattr(problem, name), float) * factor for name in timed})


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_no_bound_is_above_the_optimum(flow):
    met = 0
    for seed in range(40):
        problem = small_problem(seed + 100 * list(PERMUTATION_FLOWS).index(flow), flow)
        for name, optimum in optima(problem).items():
            bounds = [step.bound for step in steps_of(problem, name, effort=0)]
            assert bounds == sorted(bounds)
            assert bounds[-1] <= optimum, (seed, name)
            met += bounds[-1] == optimum != 0
    assert met > 10


def test_any_prices_and_any_mix_of_machines_give_a_valid_bound():
    for seed in range(35):
        rng, problem = np.random.default_rng(seed), small_problem(seed, "buffered")
        load = workload_of(pack(problem, OBJECTIVES["flowtime"]), problem.constraints)
        most = optima(problem)["flowtime"] - load.weight @ (load.earliest - load.due)
        backlog = Backlog(load._replace(due=load.earliest), counts_jobs=False)
        for _ in range(10):
            price = rng.exponential(2 * load.weight.sum() / (1 + load.work.sum()), (16, len(load.work)))
            assert backlog.try_prices(price, rng.dirichlet([0.3] * len(load.work))).bound <= most, seed


@pytest.mark.parametrize("machine", [0, 1])
def test_exact_prices_give_a_valid_bound_with_the_ramps_of_either_machine(machine):
    problem = Problem([[30, 5]] * 20, available=[0, 1000])  # each job waits 5 for each one before it
    load = workload_of(pack(problem, OBJECTIVES["flowtime"]), None)
    backlog = Backlog(load._replace(due=load.earliest), counts_jobs=False)
    bound = backlog.try_prices(np.tile([0, 1 / 5, 0], (16, 1)), np.eye(3)[machine]).bound
    assert (0.95 if machine else 0.5) * 950 < bound <= 5 * sum(range(20)) == 950


def test_one_machine_comes_close_to_smiths_rule():
    rng = np.random.default_rng(0)
    times, weight = rng.integers(1, 100, 300), rng.integers(1, 10, 300)
    order = np.argsort(times / weight)
    optimum = weight[order] @ times[order].cumsum()
    assert 0.99 * optimum < bound_of(Problem(times[:, None], weight=weight), "flowtime") <= optimum


@pytest.mark.parametrize(("name", "gap"), [("ta041", 0.105), ("ta071", 0.07), ("ta101", 0.105)])
def test_flow_time_is_bounded_near_the_best_known(name, gap):
    instance = INSTANCES[name]
    assert (1 - gap) * instance.flowtime < bound_of(instance.problem, "flowtime") <= instance.flowtime


def test_a_second_wave_of_jobs_gains_nothing_from_the_idle_time_before_it():
    times = INSTANCES["ta041"].problem.times
    waves = Problem(np.vstack([times, times]), release=[0] * 50 + [10**5] * 50)
    assert bound_of(waves, "flowtime") == pytest.approx(2 * bound_of(Problem(times), "flowtime"), rel=1e-3)


def test_changeovers_alone_can_force_lateness():
    setups = np.full((1, 4, 3), 7) * ~np.eye(4, 3, dtype=bool)
    problem = Problem([[10]] * 30, family=[0, 1, 2] * 10, families=range(3), setups=setups, due=[320] * 30)
    assert [bound_of(problem, name) for name in BOUNDED[1:]] == [1, 1, 1]


def test_a_pin_alone_can_force_lateness():
    problem = Problem([[10, 10]] * 30, due=[100] + [999] * 29, position=[20] + [None] * 29)
    assert [bound_of(problem, name) for name in BOUNDED[1:]] == [110, 1, 110]


@pytest.mark.parametrize("objective", BOUNDED[1:])
def test_a_planners_line_is_known_to_be_late(objective):
    assert bound_of(planner.line(1), objective, effort=0) > 0


def test_jobs_of_no_weight_or_length_are_bounded_by_nothing():
    assert bound_of(Problem([[0, 0]] * 3), "flowtime") == 0
    assert bound_of(Problem([[5, 5]] * 3, due=[1, None, None], weight=[0, 1, 1]), "tardiness") == 0


def test_less_effort_takes_fewer_rounds():
    problem = INSTANCES["ta041"].problem
    spent = [sum(step.effort for step in steps_of(problem, "flowtime", each)) for each in (5e6, 1e7)]
    assert spent == pytest.approx([5e6, 1e7], rel=0.2)


def test_auto_states_the_bound_of_a_large_problem():
    instance = INSTANCES["ta041"]
    result = solve(instance.problem, "flowtime", threads=1, iterations=20)
    assert 0.88 * instance.flowtime < result.bound < instance.flowtime


def test_auto_spares_a_small_problem_the_work(monkeypatch):
    monkeypatch.setattr(auto, "backlog_bounds", None)
    assert solve(Problem(INSTANCES["ta001"].problem.times[:8]), "flowtime").status == "optimal"
