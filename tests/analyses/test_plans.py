"""The analyses see only the orders that pins and precedence allow."""

from collections import Counter

import numpy as np
import pytest

from tests.examples import all_costs, planned_problem
from tests.methods.plans import some_objective, tight_problem
from xlflow import InputError, Problem, compare, rank, tradeoff
from xlflow.analyses import budget
from xlflow.methods.search.scan.sampling import Sampler
from xlflow.shop.flows import PERMUTATION_FLOWS

PINNED = Problem([[3, 1], [1, 4], [2, 2], [5, 1]], position=[None, None, None, 1], after={"1": ["3"]})


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_a_rank_and_a_table_count_the_allowed_orders(flow):
    for seed in range(9):
        problem = planned_problem(seed, flow, jobs=5)
        costs, name = all_costs(problem), some_objective(problem, seed).name
        ranking, values = rank(problem, name, threads=1), list(costs[name].values())
        assert (ranking.exact, ranking.orders) == (True, len(values))
        assert ranking.share_at_least_as_good == np.mean(np.array(values) <= ranking.value)
        for row in tradeoff(problem, threads=1).rows:
            assert costs[row.optimised][row.schedule.order] == min(costs[row.optimised].values())


def test_an_order_that_is_not_allowed_has_no_rank():
    ranking = rank(PINNED)
    assert ranking.schedule.sequence == ["4", "2", "3", "1"]
    assert "nearest allowed order" in ranking.warnings[0]
    with pytest.raises(InputError, match='not allowed: "4" is pinned to position 1'):
        rank(PINNED, sequence=[3, 1, 2, 4])


def test_a_sample_is_even_over_the_allowed_orders():
    counts = Counter(map(tuple, Sampler(PINNED).draw(np.random.default_rng(0), 3000).tolist()))
    assert set(counts) == set(all_costs(PINNED)["makespan"])
    assert max(counts.values()) < 1.15 * min(counts.values())


def test_a_sample_is_refused_where_few_random_orders_are_allowed():
    chain = Problem([[1]] * 20, after={str(job + 1): [str(job)] for job in range(1, 12)})
    with pytest.raises(InputError, match="too few of the random"):
        rank(chain)


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_a_searched_frontier_is_that_of_the_allowed_orders(flow, monkeypatch):
    def frontier(problem):
        rows = tradeoff(problem, frontier=["makespan", "setup-time"], threads=1, iterations=12).rows
        assert not any(row.schedule.breaches for row in rows)
        return [(row.schedule.measures["makespan"], row.schedule.measures["setup-time"]) for row in rows]

    problems = [tight_problem(seed, flow, jobs=6) for seed in range(4)]
    exact = [frontier(problem) for problem in problems]
    monkeypatch.setattr(budget, "MOST_JOBS_TO_SCAN", 0)
    assert [frontier(problem) for problem in problems] == exact


def test_a_comparison_leaves_out_the_methods_that_cannot_keep_a_pin():
    rows = compare(PINNED, threads=1, iterations=5).rows
    assert [row.method for row in rows] == ["auto", "evolutionary", "enumerate", "milp"]
    assert {row.value for row in rows} == {min(all_costs(PINNED)["makespan"].values())}
