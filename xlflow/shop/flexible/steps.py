"""A job's route as a person gives it: steps, each with the machines or stages that can do it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlflow.shop.core import checks
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.ticks import LATEST_TICK, Floats
from xlflow.shop.core.wording import quoted
from xlflow.shop.flexible.machines import Machines, is_list


class Alternative(NamedTuple):
    """A machine or a stage that can do a step."""

    where: str
    #: For one piece; at a wait, for the whole lot.
    time: float
    #: Charged once for the lot, whatever came before.
    setup: float = 0


Step = tuple[Alternative, ...]
Route = tuple[Step, ...]

_WANTED = 'a list of steps, each with a time for every machine that can do it: [{"Saw": 5}, {"A": 3, "B": 4}]'


def routes_in_table(times: Floats, columns: Sequence[str], machines: Machines) -> list[Route]:
    """From a column for each stage or machine. The machines of one stage are alternatives, and 0 skips."""
    by_stage: dict[str, list[int]] = {}
    for column, name in enumerate(columns):
        by_stage.setdefault(machines.stage_of(name), []).append(column)
    routes = []
    for row in times.tolist():
        steps = (
            [Alternative(columns[i], _plain(row[i])) for i in each if row[i] > 0]
            for each in by_stage.values()
        )
        routes.append(tuple(tuple(step) for step in steps if step))
    return routes


def checked_route(given: Any, job: str) -> Route:
    """Without the machines, and then the steps, that have no time."""
    if not is_list(given):
        raise InputError(f"The route of job {quoted(job)} must be {_WANTED}.")
    steps = (_checked_step(step, job) for step in given)
    return tuple(step for step in steps if step)


def _checked_step(given: Any, job: str) -> Step:
    if isinstance(given, Mapping):
        given = [(name, *each) if is_list(each) else (name, each) for name, each in given.items()]
    if not is_list(given) or not all(isinstance(each, tuple) and len(each) in (2, 3) for each in given):
        raise InputError(f"The route of job {quoted(job)} must be {_WANTED}.")
    if all(_is_plain(*each[1:]) for each in given):  # the usual case, which needs no arrays
        return tuple(Alternative(str(name), *map(_plain, map(float, times))) for name, *times in given)
    names = [str(each[0]) for each in given]
    entries = np.empty((len(names), 2), object)
    for row, each in enumerate(given):
        entries[row, 0], entries[row, 1] = (*each, 0)[1:3]

    def describe(row: int, column: int) -> str:
        return f"The {('time', 'setup')[column]} of job {quoted(job)} on {quoted(names[row])}"

    step = []
    for name, (time, setup) in zip(
        names, np.nan_to_num(checks.numbers(entries, describe, gaps=True)), strict=True
    ):
        if setup and not time:
            raise InputError(
                f"Job {quoted(job)} has a setup on {quoted(name)}, but no time there. Give a time."
            )
        if time:
            step.append(Alternative(name, _plain(time), _plain(setup)))
    return tuple(step)


def _is_plain(time: Any, setup: Any = 0) -> bool:
    are_numbers = type(time) in (int, float) and type(setup) in (int, float)
    return bool(are_numbers and 0 < time < LATEST_TICK and 0 <= setup < LATEST_TICK)


def _plain(number: float) -> float:
    return int(number) if number.is_integer() else float(number)
