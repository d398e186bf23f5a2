"""The problems that tests share: the papers' examples, the variant cases, and seeded random ones."""

import json
from contextlib import suppress
from dataclasses import fields
from datetime import date, datetime, timedelta
from itertools import permutations
from pathlib import Path

import numpy as np

from xlflow import Calendar, InputError, Problem, Schedule
from xlflow.methods.testbeds import setups_problem
from xlflow.shop.hours.week import WEEKDAYS
from xlflow.shop.objectives import measures_of
from xlflow.shop.origin import Origin

DATA = Path(__file__).parent / "data"
VARIANT_CASES = json.loads((DATA / "variant-cases.json").read_text())

#: Baker (2014)
ROTARY = Problem(
    np.transpose(
        [[7, 6, 5, 5, 2, 1, 6, 2, 7, 7], [15, 6, 4, 1, 1, 8, 12, 8, 1, 3], [3, 9, 10, 3, 3, 5, 4, 1, 14, 12]]
    ),
    machines=["L", "P1", "P2"],
    unload=[2, 3, 2, 1, 1, 2, 3, 1, 2, 2],
)
ROTARY_OPTIMUM = ["5", "6", "2", "9", "1", "10", "7", "3", "8", "4"]
#: Abraham and co-authors
CLASSROOM = Problem(
    [[82, 92, 1, 68], [75, 43, 54, 61], [12, 94, 31, 64], [5, 36, 64, 97], [56, 25, 96, 22], [34, 49, 94, 85]]
)
#: Stafford (1988)
STAFFORD = Problem([[3, 1, 2], [4, 5, 1], [2, 4, 7]])
WEEKS_PLAN = Problem(
    [[3, 1], [4, 5], [2, 4], [1, 1]],
    jobs=["Gate", "Rail", "Door", "Post"],
    machines=["Saw", "Paint"],
    due=[date(2027, 1, 4), date(2027, 1, 5), None, None],
    family=["Red", "Blue", "Red", "Blue"],
    setups=[np.zeros((2, 2)), [[0, 2], [3, 0]]],
    position=[1, None, None, None],
    after={"Post": ["Door"]},
    calendar=Calendar("2027-01-04T08:00", "08:00-16:00", unit="hours"),
    origin=Origin(done=()),  # so that its table has the column Done
)


def variant_problem(case):
    return Problem(**{key: value for key, value in case.items() if key not in ("listed_order", "optimum")})


def variant_name(case):
    return "+".join([case["flow"], *(key for key in ("weight", "setups", "unload") if key in case)])


