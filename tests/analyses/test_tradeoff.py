import json
import subprocess
import sys
import threading
from fractions import Fraction
from itertools import pairwise, permutations

import numpy as np
import pytest

from tests.examples import CLASSROOM, STAFFORD, random_problem
from xlflow import InputError, Problem, Schedule, solve
from xlflow.analyses import budget, tradeoff
from xlflow.methods.core.run import Limits, Run
from xlflow.methods.search.scan import exploration
from xlflow.methods.search.scan.batch import Aim
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES

pytestmark = pytest.mark.slow

PAIR = ["makespan", "flowtime"]
QUESTIONS = [{"measures": PAIR}, {"goals": PAIR}, {"goals": PAIR, "weights": [9, 1]}, {"frontier": PAIR}]


@pytest.fixture(autouse=True)
def many_batches(monkeypatch):
    monkeypatch.setattr("xlflow.methods.search.scan.orders._MOST_FREE_JOBS", 4)


def values(schedule, names):
    return tuple(schedule.measures[name] for name in names)


def points(answer):
    return [values(row.schedule, answer.measures) for row in answer.rows]


def small_cases(flow):
    """(problem, three measures, their values for every order)"""
    for seed in range(12):
        problem = random_problem(seed, flow, jobs=5)
        names = np.random.default_rng(seed).permutation(list(OBJECTIVES))[:3].tolist()
        yield problem, names, [values(Schedule(problem, order), names) for order in permutations(range(5))]


def test_staffords_table():
    names = ["makespan", "flowtime", "job-wait", "machine-gaps", "machine-idle"]
    table = tradeoff(STAFFORD)
    assert {
        row.optimised: ("-".join(row.schedule.sequence), values(row.schedule, names), row.optimal_orders)
        for row in table.rows
    } == {
        "makespan": ("3-2-1", (16, 43, 6, 0, 8), 2),
        "flowtime": ("1-3-2", (17, 39, 2, 4, 11), 1),
        "job-wait": ("1-3-2", (17, 39, 2, 4, 11), 1),
        "machine-gaps": ("3-2-1", (16, 43, 6, 0, 8), 1),
        "machine-idle": ("3-2-1", (16, 43, 6, 0, 8), 1),
    }
    assert (table.kind, table.exact, table.warnings) == ("table", True, [])


def test_the_classroom_frontier_runs_from_the_best_makespan_to_the_best_flow_time():
    frontier = points(tradeoff(CLASSROOM, frontier=PAIR))
    assert (frontier[0][0], frontier[-1][1]) == (502, 2054)


def test_a_target_frees_the_next_goal():
    assert points(tradeoff(STAFFORD, goals=PAIR)) == [(16, 43)]
    printed = json.loads(json.dumps(tradeoff(STAFFORD, goals=PAIR, targets=[17, 37.5]).to_dict()))
    assert (printed["kind"], printed["rows"][0]["sequence"]) == ("priority", ["1", "3", "2"])
    assert [goal["excess"] for goal in printed["goals"]] == [0, 1.5]


def test_weights_are_per_unit_of_the_persons_own_numbers():
    tenths = Problem(np.array(STAFFORD.times) / 10, weight=[0.5] * 3)
    answers = [tradeoff(tenths, goals=PAIR, weights=[weight, 0.1]) for weight in (0.19, 0.2, 0.21)]
    assert [(points(each)[0][0], each.rows[0].optimal_orders) for each in answers] == [
        (1.7, 1),
        (1.6, 2),
        (1.6, 1),
    ]


