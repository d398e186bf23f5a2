import threading
from math import factorial

import pytest

from tests.examples import (
    ROTARY,
    ROTARY_OPTIMUM,
    VARIANT_CASES,
    all_costs,
    planned_problem,
    variant_name,
    variant_problem,
)
from xlflow import InputError, Problem, evaluate, solve
from xlflow.methods.core.run import Limits, Run
from xlflow.methods.search.scan.orders import scan_all
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES, measures_of


def test_the_rotary_table_has_one_optimum_of_83_and_a_worst_order_of_125():
    result = solve(ROTARY, method="enumerate", time_limit=3600)
    assert (result.sequence, result.value, result.status) == (ROTARY_OPTIMUM, 83, "optimal")
    assert result.details == {"orders": factorial(10), "optimal-orders": 1, "worst": 125}


@pytest.mark.parametrize("case", VARIANT_CASES, ids=variant_name)
def test_every_variant_is_proved(case):
    found = {name: solve(variant_problem(case), name, method="enumerate").bound for name in case["optimum"]}
    assert found == case["optimum"]


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_a_scan_visits_every_order_once_with_the_evaluators_costs(flow, monkeypatch):
    for seed in range(30):
        monkeypatch.setattr("xlflow.methods.search.scan.orders._MOST_FREE_JOBS", 2 + seed % 5)
        problem, seen = planned_problem(seed, flow), []

        def visit(batch, seen=seen):
            seen += [(batch.order(entry), costs) for entry, costs in enumerate(batch.costs.T.tolist())]

        run = Run(problem, OBJECTIVES["makespan"], Limits(None, None, 1 + seed % 3, 0))
        assert scan_all(run, measures_of(problem), visit) == len(seen)
        costs = all_costs(problem)
        assert sorted(seen) == [
            (order, [costs[name][order] for name in costs]) for order in costs["makespan"]
        ]


def test_ties_and_the_worst_order_are_counted_across_batches(monkeypatch):
    monkeypatch.setattr("xlflow.methods.search.scan.orders._MOST_FREE_JOBS", 3)
    for seed in range(32):
        problem, name = (
            planned_problem(seed, list(PERMUTATION_FLOWS)[seed // 8], jobs=5),
            list(OBJECTIVES)[seed % 8],
        )
        costs = list(all_costs(problem)[name].values())
        result = solve(problem, name, method="enumerate")
        assert result.bound == min(costs)
        assert result.details == {
            "orders": len(costs),
            "optimal-orders": costs.count(min(costs)),
            "worst": max(costs),
        }


def test_a_scan_that_is_cut_short_proves_nothing_and_says_how_far_it_got():
    result = solve(ROTARY, method="enumerate", iterations=2, threads=1)
    assert (result.status, result.bound, result.details) == ("feasible", None, {"orders": 80_640})
    assert "Only 80,640 of the 3,628,800 orders" in result.warnings[0]


def test_stopping_at_once_leaves_the_given_order():
    stop = threading.Event()
    stop.set()
    assert solve(ROTARY, method="enumerate", stop=stop).value == evaluate(ROTARY).measures["makespan"] == 117


def test_a_hopeless_size_is_refused():
    with pytest.raises(InputError, match=r'"enumerate" takes at most 13 jobs.*"auto"'):
        solve(Problem([[1, 2]] * 14), method="enumerate")
