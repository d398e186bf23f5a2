"""The worksheet functions, called as xlwings' server calls them on Windows, through its own converters."""

import atexit
import importlib
import re
import sys
from itertools import permutations
from unittest import mock

import pytest
import xlwings as xw

import xlflow
from tests.examples import CLASSROOM, ROTARY, ROTARY_OPTIMUM, STAFFORD, random_problem, taillard_times, varied
from tests.excel.engines import windows_engine
from xlflow import Schedule
from xlflow.excel import functions
from xlflow.excel.functions import FAILED, FUNCTIONS, parameters
from xlflow.excel.functions.arguments import ARGUMENTS, RULES
from xlflow.excel.setup.wrappers import wrappers_module
from xlflow.methods.table import METHODS
from xlflow.shop.flows import PERMUTATION_FLOWS

# As COM passes them.
MISSING, DIV_0, SPILL = -2147352572, -2146826281, -2146826243


@pytest.fixture(scope="module")
def server():
    """xlwings' real Windows engine and `call_udf`."""
    with windows_engine() as windows, pytest.MonkeyPatch.context() as patch:
        udfs = importlib.import_module("xlwings.udfs")
        patch.setattr(windows, "is_range_instance", lambda value: False)  # the VBA passes only values
        patch.setattr(xw, "func", udfs.xlfunc)
        patch.setattr(xw, "arg", udfs.xlarg)
        importlib.reload(functions)
        yield udfs
    del sys.modules["xlwings.udfs"]


@pytest.fixture
def formula(server):
    def call(name, times, **given):
        assert set(given) <= set(parameters(name))
        arguments = [from_excel({"times": times, **given}.get(key, MISSING)) for key in parameters(name)]
        rows = server.call_udf("xlflow.excel.functions", "calculate", (name, *arguments))
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows

    return call


def from_excel(value):
    if isinstance(value, list | tuple):
        return tuple(map(from_excel, value))
    return float(value) if type(value) is int and value > -(2**30) else value


def column(values):
    return [[value] for value in values]


def shop(problem):
    given = {key: getattr(problem, key) for key in ("due", "weight", "release", "unload")}
    return {"flow": problem.flow} | {key: column(values) for key, values in given.items() if values}


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_measures_and_times_are_the_evaluators(formula, flow):
    problem = varied(random_problem(4, flow, jobs=4, machines=3), setups=None)
    schedule, given = Schedule(problem, (2, 0, 3, 1)), {"order": column([3, 1, 4, 2]), **shop(problem)}
    for objective, value in schedule.measures.items():
        assert formula("FlowMeasure", problem.times, objective=objective, **given) == value
    assert formula("FlowMakespan", problem.times, **given) == schedule.measures["makespan"]
    assert formula("FlowTimes", problem.times, **given) == schedule.timetable.grid().end.tolist()
    assert (
        formula("FlowTimes", problem.times, moment="Start ", **given)
        == schedule.timetable.grid().start.tolist()
    )


def test_solve_spills_an_order_that_reaches_the_bound(formula):
    order = formula("FlowSolve", ROTARY.times, unload=ROTARY.unload)
    assert sorted(order) == column(range(1, 11))
    assert formula("FlowMakespan", ROTARY.times, order=order, unload=ROTARY.unload) == 83
    assert formula("FlowBound", ROTARY.times, unload=ROTARY.unload) == 83


def test_solve_is_cached_and_repeats_without_the_cache(formula):
    times = taillard_times(1, 40, 12).tolist()
    with mock.patch.object(xlflow, "solve", wraps=xlflow.solve) as solve:
        first = formula("FlowSolve", times, iterations=20)
        assert formula("FlowSolve", times, iterations=20) == first
        assert formula("FlowBound", times, iterations=20) < formula("FlowMakespan", times, order=first)
        assert solve.call_count == 1
        functions._search.cache_clear()
        assert formula("FlowSolve", times, iterations=20) == first
        assert solve.call_count == 2


def test_every_rule_gives_the_order_of_its_method(formula):
    assert set(RULES) == {name for name, method in METHODS.items() if method.entry.startswith("rules.")}
    problem = xlflow.Problem([row[:2] for row in CLASSROOM.times], due=[5, 4, 6, 1, 3, 2])
    for rule in RULES:
        expected = column(map(int, xlflow.solve(problem, method=rule).sequence))
        assert formula("FlowRule", problem.times, rule=rule.upper(), due=problem.due) == expected


def test_cycles_are_the_slowest_stations_and_add_up_to_the_makespan(formula):
    assert formula("FlowCycles", STAFFORD.times, flow="synchronous") == column([3, 4, 5, 4, 7])
    cycles = formula("FlowCycles", ROTARY.times, order=list(map(int, ROTARY_OPTIMUM)), unload=ROTARY.unload)
    assert (len(cycles), sum(length for [length] in cycles)) == (13, 83)


