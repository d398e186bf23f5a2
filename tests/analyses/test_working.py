"""A rule's working: its numbers are true, it ends where the rule does, and its distance is honest."""

from dataclasses import replace

import numpy as np
import pytest

from tests.examples import CLASSROOM, STAFFORD, all_costs, random_problem, varied
from tests.spreadsheets import Opened, chart_series
from xlflow import InputError, Problem, evaluate, solve
from xlflow.analyses.working import explain_rule
from xlflow.analyses.working.narrator import Narrator
from xlflow.analyses.working.rules import RULES
from xlflow.methods.table import METHODS
from xlflow.sheets.core.writer import render
from xlflow.sheets.reports.explanation import explanation_sheet
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES


def steps_of(problem, rule, objective="makespan"):
    return list(RULES[rule].steps(Narrator(problem, OBJECTIVES[objective])))


def alone(problem, names):
    """The problem that has only these jobs, listed in this order."""
    jobs = [problem.jobs.index(name) for name in names]
    data = {key: getattr(problem, key) for key in ("times", "jobs", "due", "weight", "release", "unload")}
    cut = {key: each and [each[job] for job in jobs] for key, each in data.items()}
    setups = problem.setups and np.array(problem.setups)[:, [*jobs, -1]][:, :, jobs]
    return varied(problem, **cut, setups=setups)


def test_every_hand_rule_has_working():
    assert list(RULES) == [name for name, method in METHODS.items() if method.entry.startswith("rules.")]


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
@pytest.mark.parametrize("rule", RULES)
def test_the_steps_end_with_the_rules_order_and_every_value_is_that_of_the_order_beside_it(rule, flow):
    for seed, objective in enumerate(name for name, each in OBJECTIVES.items() if not each.needs_setups):
        problem = random_problem(seed, flow, machines=2 if rule == "johnson" else None)
        steps = steps_of(problem, rule, objective)
        assert steps[-1].order.split(" → ") == solve(problem, objective, method=rule).sequence
        for step in (each for each in steps if each.headings[-1] == "Order"):
            for _, value, order in step.rows:
                measures = evaluate(alone(problem, order.split(" → "))).measures
                assert value == measures.get(objective, None if objective == "max-lateness" else 0)
            assert [step.rows[row][2] for row in step.chosen] == [step.order]


@pytest.mark.parametrize(
    ("rule", "step", "rows"),
    [
        ("johnson", 0, [["3", 6, 11, "early"], ["2", 9, 6, "late"], ["1", 4, 3, "late"]]),
        ("palmer", 0, [["1", -6, 0, 4, -2], ["2", -8, 0, 2, -6], ["3", -4, 0, 14, 10]]),
        ("cds", 0, [["3", 2, 7, "early"], ["1", 3, 2, "late"], ["2", 4, 1, "late"]]),
        ("raes", 0, [["3", 21, 31, "early"], ["2", 23, 17, "late"], ["1", 13, 11, "late"]]),
        ("neh", 1, [["Place 1", 20, "2 → 3"], ["Place 2", 14, "3 → 2"]]),
        ("abraham", 1, [["1", 4], ["2", 9]]),
    ],
)
def test_a_step_has_the_numbers_that_a_hand_gets(rule, step, rows):
    assert steps_of(STAFFORD, rule)[step].rows == rows


def test_decimal_times_are_shown_in_the_persons_unit():
    assert steps_of(Problem([[0.5, 1.25]]), "palmer")[0].rows == [["1", -0.5, 1.25, 0.75]]


@pytest.mark.parametrize("rule", ["neh", "raes"])
def test_with_many_jobs_only_the_best_of_each_step_is_shown(rule):
    problem = Problem(np.random.default_rng(0).integers(1, 99, (20, 4)))
    _, *steps = steps_of(problem, rule)
    assert all(len(step.rows) <= 2 and "Only the best of" in step.text for step in steps)
    assert steps[-1].rows[steps[-1].chosen[0]][1] == solve(problem, method=rule).value


def test_the_distance_is_from_the_true_optimum():
    explanation = explain_rule(CLASSROOM, method="abraham")
    assert min(all_costs(CLASSROOM)["makespan"].values()) == 502
    assert (
        explanation.finding == "The rule gives a makespan of 550. That is 48 (9.6%) above the optimum, 502."
    )
    assert 'meant for the objective "flowtime"' in explanation.warnings[0]


def test_without_a_proof_nothing_is_called_the_optimum():
    explanation = explain_rule(CLASSROOM, method="abraham")
    unproved = replace(explanation, best=replace(explanation.best, least_cost=500))
    assert unproved.distance == (
        "That is 48 (9.6%) above the best found, 502, which is unproved. "
        "The rule is at most 50 (10.0%) above the optimum."
    )
    assert "Optimum" not in [cell.value for cell in explanation_sheet(unproved).cells.values()]


@pytest.mark.parametrize(
    ("problem", "method", "message"),
    [
        (STAFFORD, None, "Choose the method from: johnson, palmer"),
        (CLASSROOM, "johnson", "needs two or three machines"),
        (Problem(np.ones((101, 2))), "neh", "up to 100 jobs"),
    ],
)
def test_what_has_no_working_is_refused(problem, method, message):
    with pytest.raises(InputError, match=message):
        explain_rule(problem, method=method)


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_the_chart_has_a_bar_for_each_operation_and_names_stay_text(tmp_path, flow):
    problem = varied(random_problem(3, flow, 3, 2), jobs=["=1+1", "007", "#N/A"], machines=["Order", "Job"])
    rule = solve(problem, method="palmer")
    shown = replace(explain_rule(STAFFORD, method="palmer"), result=rule, steps=steps_of(problem, "palmer"))
    path = tmp_path / "working.xlsx"
    path.write_bytes(render([explanation_sheet(shown)]))

    opened = Opened(path)
    assert {cell.data_type for row in opened.sheet.iter_rows() for cell in row} == {"s", "n"}
    series = [(name, xs) for _, name, xs, _ in chart_series(path, opened) if None in xs and name]
    bars = [(name, xs[k], xs[k + 1]) for name, xs in series for k in range(0, len(xs), 3)]
    assert bars == [(each.job, each.start, each.end) for each in rule.operations]
