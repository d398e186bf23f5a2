"""The local search for job shops: tabu search from blends of the best plans, which all threads share."""

import threading
from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.flexible.general.annealing import Annealing
from xlflow.methods.search.flexible.makespan.tabu import TabuSearch
from xlflow.methods.search.flexible.shop import Shop, has_hours
from xlflow.methods.search.kernel.evaluate import MAKESPAN, MAX_LATENESS
from xlflow.methods.search.kernel.jit import Array

#: Steps without a better plan, after which a tabu search ends.
PATIENCE = 8000
MOST_ELITES = 16
#: After this share of the run, no more searches start from random plans.
SEEDING_SHARE = 0.15
#: Plans that agree in all but this share of their neighbours in the queues count as one, early in a run.
LEAST_DISTANCE = 0.25


def suits_tabu(shop: Shop) -> bool:
    """Whether the cost is a longest path, and any operation may move to any of its machines."""
    choices = (shop.operations["end"] - shop.operations["first"])[shop.assignments["operation"]]
    may_choose_wait = (shop.machines["is_wait"][shop.assignments["machine"]] * (choices > 1)).any()
    is_plain = not (shop.has_setups or shop.has_rules or has_hours(shop) or may_choose_wait)
    return is_plain and shop.objective in (MAKESPAN, MAX_LATENESS)


class Elite(NamedTuple):
    """A good plan, by operation."""

    cost: int
    assignment: Array
    start: Array
    #: The operation before it in its queue.
    previous: Array


class Elites:
    """The best plans that differ enough from each other. They grow fewer and closer as the run goes on."""

    def __init__(self, run: Run) -> None:
        self.run, self._lock = run, threading.Lock()
        self.plans: list[Elite] = []

    def add(self, new: Elite) -> None:
        left = max(self.run.share_left, 0)
        with self._lock:
            near = [(each.previous != new.previous).mean() <= LEAST_DISTANCE * left for each in self.plans]
            if all(new.cost <= each.cost for each, is_near in zip(self.plans, near, strict=True) if is_near):
                others = [each for each, is_near in zip(self.plans, near, strict=True) if not is_near]
                self.plans = sorted([new, *others], key=lambda each: each.cost)[: 3 + int(MOST_ELITES * left)]


class Relinking:
    """One thread's series of tabu searches."""

    def __init__(self, annealing: Annealing, elites: Elites) -> None:
        self.run, self.shop, self.annealing, self.elites = annealing.run, annealing.shop, annealing, elites
        self.tabu, self.random = TabuSearch(self.shop, annealing.rng), np.random.default_rng(annealing.rng)

    def compile(self) -> None:
        self.tabu.step(0)

    def search(self) -> Engine:
        yield from self.annealing.first_plans()
        plan = np.array(self.run.order)
        while True:
            yield from self.improve(plan)
            self.elites.add(self._elite(*self.tabu.best()))
            plans = self.elites.plans
            if len(plans) < 2 or (len(plans) < MOST_ELITES and 1 - self.run.share_left < SEEDING_SHARE):
                self.annealing.orders.start(self.random.permutation(len(self.shop.jobs)))
                plan = self.annealing.orders.plan()
            else:
                plan = self._blend(
                    *(plans[each] for each in self.random.choice(len(plans), 2, replace=False))
                )

    def improve(self, plan: Array) -> Engine:
        self.tabu.start(plan)
        while self.tabu.stalled_for < PATIENCE:
            self.tabu.step()
            self.run.offer(*self.tabu.best())
            yield

    def _elite(self, plan: Array, cost: int) -> Elite:
        by_queue = plan[self.shop.assignments["machine"][plan].argsort(kind="stable")]
        operations = self.shop.assignments["operation"][by_queue]
        previous = np.zeros_like(plan)
        previous[operations] = np.roll(operations, 1)
        return Elite(cost, np.sort(plan), self.annealing.starts_of(plan), previous)

    def _blend(self, one: Elite, other: Elite) -> Array:
        """A plan between two. Listed by a mean of their start times, it keeps every order that they share."""
        share = self.random.uniform(0.3, 0.7)
        assignment = np.where(self.random.random(len(one.start)) < share, one.assignment, other.assignment)
        plan: Array = assignment[(share * one.start + (1 - share) * other.start).argsort(kind="stable")]
        return plan
