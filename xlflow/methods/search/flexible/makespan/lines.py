"""The local search for lines: beam search and annealing on an order of the jobs, then tabu search."""

from collections.abc import Generator
from itertools import islice

import numpy as np

from xlflow.methods.core.run import Engine
from xlflow.methods.search.flexible.evaluate import plan_cost
from xlflow.methods.search.flexible.general.annealing import Annealing
from xlflow.methods.search.flexible.makespan.beam import LineBeam
from xlflow.methods.search.flexible.makespan.end_idle import EndIdleBound, bottleneck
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
from xlflow.shop.core.ticks import NEVER

#: The beam's share of a round, by how far its last plan was ahead of the annealing's; and tabu search's.
LEADS, BEAM_SHARES, TABU_SHARE = (-0.002, 0.005), (0.2, 0.8), 0.12
#: First and last temperatures, in mean times of an operation.
PIVOT_HEAT = (0.025, 0.01)
LONG_SHARE = 0.15
#: A bound within this share of the incumbent shows that the bottleneck decides. The annealing then
#: starts, with this probability, from the first and last jobs that the bound found.
NEAR, BEST_ENDS_CHANCE = 0.02, 0.7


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
    """A line as it is, or mirrored in time. An order of the jobs gives different plans in the two."""

    def __init__(self, shop: Shop, step: int) -> None:
        operations = shop.operations.reshape(len(shop.jobs), -1).T[::step]
        self.step, self.first = step, operations["first"]
        times, counts = np.ascontiguousarray(operations["time"]), (operations["end"] - self.first)[:, 0]
        self.times, self.line = times, new_line(times, counts)

    def plan(self, orders: Array) -> Array:
        """From an order of the jobs for each stage."""
        return self.assignments(orders, NEVER).ravel()[:: self.step].copy()

    def assignments(self, orders: Array, lag: int) -> Array:
        """[stage, position]: the shop's assignments, from orders of some or all jobs.

        The machines are numbered as they come free, or the other way round if the line is mirrored, so that
        a front and a back fit together.
        """
        ready, machines = np.zeros(self.times.shape[1], np.int64), np.zeros(orders.shape, np.int64)
        for stage, count in enumerate(self.line.counts):
            free = np.zeros(count, np.int64)
            assign_machines(self.times[stage], orders[stage], ready, free, machines[stage], lag)
            machines[stage] = (self.step * free).argsort().argsort()[machines[stage]]
        rows: Array = np.take_along_axis(self.first, orders, axis=1) + machines
        return rows


def joined_plan(directions: list[Direction], ends: tuple[Array, Array], lag: int) -> Array:
    """The plan of some jobs from one end of a line, and the rest from the other."""
    front, back = (
        direction.assignments(np.tile(jobs, (len(direction.times), 1)), lag)
        for direction, jobs in zip(directions, ends, strict=True)
    )
    return np.hstack([front, back[::-1, ::-1]]).ravel()[:: directions[0].step].copy()


def line_searches(annealings: list[Annealing]) -> list["LineSearch"]:
    """One for each thread. They share the bound."""
    forward = Direction(annealings[0].shop, 1)
    bound = EndIdleBound(annealings[0].run, forward.times, forward.line.counts)
    return [LineSearch(annealing, thread, bound) for thread, annealing in enumerate(annealings)]


