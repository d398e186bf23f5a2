"""Shops and plans to show, and what a sheet that shows them must say."""

import random
from datetime import date, datetime, timedelta

import pytest

from xlflow import Calendar, Problem, Schedule
from xlflow.cells.values import serial_number
from xlflow.shop.core.ticks import from_ticks
from xlflow.shop.flexible.plans import nearest_plan
from xlflow.shop.planned_steps import find_steps, planned_steps

#: Every kind of data, with decimals and real dates, over a holiday and a weekend.
PLANT = {
    "jobs": ["=Cards", "Flyers", "007", "Menus", "Posters"],
    "machines": ["Print", "Dry", "Cut"],
    "stages": {"Print": ["Old press", "New press"], "Dry": "unlimited"},
    "routes": [
        [{"Print": (0.7, 0.5)}, {"Dry": 9}, {"Cut": 0.35}],
        [{"Print": 1.1, "New press": 0.8}, {"Dry": (10, 1)}, {"Cut": 0.3}, {"Print": 0.2}],
        [{"Cut": 0.5}, {"Old press": 2}, {"Dry": 12}],
        [{"New press": 2.5}, {"Cut": (1.5, 0.25)}],
        [{"Print": 1.5}, {"Dry": 30}, {"Cut": 1}],
    ],
    "quantity": [10, 6, 3, 1, 4],
    "weight": [1, 2, 1, 0.5, 3],
    "due": [date(2027, 1, 8), datetime(2027, 1, 11, 12), None, date(2027, 1, 7), date(2027, 1, 12)],
    "release": [None, None, None, datetime(2027, 1, 7, 15, 30), None],
    "family": ["Red", "Blue", "Red", None, "Blue"],
    "setups": {"Print": [[0, 1.5, 1], [2, 0.25, 1], [1, 1, 0], [0.5, 0.5, 0.5]]},
    "position": [None, None, None, None, -1],
    "after": {"Menus": ["=Cards"]},
    "available": {"Cut": datetime(2027, 1, 7, 10)},
    "calendar": Calendar(
        "2027-01-07T08:00", "08:00-12:00,13:00-17:00", unit="hours", holidays=["2027-01-11"]
    ),
    "hours": {"New press": "Mon-Fri 22:00-06:00", "Dry": "always"},
    "stops": [
        ("Old press", "2027-01-08T09:00", "2027-01-08T11:15"),
        (None, date(2027, 1, 13), date(2027, 1, 13)),
    ],
    "steps_done": {"007": 1},
    "running": {"007": ("Old press", 1.5)},
}


def plant(**changes):
    return Problem(**PLANT | changes)


def any_schedule(problem, seed, allowed=True):
    """Random machines and queues."""
    routes, rng = problem.ticks.routes, random.Random(seed)
    following = routes.first_operation.tolist()
    plan = []
    for job in rng.sample(routes.job.tolist(), len(routes.job)):
        plan.append(rng.choice(routes.assignments_of(following[job])))
        following[job] += 1
    plan = nearest_plan(routes, plan) if allowed else tuple(plan)
    return Schedule(problem, tuple(range(len(problem.jobs))), plan=plan)


def cut_short(sheet, first):
    """Leaves out the chart, and the rows from `first` on."""
    for column, cells in sheet.cells.columns.items():
        sheet.cells.columns[column] = {row: cell for row, cell in cells.items() if row < first}
    sheet.charts = []


def steps_of(schedule):
    return planned_steps(schedule.problem, schedule.plan)


def schedule_of(problem, steps):
    plan = tuple(each.assignment for each in find_steps(problem, steps))
    return Schedule(problem, tuple(range(len(problem.jobs))), plan=plan)


def as_number(value):
    return serial_number(value) if isinstance(value, datetime) else value


def assert_shows(values, schedule):
    """`values(marker, right=0)` gives a marked range's rows, with so many more columns."""
    problem, table, scale = schedule.problem, schedule.timetable, schedule.problem.ticks.per_time
    tolerance = timedelta(milliseconds=5) / timedelta(days=1) if problem.calendar else 1e-9
    done, counts, expected = problem.steps_done or [0] * len(problem.jobs), {}, {}
    for job, operation, slack in zip(table.job, schedule.operations, schedule.slack.tolist(), strict=True):
        counts[job] = counts.get(job, done[job]) + 1
        expected[operation.job, counts[job]] = [*map(as_number, operation[-2:]), from_ticks(slack, scale)]
    rows = zip(values("plan"), values("timetable", 1), strict=True)
    shown = {(job, step): [*map(as_number, times)] for (_, job, step, _), times in rows}
    assert shown == {key: pytest.approx(each, abs=tolerance, rel=0) for key, each in expected.items()}
    measures = [*schedule.measures.values()]
    measures.insert(2, schedule.mean_flowtime)
    assert [row[0] for row in values("measures")] == pytest.approx(measures)
    assert [row[0] for row in values("completion")] == schedule.sequence
