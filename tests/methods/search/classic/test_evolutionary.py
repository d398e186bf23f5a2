import json
import threading
from itertools import pairwise

import pytest

from tests.examples import ROTARY, ROTARY_OPTIMUM, STAFFORD, all_costs, planned_problem, random_problem
from tests.methods.plans import some_objective, tight_problem
from xlflow import InputError, evaluate, solve
from xlflow.shop.flows import PERMUTATION_FLOWS

pytestmark = pytest.mark.slow

LARGE = random_problem(1, "blocking", jobs=40, machines=5)


def evolve(problem, objective=None, iterations=30, threads=1, **options):
    return solve(problem, objective, method="evolutionary", iterations=iterations, threads=threads, **options)


def test_the_rotary_table_gets_its_only_optimum_but_no_proof():
    result = evolve(ROTARY, iterations=120)
    assert (result.sequence, result.value, result.status, result.bound) == (
        ROTARY_OPTIMUM,
        83,
        "feasible",
        None,
    )


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_small_problems_of_every_variant_get_their_optimum(flow):
    for seed in range(27):
        problem = planned_problem(seed, flow) if seed % 2 else tight_problem(seed, flow, jobs=6)
        name = some_objective(problem, seed).name
        assert evolve(problem, name, iterations=6).value == min(all_costs(problem)[name].values()), seed


def test_the_log_shows_bakers_protocol():
    result = evolve(ROTARY, iterations=120, mutation_rate=0.2)
    runs = json.loads(json.dumps(result.details["runs"]))
    backwards = evaluate(ROTARY, ROTARY.jobs[::-1]).measures["makespan"]
    fresh = [
        (row["start"], row["start-value"], row["mutation-rate"]) for row in runs if row["start"] != "previous"
    ]
    assert fresh == [("given", 117, 0.2), ("reversed", backwards, 0.6)]
    for before, after in pairwise(runs):
        assert (after["start"] == "previous") == (before["value"] < before["start-value"])
        assert after["start"] == "reversed" or after["start-value"] == before["value"]
    assert result.value == min(row["value"] for row in runs)


def test_the_reversed_start_gets_its_turn_even_if_every_run_improves():
    runs = evolve(LARGE, "flowtime", iterations=6).details["runs"]
    assert "reversed" in [row["start"] for row in runs]


def test_each_thread_logs_its_own_runs():
    runs = evolve(STAFFORD, iterations=1000, threads=2).details["runs"]
    assert [row["thread"] for row in runs if row["start"] == "given"] == [1, 2]


def test_a_seeded_run_repeats_and_every_setting_matters():
    settings = [{}, {}, {"seed": 1}, {"population": 10}, {"mutation_rate": 0}]
    orders = [evolve(LARGE, "flowtime", iterations=6, **each).schedule.order for each in settings]
    assert orders[0] == orders[1]
    assert len(set(orders)) == 4


def test_stopping_returns_the_best_so_far_with_its_log():
    stop = threading.Event()

    def progress(report):
        if not report.compiling and report.value < evaluate(LARGE).measures["makespan"]:
            stop.set()

    result = solve(LARGE, method="evolutionary", time_limit=3600, progress=progress, stop=stop)
    assert result.value == min(row["value"] for row in result.details["runs"])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"population": 1}, "population is 1, but it must be a whole number from 2"),
        ({"population": 20.5}, "whole number"),
        ({"mutation_rate": 7.5}, "mutation rate is 7.5, but it must be a number from 0 to 1"),
        ({"mutation_rate": float("nan")}, "from 0 to 1"),
        ({"mutation_rate": "high"}, "from 0 to 1"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        evolve(STAFFORD, **options)


def test_its_options_are_refused_for_other_methods():
    with pytest.raises(InputError, match="It belongs to evolutionary"):
        solve(STAFFORD, method="neh", population=10)
