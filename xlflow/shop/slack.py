"""How much longer each operation could take without delaying the end of the plan. A critical one has none.

Each flow's rule is written once, for numbers and for formulas alike: it only adds, subtracts and compares.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from xlflow.shop.core.ticks import Ints, Ticks
from xlflow.shop.core.timetable import Timetable

#: A number, or a formula.
Time = Any
#: By step and position.
Times = Sequence[Sequence[Time]]


@dataclass(frozen=True)
class Plan:
    """A timetable by [step][position], in numbers or formulas, with the arithmetic to use on it."""

    starts: Times
    ends: Times
    setups: Times
    release: Sequence[Time]
    available: Sequence[Time]
    zero: Time = 0
    least: Callable[..., Time] = lambda *times: min(times)
    most: Callable[..., Time] = lambda *times: max(times)
    #: Stores a figure under a heading, a step and a position. A sheet gives back the cell that holds it.
    keep: Callable[[str, int, int, Time], Time] = lambda heading, step, position, time: time

    @property
    def steps(self) -> range:
        return range(len(self.starts))

    @property
    def positions(self) -> range:
        return range(len(self.starts[0]))

    def ready(self, step: int, position: int) -> Time:
        """When the machine must be free for this operation."""
        return self.starts[step][position] - self.setups[step][position]


Slack = dict[tuple[int, int], Time]


def _buffered(plan: Plan) -> Slack:
    slack: Slack = {}
    for position in reversed(plan.positions):
        for step in reversed(plan.steps):
            limits = []
            if step + 1 in plan.steps:
                limits.append(slack[step + 1, position] + plan.starts[step + 1][position])
            if position + 1 in plan.positions:
                limits.append(slack[step, position + 1] + plan.ready(step, position + 1))
            room = plan.least(*limits) - plan.ends[step][position] if limits else plan.zero
            slack[step, position] = plan.keep("Slack", step, position, room)
    return slack


def _blocking(plan: Plan) -> Slack:
    """A job that starts later also holds the machine before for longer."""
    slack: Slack = {}
    delay: Slack = {}
    for position in reversed(plan.positions):
        has_next = position + 1 in plan.positions
        for step in reversed(plan.steps):
            limit = end = plan.ends[step][position]
            if step + 1 in plan.steps:
                limit = delay[step + 1, position] + plan.starts[step + 1][position]
            elif has_next:
                limit = delay[step, position + 1] + plan.ready(step, position + 1)
            slack[step, position] = room = plan.keep("Slack", step, position, limit - end)
            if step > 0 and has_next:
                freed_by = delay[step - 1, position + 1] + plan.ready(step - 1, position + 1)
                room = plan.least(room, freed_by - plan.starts[step][position])
            delay[step, position] = plan.keep("Later start", step, position, room)
    return slack


def _no_wait(plan: Plan) -> Slack:
    """An operation can grow both ways: the job's earlier steps move back, and its later ones forward."""
    slack: Slack = {}
    later: Slack = {}
    for position in reversed(plan.positions):
        for step in reversed(plan.steps):
            room = plan.zero
            if position + 1 in plan.positions:
                room = later[0, position + 1] + plan.ready(step, position + 1) - plan.ends[step][position]
            if step + 1 in plan.steps:
                room = plan.least(room, later[step + 1, position])
            later[step, position] = plan.keep("Later", step, position, room)
        earlier = plan.starts[0][position] - plan.release[position]
        for step in plan.steps:
            free = plan.ends[step][position - 1] if position else plan.available[step]
            earlier = plan.keep(
                "Earlier", step, position, plan.least(earlier, plan.ready(step, position) - free)
            )
            slack[step, position] = plan.keep("Slack", step, position, earlier + later[step, position])
    return slack


def _synchronous(plan: Plan) -> Slack:
    """A cycle can end later only by as much as later cycles wait for a release or a station."""
    slack: Slack = {}
    latest_end = plan.ends[-1][-1]
    for cycle in reversed(range(len(plan.positions) + len(plan.steps) - 1)):
        running = [(step, cycle - step) for step in plan.steps if cycle - step in plan.positions]
        for step, position in running:
            is_before_load = step == len(plan.available) and cycle in plan.positions
            end = plan.ends[0][cycle] if is_before_load else plan.ends[step][position]
            slack[step, position] = plan.keep("Slack", step, position, latest_end - end)
        begin = plan.least(*(plan.ready(*each) for each in running))
        length = plan.most(*(plan.ends[step][position] for step, position in running)) - begin
        latest_end = plan.keep("Latest cycle", 0, cycle, latest_end - length)
    return slack


SLACK: dict[str, Callable[[Plan], Slack]] = {
    "buffered": _buffered,
    "blocking": _blocking,
    "no-wait": _no_wait,
    "synchronous": _synchronous,
}


def slack_of(ticks: Ticks, flow: str, table: Timetable) -> Ints:
    """Each operation's slack in ticks, in a permutation flow."""
    _, setups, starts, ends = (each.T.tolist() for each in table.grid())
    plan = Plan(starts, ends, setups, ticks.release[table.order].tolist(), ticks.available.tolist())
    slack, array = SLACK[flow](plan), table.start.copy()
    array[:] = [slack[step, position] for position in plan.positions for step in plan.steps]
    return array
