"""The grids and sequence sheets in LibreOffice, compared with the evaluator and with the paper."""

import numpy as np
import openpyxl
import pytest

from tests.examples import (
    ROTARY,
    ROTARY_OPTIMUM,
    VARIANT_CASES,
    random_problem,
    variant_name,
    variant_problem,
    varied,
)
from tests.spreadsheets import Opened, assert_same_values, recalculate
from xlflow import InputError, Problem, Result, evaluate, read, solve, write
from xlflow.shop.objectives import OBJECTIVES

NAMES = ["=1+1", "a*?~", "ab", "AB", "007", "Start"]


def showable(problem):
    return varied(problem, release=None) if problem.flow == "synchronous" else problem


PROBLEMS = {
    **{variant_name(case): showable(variant_problem(case)) for case in VARIANT_CASES},
    "names": varied(variant_problem(VARIANT_CASES[1]), jobs=NAMES, due=[5, None, 90, 20, None, 300]),
    "names and setups": varied(
        variant_problem(VARIANT_CASES[3]), jobs=NAMES, machines=["Due", "=x", "Total"]
    ),
    "decimal cycles": varied(
        ROTARY, times=np.array(ROTARY.times) / 10, unload=np.array(ROTARY.unload) / 10, due=[3] * 10
    ),
    "one job": showable(random_problem(0, "synchronous", jobs=1, machines=4)),
    "one machine": random_problem(1, "no-wait", jobs=3, machines=1),
}
CASES = [(name, layout) for name in PROBLEMS for layout in ("grid", "sequence")]
OBJECTIVE = {case: list(OBJECTIVES)[number * 3 % 8] for number, case in enumerate(CASES)}


def retype(opened, order):
    """Put this order of job indices in the decision cells, whichever form they have."""
    markers, place = opened.sheet.defined_names, np.argsort(order)
    for job in range(len(order)):
        if "xlflow_numbers" in markers:
            opened.type("numbers", 0, job, order[job] + 1 - 1e-9)  # as Solver leaves it
        for other in range(len(order)):
            if "xlflow_grid" in markers:
                opened.type("grid", job, other, int(place[job] == other))
            elif "xlflow_precedence" in markers and job < other:
                opened.type("precedence", job, other, int(place[job] < place[other]))


def written(case):
    schedule = evaluate(PROBLEMS[case[0]], PROBLEMS[case[0]].jobs[::-1])
    return Result(schedule, OBJECTIVE[case], "auto", schedule.cost(OBJECTIVES[OBJECTIVE[case]]), 0.0)


def edited(case):
    problem = PROBLEMS[case[0]]
    times = np.array(problem.times, float)
    times[0, 0] += 2.5
    return evaluate(varied(problem, times=times), [*problem.jobs[-1:], *problem.jobs[:-1]])


def cycle_times(schedule):
    table, steps = schedule.timetable.grid(), schedule.timetable.grid().start.shape[1]
    ends = [
        np.fliplr(table.end).diagonal(steps - 1 - cycle).max() for cycle in range(len(table.end) + steps - 1)
    ]
    return np.diff([0, *ends]) / schedule.problem.ticks.per_time


@pytest.fixture(scope="module")
def sheets(tmp_path_factory):
    folder = tmp_path_factory.mktemp("layouts")
    workbooks = {}
    for number, case in enumerate(CASES):
        write(written(case), path := folder / f"{number}.xlsx", layout=case[1])
        workbooks[case, False], workbooks[case, True] = Opened(path), Opened(path)
        opened, schedule = workbooks[case, True], edited(case)
        retype(opened, schedule.order)
        opened.type("times", 0, 0, schedule.problem.times[0][0])
        if "xlflow_cycles" in opened.sheet.defined_names:
            for cycle, time in enumerate(cycle_times(schedule)):
                opened.type("cycles", 0, cycle, time)
    done = recalculate(workbooks, folder)
    return {key: (workbooks[key].path, done[key]) for key in workbooks}


