import threading

import numba
import numpy as np
import pytest

from tests.examples import CLASSROOM, ROTARY, STAFFORD, all_costs, planned_problem, varied
from tests.methods.plans import tight_problem
from xlflow import InputError, Problem, Schedule, solve
from xlflow.methods.core.run import Limits, Run
from xlflow.methods.search.bounds import dominance
from xlflow.methods.search.classic.branch_and_bound import BranchAndBound
from xlflow.methods.search.kernel.evaluate import pack
from xlflow.methods.testbeds import tardiness_problem
from xlflow.shop.core.ticks import LARGEST_COST
from xlflow.shop.objectives import OBJECTIVES

FLOWS = ["buffered", "blocking", "no-wait"]
SUMS = ["tardiness", "flowtime"]


def unconstrained(seed, flow, jobs):
    return varied(planned_problem(seed, flow, jobs), position=None, after=None)


def search_alone(problem, name):
    """The tree with no heuristic to start from, which could hide an optimum that was wrongly pruned."""
    run = Run(problem, OBJECTIVES[name], Limits(None, None, 1, 0))
    tree = BranchAndBound(pack(problem, run.objective), run)
    tree.path.at.best_cost = LARGEST_COST
    return tree


@pytest.mark.parametrize(("problem", "optimum"), [(CLASSROOM, 2054), (STAFFORD, 39)])
def test_published_flow_times_are_proved(problem, optimum):
    due_at_once = Problem(problem.times, due=[0] * len(problem.jobs))
    for name in SUMS:
        result = solve(due_at_once, name, method="branch-and-bound")
        assert (result.value, result.status) == (optimum, "optimal")


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("memory", [dominance.MEMORY, 500])
def test_dominance_and_bounds_never_lose_the_optimum(flow, memory, monkeypatch):
    monkeypatch.setattr(dominance, "MEMORY", memory)
    dominated = 0
    for seed in range(160):
        problem, name = unconstrained(seed, flow, jobs=1 + seed % 8), SUMS[seed // 8 % 2]
        tree = search_alone(problem, name)
        bound = tree.advance(10**9)
        found = Schedule(problem, tuple(tree.path.best)).cost(OBJECTIVES[name])
        assert bound == found == solve(problem, name, method="enumerate", threads=1).value, seed
        dominated += tree.path.at.dominated
    assert dominated > 100


@pytest.mark.parametrize("flow", FLOWS)
def test_the_bound_is_valid_after_every_step(flow):
    for seed in range(40):
        problem, name = unconstrained(seed, flow, jobs=5), SUMS[seed % 2]
        tree, bounds = search_alone(problem, name), []
        while tree.path.at.depth >= 0:
            bounds.append(tree.advance(1))
        assert max(bounds) == bounds[-1] == min(all_costs(problem)[name].values()), seed


def test_the_papers_problems_are_proved():
    rng = np.random.default_rng(0)
    for factor in (0.2, 0.4, 0.6, 0.8):
        problem = tardiness_problem(rng, 9, 4, factor, 0.6)
        result = solve(problem, "tardiness", method="branch-and-bound", iterations=10**6)
        assert result.value == result.bound == solve(problem, "tardiness", method="enumerate").value
        assert result.details["dominated"] <= result.details["nodes"] < 50_000


@numba.njit
def is_known_alone(memory, job, ready):
    dominance.toggle(memory, job)
    known = dominance.is_dominated(memory, 0, 0, ready, 1)
    dominance.toggle(memory, job)
    return known


def test_job_sets_beyond_one_machine_word_are_told_apart():
    memory = dominance.empty_memory(pack(Problem([[1]] * 200), OBJECTIVES["flowtime"]))
    for expected in (False, True):
        assert {is_known_alone(memory, job, np.zeros(1, np.int64)) for job in range(200)} == {expected}


def test_a_search_that_is_cut_short_repeats_and_has_a_bound():
    problem = tardiness_problem(np.random.default_rng(0), 30, 8, 0.6, 0.4)
    first, second = (solve(problem, "tardiness", method="branch-and-bound", iterations=10) for _ in range(2))
    assert (first.sequence, first.details) == (second.sequence, second.details)
    assert 0 < first.bound < first.value


def test_stopping_at_once_still_gives_an_order():
    stop = threading.Event()
    stop.set()
    result = solve(CLASSROOM, "flowtime", method="branch-and-bound", stop=stop)
    assert (len(result.sequence), result.status, result.details["nodes"]) == (6, "feasible", 0)


@pytest.mark.parametrize("objective", [name for name in OBJECTIVES if name not in SUMS])
def test_other_objectives_are_refused_by_name(objective):
    with pytest.raises(InputError, match=f'"branch-and-bound" minimises .* not {objective}'):
        solve(tight_problem(0, "buffered", 4), objective, method="branch-and-bound")


def test_the_synchronous_flow_is_refused_by_name():
    with pytest.raises(InputError, match='"branch-and-bound" does not model the synchronous flow'):
        solve(ROTARY, "flowtime", method="branch-and-bound")
