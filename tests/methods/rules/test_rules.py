"""The rules against worked examples, and against their definitions written out in plain Python."""

import subprocess
import sys
import threading

import numpy as np
import pytest

from tests.examples import CLASSROOM, ROTARY, STAFFORD, all_costs, random_problem, taillard_times
from xlflow import InputError, Problem, evaluate, solve
from xlflow.methods.rules import cds, move_costs
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES

LARGE = Problem(taillard_times(1368624604, 500, 20))  # ta111


def plain_johnson(pairs):
    early = sorted((job for job, (a, b) in enumerate(pairs) if a <= b), key=lambda job: pairs[job][0])
    late = sorted((job for job, (a, b) in enumerate(pairs) if a > b), key=lambda job: -pairs[job][1])
    return early + late


def plain_palmer(rows, cost):
    slopes = [sum((2 * i - len(row) - 1) * time for i, time in enumerate(row, 1)) for row in rows]
    return sorted(range(len(rows)), key=lambda job: -slopes[job])


def plain_cds(rows, cost):
    splits = range(1, len(rows[0])) or [1]
    return min((plain_johnson([(sum(row[:k]), sum(row[-k:])) for row in rows]) for k in splits), key=cost)


def plain_raes(rows, cost):
    def weighted(row):
        return sum(i * time for i, time in enumerate(row, 1))

    order = plain_johnson([(weighted(row[::-1]), weighted(row)) for row in rows])
    while True:
        swaps = [[*order[:k], order[k + 1], order[k], *order[k + 2 :]] for k in range(len(order) - 1)]
        if (best := min([order, *swaps], key=cost)) == order:
            return order
        order = best


def plain_neh(rows, cost):
    order = []
    for job in sorted(range(len(rows)), key=lambda job: -sum(rows[job])):
        order = min(([*order[:k], job, *order[k:]] for k in range(len(order) + 1)), key=cost)
    return order


def plain_abraham(rows, cost):
    last = max(range(len(rows)), key=lambda job: (sum(rows[job]), job))
    order = []
    for k in range(1, len(rows)):
        rest = [job for job in range(len(rows)) if job not in (*order, last)]
        order.append(min((sum(rows[job][: max(1, len(rows[0]) - k)]), job) for job in rest)[1])
    return [*order, last]


def plain_spt(rows, cost):
    return sorted(range(len(rows)), key=lambda job: sum(rows[job]))


PLAIN = {
    "palmer": plain_palmer,
    "cds": plain_cds,
    "raes": plain_raes,
    "neh": plain_neh,
    "abraham": plain_abraham,
    "spt": plain_spt,
}


def assert_follows_definition(rule, problem, objective):
    rows = problem.times if problem.unload is None else np.c_[problem.times, problem.unload].tolist()
    expected = PLAIN[rule](rows, lambda order: OBJECTIVES[objective].cost_of(problem, order))
    result = solve(problem, objective, method=rule)
    assert (list(result.schedule.order), result.bound, result.notes) == (expected, None, [])


@pytest.mark.parametrize("rule", PLAIN)
@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_a_rule_follows_its_definition_on_every_variant(rule, flow):
    for seed in range(40):
        assert_follows_definition(rule, random_problem(seed, flow), list(OBJECTIVES)[seed % 8])


@pytest.mark.parametrize("rule", ["neh", "raes"])
def test_heads_and_tails_break_ties_as_the_definition_does(rule):
    for seed in range(60):
        times = np.random.default_rng(seed).integers(0, 4 + seed, (1 + seed % 15, 1 + seed % 7))
        assert_follows_definition(rule, Problem(times), "makespan")


@pytest.mark.parametrize("rule", ["neh", "raes"])
@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_the_compiled_judge_breaks_ties_as_the_definition_does(rule, flow, monkeypatch):
    monkeypatch.setattr(move_costs, "MOST_JOBS_BY_EVALUATOR", 0)
    for seed in range(40):
        problem = random_problem(seed, flow, jobs=1 + seed % 9)
        assert_follows_definition(rule, problem, list(OBJECTIVES)[seed % 8])


def test_abraham_gives_the_papers_order():
    result = solve(CLASSROOM, "flowtime", method="abraham")
    assert ("-".join(result.sequence), result.value, result.status) == ("4-5-3-2-1-6", 2054, "feasible")


