"""The bounds, the tree and the annealing for changeovers, against enumeration and the evaluator."""

import numba
import numpy as np
import pytest

from tests.benchmarks.planner import line
from tests.examples import all_costs, planned_problem, varied
from tests.methods.checks import cost_by_placing, every_level, run_local_search
from tests.methods.plans import tight_problem
from xlflow import Problem, solve
from xlflow.methods.search.bounds import changeovers
from xlflow.methods.search.kernel.evaluate import pack, setup_arcs
from xlflow.methods.search.local import paths, rounds, selection
from xlflow.methods.search.local.rounds import AnnealingRounds
from xlflow.methods.search.local.segment_costs import PATHS, adopt, cost_cache, cost_within
from xlflow.methods.search.trees import family_tree
from xlflow.methods.search.trees.family_tree import OPEN, FamilyTree
from xlflow.shop.core.ticks import LARGEST_COST
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES

ANNEALED = [name for name in OBJECTIVES if name not in ("machine-idle", "machine-gaps")]


@numba.njit(_nrt=False)
def try_then_adopt(shop, cache, order, trial, first, last, limit, cost):
    """Adopts the trial if it is given its cost."""
    found = cost_within(shop, cache, order, trial, first, last, limit)
    if cost >= 0:
        adopt(shop, cache, trial, first, last, cost)
    return found


def small_problems(flow, count):
    for seed in range(count):
        problem = (tight_problem if seed % 3 else planned_problem)(seed, flow, jobs=1 + seed % 5)
        if problem.setups is not None:
            yield problem


@pytest.mark.parametrize("effort", [0, 100, 10_000, changeovers.EFFORT])
def test_no_family_bound_is_above_the_best_order_below_it(effort, monkeypatch):
    """With less effort the table leaves out pins, and then families."""
    monkeypatch.setattr(family_tree, "EFFORT", effort)
    for problem in small_problems("buffered", 100):
        costs = all_costs(problem)["setup-time"]
        positions, totals = np.argsort(list(costs), axis=1), np.array(list(costs.values()))
        tree = FamilyTree(pack(problem, OBJECTIVES["setup-time"]), problem.constraints)
        assert tree.root_bound() <= totals.min()
        for _, nodes, bounds in every_level(tree):
            fixed = nodes.position[: len(bounds), None]
            fits = ((fixed == positions) | (fixed == OPEN)).all(axis=2)
            below = np.where(fits, totals, LARGEST_COST).min(axis=1)
            assert (bounds <= below).all()
            assert below.min() == totals.min()
        assert bounds.tolist() == below.tolist()


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_no_makespan_is_below_the_bound_from_each_machines_changeovers(flow):
    reached = 0
    for problem in small_problems(flow, 80):
        bound = changeovers.least_makespan(pack(problem, OBJECTIVES["makespan"]), problem.constraints)
        optimum = min(all_costs(problem)["makespan"].values())
        assert bound <= optimum
        reached += bound == optimum
    assert reached


def test_a_bottlenecks_changeovers_prove_the_makespan_of_many_jobs():
    setups = np.array([[0, 9, 2], [4, 0, 9], [9, 3, 0]])
    problem = Problem([[5, 1]] * 60, family=list("abc") * 20, setups=[setups, 0 * setups])
    result = solve(problem, threads=1, iterations=50)
    assert (result.value, result.status) == (300 + 2 + 3 + 1, "optimal")


def test_the_least_setup_time_of_two_hundred_jobs_is_proved():
    problem = varied(line(1), position=None, after=None)
    assert solve(problem, "setup-time", threads=1, iterations=100).status == "optimal"


@pytest.mark.parametrize("name", ["makespan", "flowtime", "tardiness", "late-jobs"])
@pytest.mark.parametrize("flow", ["buffered", "synchronous"])
def test_a_changed_segment_is_given_up_only_if_it_misses_the_limit(flow, name, monkeypatch):
    for seed in range(8):
        jobs = (20, 64, 70, 20)[seed // 2]
        monkeypatch.setattr(paths, "MOST_PATHS", 10**6 if seed < 6 else 0)
        problem = varied(tight_problem(seed, flow, jobs=jobs), **({"release": None} if seed % 2 else {}))
        shop, rng = pack(problem, OBJECTIVES[name]), np.random.default_rng(seed)
        cache, order = cost_cache(shop, setup_arcs(shop)), np.arange(jobs, dtype=np.int16)
        assert (cache.way == PATHS) == (seed < 6 and flow == "buffered" and name in ("flowtime", "tardiness"))
        try_then_adopt(shop, cache, order, order, 0, jobs - 1, 0, cost_by_placing(shop, order))
        for _ in range(40):
            trial, (first, last) = order.copy(), sorted(rng.integers(0, jobs, 2).tolist())
            rng.shuffle(trial[first : last + 1])
            cost, segment = cost_by_placing(shop, trial), (shop, cache, order, trial, first, last)
            assert cost // 2 - 1 < try_then_adopt(*segment, cost // 2 - 1, -1) <= cost
            is_adopted = rng.random() < 0.3
            assert try_then_adopt(*segment, cost, cost if is_adopted else -1) == cost
            order = trial if is_adopted else order


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_annealing_offers_allowed_orders_with_true_costs_and_finds_a_small_optimum(flow, monkeypatch):
    monkeypatch.setattr(selection, "MANY_JOBS", 0)  # so that no iterated greedy finds it instead
    monkeypatch.setattr(selection, "_simd_greedy", lambda run, shop: [])
    for seed, name in enumerate(ANNEALED):
        problem = tight_problem(seed, flow, jobs=10)
        run, local_search = run_local_search(problem, name, 16)
        assert type(local_search.parts[-1]) is AnnealingRounds
        assert run.cost == solve(problem, name, method="enumerate", threads=1).value, name


def test_annealing_keeps_many_pins_and_precedences_and_repeats():
    for seed, name in enumerate(ANNEALED):
        problem = tight_problem(seed, "buffered", jobs=50)
        assert (
            run_local_search(problem, name, 10)[0].incumbent()
            == run_local_search(problem, name, 10)[0].incumbent()
        )


@pytest.mark.parametrize("name", ["flowtime", "tardiness"])
def test_a_population_offers_allowed_orders_with_true_costs(name, monkeypatch):
    monkeypatch.setattr(rounds, "FEWEST_ORDERS", 1)
    problem = tight_problem(3, "buffered", jobs=30)
    run, search = run_local_search(problem, name, 60)
    assert search._population_size(30) > 1
    assert run.cost < run.objective.cost_of(problem, run.start)


def test_annealing_takes_setups_between_single_jobs():
    rng = np.random.default_rng(0)
    problem = Problem(np.ones((10, 2)), setups=rng.integers(0, 99, (2, 11, 10)), after={"1": ["9"]})
    assert run_local_search(problem, "setup-time", 10)[0].cost == solve(problem, "setup-time").bound


def test_moving_batches_beats_moving_single_jobs(monkeypatch):
    problem = line(1)
    by_batch = run_local_search(problem, "makespan", 60)[0].cost
    monkeypatch.setattr(selection, "suits_segment_annealing", lambda shop: False)
    assert by_batch < 0.99 * run_local_search(problem, "makespan", 60)[0].cost
