"""The worksheet functions' VBA, run in LibreOffice on real ranges. On a Mac it does all the work."""

import numpy as np
import pytest

from tests.examples import ROTARY, ROTARY_OPTIMUM, random_problem, varied
from xlflow import Problem, Schedule
from xlflow.excel.functions import FAILED, FUNCTIONS
from xlflow.shop.flows import PERMUTATION_FLOWS

pytestmark = pytest.mark.slow

#: Stands for each of several words in turn.
EACH = "<each>"


class Cells(list):
    """Rows that are passed as a range."""


def column(values):
    return None if values is None else Cells([value] for value in values)


def formulas(office, workbook):
    """Gives a way to call a function as a cell would. None is an argument left out."""
    sheet = office.open(workbook()).sheets[0]

    def expression(place, argument):
        if isinstance(argument, Cells):
            cells = sheet.range((1, 1 + 10 * place), (len(argument), 10 * place + len(argument[0])))
            cells.value = argument
            return f'ActiveSheet.Range("{cells.address}")'
        return "" if argument is None else f'"{argument}"'

    def call(name, *arguments, each=None):
        listed = ", ".join(expression(*pair) for pair in enumerate(arguments)).rstrip(", ")
        if each is None:
            return office.execute(f"result = {name}({listed})")
        calls = (f"{name}({listed.replace(EACH, word)})" for word in each)
        return list(office.execute(f"result = Array({', '.join(calls)})"))

    return call


@pytest.fixture
def on_mac(mac_office, workbook):
    return formulas(mac_office, workbook)


def shop(problem):
    return problem.flow, *map(column, (problem.due, problem.weight, problem.release, problem.unload))


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_every_measure_is_the_evaluators(on_mac, flow):
    for seed in range(8):
        problem = varied(random_problem(seed, flow), setups=None)
        if seed % 2:
            problem = varied(problem, times=np.array(problem.times) * 0.37)
        order = np.random.default_rng(seed).permutation(len(problem.jobs)).tolist()
        given = Cells(map(list, problem.times)), column(job + 1 for job in order)
        measures = Schedule(problem, tuple(order)).measures
        measured = on_mac("FlowMeasure", *given, EACH, *shop(problem), each=measures)
        assert measured == pytest.approx(list(measures.values()), abs=1e-9), seed


def test_unload_times_choose_the_synchronous_flow(on_mac):
    times, order = Cells(map(list, ROTARY.times)), Cells([list(map(int, ROTARY_OPTIMUM))])
    assert on_mac("FlowMakespan", times, order, None, None, None, None, column(ROTARY.unload)) == 83


def test_the_order_defaults_to_the_listed_one(on_mac):
    times = [[3, 1, 2], [4, 5, 1], [2, 4, 7]]
    assert on_mac("FlowMakespan", Cells(times)) == Schedule(Problem(times), (0, 1, 2)).measures["makespan"]


def test_a_job_that_ends_on_its_decimal_due_date_is_not_late(on_mac):
    assert on_mac("FlowMeasure", Cells([[0.1, 0.2]]), None, " Late-Jobs", None, column([0.3])) == 0


TIMES = Cells([[3, 1], [4, 5]])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([Cells([["Saw", "Drill"], [3, 1]])], "Row 1, column 1 of times"),
        ([Cells([[3, None], [4, 5]])], "Row 1, column 2 of times"),
        ([Cells([[3, 1], ["'4", 5]])], "Row 2, column 1 of times"),
        ([Cells([[3, -1]])], "negative"),
        ([Cells([job, 7] for job in range(1, 6))], "job numbers"),
        ([TIMES, column([1, 1])], "twice"),
        ([TIMES, column([1, 3])], "from 1 to 2"),
        ([TIMES, column([1, 1.5])], "from 1 to 2"),
        ([TIMES, column([1, None])], "Cell 2 of order"),
        ([TIMES, column([1])], "a cell for each job"),
        ([TIMES, TIMES], "one row or one column"),
        ([TIMES, None, "speed"], "no objective"),
        ([TIMES, None, "tardiness"], "needs due dates"),
        ([TIMES, None, "setup-time"], "needs setups"),
        ([TIMES, None, None, "fast"], "no flow"),
        ([TIMES, None, None, column([5, 6])], "single word"),
        ([TIMES, None, None, None, column([5, "soon"])], "Cell 2 of due"),
        ([TIMES, None, None, "blocking", None, None, None, column([1, 1])], "synchronous"),
    ],
)
def test_a_bad_argument_gives_a_message_and_no_number(on_mac, arguments, words):
    message = on_mac("FlowMeasure", *arguments)
    assert message.startswith(FAILED)
    assert words in message


def test_an_error_value_is_neither_a_number_nor_a_blank(mac_office):
    # In an array, because LibreOffice's VBA reads an error cell as 0.
    assert "column 2 of times" in mac_office.execute("result = FlowMakespan(Array(3, CVErr(2007)))")
    assert "Cell 1 of due" in mac_office.execute("result = FlowMakespan(3, , , Array(CVErr(2042)))")


@pytest.mark.parametrize("cells", ["A1:B2,A4:B5", "A:B"])
def test_a_range_that_cannot_be_read_whole_is_refused(office, workbook, cells):
    office.open(workbook([[1, 2]] * 5))
    assert "one block" in office.execute(f'result = FlowMakespan(ActiveSheet.Range("{cells}"))')


def test_on_a_mac_the_other_functions_point_to_the_ribbon(on_mac):
    for name in set(FUNCTIONS) - {"FlowMakespan", "FlowMeasure"}:
        assert "ribbon" in on_mac(name, TIMES, "neh")


def test_on_windows_without_python_a_function_says_to_check_the_installation(office, workbook):
    message = formulas(office, workbook)("FlowSolve", TIMES)
    assert message.startswith(FAILED)
    assert "Check installation" in message
