"""The models that are preloaded for Excel's Solver.

Solver itself is not here. So each model is read from the sheet's hidden names, its formulas are expanded to
linear expressions in the changing cells, and HiGHS solves that. It must find the true optimum.
"""

import re
from functools import cache

import highspy
import numpy as np
import pytest

from tests.examples import CLASSROOM, ROTARY, STAFFORD, varied
from tests.spreadsheets import Opened
from xlflow import Problem, evaluate, solve, write

DATED = varied(CLASSROOM, due=[200, 300, 250, 400, 350, 300], release=[0, 40, 90, 10, 0, 25])
CHANCE = np.random.default_rng(1)
SETUPS = Problem(CHANCE.integers(10, 100, (5, 3)), setups=CHANCE.integers(10, 21, (3, 6, 5)))
SMALL_ROTARY = varied(ROTARY, times=ROTARY.times[:6], jobs=None, unload=ROTARY.unload[:6])


def solver_names(opened):
    names = opened.sheet.defined_names.items()
    return {
        name[7:]: re.sub(r"\w+!|\$", "", each.attr_text) for name, each in names if name.startswith("solver_")
    }


def addresses(sheet, areas):
    ranges = (area if ":" in area else f"{area}:{area}" for area in areas.split(","))
    return [cell.coordinate for cells in ranges for row in sheet[cells] for cell in row]


def minimum(opened):
    """Any function but these few, MAX for one, is not linear and fails here."""
    sheet, names, highs = opened.sheet, solver_names(opened), highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    variables = {address: highs.addVariable(lb=0) for address in addresses(sheet, names["adj"])}
    stored = Opened(opened.path, values=True).sheet

    def values(area):
        return [value(address) for address in addresses(sheet, area)]

    functions = {
        "values": values,
        "SUM": lambda *parts: sum(each for part in parts for each in part),
        "SUMPRODUCT": lambda left, right: sum(x * y for x, y in zip(left, right, strict=True)),
        "INDEX": lambda cells, row, column=None: cells[
            row - 1 if column is None else (row - 1) * 5 + column - 1
        ],
    }

    @cache
    def value(address):
        if address in variables or sheet[address].data_type != "f":
            return variables.get(address, sheet[address].value or 0)
        cell = r"[A-Z]+\d+"
        formula = sheet[address].value[1:].replace("$", "")
        formula = re.sub(
            rf"({cell}:{cell})|({cell})", lambda m: f"values('{m[0]}'){'' if m[1] else '[0]'}", formula
        )
        return eval(formula, functions)

    for number in range(1, int(names["num"]) + 1):
        relation, right = int(names[f"rel{number}"]), names[f"rhs{number}"]
        cells = addresses(sheet, names[f"lhs{number}"])
        if relation == 5:
            for address in cells:
                highs.setInteger(variables[address])
                highs.addConstr(variables[address] <= 1)
            continue
        limits = addresses(sheet, right) if ":" in right else [None] * len(cells)
        for address, limit in zip(cells, limits, strict=True):
            slack = value(address) - (value(limit) if limit else float(right))
            highs.addConstr({1: slack <= 0, 2: slack == 0, 3: slack >= 0}[relation])
            now = stored[address].value - (stored[limit].value if limit else float(right))
            assert {1: now <= 0, 2: now == 0, 3: now >= 0}[relation], f"{address} is broken as written"
    highs.minimize(value(names["opt"]) + 0)
    return highs.getObjectiveValue(), stored[names["opt"]].value


@pytest.mark.parametrize(
    ("problem", "objective"),
    [
        (SMALL_ROTARY, "makespan"),
        (varied(SMALL_ROTARY, unload=None), "makespan"),
        (STAFFORD, "machine-idle"),
        (CLASSROOM, "makespan"),
        (varied(CLASSROOM, flow="no-wait"), "makespan"),
        (DATED, "flowtime"),
        (DATED, "tardiness"),
        (SETUPS, "makespan"),
    ],
)
def test_a_grids_model_is_linear_and_has_the_true_optimum(tmp_path, problem, objective):
    result = solve(problem, objective)
    write(result, tmp_path / "grid.xlsx", layout="grid")
    assert minimum(Opened(tmp_path / "grid.xlsx")) == pytest.approx((result.value, result.value), abs=1e-4)


def test_figure_2_has_the_papers_model(tmp_path):
    write(evaluate(ROTARY), tmp_path / "grid.xlsx", layout="grid")
    names = solver_names(Opened(tmp_path / "grid.xlsx"))
    assert (names["opt"], names["typ"], names["adj"], names["eng"]) == ("S3", "2", "F3:R3,F4:O13", "2")
    assert [tuple(names[f"{part}{number}"] for part in ("lhs", "rel", "rhs")) for number in range(1, 7)] == [
        ("F4:O13", "5", '"binary"'),
        ("S4:S13", "2", "1"),
        ("F14:O14", "2", "1"),
        ("F19:R19", "1", "F3:R3"),
        ("G20:P20", "1", "G3:P3"),
        ("H21:Q21", "1", "H3:Q3"),
    ]


def test_figure_4_has_an_all_different_model(tmp_path):
    write(evaluate(ROTARY), tmp_path / "sequence.xlsx", layout="sequence")
    names = solver_names(Opened(tmp_path / "sequence.xlsx"))
    assert [names[part] for part in ("opt", "adj", "eng", "lhs1", "rel1")] == [
        "C17",
        "D7:M7",
        "3",
        "D7:M7",
        "6",
    ]


def test_past_solvers_limits_there_is_no_model_and_the_sheet_says_so(tmp_path):
    write(evaluate(Problem(np.ones((14, 3)), unload=[1] * 14)), tmp_path / "grid.xlsx", layout="grid")
    opened = Opened(tmp_path / "grid.xlsx")
    assert not solver_names(opened)
    assert "too large for Excel's Solver" in opened.beside("Use")