@pytest.mark.parametrize("case", CASES, ids=" ".join)
@pytest.mark.slow
class TestEveryVariant:
    def test_stored_values_are_what_the_formulas_give(self, sheets, case):
        assert_same_values(*sheets[case, False])

    def test_the_objective_is_the_evaluators_before_and_after_edits(self, sheets, case):
        before, after = (sheets[case, is_edited][1] for is_edited in (False, True))
        assert (before.value("value"), before.value("status")) == (
            pytest.approx(written(case).value),
            "Proved optimal",
        )
        assert after.value("value") == pytest.approx(edited(case).measures[OBJECTIVE[case]])
        assert after.value("status").startswith("Edited since solving")

    def test_it_reads_back_with_its_order_and_layout(self, sheets, case):
        for path, schedule in (
            (sheets[case, False][0], written(case).schedule),
            (sheets[case, True][1].path, edited(case)),
        ):
            problem = read(path)
            assert problem == schedule.problem
            assert list(problem.origin.sequence) == schedule.sequence
            assert (problem.origin.settings.layout, problem.origin.settings.objective) == (
                case[1],
                OBJECTIVE[case],
            )


@pytest.mark.parametrize(
    "case", [case for case in CASES if PROBLEMS[case[0]].flow != "synchronous"], ids=" ".join
)
def test_the_rows_hold_the_evaluators_start_completion_and_idle_times(sheets, case):
    opened, schedule = sheets[case, True][1], edited(case)
    table, per_time = schedule.timetable.grid(), schedule.problem.ticks.per_time
    idle = table.start - table.setup - np.vstack([0 * table.end[0], table.end[:-1]])
    decisions = next(
        name for name in ("numbers", "grid", "precedence") if f"xlflow_{name}" in opened.sheet.defined_names
    )
    left = opened.area(decisions).first.column
    for title, expected in {"Start": table.start, "Completion": table.end, "Idle before": idle}.items():
        first = next(cell for cell in opened.sheet["A"] if cell.value == title and cell.font.b)
        shown = [
            [first.offset(i, left + k).value for i in range(expected.shape[1])] for k in range(len(expected))
        ]
        assert np.array(shown) == pytest.approx(expected / per_time)


def row(sheet, cells):
    return [cell.value for line in sheet[cells] for cell in line]


BREAKS = {
    "grid": ("grid", {}),
    "sequence": ("sequence", {}),
    "short cycle": ("grid", {"K3": 14}),
    "longer time": ("grid", {"C4": 16}),
    "two ones": ("grid", {"F4": 1}),
    "halves": ("grid", {"F8": 0.5, "G8": 0.5, "F9": 0.5, "G9": 0.5}),
    "repeat": ("sequence", {"D7": 6}),
    "out of range": ("sequence", {"D7": 11}),
}


@pytest.fixture(scope="module")
def figures(tmp_path_factory):
    folder, workbooks = tmp_path_factory.mktemp("figures"), {}
    for layout in ("grid", "sequence"):
        write(solve(ROTARY), folder / f"{layout}.xlsx", layout=layout)
    for name, (layout, typed) in BREAKS.items():
        workbooks[name] = Opened(folder / f"{layout}.xlsx")
        for address, value in typed.items():
            workbooks[name].sheet[address] = value
    return recalculate(workbooks, folder)


CYCLES = [2, 1, 8, 8, 9, 15, 8, 12, 4, 10, 2, 3, 1]
LOAD_AND_UNLOAD = [2, 1, 6, 8, 9, 10, 8, 7, 4, 8, 2, 1, 1]
ORDER = [int(job) for job in ROTARY_OPTIMUM]
DATA = [[*times, unload] for times, unload in zip(ROTARY.times, ROTARY.unload, strict=True)]
IN_ORDER = np.array(DATA)[np.array(ORDER) - 1].T.tolist()


