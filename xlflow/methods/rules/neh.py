"""Nawaz, Enscore and Ham (1983): take the jobs by falling total time, and insert each at its best place."""

from collections.abc import Iterator
from typing import NamedTuple

from xlflow.methods.core.run import Run
from xlflow.methods.rules.move_costs import MoveCosts, move_costs_for
from xlflow.methods.rules.rule import Order, follow, rising
from xlflow.shop.core.ticks import Ints
from xlflow.shop.problem import Problem


class Insertion(NamedTuple):
    """One job, tried at every place among those before it."""

    placed: Order
    job: int
    #: By place, as a `MoveCosts` gives them.
    costs: Ints

    @property
    def place(self) -> int:
        return int(self.costs.argmin())

    def at(self, place: int) -> Order:
        return (*self.placed[:place], self.job, *self.placed[place:])

    @property
    def order(self) -> Order:
        return self.at(self.place)


def solve(run: Run) -> None:
    follow(run, drafts(run.problem, move_costs_for(run)))


def longest_first(problem: Problem) -> Order:
    return rising(-problem.ticks.work)


def insertions(problem: Problem, moves: MoveCosts) -> Iterator[Insertion]:
    placed: Order = ()
    for job in longest_first(problem):
        step = Insertion(placed, job, moves.insertions(placed, job))
        yield step
        placed = step.order


def drafts(problem: Problem, moves: MoveCosts) -> Iterator[Order]:
    """The jobs inserted so far, followed by those that wait."""
    queue = longest_first(problem)
    for count, step in enumerate(insertions(problem, moves), start=1):
        yield (*step.order, *queue[count:])