def test_weighted_sums_beyond_64_bits_stay_exact():
    huge = Problem(np.array(STAFFORD.times) * 10**12)
    answers = [tradeoff(huge, goals=PAIR, weights=[weight, 100]) for weight in (399.999999, 400.000001)]
    assert [each.rows[0].schedule.sequence for each in answers] == [list("132"), list("321")]


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_the_table_and_the_frontier_agree_with_the_evaluator(flow):
    for problem, names, everything in small_cases(flow):
        table = tradeoff(problem, measures=names)
        for column, (row, found) in enumerate(zip(table.rows, points(table), strict=True)):
            best = [each for each in everything if each[column] == min(each[column] for each in everything)]
            assert (found, row.optimal_orders, row.status) == (min(best), len(best), "optimal")
        pairs = {each[:2] for each in everything}
        efficient = [(a, b) for a, b in pairs if sum(x <= a and y <= b for x, y in pairs) == 1]
        assert points(tradeoff(problem, frontier=names[:2])) == sorted(efficient)


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
@pytest.mark.parametrize("weights", [None, [0.3, 2, 0.7]])
def test_goals_agree_with_the_evaluator(flow, weights):
    for problem, names, everything in small_cases(flow):
        targets = [everything[0][0] - 0.5, None, everything[7][2]]

        def score(point, targets=targets):
            misses = [
                x if t is None else max(0, x - Fraction(t)) for x, t in zip(point, targets, strict=True)
            ]
            return (
                sum(Fraction(str(w)) * x for w, x in zip(weights, misses, strict=True)) if weights else misses
            )

        scores = [score(point) for point in everything]
        answer = tradeoff(problem, goals=names, weights=weights, targets=targets)
        assert points(answer) == [min(everything, key=lambda point: (score(point), point))]
        assert answer.rows[0].optimal_orders == scores.count(min(scores))


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_the_search_finds_what_enumeration_proves(flow, monkeypatch):
    problem = random_problem(5, flow, jobs=7, machines=4)
    names = ["makespan", "tardiness"]
    frontier = points(tradeoff(problem, frontier=names))
    questions = [
        {"frontier": names},
        {"goals": names, "targets": [frontier[len(frontier) // 2][0], None]},
        {"goals": names, "weights": [5, 1]},
    ]
    proved = [tradeoff(problem, **question) for question in questions]
    monkeypatch.setattr(budget, "MOST_JOBS_TO_SCAN", 0)
    for question, truth in zip(questions, proved, strict=True):
        found = tradeoff(problem, **question, iterations=40, threads=1)
        assert points(found) == points(truth)
        assert (found.exact, found.rows[0].status, found.rows[0].optimal_orders) == (False, "feasible", None)
        assert "not proved" in found.warnings[-1]


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_a_large_frontier_repeats_and_has_points_between_its_ends(flow):
    problem = Problem(np.random.default_rng(0).integers(1, 100, (50, 10)), flow=flow)
    first, second = (points(tradeoff(problem, frontier=PAIR, iterations=60, threads=1)) for _ in range(2))
    assert first == second
    assert len(first) > 2
    assert all(a < c and b > d for (a, b), (c, d) in pairwise(first))


def test_moves_of_limited_reach_report_their_true_costs(monkeypatch):
    monkeypatch.setattr(exploration, "REACH", 3)
    problem, objectives = random_problem(4, "synchronous", 12, 3), [OBJECTIVES[name] for name in PAIR]
    aim, seen = Aim(tuple(range(12)), np.ones(2), np.zeros(2), rounds=2), {}

    def visit(batch):
        seen.update({batch.order(entry): costs for entry, costs in enumerate(batch.costs.T.tolist())})

    exploration.explore(Run(problem, objectives[0], Limits(None, 3, 1, 0)), objectives, lambda *_: aim, visit)
    assert len(seen) > 200
    for order, costs in seen.items():
        assert (sorted(order), costs) == (list(range(12)), list(values(Schedule(problem, order), PAIR)))


def test_a_large_table_keeps_the_proofs_that_auto_finds():
    problem = Problem(np.random.default_rng(0).integers(1, 100, (40, 2)))
    table = tradeoff(problem, measures=PAIR, iterations=20, threads=1)
    assert [(row.status, row.optimal_orders) for row in table.rows] == [("optimal", None), ("feasible", None)]
    assert points(table)[0][0] == solve(problem, method="johnson").bound


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("jobs", [6, 20])
def test_stopping_at_once_gives_orders_and_claims_nothing(question, jobs):
    stop = threading.Event()
    stop.set()
    answer = tradeoff(random_problem(2, "blocking", jobs, 4), **question, stop=stop)
    assert {(len(row.schedule.order), row.status) for row in answer.rows} == {(jobs, "feasible")}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"goals": PAIR, "frontier": PAIR}, "one thing at a time"),
        ({"weights": [1, 2]}, "Name the goals"),
        ({"frontier": ["makespan"]}, "needs two measures"),
        ({"frontier": ["makespan", "makespan"]}, "named 2 times"),
        ({"goals": ["tardiness"]}, "needs due dates"),
        ({"goals": ["makespan", "flow-time"]}, 'Did you mean "flowtime"'),
        ({"goals": PAIR, "weights": [1]}, "2 goals and 1 weight"),
        ({"goals": PAIR, "weights": [1, 0]}, "weight of flowtime is 0"),
        ({"goals": PAIR, "targets": [1, float("nan")]}, "target is nan"),
        ({"goals": PAIR, "targets": [1, "low"]}, "target is 'low'"),
    ],
)
def test_bad_arguments_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        tradeoff(STAFFORD, **options)


def test_importing_the_analyses_does_not_load_the_compiler():
    script = "import sys, xlflow.analyses; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
