"""What `xlflow new` makes for a flexible shop reads rightly once it is filled in."""

from datetime import datetime

import openpyxl
import pytest

from xlflow import Problem, evaluate, read
from xlflow.sheets.inputs.shop_sheets import machines_of

SMALL = ("new", "new.xlsx", "--jobs", 2, "--machines", 2)
JOBS, STAGES = ["Job 1", "Job 2"], ["Stage A", "Stage B"]
ORDERS = [("A1", "Gate", 4), ("A2", "Rail", 2)]
ROUTINGS = [
    ("Gate", 10, "Saw", 13, 3),
    ("Gate", 20, "Paint", None, 2),
    ("Rail", 10, "Saw", None, 5),
    ("Rail", 20, "Paint", None, 1),
]


def filled(**sheets):
    """Types rows below each sheet's headings, leaving the cells of None as they are, and reads the book."""
    book = openpyxl.load_workbook("new.xlsx")
    for name, rows in sheets.items():
        for row, values in enumerate(rows, 2 if name == "Jobs" else 4):
            for column, value in enumerate(values, 1):
                book[name].cell(row, column, value)
    book.save("new.xlsx")
    problem = read("new.xlsx")
    assert problem.warnings == ()
    return problem


def test_a_stage_takes_a_time_for_each_machine_as_the_guide_says(xlflow):
    assert xlflow(*SMALL, "--flow", "flexible").code == 0
    rules = openpyxl.load_workbook("new.xlsx")["Jobs"].data_validations.dataValidation
    assert [any(cell in rule for rule in rules) for cell in ("B3", "C3", "D3")] == [False, False, True]
    problem = filled(Jobs=[(None, 2, 1), (None, "39; 38", 3), (None, 4, 1)])
    assert [each.time for each in problem.routes[0][0]] == [39, 38]


@pytest.mark.parametrize("counts", [(None, None), (2, None), (None, 2), (3, "unlimited")])
def test_the_row_machines_counts_each_stage(xlflow, counts):
    assert xlflow(*SMALL, "--flow", "flexible").code == 0
    problem = filled(Jobs=[(None, *counts), (None, 5, 3), (None, 4)])
    stages = {stage: count for stage, count in zip(STAGES, counts, strict=True) if count}
    meant = Problem([[5, 3], [4, 0]], jobs=JOBS, machines=STAGES, stages=stages, flow="flexible")
    assert (problem.jobs, problem.stages, problem.routes) == (meant.jobs, meant.stages, meant.routes)


def test_the_sheets_machines_and_stops_are_read_beside_our_table(xlflow):
    assert xlflow(*SMALL, "--machine-table", "--stops", "--calendar", "--setups").code == 0
    stop = ("Stage A 2", datetime(2027, 3, 2, 7), datetime(2027, 3, 2, 10))
    problem = filled(
        Jobs=[(None, 5, 3), (None, 4, 2)],
        Machines=[(None, None, 2), (None, None, None, "always")],
        Stops=[stop],
    )
    assert problem.machines == ("Stage A 1", "Stage A 2", "Stage B")
    assert (problem.hours, problem.stops) == ((("Stage B", "always"),), (stop,))


@pytest.mark.parametrize("flags", [(), ("--machine-table", "--stops")])
def test_an_order_book_needs_only_its_orders_and_routings(xlflow, flags):
    assert xlflow(*SMALL, "--layout", "orders", *flags).code == 0
    problem = filled(Orders=ORDERS, Routings=ROUTINGS)
    assert (problem.jobs, problem.machines, problem.flow) == (("A1", "A2"), ("Saw", "Paint"), "buffered")
    assert evaluate(problem).measures["makespan"] == 13 + 4 * 3 + 2 * 5 + 2 * 1


def test_an_order_book_takes_machines_stops_and_work_in_progress(xlflow):
    assert xlflow(*SMALL, "--layout", "orders", "--machine-table", "--stops").code == 0
    problem = filled(
        Orders=[(*ORDERS[0], None, None, None, 1, "Paint", 3), ORDERS[1]],
        Routings=ROUTINGS,
        Machines=[("Saw", None, 2)],
        Stops=[("Saw 1", 0, 9)],
    )
    assert (set(problem.machines), problem.stops) == ({"Saw 1", "Saw 2", "Paint"}, (("Saw 1", 0, 9),))
    assert (problem.steps_done, problem.running) == ((1, 0), (("Paint", 3), None))


@pytest.mark.parametrize("flags", [(), ("--machine-table",), ("--layout", "schedule")])
def test_a_random_flexible_shop_reads_as_it_is(xlflow, flags):
    assert xlflow("new", "new.xlsx", "--flow", "flexible", "--seed", 1, *flags).code == 0
    problem = read("new.xlsx")
    assert (problem.flow, len(problem.jobs), problem.warnings) == ("flexible", 10, ())


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--stops", "--layout", "grid"), "go with a job table"),
        (("--stops", "--flow", "blocking"), "need the flexible flow"),
        (("--stops", "--testbed", "tardiness"), "go with a new table"),
        (("--layout", "orders", "--random"), "only made empty"),
        (("--layout", "schedule", "--flow", "flexible"), "made as a job table"),
    ],
)
def test_sheets_that_do_not_go_together_are_refused(xlflow, flags, message):
    done = xlflow(*SMALL, *flags)
    assert (done.code, message in done.err) == (2, True)


def test_the_sheet_machines_is_labelled_with_a_tables_stages():
    stages = {"Print": 2, "Cut": ["Old", "New"], "Dry": "unlimited"}
    problem = Problem([[1, 2, 3, 4]], machines=[*stages, "Pack"], stages=stages)
    assert [tuple(row.values()) for row in machines_of(problem)] == [
        ("Print", 2),
        ("Cut", "Old"),
        ("Cut", "New"),
        ("Dry", "unlimited"),
        ("Pack",),
    ]