def test_the_grid_is_figure_2_cell_for_cell(figures):
    sheet = figures["grid"].sheet
    assert row(sheet, "E2:S2") == ["Cycle Number", *range(1, 14), "Z"]
    assert row(sheet, "A3:S3") == ["Job", "L", "P1", "P2", "U", *CYCLES, 83]
    assert [row(sheet, f"A{job + 3}:E{job + 3}") for job in range(1, 11)] == [
        [job, *DATA[job - 1]] for job in range(1, 11)
    ]
    assert row(sheet, "F4:O13") == [int(job == each) for job in range(1, 11) for each in ORDER]
    assert row(sheet, "S4:S13") == row(sheet, "F14:O14") == [1] * 10
    assert row(sheet, "E15:E18") == ["L", "P1", "P2", "U"]
    assert [row(sheet, f"F{line}:O{line}") for line in range(15, 19)] == IN_ORDER
    assert [row(sheet, cells) for cells in ("F19:R19", "G20:P20", "H21:Q21")] == [
        LOAD_AND_UNLOAD,
        *IN_ORDER[1:3],
    ]
    assert sheet["U3"].value == "Constraints hold"


def test_the_sequence_sheet_is_figure_4_cell_for_cell(figures):
    sheet = figures["sequence"].sheet
    assert [sheet[f"A{line}"].value for line in (1, 7, 13, 17)] == ["Position", "Sequence", "Cycle", "Times"]
    assert (row(sheet, "D1:M1"), row(sheet, "D7:M7"), row(sheet, "D13:P13")) == (
        [*range(1, 11)],
        ORDER,
        [*range(1, 14)],
    )
    assert row(sheet, "C2:C5") == row(sheet, "C8:C11") == ["L", "P1", "P2", "U"]
    assert row(sheet, "D2:M5") == np.ravel(DATA, "F").tolist()
    assert row(sheet, "D8:M11") == np.ravel(IN_ORDER).tolist()
    assert row(sheet, "C14:C16") == ["L/U", 1, 2]
    assert [row(sheet, cells) for cells in ("D14:P14", "E15:N15", "F16:O16")] == [
        LOAD_AND_UNLOAD,
        *IN_ORDER[1:3],
    ]
    assert row(sheet, "C17:P17") == [83, *CYCLES]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ("short cycle", "a cycle is shorter than a station needs"),
        ("longer time", "a cycle is shorter than a station needs"),
        ("two ones", "needs one 1"),
        ("halves", "only 0 and 1"),
        ("repeat", "numbers 1 to 10, once each"),
        ("out of range", "numbers 1 to 10, once each"),
    ],
)
def test_an_edit_that_breaks_the_model_is_flagged(figures, edit, words):
    opened = figures[edit]
    assert words in opened.value("status")
    assert opened.value("value") == "–"
    assert BREAKS[edit][0] == "sequence" or words in opened.sheet["U3"].value


@pytest.mark.parametrize("shift", [0, 3])
@pytest.mark.parametrize(("layout", "cells"), [("grid", "A1:S21"), ("sequence", "A1:P17")])
def test_a_persons_own_copy_of_a_figure_is_recognised(figures, tmp_path, layout, cells, shift):
    book = openpyxl.Workbook()
    for cell in (cell for line in figures[layout].sheet[cells] for cell in line):
        book.active.cell(cell.row + shift, cell.column + shift, cell.value)
    book.save(tmp_path / "typed.xlsx")
    problem = read(tmp_path / "typed.xlsx")
    assert (problem, list(problem.origin.sequence)) == (ROTARY, ROTARY_OPTIMUM)
    write(solve(problem), tmp_path / "solved.xlsx")
    assert (
        Opened(tmp_path / "solved.xlsx", values=True).sheet["S3" if layout == "grid" else "C17"].value == 83
    )


def test_a_layout_refuses_what_it_cannot_show(tmp_path):
    waiting = Problem([[1, 2], [3, 4]], flow="synchronous", release=[0, 9])
    with pytest.raises(InputError, match='The layout "schedule" shows every problem'):
        write(evaluate(waiting), tmp_path / "plan.xlsx", layout="sequence")
