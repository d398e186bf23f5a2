"""The flexible flow's timetable, listed order, slack and allowed plans."""

import random
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest

from tests.flexible import EXPECTED, all_plans, keeps_the_queues, optima, random_shop, sample_problem
from xlflow import Calendar, Problem, Schedule, evaluate
from xlflow.shop.flexible.evaluator import PartialSchedule, plan_timetable, rows_by_job
from xlflow.shop.flexible.plans import nearest_plan

SHIFT = Calendar("2027-03-01T06:00", "06:00-14:00", unit="minutes")


@pytest.mark.parametrize("name", EXPECTED)
def test_the_listed_order_has_the_measures_of_an_independent_evaluator(name):
    expected, measures = EXPECTED[name]["listed_order"], evaluate(sample_problem(name)).measures
    assert {key: measures[key] for key in expected} == expected


def test_enumeration_finds_the_optima_of_an_independent_evaluator():
    assert optima(sample_problem("skipping.csv")) == EXPECTED["skipping.csv"]["optimal"]


def test_one_machine_at_each_stage_with_equal_queues_is_the_buffered_line():
    rng = np.random.default_rng(1)
    line = Problem(rng.integers(1, 9, (5, 3)), setups=rng.integers(0, 5, (3, 6, 5)), available=[0, 9, 2])
    flexible = Schedule.of(replace(line, flow="flexible"), range(15))
    assert flexible.to_dict() == evaluate(line).to_dict() | {"flow": "flexible"}


def test_hours_and_stops_by_the_clock_give_the_sample_its_measures():
    name = "hours-and-stops.xlsx"
    problem = replace(
        sample_problem(name),
        calendar=SHIFT,
        hours={"Print 1": "Mon-Fri 06:00-22:00"},
        stops=[("Cut", "2027-03-02T07:00", "2027-03-02T10:00")],
    )
    assert evaluate(problem).measures.items() >= EXPECTED[name]["listed_order"].items()


def test_varnish_dries_through_the_night_and_a_holiday_whatever_the_quantity():
    calendar = Calendar("2027-03-01T06:00", "06:00-14:00", unit="hours", holidays=["2027-03-02"])
    problem = Problem(
        [[2, 30, 1]] * 2,
        machines=["Print", "Dry", "Pack"],
        quantity=[2, 2],
        stages={"Dry": "unlimited"},
        hours={"Dry": "always"},
        calendar=calendar,
    )
    ends = [f"{each.ends_at:%a %H}" for each in evaluate(problem).operations]
    assert ends == ["Mon 10", "Tue 16", "Wed 08", "Mon 14", "Tue 20", "Wed 10"]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("Mon-Fri 06:00-22:00", "Mon-Thu 08:00-12:00, 13:00-17:00; Sat 08:00-12:00"),
        ("Mon-Fri 20:00-08:00", "Mon-Sun 06:00-14:00"),
        ("Sun-Thu 22:00-06:00", "06:00-22:00"),
        ("always", "Wed 09:00-10:00"),
    ],
)
def test_a_machine_works_the_same_hours_of_the_clock_beside_any_other(first, second):
    calendar = Calendar("2027-03-03T07:00", "06:00-14:00", unit="hours", holidays=["2027-03-09"])
    stop = datetime(2027, 3, 11, 5), datetime(2027, 3, 11, 9)
    for own, other in ((first, second), (second, first)):
        hours = {"M1": own, "M2": other}
        problem = Problem([[1, 0]] * 150, hours=hours, stops=[("M1", *stop)], calendar=calendar)
        if own == "always":
            moments = [calendar.start + timedelta(hours=hour) for hour in range(160)]
        else:
            groups = dict(
                each.split(" ", 1) if " " in each else ("Mon-Fri", each) for each in own.split("; ")
            )
            alone = Calendar(calendar.start, groups, unit="hours", holidays=calendar.holidays)
            moments = [alone.clock_time(hour) for hour in range(160)]
        expected = [moment for moment in moments if not stop[0] <= moment < stop[1]][:150]
        assert [each.starts_at for each in evaluate(problem).operations] == expected


def test_with_one_calendar_for_all_the_values_are_those_of_the_line():
    line = Problem([[300, 200], [400, 100]], due=["2027-03-01", "2027-03-02T07:00"], calendar=SHIFT)
    dates = {"due": line.dates["due"], "hours": {"M1": "Mon-Fri 06:00-14:00"}, "flow": None}
    assert evaluate(replace(line, **dates)).to_dict() == evaluate(line).to_dict() | {"flow": "flexible"}


