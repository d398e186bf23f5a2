from dataclasses import replace

import numpy as np
import pytest

from tests.examples import (
    CLASSROOM,
    ROTARY,
    ROTARY_OPTIMUM,
    STAFFORD,
    VARIANT_CASES,
    all_costs,
    variant_name,
    variant_problem,
)
from xlflow import InputError, Problem, Result, evaluate


@pytest.mark.parametrize("case", VARIANT_CASES, ids=variant_name)
def test_every_variant_matches_an_independent_evaluator(case):
    problem = variant_problem(case)
    measures = evaluate(problem).measures
    if "setups" in case:
        in_turn = [matrix[job - 1][job] for matrix in case["setups"] for job in range(len(problem.jobs))]
        assert measures.pop("setup-time") == sum(in_turn)
    assert measures == case["listed_order"]
    costs = all_costs(problem)
    assert {name: min(costs[name].values()) for name in measures} == case["optimum"]


@pytest.mark.parametrize(
    ("sequence", "row"),
    [
        ("123", (23, 42, 3, 12, 19)),
        ("132", (17, 39, 2, 4, 11)),
        ("213", (21, 43, 3, 2, 15)),
        ("231", (22, 52, 13, 3, 16)),
        ("312", (16, 44, 8, 2, 10)),
        ("321", (16, 43, 6, 0, 8)),
    ],
)
def test_staffords_table(sequence, row):
    names = ("makespan", "flowtime", "job-wait", "machine-gaps", "machine-idle")
    assert evaluate(STAFFORD, list(sequence)).measures == dict(zip(names, row, strict=True))


def test_bakers_rotary_table():
    assert evaluate(ROTARY).measures["makespan"] == 117
    best = evaluate(ROTARY, ROTARY_OPTIMUM)
    cycle_ends = np.cumsum([2, 1, 8, 8, 9, 15, 8, 12, 4, 10, 2, 3, 1])
    assert best.timetable.completion.tolist() == cycle_ends[3:].tolist()
    assert best.operations[:4] == [("5", "L", 0, 2), ("5", "P1", 2, 3), ("5", "P2", 3, 6), ("5", "L", 11, 12)]


def test_the_classroom_example():
    flow_times = list(all_costs(CLASSROOM)["flowtime"].values())
    assert evaluate(CLASSROOM, [4, 5, 3, 2, 1, 6]).measures["flowtime"] == min(flow_times) == 2054
    assert max(flow_times) == 3028
    assert (np.mean(flow_times), np.std(flow_times, ddof=1)) == pytest.approx((2555.146, 199.279), abs=5e-4)


def test_decimal_times_are_exact():
    problem = Problem([[0.1], [0.2]], due=[0.1, 0.3], weight=[0.5, 1.25])
    measures = evaluate(problem).measures
    assert (measures["makespan"], measures["late-jobs"], measures["flowtime"]) == (0.3, 0, 0.425)
    assert evaluate(problem, ["2", "1"]).measures["late-jobs"] == 0.5


def test_a_job_without_a_due_date_is_never_late():
    measures = evaluate(Problem([[5], [5]], due=[8, None])).measures
    assert (measures["max-lateness"], measures["tardiness"], measures["late-jobs"]) == (-3, 0, 0)


def test_mean_flow_time_is_per_unit_of_weight():
    assert evaluate(Problem([[2], [4]])).mean_flowtime == 4
    assert evaluate(Problem([[2], [4]], weight=[3, 1])).mean_flowtime == 3


def test_a_bad_sequence_is_refused_with_every_fault():
    with pytest.raises(InputError, match=r'Not in the table: "x"\. Repeated: "1"\. Missing: "2", "3"\.'):
        evaluate(STAFFORD, ["1", "1", "x"])
    with pytest.raises(InputError, match="list of job names"):
        evaluate(STAFFORD, "321")


def test_optimal_means_that_the_bound_is_reached():
    result = Result(evaluate(STAFFORD, [3, 2, 1]), "makespan", "auto", 16, 0.0)
    assert (result.status, result.gap) == ("optimal", 0)
    assert (replace(result, least_cost=12).status, replace(result, least_cost=12).gap) == ("feasible", 0.25)
    assert replace(result, least_cost=None).status == "feasible"
    with pytest.raises(AssertionError):
        replace(result, least_cost=17)


def test_a_synchronous_cycle_waits_for_a_station_that_is_busy():
    problem = Problem([[2, 3], [1, 1]], flow="synchronous", available=[1, 7])
    times = [(each.start, each.end) for each in evaluate(problem).operations]
    assert times == [(1, 3), (7, 10), (7, 8), (10, 11)]


def test_a_machine_is_not_idle_before_it_is_available():
    measures = evaluate(Problem([[2, 1], [4, 1]], available=[1, 2])).measures
    # The second machine is free from 2, and works 3-4 and 7-8.
    assert (measures["machine-idle"], measures["machine-gaps"]) == (4, 3)
