import json
import statistics
import threading
from math import factorial

import numpy as np
import pytest

from tests.examples import CLASSROOM, ROTARY, ROTARY_OPTIMUM, STAFFORD, all_costs, random_problem
from xlflow import InputError, Problem
from xlflow.analyses import budget, rank
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES


def test_the_classroom_rule_has_the_papers_statistics():
    printed = json.loads(json.dumps(rank(CLASSROOM, "flowtime", method="abraham").to_dict()))
    expected = {
        "sequence": list("453216"),
        "value": 2054,
        "exact": True,
        "rank": 1,
        "orders": 720,
        "minimum": 2054,
        "maximum": 3028,
        "mean": pytest.approx(2555.146, abs=5e-4),
        "deviation": pytest.approx(199.279, abs=5e-4),
        "normal-probability": pytest.approx(0.005955, abs=5e-7),
        "share-at-least-as-good": 1 / 720,
        "warnings": [],
    }
    assert {key: printed[key] for key in expected} == expected


def test_the_rotary_table_has_one_optimum_and_a_worst_order_of_125():
    ranking = rank(ROTARY)
    assert (ranking.value, ranking.minimum, ranking.maximum, ranking.optimal_orders) == (117, 83, 125, 1)
    assert (ranking.orders, ranking.best.sequence) == (factorial(10), ROTARY_OPTIMUM)


def test_ties_share_their_mean_rank():
    ranking = rank(STAFFORD, sequence=[3, 2, 1])
    assert (ranking.rank, ranking.optimal_orders, ranking.share_at_least_as_good) == (1.5, 2, 2 / 6)


def assert_describes(ranking, values):
    places = [place for place, value in enumerate(sorted(values), 1) if value == ranking.value]
    assert (ranking.minimum, ranking.maximum) == (min(values), max(values))
    assert (ranking.rank, ranking.optimal_orders) == (statistics.mean(places), values.count(min(values)))
    assert ranking.share_at_least_as_good == places[-1] / len(values)
    assert ranking.mean == pytest.approx(statistics.mean(values), rel=1e-12)
    assert ranking.deviation == pytest.approx(statistics.stdev(values), rel=1e-9)
    assert ranking.best.measures[ranking.objective] == min(values)
    counts = [sum(low <= value < high for value in values) for low, high, _ in ranking.histogram]
    assert [each.orders for each in ranking.histogram] == counts
    assert (sum(counts), counts[0] > 0, counts[-1] > 0, len(counts) <= 30) == (len(values), True, True, True)


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_the_statistics_are_those_of_all_orders(flow, monkeypatch):
    monkeypatch.setattr("xlflow.methods.search.scan.orders._MOST_FREE_JOBS", 3)
    for seed in range(10):
        problem = random_problem(seed, flow, jobs=5)
        for name, costs in all_costs(problem).items():
            assert_describes(rank(problem, name), list(costs.values()))


@pytest.mark.parametrize("unit", [0.001, 1, 123_457, 10**11])
def test_the_unit_of_time_does_not_matter(unit, monkeypatch):
    monkeypatch.setattr("xlflow.methods.search.scan.orders._MOST_FREE_JOBS", 2)
    problem = Problem(np.array(CLASSROOM.times) * unit)
    values = [OBJECTIVES["flowtime"].value(problem, cost) for cost in all_costs(problem)["flowtime"].values()]
    assert_describes(rank(problem, "flowtime"), values)


def test_one_job_has_no_deviation():
    ranking = rank(Problem([[1, 2]]))
    assert (ranking.rank, ranking.deviation, ranking.normal_probability) == (1, None, None)


def test_a_sample_says_so_and_claims_no_rank():
    ranking = rank(random_problem(0, "no-wait", jobs=30, machines=4), method="neh", samples=5000)
    assert (ranking.exact, ranking.orders, ranking.rank, ranking.optimal_orders) == (False, 5000, None, None)
    assert (ranking.share_at_least_as_good, ranking.share_interval) == (
        0,
        (0, pytest.approx(7.68e-4, rel=1e-3)),
    )
    assert "sample of 5,000 random orders" in ranking.warnings[-1]


def test_a_sample_is_fair(monkeypatch):
    truth = rank(CLASSROOM, "flowtime")
    monkeypatch.setattr(budget, "MOST_JOBS_TO_SCAN", 0)
    sample = rank(CLASSROOM, "flowtime")
    assert sample.share_interval[0] < truth.share_at_least_as_good < sample.share_interval[1]
    assert (sample.mean, sample.deviation) == pytest.approx((truth.mean, truth.deviation), rel=0.005)


def test_a_sample_depends_on_the_seed_but_not_on_the_threads():
    problem = random_problem(0, "buffered", jobs=40, machines=4)
    one, two, other = (
        rank(problem, samples=20_000, threads=threads, seed=seed).to_dict() | {"seconds": 0}
        for threads, seed in [(1, 0), (3, 0), (1, 1)]
    )
    assert one == two != other


def test_a_stopped_count_gives_a_sample_and_not_a_part_of_the_truth():
    stop = threading.Event()
    stop.set()
    ranking = rank(ROTARY, samples=500, stop=stop)
    assert (ranking.exact, ranking.orders, ranking.rank) == (False, 500, None)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"sequence": [1, 2, 3], "method": "neh"}, "not both"),
        ({"sequence": [1, 2]}, 'Missing: "3"'),
        ({"method": "edd"}, "needs due dates"),
        ({"samples": 0}, "number of samples is 0"),
    ],
)
def test_bad_arguments_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        rank(STAFFORD, **options)
