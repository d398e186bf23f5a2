"""The schedule sheet, recalculated in LibreOffice and compared with the evaluator."""

from dataclasses import replace
from unittest import mock

import numpy as np
import pytest

from tests.examples import VARIANT_CASES, random_problem, variant_name, variant_problem
from tests.spreadsheets import Opened, assert_same_values, chart_series, recalculate
from xlflow import Problem, Result, evaluate, read, write
from xlflow.sheets.core.styles import CRITICAL_COLOUR, SETUP_COLOUR
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES

AWKWARD = ["=1+1", "a*?~", "ab", "AB", "007", "7", "#N/A", "<r>x</r>", 'say "hi"', "Start", "Total"]


def in_tenths(problem):
    scaled = {name: getattr(problem, name) for name in ("times", "release", "unload", "setups", "weight")}
    scaled = {name: None if values is None else np.array(values) / 10 for name, values in scaled.items()}
    return Problem(**scaled, flow=problem.flow, due=[due and due / 10 for due in problem.due])


#: It is written as if it had too many operations for the listed order to get formulas.
LARGE = "large"
PROBLEMS = {
    **{variant_name(case): variant_problem(case) for case in VARIANT_CASES},
    **{
        f"{flow} in tenths": in_tenths(random_problem(11, flow, jobs=5, machines=3))
        for flow in PERMUTATION_FLOWS
    },
    **{f"{flow}, one job": random_problem(4, flow, jobs=1, machines=1) for flow in PERMUTATION_FLOWS},
    "more stations than jobs": random_problem(2, "synchronous", jobs=2, machines=5),
    "many jobs": random_problem(5, "blocking", jobs=33, machines=2),
    "just in time": Problem([[0.1], [0.2]], due=[0.1, 0.3]),
    "no work": Problem([[0, 0], [0, 0]]),
    "awkward names": Problem(
        np.arange(22).reshape(11, 2),
        jobs=AWKWARD,
        machines=["=M1", "Due"],
        due=range(0, 220, 20),
        setups=np.arange(2 * 12 * 11).reshape(2, 12, 11) % 7,
    ),
    LARGE: random_problem(11, "buffered", jobs=4, machines=2),
}
OBJECTIVE = {name: list(OBJECTIVES)[number % 8] for number, name in enumerate(PROBLEMS)} | {
    "no work": "makespan"
}


def written(name):
    """The listed order backwards, as if it were proved best."""
    schedule = evaluate(PROBLEMS[name], PROBLEMS[name].jobs[::-1])
    return Result(schedule, OBJECTIVE[name], "auto", schedule.cost(OBJECTIVES[OBJECTIVE[name]]), 0.0, 7.5)


def edited(name):
    """Another order, and another first time and first setup."""
    problem = PROBLEMS[name]
    data = {
        key: getattr(problem, key)
        for key in ("jobs", "machines", "flow", "due", "weight", "release", "unload")
    }
    times, setups = np.array(problem.times, float), problem.setups and np.array(problem.setups, float)
    times[0, 0] += 2.5
    if problem.setups and len(problem.jobs) > 1:
        setups[0, 0, 1] += 4
    return evaluate(Problem(times, setups=setups, **data), [*problem.jobs[-1:], *problem.jobs[:-1]])


@pytest.fixture(scope="module")
def sheets(tmp_path_factory):
    """{(name, whether edited): (the file as written, its recalculated copy, the schedule it should show)}"""
    folder = tmp_path_factory.mktemp("schedules")
    workbooks, expected = {}, {}
    for number, name in enumerate(PROBLEMS):
        with mock.patch("xlflow.sheets.schedule.sheet.MOST_LIVE_LISTED", 7 if name == LARGE else 1000):
            write(written(name), path := folder / f"{number}.xlsx")
        workbooks[name, False], workbooks[name, True] = Opened(path), Opened(path)
        expected[name, False], expected[name, True] = written(name).schedule, edited(name)
        opened, problem = workbooks[name, True], edited(name).problem
        opened.retype_order(edited(name).sequence)
        opened.type("times", 0, 0, problem.times[0][0])
        if problem.setups and len(problem.jobs) > 1:
            opened.type("setups", 1, 2, problem.setups[0][0][1])
    done = recalculate(workbooks, folder)
    return {key: (workbooks[key].path, done[key], expected[key]) for key in workbooks}


@pytest.mark.parametrize("name", PROBLEMS)
def test_stored_values_are_what_the_formulas_give(sheets, name):
    path, recalculated, _ = sheets[name, False]
    assert_same_values(path, recalculated)


