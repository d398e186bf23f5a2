import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.examples import ROTARY, STAFFORD, planned_problem
from xlflow import InputError, Problem, solve
from xlflow.methods.milp.table import METHODS
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES, measures_of

ROOT = Path(__file__).parents[3]
BY_NAME = {method.name: method for method in METHODS}


def documented_rows():
    section = (ROOT / "docs" / "milp.md").read_text(encoding="utf-8").split("## What each method takes")[1]
    rows = [line for line in section.split("\n## ")[0].splitlines() if line.startswith("|")]
    header, _, *body = ([cell.strip(" `") for cell in row.strip("|").split("|")] for row in rows)
    return [dict(zip(header, row, strict=True)) for row in body]


def what_it_takes(method, flow, objective):
    def takes(**data):
        data = ({"setups": np.zeros((1, 3, 3))} if objective.needs_setups else {}) | data
        return not method.refusal(Problem(np.ones((3, 1)), flow=flow, due=[1, 2, 3], **data), objective)

    shortcut = [[[0, 0, 9], [0, 0, 0], [0, 0, 0]]]
    setups = "S" if takes(setups=shortcut) else "T" if takes(setups=np.ones((1, 4, 3))) else ""
    assert takes(release=[0, 1, 2]) == takes(available=[1])
    assert takes(position=[2, None, None]) == takes(after={"1": ["2"]})
    return (
        ("✓" + "R" * takes(release=[0, 1, 2]) + setups + "P" * takes(after={"1": ["2"]})) if takes() else ""
    )


def test_the_table_in_the_docs_is_what_the_methods_do():
    documented = {
        (row["method"], flow, objective): row[objective]
        for row in documented_rows()
        for flow in row["flows"].split(", ")
        for objective in OBJECTIVES
    }
    for method in METHODS:
        for flow in PERMUTATION_FLOWS:
            for name, objective in OBJECTIVES.items():
                key = (method.name, flow, name)
                assert documented.get(key, "") == what_it_takes(method, flow, objective), key


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_a_refusal_names_a_method_that_can_if_there_is_one(flow):
    for problem in (planned_problem(seed, flow) for seed in range(12)):
        for objective in measures_of(problem):
            refusals = {method.name: method.refusal(problem, objective) for method in METHODS}
            takers = {name for name, reason in refusals.items() if not reason}
            assert ("milp" in takers) == bool(takers)
            for reason in filter(None, refusals.values()):
                named = re.findall(r'; use "(.*)"$', reason)
                assert bool(takers) == bool(named)
                assert takers.issuperset(named)


@pytest.mark.parametrize("method", ["milp-precedence", "branch-and-cut"])
@pytest.mark.parametrize(("row", "source"), [(0, 'job "A"'), (3, "the start")])
def test_a_broken_triangle_is_named(method, row, source):
    setups = np.zeros((2, 4, 3))
    setups[1, row, 2] = 2.5
    problem = Problem(
        [[9, 9], [9, 2], [9, 9]], jobs=["A", "B", "C"], machines=["Saw", "Paint"], setups=setups
    )
    with pytest.raises(InputError) as refusal:
        solve(problem, method=method)
    assert (
        f'on "Paint" the setup from {source} to job "C" takes 2.5, but only 2 passes between them '
        'if job "B" runs in between; use "milp-neighbours"'
    ) in str(refusal.value)


@pytest.mark.parametrize("method", BY_NAME)
def test_too_large_a_model_is_refused_in_favour_of_auto(method):
    problem = Problem(np.ones((2000, 20)), flow="synchronous" if method == "milp-cycles" else None)
    with pytest.raises(InputError, match=r'too large a model for 2,000 jobs: on 20 machines .* "auto"'):
        solve(problem, method=method)


@pytest.mark.parametrize(
    ("problem", "model"),
    [
        (STAFFORD, "milp-idle"),
        (Problem(STAFFORD.times, setups=np.zeros((3, 3, 3))), "milp-idle"),
        (ROTARY, "milp-cycles"),
        (Problem(STAFFORD.times, setups=np.ones((3, 3, 3))), "milp-neighbours"),
        (Problem(np.ones((41, 1)), setups=np.ones((1, 41, 41))), "milp-precedence"),
    ],
)
def test_milp_says_which_model_it_chose(problem, model, monkeypatch):
    monkeypatch.setattr("xlflow.methods.milp.mip.warm_start_and_drive", lambda run, search: None)
    assert solve(problem, method="milp").details["model"] == model


@pytest.mark.parametrize(
    ("problem", "objective", "options", "message"),
    [
        (STAFFORD, "makespan", {"anchors": "wagner"}, "Choose from: stafford, baker"),
        (STAFFORD, "job-wait", {"anchors": "baker"}, 'understate job-wait. Choose "stafford"'),
        (Problem([[1]], release=[1]), "makespan", {"anchors": "stafford"}, 'Choose "baker"'),
        (Problem([[1]], flow="blocking"), "makespan", {"anchors": "stafford"}, 'Choose "baker"'),
        (STAFFORD, "makespan", {"cds_bound": "no"}, "must be True or False"),
        (STAFFORD, "makespan", {"gap": 0.1}, "It belongs to branch-and-cut"),
    ],
)
def test_an_option_that_does_not_fit_is_explained(problem, objective, options, message):
    with pytest.raises(InputError, match=message):
        solve(problem, objective, method="milp-idle", **options)


def test_the_table_of_methods_loads_no_solver():
    code = "import sys, xlflow.methods.table; print({'pyomo', 'highspy', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"
