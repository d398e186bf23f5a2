"""Arguments of the wrong kind get a message, as they are easy to give in a notebook."""

from datetime import datetime

import numpy as np
import pytest

import xlflow
from xlflow.actions.lists import split_list

PROBLEM = xlflow.Problem([[1, 2], [3, 1]])


@pytest.mark.parametrize("name", ["solve", "evaluate", "compare", "rank", "tradeoff"])
def test_a_file_name_in_place_of_a_problem_points_to_read(name):
    with pytest.raises(xlflow.InputError, match=r"xlflow\.read"):
        getattr(xlflow, name)("jobs.xlsx")


@pytest.mark.parametrize(
    "slip",
    [
        lambda: xlflow.read(None),
        lambda: xlflow.read("jobs.xlsx", sheet=0),
        lambda: xlflow.read("x" * 300),
        lambda: xlflow.evaluate(PROBLEM, 5),
        lambda: xlflow.compare(PROBLEM, methods=5),
        lambda: xlflow.tradeoff(PROBLEM, goals=["makespan"], weights=2),
        lambda: xlflow.write(PROBLEM, "plan.xlsx"),
        lambda: xlflow.write(xlflow.evaluate(PROBLEM), None),
        lambda: xlflow.Problem([[1], [2]], jobs=["A", "\ud83d"]),
        lambda: xlflow.Problem([[1], [2]], families=["red"]),
        lambda: xlflow.Problem([[1]], origin="jobs.xlsx"),
        lambda: xlflow.Problem([[np.timedelta64(5, "ns")]]),
        lambda: xlflow.Problem([[1]], due=np.array([5], "timedelta64[ns]")),
        lambda: xlflow.Problem([[1]], due=[np.datetime64("2027-01-05")]),
        lambda: xlflow.Calendar("2027-01-04", "08:00-16:00", unit="hours", days=["Mon"]),
        lambda: xlflow.Schedule("jobs.xlsx", (0, 1)),
        lambda: xlflow.compare(PROBLEM, methods=[["neh"]]),
        lambda: split_list("x" * 200_000),
    ],
)
def test_other_slips_raise_our_own_error(slip):
    with pytest.raises(xlflow.InputError):
        slip()


@pytest.mark.parametrize("order", [(0, 0), (0,), (), (1, 2), (-1, 0), (0, 1, 1), ("1", "2"), (0, None), 2])
def test_a_schedule_has_every_job_once(order):
    with pytest.raises(xlflow.InputError, match="each job's index, 0 to 1, once"):
        xlflow.Schedule(PROBLEM, order)


@pytest.mark.parametrize("name", ["solve", "compare", "rank", "tradeoff"])
@pytest.mark.parametrize("hook", ["progress", "stop"])
def test_a_bad_callback_or_stop_is_named(name, hook):
    with pytest.raises(xlflow.InputError, match=f"the argument {hook}"):
        getattr(xlflow, name)(PROBLEM, **{hook: 3})


@pytest.mark.parametrize("unit", ["m", "s", "ns"])
@pytest.mark.parametrize("collect", [list, np.array])
def test_numpys_dates_are_dates(unit, collect):
    start, holiday, due, none = (
        np.datetime64(text, unit) for text in ("2027-01-04T08:00", "2027-01-05", "2027-01-06T10:00", "NaT")
    )
    for holidays in (holiday, collect([holiday])):
        calendar = xlflow.Calendar(start, "08:00-16:00", unit="hours", holidays=holidays)
        problem = xlflow.Problem([[1], [2]], due=collect([due, none]), calendar=calendar)
        assert problem.due == (10, None)
        assert problem.dates["due"] == (datetime(2027, 1, 6, 10), None)
