import _thread
import os
import subprocess
import sys
import threading

import numpy as np
import pytest

from tests.examples import (
    CLASSROOM,
    ROTARY,
    ROTARY_OPTIMUM,
    STAFFORD,
    VARIANT_CASES,
    all_costs,
    planned_problem,
    random_problem,
    taillard_times,
    variant_name,
    variant_problem,
)
from tests.methods.plans import tight_problem
from xlflow import InputError, Problem, evaluate, solve
from xlflow.methods.search.trees import beam
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES

TA001 = Problem(taillard_times(873654221, 20, 5))
HARD = Problem(taillard_times(1539989115, 50, 20))  # ta051, which nobody has proved


@pytest.mark.parametrize("case", VARIANT_CASES, ids=variant_name)
def test_every_variant_is_proved(case):
    results = {name: solve(variant_problem(case), name) for name in case["optimum"]}
    assert {name: result.value for name, result in results.items()} == case["optimum"]
    assert {result.status for result in results.values()} == {"optimal"}


@pytest.mark.parametrize(
    ("problem", "objective", "optimum"),
    [
        (STAFFORD, "makespan", 16),
        (CLASSROOM, "flowtime", 2054),
        (CLASSROOM, "makespan", 502),
        (Problem(CLASSROOM.times, flow="no-wait"), "makespan", 541),
        (TA001, "makespan", 1278),
    ],
)
def test_published_optima_are_proved(problem, objective, optimum):
    result = solve(problem, objective, iterations=10**5)
    assert (result.value, result.bound, result.status) == (optimum, optimum, "optimal")


def test_the_rotary_table_gets_its_only_optimum():
    result = solve(ROTARY, iterations=10**5)
    assert (result.sequence, result.value, result.status) == (ROTARY_OPTIMUM, 83, "optimal")


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_proofs_agree_with_enumeration(flow):
    for seed in range(14):
        problem = (planned_problem if seed % 4 else random_problem)(seed, flow)
        for name, costs in all_costs(problem).items():
            result = solve(problem, name, threads=1 + seed % 2, iterations=10**5)
            assert (result.value, result.status) == (min(costs.values()), "optimal"), (seed, name)


@pytest.mark.parametrize("unit", [1, 0.001, 1_000, 10**9])
@pytest.mark.slow
def test_the_unit_of_time_does_not_matter(unit):
    result = solve(Problem(np.array(TA001.times) * unit), iterations=10**5)
    assert (result.value, result.status) == (pytest.approx(1278 * unit), "optimal")


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_large_problem_gets_a_better_order_and_a_bound(flow, objective):
    problem = random_problem(3, flow, jobs=45, machines=4)
    if objective == "setup-time":
        problem = tight_problem(3, flow, jobs=45, machines=4)
    result = solve(problem, objective, threads=1, iterations=30)
    listed = evaluate(problem).measures[objective]
    assert result.bound <= result.value
    assert result.value < listed or listed == 0


@pytest.mark.parametrize("objective", ["makespan", "flowtime"])
def test_a_seeded_run_repeats_exactly(objective):
    first, second = (solve(HARD, objective, threads=1, iterations=80, seed=5) for _ in range(2))
    assert (first.sequence, first.bound) == (second.sequence, second.bound)


def test_the_seed_matters():
    assert len({tuple(solve(HARD, threads=1, iterations=20, seed=seed).sequence) for seed in range(3)}) > 1


def test_an_order_that_is_already_best_is_left_alone():
    assert solve(Problem([[3, 3]] * 5)).sequence == ["1", "2", "3", "4", "5"]


def test_the_search_goes_on_without_a_false_proof_when_memory_runs_out(monkeypatch):
    monkeypatch.setattr(beam, "MEMORY", 5_000)
    result = solve(HARD, threads=2, iterations=200)
    assert result.status == "feasible"
    assert result.bound <= 3846 <= result.value < 4000


@pytest.mark.parametrize("how", ["stop", "ctrl-c"])
def test_stopping_returns_the_best_so_far(how):
    stop, seen = threading.Event(), []

    def progress(report):
        if not report.compiling and not stop.is_set():
            seen.append(report)
            stop.set() if how == "stop" else _thread.interrupt_main()

    result = solve(HARD, time_limit=3600, progress=progress, stop=stop)
    assert result.status == "feasible"
    assert seen[0].bound <= result.bound < result.value <= seen[0].value
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("xlflow")]


def test_the_time_limit_ends_the_search():
    result = solve(HARD, time_limit=0.2)
    assert result.seconds >= 0.2
    assert result.status == "feasible"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"objective": "tardiness"}, "needs due dates"),
        ({"objective": "flow-time"}, 'Did you mean "flowtime"'),
        ({"method": "magic"}, "Choose from: auto"),
        ({"time_limit": 0}, "above 0"),
        ({"time_limit": float("nan")}, "above 0"),
        ({"iterations": 1.5}, "whole number"),
        ({"threads": 0}, "whole number from 1"),
        ({"seed": -1}, "whole number from 0"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        solve(STAFFORD, **options)


def test_a_second_process_does_not_compile_again():
    solve(ROTARY, iterations=1)
    solve(STAFFORD, iterations=1)
    script = (
        "import xlflow\n"
        "for flow in ('buffered', 'blocking'):\n"
        "    xlflow.solve(xlflow.Problem([[1, 2], [2, 1]], flow=flow), progress=lambda p: print(p.compiling))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, env=os.environ, check=True
    )
    assert set(done.stdout.split()) == {"False"}