@pytest.mark.parametrize(
    ("rule", "sequence", "makespan"),
    [
        ("johnson", "321", 16),
        ("palmer", "312", 16),
        ("cds", "312", 16),
        ("neh", "312", 16),
        ("spt", "123", 23),
    ],
)
def test_staffords_example_worked_by_hand(rule, sequence, makespan):
    result = solve(STAFFORD, method=rule)
    assert (result.sequence, result.value) == (list(sequence), makespan)


def test_neh_gives_the_known_makespan_of_taillards_first_problem():
    assert solve(Problem(taillard_times(873654221, 20, 5)), method="neh").value == 1286


def test_cds_gives_other_methods_its_order():
    assert cds.order(CLASSROOM, OBJECTIVES["makespan"]) == solve(CLASSROOM, method="cds").schedule.order


def test_edd_keeps_ties_as_listed_and_puts_jobs_without_a_date_last():
    problem = Problem([[1]] * 5, due=[None, 7, -2, 7, 3])
    assert solve(problem, "tardiness", method="edd").sequence == list("35241")


def test_decimal_times_tie_exactly():
    assert solve(Problem([[0.1, 0.2], [0.3, 0]]), method="spt").sequence == ["1", "2"]


def test_a_rule_gives_its_own_order_even_if_the_listed_one_is_better():
    problem = Problem([[1, 9], [5, 1]])
    assert solve(problem, method="spt").value > evaluate(problem).measures["makespan"]


def test_johnson_is_optimal_exactly_where_the_theorem_says():
    proved = 0
    for seed in range(200):
        rng = np.random.default_rng(seed)
        times = rng.integers(0, 9, (1 + seed % 5, 2 + seed % 2))
        times[:, rng.choice([0, -1])] += rng.integers(0, 7)
        result = solve(problem := Problem(times), method="johnson")
        first, *middle, last = times.T
        holds = not middle or max(middle[0]) <= min(first) or max(middle[0]) <= min(last)
        assert list(result.schedule.order) == plain_johnson([(sum(r[:-1]), sum(r[1:])) for r in times])
        assert result.bound == (min(all_costs(problem)["makespan"].values()) if holds else None)
        proved += bool(middle) and holds
    assert 20 < proved < 80


@pytest.mark.parametrize(
    ("variant", "objective"),
    [
        ({}, "flowtime"),
        ({"flow": "blocking"}, "makespan"),
        ({"release": [0, 9]}, "makespan"),
        ({"setups": np.ones((2, 2, 2))}, "makespan"),
    ],
)
def test_johnson_proves_nothing_outside_its_theorem(variant, objective):
    assert solve(Problem([[3, 2], [1, 4]], **variant), objective, method="johnson").bound is None


@pytest.mark.parametrize(
    ("rule", "problem", "words"),
    [
        ("johnson", CLASSROOM, '"johnson" needs two or three machines, but this line has 4 machines; "cds"'),
        ("johnson", ROTARY, "3 machines and unloading"),
        ("edd", STAFFORD, '"edd" needs due dates'),
    ],
)
def test_a_rule_without_its_data_refuses(rule, problem, words):
    with pytest.raises(InputError, match=words):
        solve(problem, method=rule)


@pytest.mark.parametrize("rule", PLAIN)
def test_every_rule_finishes_a_large_problem(rule):
    result = solve(LARGE, method=rule, time_limit=3600)
    assert (len(set(result.sequence)), result.notes) == (500, [])


@pytest.mark.parametrize("rule", ["cds", "raes", "neh"])
def test_a_stopped_rule_gives_a_whole_order_and_says_so(rule):
    stop = threading.Event()
    stop.set()
    for limit in ({"stop": stop}, {"iterations": 1}):
        result = solve(LARGE, method=rule, **limit)
        assert len(set(result.sequence)) == 500
        assert "stopped before its last step" in result.warnings[0]


def test_the_rules_do_not_load_the_compiler_for_a_classroom_problem():
    script = (
        "import sys, xlflow\n"
        f"for rule in {list(PLAIN)}:\n"
        f"    xlflow.solve(xlflow.Problem({CLASSROOM.times}), 'flowtime', method=rule)\n"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
