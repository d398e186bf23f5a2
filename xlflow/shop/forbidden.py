"""Changeovers that must not happen. Such a setup is a row of nines, longer than all the work together.

So every method and every sheet avoids it as it would any long setup, and a saved workbook keeps it.
"""

import numpy as np

from xlflow.shop.core.timetable import Timetable
from xlflow.shop.core.wording import listing, quoted
from xlflow.shop.problem import Problem

_LEAST_DIGITS = 3
#: Beyond this the sums would have too many digits.
_MOST_JOBS_DELAYED = 100


def forbidding_time(problem: Problem) -> int:
    """A setup time that makes any order which has it worse than the others.

    It outweighs a delay to every job, unless a calendar has to find a date for it.
    """
    ticks, jobs = problem.ticks, len(problem.jobs)
    work = ticks.routes.time.sum() + ticks.routes.setup.sum() if ticks.routes else ticks.times.sum()
    setups = 0 if ticks.setups is None else jobs * ticks.setups.max(axis=(1, 2)).sum()
    longest = (work + setups + max(ticks.release.max(), ticks.available.max())) / ticks.per_time
    latest_due = max(filter(None, problem.due or ()), default=0)
    return _nines(longest * (1 if problem.calendar else min(jobs, _MOST_JOBS_DELAYED)) + abs(latest_due) + 1)


def _nines(least: float) -> int:
    """The first of 999, 9999 and so on that is at least this."""
    return int("9" * max(_LEAST_DIGITS, len(str(int(least)))))


def forbidden_changeovers(problem: Problem, table: Timetable) -> list[str]:
    """A warning if the timetable has any."""
    ticks = problem.ticks
    if ticks.setups is None:
        return []
    longest = int(ticks.setups.max())
    time = _nines(longest // ticks.per_time)
    if time * ticks.per_time != longest or longest <= table.work.sum():
        return []
    found: dict[str, None] = {}
    for operation in np.flatnonzero(table.setup >= longest):
        queue = table.queue(table.machine[operation]).tolist()
        place = queue.index(operation)
        before = quoted(problem.jobs[table.job[queue[place - 1]]]) if place else "the start"
        found[f"from {before} to {quoted(problem.jobs[table.job[operation]])}"] = None
    if not found:
        return []
    return [
        f"This order cannot be used: it has a forbidden changeover, {listing([*found], 4)}. "
        f"Its times count {time} for each. If solving finds no order without one, allow more changeovers."
    ]
