"""The local search for lines: anneals an order of the jobs, and hands its plan to tabu search."""

from collections.abc import Generator
from itertools import cycle

import numpy as np

from xlflow.methods.core.run import Engine
from xlflow.methods.search.flexible.annealing import Annealing
from xlflow.methods.search.flexible.evaluate import plan_cost
from xlflow.methods.search.flexible.makespan.insertion import anneal_insertions, new_lanes
from xlflow.methods.search.flexible.makespan.stages import (
    MOST_TICKS,
    anneal_pivot,
    new_line,
    new_orders,
    stage_orders,
)
from xlflow.methods.search.flexible.makespan.tabu import TabuSearch
from xlflow.methods.search.flexible.rounds import cooling, rounds
from xlflow.methods.search.flexible.shop import Shop
from xlflow.methods.search.kernel.evaluate import MAKESPAN
from xlflow.methods.search.kernel.jit import ITERATION, Array, kernel

#: The shares of a round for the order at all stages, for that at the pivot, and for tabu search.
SHARES = (0.3, 0.55, 0.15)
#: First and last temperatures, in mean times of an operation.
ALL_STAGES_HEAT, PIVOT_HEAT = (0.1, 0.025), (0.05, 0.012)
LONG_SHARE = 0.15


def is_line(shop: Shop) -> bool:
    """Whether all jobs are there at the start, and pass the same stages of identical machines, once each."""
    operations, assignments, jobs = shop.operations, shop.assignments, len(shop.jobs)
    if shop.objective != MAKESPAN or jobs < 3 or len(assignments) != jobs * len(shop.machines):
        return False
    machines = assignments["machine"].reshape(jobs, -1)
    steps = (assignments["operation"] - shop.jobs["first"][assignments["job"]]).reshape(jobs, -1)
    return bool(
        (machines == machines[0]).all()
        and (steps == steps[0]).all()
        and len(set(machines[0])) == len(shop.machines)
        and (assignments["time"] == operations["time"][assignments["operation"]]).all()
        and operations["time"].sum() < MOST_TICKS
        and not (
            shop.jobs["release"].any() or shop.machines["available"].any() or shop.machines["is_wait"].any()
        )
    )


class Direction:
    """A line as it is, or mirrored in time. One order for all stages gives different plans in the two."""

    def __init__(self, shop: Shop, step: int) -> None:
        operations = shop.operations.reshape(len(shop.jobs), -1).T[::step]
        self.step, self.first = step, operations["first"]
        times, counts = np.ascontiguousarray(operations["time"]), (operations["end"] - self.first)[:, 0]
        self.times, self.line, self.lanes = times, new_line(times, counts), new_lanes(times, counts)

    def plan(self, orders: Array) -> Array:
        """From an order of the jobs for each stage."""
        ready, machines = np.zeros(orders.shape[1], np.int64), np.zeros(orders.shape, np.int64)
        for stage, count in enumerate(self.line.counts):
            assign_machines(
                self.times[stage], orders[stage], ready, np.zeros(count, np.int64), machines[stage]
            )
        rows: Array = np.take_along_axis(self.first, orders, axis=1) + machines
        return rows.ravel()[:: self.step].copy()


class LineSearch:
    """One thread's rounds: one order for all stages, then an order at a pivot, then tabu search."""

    def __init__(self, annealing: Annealing, thread: int) -> None:
        self.run, self.shop, self.annealing, self.rng = (
            annealing.run,
            annealing.shop,
            annealing,
            annealing.rng,
        )
        self.tabu, self.random = TabuSearch(self.shop, self.rng), np.random.default_rng(self.rng)
        self.directions = [Direction(self.shop, step) for step in ((-1, 1) if thread % 2 else (1, -1))]

    def compile(self) -> None:
        direction, orders = self.directions[0], new_orders(np.arange(len(self.shop.jobs)), self.rng)
        anneal_insertions(direction.lanes, orders, 0.0, 0)
        anneal_pivot(direction.line, orders, 0, 0.0, 0)
        direction.plan(stage_orders(direction.line, orders.best, 0))
        self.tabu.step(0)

    def search(self) -> Engine:
        shop, order = self.shop, np.arange(len(self.shop.jobs))
        longest = len(shop.jobs) * len(shop.operations) / 40
        for share, direction in zip(rounds(self.run, longest), cycle(self.directions)):
            order = yield from self._order_all_stages(direction, order, SHARES[0] * share)
            plan = yield from self._order_pivot(direction, order, SHARES[1] * share)
            self.tabu.start(plan)
            for _ in cooling(self.run, SHARES[2] * share, 1, 1):
                self.tabu.step()
                self.run.offer(*self.tabu.best())
                yield
            order = order[::-1]

    def _order_all_stages(
        self, direction: Direction, order: Array, share: float
    ) -> Generator[None, None, Array]:
        orders = new_orders(order, self.rng)
        for heat in cooling(self.run, share, *ALL_STAGES_HEAT):
            anneal_insertions(direction.lanes, orders, heat * self.shop.scale, ITERATION)
            yield
        self._offer(direction.plan(np.tile(orders.best, (len(direction.times), 1))))
        return orders.best

    def _order_pivot(self, direction: Direction, order: Array, share: float) -> Generator[None, None, Array]:
        """Returns the plan. The pivot is the busiest stage; in a short round, as often the first."""
        line, orders, offered = direction.line, new_orders(order, self.rng), self.run.cost
        is_first = share < LONG_SHARE and self.random.random() < 0.5
        pivot = 0 if is_first else int((direction.times.sum(axis=1) / line.counts).argmax())
        for heat in cooling(self.run, share, *PIVOT_HEAT):
            anneal_pivot(line, orders, pivot, heat * self.shop.scale, ITERATION)
            if orders.state.least < min(offered, self.run.cost):
                offered = orders.state.least
                self._offer(direction.plan(stage_orders(line, orders.best, pivot)))
            yield
        return direction.plan(stage_orders(line, orders.best, pivot))

    def _offer(self, plan: Array) -> None:
        self.run.offer(plan, plan_cost(self.shop, self.annealing.timing, plan))


@kernel
def assign_machines(times: Array, order: Array, ready: Array, free: Array, machines: Array) -> None:
    """Gives each job of a stage the machine on which it starts soonest, and of those the last to be free."""
    for position in range(len(order)):
        job, best = order[position], 0
        for machine in range(len(free)):
            if (max(free[machine], ready[job]), -free[machine]) < (max(free[best], ready[job]), -free[best]):
                best = machine
        machines[position] = best
        free[best] = ready[job] = max(free[best], ready[job]) + times[job]