def random_problem(seed, flow, jobs=None, machines=None):
    """Any mix of optional data, with zeros, ties, missing and negative due dates, and uneven setups."""
    rng = np.random.default_rng(seed)
    jobs, machines = jobs or int(rng.integers(1, 7)), machines or int(rng.integers(1, 5))
    most = int(rng.choice([3, 10, 60]))
    due = [
        None if rng.random() < 0.15 else int(rng.integers(-most, most * (jobs + machines) // 2))
        for _ in range(jobs)
    ]
    due[0] = most

    def sometimes(high, shape):
        return rng.integers(0, high, shape) if rng.random() < 0.5 else None

    return Problem(
        rng.integers(0, most + 1, (jobs, machines)),
        flow=flow,
        due=due,
        weight=sometimes(6, jobs),
        release=sometimes(most * jobs // 2 + 1, jobs),
        setups=sometimes(2 * most, (machines, jobs + 1, jobs)),
        unload=sometimes(most, jobs) if flow == "synchronous" else None,
    )


def planned_problem(seed, flow, jobs=None, machines=None):
    """A random problem with any mix of quantities, families, busy machines, pins and precedences."""
    problem = random_problem(seed, flow, jobs, machines)
    rng = np.random.default_rng([seed, 7])
    jobs, machines, most = len(problem.jobs), len(problem.machines), int(np.max(problem.times)) + 1
    allowed = rng.permutation(jobs).tolist()
    family = rng.integers(0, 3, jobs).tolist()
    pinned = rng.permutation(jobs)[: rng.integers(1, 3)]
    pairs = [sorted(rng.integers(0, jobs, 2)) for _ in range(rng.integers(1, jobs + 1))]
    choices = [
        {"quantity": rng.integers(1, 4, jobs)},
        {"family": family, "families": [0, 1, 2], "setups": rng.integers(0, 2 * most, (machines, 4, 3))},
        {"available": rng.integers(0, 3 * most, machines)},
        {
            "position": [
                allowed.index(job) + (1 if job % 2 else -jobs) if job in pinned else None
                for job in range(jobs)
            ]
        },
        {"after": [[allowed[a] + 1 for a, b in pairs if a < b and allowed[b] == job] for job in range(jobs)]},
    ]
    return varied(
        problem, **{key: value for each in choices if rng.random() < 0.6 for key, value in each.items()}
    )


def is_allowed(problem, order):
    """Straight from the pins and the lists of names, without the problem's own constraints."""
    names = [problem.jobs[job] for job in order]
    pins = zip(problem.jobs, problem.position or (), strict=False)
    lists = zip(problem.jobs, problem.after or (), strict=False)
    return all(names[pin - (pin > 0)] == job for job, pin in pins if pin) and all(
        names.index(earlier) < names.index(job) for job, each in lists for earlier in each
    )


def all_costs(problem):
    """{objective name: {order: cost in ticks}} for every allowed order, by the evaluator."""
    orders = permutations(range(len(problem.jobs)))
    schedules = [Schedule(problem, order) for order in orders if is_allowed(problem, order)]
    return {each.name: {s.order: s.cost(each) for s in schedules} for each in measures_of(problem)}


def varied(problem, **changes):
    """The problem with some of its arguments replaced."""
    names = [each.name for each in fields(Problem) if each.compare]
    return Problem(**{name: getattr(problem, name) for name in names} | changes)


def taillard_times(seed, jobs, machines):
    """Taillard's (1993) generator: times[job][machine]."""
    modulus, times = 2**31 - 1, []
    for _ in range(jobs * machines):
        seed = 16807 * seed % modulus
        times.append(1 + 99 * seed // modulus)
    return np.reshape(times, (machines, jobs)).T


def setups_instance(machines, number):
    """Eight jobs from Ríos-Mercado and Bard's test bed, which always meet the triangle condition."""
    return setups_problem(np.random.default_rng([machines, number]), 8, machines)


def random_calendar(seed, unit="minutes"):
    """Quarter hours, with breaks, night shifts, free days, holidays, and a start at any time of the week."""
    rng = np.random.default_rng([seed, 11])
    shifts = ["08:00-16:00", "06:00-10:00,10:30-14:15", "22:00-06:00", "00:00-24:00", "16:00-24:00", ""]
    shifts += ["20:00-01:00,01:30-04:00", "07:00-09:00,09:15-12:00,13:00-17:00,18:00-19:00"]
    start = datetime(2027, 12, 20) + timedelta(minutes=15 * int(rng.integers(0, 7 * 96)))
    holidays = [start.date() + timedelta(int(day)) for day in rng.integers(-3, 15, rng.integers(0, 5))]
    while True:
        hours = dict(zip(WEEKDAYS, rng.choice(shifts, 7).tolist(), strict=True))
        with suppress(InputError):  # a night that runs into the next day's first period
            return Calendar(start, hours, unit=unit, holidays=holidays)


def dated_problem(seed, flow, jobs=None, machines=None):
    """A planned problem that runs for days, with a calendar, and with dates in place of some numbers."""
    problem, rng = planned_problem(seed, flow, jobs, machines), np.random.default_rng([seed, 13])
    calendar = random_calendar(seed, "minutes" if seed % 2 else "hours")
    factor = (1200 if seed % 2 else 20) / (np.max(problem.times) + 1)

    def dates(count, days):
        moments = (
            calendar.start + timedelta(minutes=20 * int(each)) for each in rng.integers(-72, 72 * days, count)
        )
        return [
            None if rng.random() < 0.15 else each.date() if rng.random() < 0.5 else each for each in moments
        ]

    return varied(
        problem,
        times=np.round(np.array(problem.times) * factor * 4) / 4,
        calendar=calendar,
        due=[calendar.start.date(), *dates(len(problem.jobs) - 1, 14)],
        release=dates(len(problem.jobs), 3) if problem.release else None,
        available=dates(len(problem.machines), 2) if problem.available else None,
    )
