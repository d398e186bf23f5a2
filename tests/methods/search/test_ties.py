"""Of equally good orders, `auto` gives the most sensible."""

import threading
from pathlib import Path

import numpy as np
import pytest

from tests.examples import all_costs, varied
from tests.methods.plans import constraints_for, tight_problem
from xlflow import Problem, read, solve
from xlflow.methods.search import ties
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES
from xlflow.shop.origin import Origin, Settings

WORKSHOP = Path(__file__).parents[3] / "workbooks" / "workshop.xlsx"
#: Every order ends at 6, and only 3, 2, 1 has no late job.
ONE_MACHINE = Problem([[1], [2], [3]], due=[6, 5, 3])


def cases(flow):
    """A problem, an objective, and each allowed order's costs, level by level."""
    for seed in (1, 2):
        problem = tight_problem(seed, flow, jobs=6 if seed == 2 else 5)
        if seed == 2:
            problem = varied(problem, **constraints_for(np.random.default_rng(seed), 6, pins=1, pairs=2))
        costs = all_costs(problem)
        for name in [*costs][seed % 2 :: 2]:
            levels = [each for each in (name, "tardiness", "makespan", "flowtime") if each in costs]
            yield problem, name, {order: [costs[each][order] for each in levels] for order in costs[name]}


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_ties_equal_enumeration_and_so_do_the_costs_of_the_local_search(flow, monkeypatch):
    for problem, name, costs in cases(flow):
        best = min(costs, key=lambda order: (costs[order], order))
        assert solve(problem, name, threads=1, iterations=10**5).schedule.order == best
        with monkeypatch.context() as patch:
            patch.setattr(ties, "MOST_EXACT_JOBS", 0)
            assert costs[solve(problem, name, threads=1, iterations=4).schedule.order] == costs[best]


@pytest.mark.parametrize("seed", range(4))
def test_the_workshop_ends_at_700_and_is_hardly_late(seed):
    result = solve(read(WORKSHOP), "makespan", seed=seed, threads=1, iterations=1000)
    assert (result.value, result.status) == (700, "optimal")
    assert result.measures["tardiness"] <= 20


def test_an_earlier_plan_is_left_alone_but_a_sheet_that_was_never_solved_has_none():
    listed = ONE_MACHINE.jobs
    assert solve(ONE_MACHINE, sequence=listed).sequence == ["1", "2", "3"]
    solved = Origin(sequence=listed, settings=Settings(method="auto"))
    assert solve(ONE_MACHINE.with_origin(solved)).sequence == ["1", "2", "3"]
    assert solve(ONE_MACHINE.with_origin(Origin(sequence=listed))).sequence == ["3", "2", "1"]


def test_the_local_search_repeats_and_keeps_the_objective():
    rng = np.random.default_rng(1)
    problem = Problem(rng.integers(1, 99, (20, 3)), due=rng.integers(200, 1200, 20))
    first, second = (solve(problem, threads=1, iterations=20) for _ in range(2))
    plain = solve(problem, threads=1, iterations=20, sequence=problem.jobs)
    assert first.sequence == second.sequence
    assert first.value == plain.value
    assert first.schedule.cost(OBJECTIVES["tardiness"]) < plain.schedule.cost(OBJECTIVES["tardiness"])


def test_a_run_that_is_stopped_breaks_no_ties():
    stop = threading.Event()
    stop.set()
    assert solve(ONE_MACHINE, stop=stop).sequence == ["1", "2", "3"]