@pytest.mark.parametrize(
    ("begin", "end", "minutes"),
    [
        ("03-02", "03-02", 480),
        ("03-02", "03-03", 960),
        ("03-02T10:00", "03-03", 240),
        ("03-02T10:00", "03-02", 240),
    ],
)
def test_a_stop_between_dates_takes_in_both_days(begin, end, minutes):
    problem = Problem([[2000]], stops=[(None, f"2027-{begin}", f"2027-{end}")], calendar=SHIFT)
    assert evaluate(problem).measures["makespan"] == 2000 + minutes


def test_a_running_operation_goes_first_and_is_not_set_up_again():
    problem = Problem(
        [[4, 4, 4], [1, 1, 1]], setups=np.ones((3, 3, 2)), position=[None, 1], running={"1": ("M2", 3)}
    )
    operations = [tuple(each) for each in evaluate(problem).operations]
    assert operations[:2] == [("1", "M2", 0, 3), ("1", "M3", 7, 11)]


def by_the_rule(problem):
    """The listed order's plan, by trying every pair at every step."""
    routes, schedule, plan = problem.ticks.routes, PartialSchedule(problem.ticks), []
    following = routes.first_operation[:-1].copy()

    def urgency(each):
        job, machine = schedule.job[each], schedule.machine[each]
        hours, free = routes.hours[machine], max(schedule.ready[job], schedule.free[machine])
        return hours.start_at(hours.own_time(free)), job, schedule.slot(each).end, machine

    for _ in routes.job:
        left = following[following < routes.first_operation[1:]]
        plan.append(
            min((each for operation in left for each in routes.assignments_of(operation)), key=urgency)
        )
        schedule.append(plan[-1])
        following[schedule.job[plan[-1]]] += 1
    return plan


def test_the_listed_order_is_a_priority_at_every_machine():
    for seed in range(60):
        problem = random_shop(
            seed, ("release", "setups", "available", "hours", "stops", "waits"), jobs=7, steps=4
        )
        assert evaluate(problem).operations == Schedule.of(problem, by_the_rule(problem)).operations, seed


def test_the_listed_order_and_the_nearest_plan_keep_every_constraint():
    for seed in range(80):
        problem = random_shop(seed, jobs=5, share=0.7)
        listed = evaluate(problem)
        shuffled = random.Random(seed).sample(listed.plan, len(listed.plan))
        for schedule in (listed, Schedule.of(problem, nearest_plan(problem.ticks.routes, shuffled))):
            assert keeps_the_queues(problem, schedule.plan), seed
            assert schedule.breaches == [], seed


def test_a_plan_has_a_breach_exactly_if_it_is_not_allowed():
    for seed in range(12):
        problem = random_shop(seed, ("pins", "after", "progress", "waits"), steps=2, share=0.7)
        for plan in all_plans(replace(problem, position=None, after=None)):
            schedule = Schedule(problem, (0, 1, 2), plan=plan)
            in_a_queue = any("must come after" in breach for breach in schedule.breaches)
            assert in_a_queue != keeps_the_queues(problem, plan), seed


def test_a_job_does_not_start_before_the_one_that_it_is_after():
    problem = Problem(routes=[[{"A": 1}], [{"B": 1}]], release=[5, 0], after={"2": ["1"]})
    assert [each.start for each in evaluate(problem).operations] == [5, 5]
    assert Schedule(problem, (0, 1), plan=(1, 0)).breaches == ['"2" must not start before "1"']


def test_slack_is_how_much_longer_an_operation_can_take_before_the_end_moves():
    for seed in range(60):
        problem = random_shop(seed, jobs=4)
        ticks, schedule = problem.ticks, evaluate(problem)
        plan = nearest_plan(ticks.routes, schedule.plan)
        for row, slack in zip(
            rows_by_job(ticks.routes, schedule.plan, schedule.timetable.order), schedule.slack, strict=True
        ):
            for extra in (slack, slack + 1):
                time = ticks.routes.time.copy()
                time[schedule.plan[row]] += extra
                longer = plan_timetable(replace(ticks, routes=replace(ticks.routes, time=time)), plan)
                assert (longer.end.max() > schedule.timetable.end.max()) == (extra > slack), seed
