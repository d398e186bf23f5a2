"""Whatever a method, a layout or an analysis has not declared is refused by name."""

import inspect
from dataclasses import replace

import numpy as np
import pytest

from xlflow import Calendar, InputError, Problem, evaluate, rank, solve, tradeoff, write
from xlflow.analyses.working import explain_rule
from xlflow.methods.milp.table import METHODS as MODELS
from xlflow.methods.table import METHODS
from xlflow.sheets.layouts import LAYOUTS
from xlflow.shop.features import FEATURES, Feature, features_of
from xlflow.shop.flows import PERMUTATION_FLOWS, buffered
from xlflow.shop.objectives import OBJECTIVES

TIMES = [[1, 2], [3, 1]]
ARGUMENTS = {
    "due": {"due": [1, None]},
    "weights": {"weight": [1, 2]},
    "releases": {"release": [0, 1]},
    "unloading": {"unload": [1, 1]},
    "quantities": {"quantity": [2, 1]},
    "setups": {"setups": np.ones((2, 2, 2))},
    "families": {"family": ["a", "a"], "families": ["a"], "setups": np.zeros((2, 1, 1))},
    "pins": {"position": [None, 1]},
    "precedence": {"after": {"1": ["2"]}},
    "busy-machines": {"available": [0, 1]},
    "calendar": {"calendar": Calendar("2027-01-04", "08:00-16:00", unit="hours")},
    "hours": {"hours": {"M1": "always"}, "calendar": Calendar("2027-01-04", "08:00-16:00", unit="hours")},
    "stops": {"stops": [("M1", 1, 2)]},
    "waits": {"stages": {"M2": "unlimited"}},
    "progress": {"steps_done": {"1": 1}, "running": {"2": ("M1", 1)}},
}


@pytest.mark.parametrize("feature", FEATURES)
def test_a_problem_lists_its_flow_and_what_it_has(feature):
    problem = Problem(TIMES, **ARGUMENTS[feature])
    assert features_of(problem) == [problem.flow, *(["calendar"] if feature == "hours" else []), feature]


def test_every_argument_of_a_problem_belongs_to_a_feature():
    covered = {name for arguments in ARGUMENTS.values() for name in arguments} | {"routes"}
    assert set(inspect.signature(Problem).parameters) - covered == {
        "times",
        "jobs",
        "machines",
        "flow",
        "origin",
    }


def assert_all_refuse(problem, words, folder):
    for method in METHODS.keys() - {"milp-cycles"}:
        with pytest.raises(InputError, match=f'^The method "{method}" does not model {words}.$'):
            solve(problem, "flowtime", method=method)
    for layout in LAYOUTS:
        with pytest.raises(InputError, match=f'^The layout "{layout}" does not model {words}.$'):
            write(evaluate(problem), folder / "plan.xlsx", layout=layout)
    for analyse in (rank, tradeoff, lambda problem: explain_rule(problem, method="spt")):
        with pytest.raises(InputError, match=f"^A .* does not model {words}"):
            analyse(problem)


def test_a_new_flow_is_refused_everywhere(monkeypatch, tmp_path):
    monkeypatch.setitem(PERMUTATION_FLOWS, "circular", buffered)
    monkeypatch.setattr("xlflow.shop.problem.FLOWS", ["circular"])
    assert_all_refuse(Problem(TIMES, flow="circular"), "the circular flow", tmp_path)


def test_a_new_feature_is_refused_everywhere(monkeypatch, tmp_path):
    monkeypatch.setitem(FEATURES, "tools", Feature("shared tools", lambda problem: True))
    assert_all_refuse(Problem(TIMES), "shared tools", tmp_path)


def test_a_new_objective_is_taken_by_the_rules_and_refused_by_the_models(monkeypatch):
    monkeypatch.setitem(OBJECTIVES, "span", replace(OBJECTIVES["makespan"], name="span"))
    assert solve(Problem(TIMES), "span", method="neh").value == 5
    for model in MODELS:
        problem = Problem(TIMES, flow="synchronous" if model.name == "milp-cycles" else None)
        with pytest.raises(InputError, match="cannot minimise span"):
            solve(problem, "span", method=model.name)
