"""The example workbooks, and the frozen samples of each format version."""

import zipfile
from pathlib import Path

import pytest

from tests.examples import (
    CLASSROOM,
    DATA,
    ROTARY,
    STAFFORD,
    VARIANT_CASES,
    WEEKS_PLAN,
    variant_problem,
    varied,
)
from tests.spreadsheets import Opened, recalculate
from xlflow import read, solve, write
from xlflow.actions.examples import EXAMPLES, print_shop_problem, write_examples

WORKBOOKS = Path(__file__).parents[1] / "workbooks"


def parts(path):
    """All but the time of writing."""
    with zipfile.ZipFile(path) as book:
        return {name: book.read(name) for name in book.namelist() if name != "docProps/core.xml"}


def test_the_workbooks_are_current(tmp_path):
    write_examples(tmp_path)
    stale = [
        name for name in EXAMPLES if parts(tmp_path / f"{name}.xlsx") != parts(WORKBOOKS / f"{name}.xlsx")
    ]
    assert not stale, "run: python -m xlflow.actions.examples workbooks"


@pytest.mark.parametrize(
    "name", [name for name in EXAMPLES if name not in ("template", "print-shop", "paint-line", "plant")]
)
def test_an_example_reads_without_a_warning_and_is_proved(name):
    result = solve(read(WORKBOOKS / f"{name}.xlsx"), iterations=10**5)
    assert (result.status, result.warnings) == ("optimal", [])


def test_the_print_shop_reads_whole_and_without_a_warning():
    problem = read(WORKBOOKS / "print-shop.xlsx")
    assert (problem, problem.warnings) == (print_shop_problem(), ())


@pytest.mark.parametrize(
    ("name", "jobs", "machines", "has_setups"),
    [("paint-line", 12, 7, True), ("job-shop", 6, 6, False), ("plant", 60, 11, True)],
)
def test_a_flexible_example_reads_with_no_question_and_no_warning(name, jobs, machines, has_setups):
    problem = read(WORKBOOKS / f"{name}.xlsx")
    assert (problem.flow, problem.warnings) == ("flexible", ())
    assert (len(problem.jobs), len(problem.machines), bool(problem.setups)) == (jobs, machines, has_setups)


def test_every_sheet_of_the_plant_counts():
    problem = read(WORKBOOKS / "plant.xlsx")
    assert problem.origin.settings.objective == "tardiness"
    assert set(problem.families) == {"Clear", "White", "Oak", "Black"}
    assert dict(problem.stages)["Router"] == ("Old router", "New router")
    assert (dict(problem.stages)["Dry"], dict(problem.hours)["Dry"]) == ("unlimited", "always")
    assert [stop.where for stop in problem.stops] == ["Saw 2", "Spray"]
    assert (problem.calendar.start.day, len(problem.dates["due"]), len(problem.quantity)) == (1, 60, 60)


def test_the_examples_hold_the_papers_data():
    expected = {
        "synchronous-grid": ROTARY,
        "synchronous-sequence": ROTARY,
        "flowtime-rule": CLASSROOM,
        "measures": STAFFORD,
    }
    assert {name: read(WORKBOOKS / f"{name}.xlsx") for name in expected} == expected


def test_solved_the_synchronous_workbooks_recalculate_to_83(tmp_path):
    cells = {"synchronous-grid": "S3", "synchronous-sequence": "C17"}
    for name, cell in cells.items():
        assert Opened(WORKBOOKS / f"{name}.xlsx", values=True).sheet[cell].value == 117
        write(solve(read(WORKBOOKS / f"{name}.xlsx")), tmp_path / f"{name}.xlsx")
    done = recalculate({name: Opened(tmp_path / f"{name}.xlsx") for name in cells}, tmp_path)
    assert [done[name].sheet[cell].value for name, cell in cells.items()] == [83, 83]


#: These files are never written again. A new format version gets a folder of its own.
FROZEN = {
    "schedule": variant_problem(VARIANT_CASES[17]),
    "sequence": variant_problem(VARIANT_CASES[7]),
    "cycle-grid": ROTARY,
    "position-grid": variant_problem(VARIANT_CASES[9]),
    "precedence-grid": variant_problem(VARIANT_CASES[3]),
    "table": variant_problem(VARIANT_CASES[5]),
}


@pytest.mark.parametrize("name", FROZEN)
def test_a_workbook_of_the_first_format_opens_whole(name):
    problem = read(DATA / "format-1" / f"{name}.xlsx")
    assert problem == FROZEN[name]
    assert (problem.origin.settings.objective, problem.origin.settings.time_limit) == ("flowtime", 5)
    assert problem.origin.sequence == (None if name == "table" else problem.jobs[::-1])


FROZEN_PLAN = varied(
    WEEKS_PLAN, **WEEKS_PLAN.dates, quantity=[2, 1, 3, 1], available=[None, "2027-01-04T09:30"]
)


@pytest.mark.parametrize(
    ("name", "order"), [("plan", ("Gate", "Door", "Rail", "Post")), ("plan-table", None)]
)
def test_a_planners_workbook_of_the_first_format_opens_whole(name, order):
    problem = read(DATA / "format-1" / f"{name}.xlsx")
    assert (problem, problem.origin.sequence) == (FROZEN_PLAN, order)
