"""The dispatching rules, in a flexible shop and on a line."""

import pytest

from tests.flexible import objectives_of, random_shop
from xlflow import InputError, Problem, compare, rank, solve, tradeoff
from xlflow.analyses.working import explain_rule

#: While A holds the saw, the others arrive there in the order D, B, C.
SAW = Problem(
    routes=[[{"Saw": 9}], [{"X": 2}, {"Saw": 4}], [{"Y": 3}, {"Saw": 1}], [{"Z": 1}, {"Saw": 5}]],
    jobs=list("ABCD"),
    due=[50, 10, None, 20],
)


@pytest.mark.parametrize(("rule", "queue"), [("fcfs", "ADBC"), ("spt", "ACBD"), ("edd", "ABDC")])
def test_a_free_machine_takes_the_waiting_job_that_the_rule_prefers(rule, queue):
    sawn = sorted(
        (each.start, each.job) for each in solve(SAW, method=rule).operations if each.machine == "Saw"
    )
    assert "".join(job for _, job in sawn) == queue


def test_the_rules_give_allowed_plans_for_every_kind_of_data():
    for seed in range(15):
        problem = random_shop(seed, jobs=5)
        for rule in ["fcfs", "spt", *["edd"] * bool(problem.due)]:
            result = solve(problem, objectives_of(problem)[-1], method=rule)
            assert (result.schedule.breaches, result.status) == ([], "feasible")


def test_on_a_line_first_come_is_the_order_of_release():
    line = Problem([[1, 1]] * 3, release=[5, 0, 5])
    assert solve(line, method="fcfs").sequence == ["2", "1", "3"]


def test_a_comparison_sets_the_rules_side_by_side():
    rows = compare(SAW, "tardiness", methods=["fcfs", "spt", "edd", "neh"]).rows
    assert [row.value for row in rows] == [8, 4, 3, None]
    assert "does not model the flexible flow" in rows[-1].reason


@pytest.mark.parametrize("analyse", [rank, tradeoff, explain_rule])
def test_what_stays_with_permutations_refuses_by_name(analyse):
    with pytest.raises(InputError, match="does not model the flexible flow"):
        analyse(SAW)
