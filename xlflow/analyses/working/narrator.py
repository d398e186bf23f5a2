"""What the rules' working shares: a step, and a problem's names and numbers as the person knows them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlflow.methods.core.run import Limits, Run
from xlflow.methods.rules.move_costs import MoveCosts, move_costs_for
from xlflow.methods.rules.rule import Order, route_times
from xlflow.shop.core.ticks import LATEST_TICK, NEVER, Ints, from_ticks
from xlflow.shop.flows import timetable
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem

#: With more jobs, the n² orders that a rule tries would bury the ones that it keeps.
MOST_JOBS_IN_FULL = 12

StepValue = float | str | None


@dataclass(frozen=True)
class Step:
    """What is done, a table of the numbers, and what comes of it."""

    title: str
    text: str
    headings: Sequence[str]
    rows: Sequence[Sequence[StepValue]]
    #: The rows that the step picks.
    chosen: Collection[int] = ()
    #: The order that it ends with, if it is one of all the jobs or of those placed so far.
    order: str = ""


@dataclass(frozen=True)
class Narrator:
    """Puts a problem's jobs, times and costs in the person's own names and units."""

    problem: Problem
    objective: Objective

    @cached_property
    def moves(self) -> MoveCosts:
        return move_costs_for(Run(self.problem, self.objective, Limits(None, None, 1, 0)))

    @property
    def in_full(self) -> bool:
        return len(self.problem.jobs) <= MOST_JOBS_IN_FULL

    @property
    def goal(self) -> str:
        return self.objective.label.lower()

    @property
    def route(self) -> list[str]:
        """The names of the columns of `route_times`."""
        return [*self.problem.machines, *([] if self.problem.unload is None else ["Unload"])]

    def names(self, order: Iterable[int]) -> str:
        return " → ".join(self.problem.jobs[job] for job in order)

    def time(self, ticks: int) -> float | None:
        """A time in the person's unit; None for a due date that a job does not have."""
        return None if ticks == NEVER else from_ticks(int(ticks), self.problem.ticks.per_time)

    def value(self, cost: int) -> float | None:
        """A cost in the person's unit; None for the lateness of jobs that have no due date."""
        return None if cost < -LATEST_TICK else self.objective.value(self.problem, int(cost))

    def cost_alone(self, order: Order) -> int:
        """The cost of some of the jobs, as if there were no others."""
        ticks = self.problem.ticks
        present = np.isin(np.arange(len(ticks.times)), order)
        unload = None if ticks.unload is None else ticks.unload * present
        alone = replace(ticks, times=ticks.times * present[:, None], unload=unload)
        return int(self.objective.cost(alone, timetable(ticks, self.problem.flow, order)))

    def by_job(self, jobs: Iterable[int], *columns: Ints) -> list[list[StepValue]]:
        """A row for each of these jobs: its name, and its time in each column."""
        return [[self.problem.jobs[job], *(self.time(column[job]) for column in columns)] for job in jobs]

    def sorted_by(self, title: str, text: str, columns: Mapping[str, Ints], order: Order) -> Step:
        return Step(
            title, text, ["Job", *columns], self.by_job(order, *columns.values()), order=self.names(order)
        )

    def data(self) -> Step:
        text = "Each job's time on each machine. Where jobs tie, the one listed first goes earlier."
        if self.problem.unload is not None:
            text += " Unloading counts as one more machine."
        if self.problem.setups is not None:
            text += " The rule sorts by these times alone. Setups count wherever an order is judged."
        rows = self.by_job(range(len(self.problem.jobs)), *route_times(self.problem).T)
        return Step("The data", text, ["Job", *self.route], rows)