class LineSearch:
    """One thread's rounds: a pass of the beam, annealing at a pivot from its order, and then tabu search."""

    def __init__(self, annealing: Annealing, thread: int, bound: EndIdleBound) -> None:
        self.run, self.shop, self.rng = annealing.run, annealing.shop, annealing.rng
        self.tabu, self.random = TabuSearch(self.shop, self.rng), np.random.default_rng(self.rng)
        self.timing, self.thread, self.bound = annealing.timing, thread, bound
        self.order = np.arange(len(self.shop.jobs))
        #: This round's direction comes first.
        self.directions = [Direction(self.shop, step) for step in ((-1, 1) if thread % 2 else (1, -1))]

    def compile(self) -> None:
        direction, orders = self.directions[0], new_orders(self.order, self.rng)
        anneal_pivot(direction.line, orders, 0, 0.0, 0)
        direction.plan(stage_orders(direction.line, orders.best, 0))
        self._new_beam().compile()
        self.bound.compile()
        self.tabu.step(0)

    def search(self) -> Engine:
        """The first thread takes turns with the bound's search, while that lasts."""
        bounding = self.bound.search() if self.thread == 0 else iter(())
        for _ in self._rounds():
            yield
            yield from islice(bounding, 1)

    def _rounds(self) -> Engine:
        lead = sum(LEADS) / 2
        for share in rounds(self.run, longest=len(self.shop.jobs) * len(self.shop.operations) / 40):
            end = self.run.share_left - (1 - TABU_SHARE) * share
            swept = yield from self._sweep_beam(share * float(np.interp(lead, LEADS, BEAM_SHARES)))
            swept_cost = 0 if swept is None else self._offer(swept)
            plan = yield from self._anneal_pivot(self.run.share_left - end)
            cost = self._offer(plan)
            if swept is not None:
                lead, plan = cost / swept_cost - 1, swept if swept_cost < cost else plan
            self.tabu.start(plan)
            for _ in cooling(self.run, TABU_SHARE * share, 1, 1):
                self.tabu.step()
                self.run.offer(*self.tabu.best())
                yield
            self.order, self.directions = self.order[::-1], self.directions[::-1]

    def _new_beam(self) -> LineBeam:
        return LineBeam(self.run, self.directions[0].times, self.directions[0].line.counts, self.random)

    def _sweep_beam(self, share: float) -> Generator[None, None, Array | None]:
        """Returns the beam's plan and keeps its order, unless the share is too short for a pass."""
        beam = self._new_beam()
        if (ends := (yield from beam.sweep(share))) is None:
            return None
        self.order = np.concatenate([ends[0], ends[1][::-1]])
        return joined_plan(self.directions, ends, beam.lag)

    def _anneal_pivot(self, share: float) -> Generator[None, None, Array]:
        """Returns the plan. The pivot is the bottleneck; in a short round, as often the first stage."""
        direction, order, pivot, offered = self.directions[0], self.order, 0, self.run.cost
        line, step = direction.line, direction.step
        if share >= LONG_SHARE or self.random.random() < 0.5 or self._is_bound_near():
            pivot = bottleneck(direction.times, line.counts)
        if self._is_bound_near() and self.random.random() < BEST_ENDS_CHANCE:
            order = self.bound.with_best_ends(order[::step])[::step]
        orders = new_orders(order, self.rng)
        for heat in cooling(self.run, share, *PIVOT_HEAT):
            anneal_pivot(line, orders, pivot, heat * self.shop.scale, ITERATION)
            if orders.state.least < min(offered, self.run.cost):
                offered = orders.state.least
                self._offer(direction.plan(stage_orders(line, orders.best, pivot)))
            yield
        self.order = orders.best
        return direction.plan(stage_orders(line, orders.best, pivot))

    def _is_bound_near(self) -> bool:
        return self.run.cost <= (1 + NEAR) * (self.run.lower_bound or 0)

    def _offer(self, plan: Array) -> int:
        self.run.offer(plan, cost := plan_cost(self.shop, self.timing, plan))
        return cost


@kernel
def assign_machines(times: Array, order: Array, ready: Array, free: Array, machines: Array, lag: int) -> None:
    """Gives each job of a stage the machine on which it starts soonest, and of those the last to be free.

    The others count as busy until `lag` before it arrives.
    """
    for position in range(len(order)):
        job, best = order[position], 0
        for machine in range(len(free)):
            if (max(free[machine], ready[job]), -free[machine]) < (max(free[best], ready[job]), -free[best]):
                best = machine
        for machine in range(len(free)):
            free[machine] = max(free[machine], ready[job] - lag)
        machines[position] = best
        free[best] = ready[job] = max(free[best], ready[job]) + times[job]