def test_rank_counts_all_orders(formula):
    spans = [Schedule(CLASSROOM, order).measures["makespan"] for order in permutations(range(6))]
    better, equal = sum(span < spans[0] for span in spans), spans.count(spans[0])
    assert formula("FlowRank", CLASSROOM.times) == better + (equal + 1) / 2
    assert formula("FlowRank", CLASSROOM.times, result="share") == (better + equal) / 720


def test_with_many_jobs_rank_offers_a_repeatable_share(formula):
    times = taillard_times(1, 15, 3).tolist()
    assert '"share"' in formula("FlowRank", times)
    assert 0 < formula("FlowRank", times, result="share") == formula("FlowRank", times, result="share") < 1


def test_an_order_may_be_a_row_with_solvers_rounding_errors(formula):
    assert formula("FlowMakespan", STAFFORD.times, order=[[3.000000000000001, 2, 0.9999999999999]]) == 16


def test_blank_cells_are_defaults_where_a_default_is_safe(formula):
    given = {"objective": "tardiness", "flow": None, "due": [None, 0, ""], "weight": [None, None, 2]}
    assert formula("FlowMeasure", STAFFORD.times, **given) == 13
    assert formula("FlowMakespan", 5) == 5


TIMES = [[3, 1], [4, 5]]


@pytest.mark.parametrize(
    ("name", "times", "given", "words"),
    [
        ("FlowSolve", [["Saw", "Drill"], [3, 1]], {}, 'Row 1, column 1 of times is "Saw"'),
        ("FlowSolve", [[3, None], [4, 5]], {}, "Row 1, column 2 of times is blank"),
        ("FlowSolve", [[3, 1], ["4", 5]], {}, 'Row 2, column 1 of times is "4"'),
        ("FlowSolve", [[3, 1], [4, DIV_0]], {}, "#DIV/0!"),
        ("FlowSolve", [[3, True]], {}, "is TRUE"),
        ("FlowSolve", [[3, -1]], {}, "negative"),
        ("FlowSolve", [[job, 7] for job in range(1, 6)], {}, "job numbers"),
        ("FlowSolve", TIMES, {"iterations": 2.5}, "whole number"),
        ("FlowSolve", TIMES, {"objective": "tardiness"}, "needs due dates"),
        ("FlowSolve", TIMES, {"objective": [1, 2]}, "single value"),
        ("FlowSolve", TIMES, {"flow": 3}, "a word"),
        ("FlowSolve", TIMES, {"due": [5, SPILL]}, "Cell 2 of due is an error"),
        ("FlowSolve", TIMES, {"due": [5, DIV_0]}, "#DIV/0!"),
        ("FlowSolve", TIMES, {"due": [5, 6, 7]}, "due has 3 cells, but times has 2 rows"),
        ("FlowSolve", TIMES, {"weight": TIMES}, "one row or one column"),
        ("FlowRule", TIMES, {"rule": "auto"}, "no rule"),
        ("FlowMakespan", TIMES, {"order": [1, 1]}, "Repeated"),
        ("FlowMakespan", TIMES, {"order": [1, 1.5]}, "Not in the table"),
        ("FlowMakespan", TIMES, {"order": ["A", "B"]}, 'Cell 1 of order is "A"'),
        ("FlowMakespan", TIMES, {"order": None}, "blank"),
        ("FlowMeasure", TIMES, {"objective": "tardyness"}, 'Did you mean "tardiness"'),
        ("FlowTimes", TIMES, {"moment": "end"}, "start, finish"),
        ("FlowCycles", TIMES, {}, "synchronous"),
    ],
)
def test_a_bad_argument_gives_a_message_and_no_number(formula, name, times, given, words):
    message = formula(name, times, **given)
    assert message.startswith(FAILED)
    assert words in message


def test_a_call_disarms_xlwings_exit_hook(formula):
    with mock.patch.object(atexit, "unregister") as unregister:
        formula("FlowMakespan", 5)
    unregister.assert_called_once_with(sys.modules["xlwings._xlwindows"].cleanup)


def test_every_function_is_wrapped_and_described_within_excels_limits():
    source = wrappers_module()
    assert (
        re.findall(r"Public Function (\w+)", source)
        == re.findall(r'Describe "(\w+)"', source)
        == [*FUNCTIONS]
    )
    assert "Volatile" not in source
    texts = [*(each.__doc__ for each in FUNCTIONS.values()), *(each.meaning for each in ARGUMENTS.values())]
    assert all(0 < len(text) <= 255 and text in source for text in texts)


def test_an_older_addin_may_send_fewer_arguments_and_a_newer_one_is_told_to_install(server):
    def call(*arguments):
        return server.call_udf("xlflow.excel.functions", "calculate", ("FlowMakespan", *arguments))[0][0]

    assert call(((3.0, 1.0), (4.0, 5.0))) == 12
    assert "xlflow install" in call(7.0, *[MISSING] * 20)


def test_the_flexible_flow_is_refused_by_name(formula):
    assert "do not take the flexible flow" in formula("FlowMakespan", [[3, 1]], flow="Flexible")