@pytest.mark.parametrize("is_edited", [False, True], ids=["as written", "edited"])
@pytest.mark.parametrize("name", PROBLEMS)
class TestAgainstTheEvaluator:
    def test_every_start_and_finish(self, sheets, name, is_edited):
        _, opened, schedule = sheets[name, is_edited]
        expected = [time for operation in schedule.operations for time in operation[2:]]
        assert np.ravel(opened.values("timetable")).tolist() == pytest.approx(expected)

    def test_every_measure_of_this_order_and_the_listed_one(self, sheets, name, is_edited):
        _, opened, schedule = sheets[name, is_edited]
        for column, each in enumerate((schedule, evaluate(schedule.problem))):
            makespan, flowtime, *others = each.measures.values()
            shown = [row[column] for row in opened.values("measures")]
            if column and is_edited and name == LARGE:
                assert (set(shown), opened.beside("Saving")[:9]) == ({"–"}, "Not known")
            else:
                assert shown == pytest.approx([makespan, flowtime, each.mean_flowtime, *others])
        assert opened.value("value") == pytest.approx(schedule.measures[OBJECTIVE[name]])

    def test_each_machines_use(self, sheets, name, is_edited):
        _, opened, schedule = sheets[name, is_edited]
        table, per_time, makespan = (
            schedule.timetable.grid(),
            schedule.problem.ticks.per_time,
            schedule.measures["makespan"],
        )
        heading = next(cell for row in opened.sheet.iter_rows() for cell in row if cell.value == "Working")
        for machine in range(len(schedule.problem.machines)):
            work, setup = (
                each[:, table.machine == machine].sum() / per_time
                for each in (table.end - table.start, table.setup)
            )
            shown = [heading.offset(machine + 1, column).value for column in range(4)]
            assert shown == pytest.approx(
                [work, setup, makespan - work - setup, makespan and work / makespan]
            )

    def test_the_chart_draws_every_operation_and_setup(self, sheets, name, is_edited):
        path, opened, schedule = sheets[name, is_edited]
        drawn = {True: [], False: []}
        for colour, _, xs, ys in chart_series(path, opened):
            if colour not in (None, CRITICAL_COLOUR):
                assert set(xs[2::3]) <= {None}
                drawn[colour == SETUP_COLOUR] += zip(
                    ys[::3], np.round(xs[::3], 6), np.round(xs[1::3], 6), strict=True
                )
        table, problem = schedule.timetable.grid(), schedule.problem
        lanes = np.broadcast_to(table.machine + 1, table.start.shape)

        def bars(starts, ends):
            times = (each.ravel() / problem.ticks.per_time for each in (starts, ends))
            return sorted(zip(lanes.ravel(), *times, strict=True))

        assert sorted(drawn[False]) == bars(table.start, table.end)
        setups = bars(table.start - table.setup, table.start) if problem.setups else []
        assert sorted(drawn[True]) == setups

    def test_a_red_line_marks_just_the_critical_operations(self, sheets, name, is_edited):
        path, opened, schedule = sheets[name, is_edited]
        ((xs, ys),) = (
            (xs, ys) for colour, _, xs, ys in chart_series(path, opened) if colour == CRITICAL_COLOUR
        )
        marked = [(int(y), round(x, 6)) for x, y in zip(xs[::3], ys[::3], strict=True) if y > 0]
        lanes = {machine: lane for lane, machine in enumerate(schedule.problem.machines, 1)}
        operations = zip(schedule.operations, schedule.slack.ravel(), strict=True)
        assert sorted(marked) == sorted(
            (lanes[each.machine], each.start) for each, slack in operations if not slack
        )

    def test_optimal_gives_way_to_edited(self, sheets, name, is_edited):
        status = sheets[name, is_edited][1].value("status")
        assert status.startswith("Edited since solving") if is_edited else status == "Proved optimal"

    def test_the_saved_sheet_can_be_solved_again(self, sheets, name, is_edited):
        path, opened, schedule = sheets[name, is_edited]
        problem = read(opened.path if is_edited else path)
        assert problem == schedule.problem
        assert list(problem.origin.sequence) == schedule.sequence
        assert problem.origin.settings == replace(
            problem.origin.settings, objective=OBJECTIVE[name], time_limit=7.5
        )


def test_a_job_keeps_its_colour_and_name_when_it_moves(sheets):
    for is_edited in (False, True):
        path, opened, schedule = sheets["buffered", is_edited]
        series = list(chart_series(path, opened))
        for job in schedule.sequence:
            operations = [operation for operation in schedule.operations if operation.job == job]
            bars, labels = (xs for _, name, xs, _ in series if name == job)
            assert bars[::3] == [operation.start for operation in operations]
            assert labels == [(operation.start + operation.end) / 2 for operation in operations]
