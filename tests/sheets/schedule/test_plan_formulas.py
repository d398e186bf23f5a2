"""A planner's schedule sheet and its dispatch lists, recalculated in LibreOffice, beside the evaluator."""

from datetime import date, datetime, time, timedelta

import numpy as np
import pytest

from tests.examples import dated_problem, planned_problem, varied
from tests.spreadsheets import Opened, assert_same_values, recalculate
from xlflow import Calendar, Problem, evaluate, read, write
from xlflow.sheets.inputs.calendar_cells import HOLIDAYS, START, WEEK
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.hours.week import spell_week

#: It ends at a break, at midnight and with the week, and skips a holiday. Friday's night runs into Saturday.
EDGES = Problem(
    [[4, 6], [6, 0], [0, 10], [20.5, 7.5], [7.5, 30]],
    due=[date(2027, 1, 4), datetime(2027, 1, 5, 14, 10), date(2027, 1, 6), date(2027, 1, 8), None],
    calendar=Calendar(
        "2027-01-04T10:00",
        {"Mon-Thu": "10:00-14:00,18:00-24:00", "Fri": "22:00-02:00,02:30-06:00"},
        unit="hours",
        holidays=["2027-01-06"],
    ),
)
DATED = {
    "edges": EDGES,
    **{
        f"{flow} {seed}": dated_problem(seed, flow, 5, 2)
        for n, flow in enumerate(PERMUTATION_FLOWS)
        for seed in (n, 9 - n)
    },
}
PLAIN = {flow: planned_problem(20 + seed, flow, 5, 3) for seed, flow in enumerate(PERMUTATION_FLOWS)}
PROBLEMS = DATED | PLAIN


def allowed(problem, order):
    order = problem.constraints.nearest(order) if problem.constraints else order
    return [problem.jobs[job] for job in order]


def edit(opened, problem):
    """Another order and time, a later start, another holiday, and one long shift on Wednesdays."""
    times = np.array(problem.times, float)
    times[0, 0] += 2.5
    opened.type("times", 0, 0, times[0, 0])
    opened.retype_order(order := allowed(problem, range(4, -1, -1)))
    changes = {"times": times}
    if old := problem.calendar:
        start, holiday = old.start + timedelta(hours=29), old.start.date() + timedelta(3)
        opened.type("calendar", *START, start)
        opened.type("calendar", HOLIDAYS.row + len(old.holidays), HOLIDAYS.column, holiday)
        for column, value in enumerate(
            [time(6, 45), time(20), *[None] * 4, *[None] * 2 * (len(old.week[2]) > 3)]
        ):
            opened.type("calendar", WEEK.row + 2, WEEK.column + column, value)
        hours = spell_week(old.week) | {"Wed": "06:45-20:00"}
        changes |= {"calendar": Calendar(start, hours, unit=old.unit, holidays=[*old.holidays, holiday])}
    return evaluate(varied(problem, **problem.dates, **changes), order)


@pytest.fixture(scope="module")
def sheets(tmp_path_factory):
    """{(name, whether edited): (the file as written, its recalculated copy, the schedule it should show)}"""
    folder = tmp_path_factory.mktemp("plans")
    workbooks, expected = {}, {}
    for number, (name, problem) in enumerate(PROBLEMS.items()):
        expected[name, False] = evaluate(problem, allowed(problem, range(5)))
        write(expected[name, False], path := folder / f"{number}.xlsx")
        workbooks[name, False], workbooks[name, True] = Opened(path), Opened(path)
        expected[name, True] = edit(workbooks[name, True], problem)
    done = recalculate(workbooks, folder)
    return {key: (workbooks[key].path, done[key], expected[key]) for key in workbooks}


def to_the_second(moment):
    return (moment + timedelta(milliseconds=500)).replace(microsecond=0)


def test_the_problems_have_every_feature():
    for problems in (DATED, PLAIN):
        for name in ("quantity", "family", "position", "after", "available", "release"):
            assert any(getattr(problem, name) for problem in problems.values()), name


@pytest.mark.parametrize("name", PROBLEMS)
def test_stored_values_are_what_the_formulas_give(sheets, name):
    assert_same_values(*sheets[name, False][:2])


@pytest.mark.parametrize("is_edited", [False, True], ids=["as written", "edited"])
class TestAgainstTheEvaluator:
    @pytest.mark.parametrize("name", DATED)
    def test_every_clock_time(self, sheets, name, is_edited):
        _, opened, schedule = sheets[name, is_edited]
        shown = [to_the_second(moment) for row in opened.values("timetable") for moment in row]
        assert shown == [moment for each in schedule.operations for moment in (each.starts_at, each.ends_at)]

    @pytest.mark.parametrize("name", PLAIN)
    def test_every_start_and_finish_without_a_calendar(self, sheets, name, is_edited):
        _, opened, schedule = sheets[name, is_edited]
        expected = [time for each in schedule.operations for time in (each.start, each.end)]
        assert np.ravel(opened.values("timetable")).tolist() == pytest.approx(expected)

    @pytest.mark.parametrize("name", PROBLEMS)
    def test_every_measure(self, sheets, name, is_edited):
        _, opened, schedule = sheets[name, is_edited]
        makespan, flowtime, *others = schedule.measures.values()
        shown = [row[0] for row in opened.values("measures")]
        assert shown == pytest.approx([makespan, flowtime, schedule.mean_flowtime, *others])

    @pytest.mark.parametrize("name", PROBLEMS)
    def test_the_late_jobs_and_the_bottleneck(self, sheets, name, is_edited):
        _, opened, schedule = sheets[name, is_edited]
        listed = opened.beside("Late").split(". ")[0].removesuffix(".")
        late = {} if listed == "None" else dict(each.split(" by ") for each in listed.split(", "))
        assert list(late) == list(schedule.late)
        assert [*map(float, late.values())] == pytest.approx([*schedule.late.values()], abs=0.0051)
        assert opened.beside("Bottleneck").startswith(f"{schedule.bottleneck} has the most to do")

    @pytest.mark.parametrize("name", PROBLEMS)
    def test_the_dispatch_lists(self, sheets, name, is_edited):
        _, opened, schedule = sheets[name, is_edited]
        rows = list(opened.book["Dispatch"].iter_rows(values_only=True))
        start = rows[3].index("Start")
        lines = [row for row in rows if isinstance(row[0], int)]
        steps = schedule.slack.size // len(schedule.order)
        by_machine = [index for step in range(steps) for index in range(step, schedule.slack.size, steps)]
        for line, index in zip(lines, by_machine, strict=True):
            operation, times = schedule.operations[index], line[start : start + 2]
            assert (line[1], line[start + 2] == "●") == (operation.job, schedule.slack.flat[index] == 0)
            if name in DATED:
                assert tuple(map(to_the_second, times)) == operation[-2:]
            else:
                assert times == pytest.approx(operation[-2:])

    @pytest.mark.parametrize("name", PROBLEMS)
    def test_the_saved_sheet_can_be_solved_again(self, sheets, name, is_edited):
        path, opened, schedule = sheets[name, is_edited]
        problem = read(opened.path if is_edited else path)
        assert (problem, list(problem.origin.sequence)) == (schedule.problem, schedule.sequence)
