"""The local search for any flexible shop: anneals an order of the jobs, and then a plan made of it."""

from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.flexible.evaluate import new_timing, plan_cost
from xlflow.methods.search.flexible.general.board_annealing import BoardAnnealing
from xlflow.methods.search.flexible.general.load_annealing import LoadAnnealing
from xlflow.methods.search.flexible.general.loads import Loads
from xlflow.methods.search.flexible.general.plan_annealing import BREAK_TIES, PlanAnnealing
from xlflow.methods.search.flexible.general.starts import (
    BeamSearch,
    Booking,
    Dispatching,
    Planning,
    RoughOrders,
    Way,
)
from xlflow.methods.search.flexible.rounds import cooling, rounds
from xlflow.methods.search.flexible.shop import Shop
from xlflow.methods.search.kernel.evaluate import FLOWTIME, LATE_JOBS, TARDINESS
from xlflow.methods.search.kernel.jit import Array

#: The shares of a round for each start, and for the incumbent.
START_SHARE, INCUMBENT_SHARE = 0.07, 0.1
#: So many more starts go to the way that made the best.
MORE_STARTS = 2
#: First and last temperatures, in units of what one move changes the energy by.
PLAN_HEAT, INCUMBENT_HEAT = (0.6, 0.04), (0.08, 0.02)
#: Up to here booking is enough, and the other ways would be compiled for nothing.
FEW_JOBS = 12


class Start(NamedTuple):
    """An order, the best plan that a way made of it, and that plan's cost."""

    way: Way
    order: Array
    plan: Array
    cost: int


class Annealing:
    """One thread's rounds. Each tries every way to start a plan, and goes on with the best."""

    def __init__(self, run: Run, shop: Shop, loads: Loads, rng: Array) -> None:
        self.run, self.shop, self.rng, self.timing = run, shop, rng, new_timing(shop)
        self.orders, self.plans = BoardAnnealing(shop, rng), PlanAnnealing(shop, loads.busyness, rng)
        #: About what one move changes the energy by.
        self.unit = shop.scale * (1 if shop.objective in (FLOWTIME, TARDINESS, LATE_JOBS) else 0.15)
        self.ways: list[Way] = [Booking(run, self.orders, self.unit)]
        if len(shop.jobs) > FEW_JOBS:
            rough = RoughOrders(run, LoadAnnealing(shop, loads, rng), self.unit)
            self.ways += [Dispatching(rough), BeamSearch(rough)]

    def compile_plans(self) -> None:
        """Compiles the parts that the other local searches use too."""
        self.plans.step(0.0, 0)
        self.orders.step(0.0, 0)

    def compile(self) -> None:
        for way in self.ways:
            way.compile()

    def search(self) -> Engine:
        run = self.run
        yield from self.first_plans()
        orders = dict.fromkeys(self.ways, self.orders.best())
        for share in rounds(run, longest=len(self.shop.operations) ** 2 / 10):
            end = run.share_left - (1 - INCUMBENT_SHARE) * share
            best = yield from self.best_start(orders, share)
            if best.way.refining_share:
                share_for_it = best.way.refining_share * share
                refined = yield from self._polished(best.way, best.way.refine, best.order, share_for_it)
                best = min(best, refined, key=lambda start: start.cost)
            orders[best.way] = best.order
            yield from self.improve(best.plan, run.share_left - end, PLAN_HEAT)
            yield from self.improve(np.array(run.order), INCUMBENT_SHARE * share, INCUMBENT_HEAT)

    def best_start(self, orders: dict[Way, Array], share: float) -> Generator[None, None, Start]:
        """Tries each way from its own order, and then the best a few more times."""
        starts: list[Start] = []
        for turn in range(len(orders) + MORE_STARTS):
            way = self.ways[turn] if turn < len(orders) else min(starts, key=lambda start: start.cost).way
            starts.append((yield from self._polished(way, way.start, orders[way], START_SHARE * share)))
        return min(starts, key=lambda start: start.cost)

    def _polished(
        self, way: Way, planning: Callable[[Array, float], Planning], order: Array, share: float
    ) -> Generator[None, None, Start]:
        """Makes a plan, and anneals it for what is left of this share of the run."""
        end = self.run.share_left - share
        order, plan = yield from planning(order, share)
        yield from self.improve(plan, self.run.share_left - end, PLAN_HEAT)
        plan, cost = self.plans.best()
        return Start(way, order, plan.copy(), cost)

    def first_plans(self) -> Engine:
        """Offers the plans of a few rules, and leaves the best of their orders as the current one."""
        tried = []
        for order in self._first_orders():
            self.orders.start(order)
            plan = self.orders.plan()
            self.run.offer(plan, plan_cost(self.shop, self.timing, plan))
            tried.append((self.orders.walk.state.energy, order))
            if self.run.finished:  # the driver sees that too, and asks for no more
                yield
        self.orders.start(min(tried, key=lambda each: each[0])[1])
        yield

    def improve(self, plan: Array, share: float, heats: tuple[float, float]) -> Engine:
        """Anneals a plan for this share of the run."""
        self.plans.start(plan)
        for heat in cooling(self.run, share, *heats):
            self.plans.step(heat * self.unit)
            self.run.offer(*self.plans.best())
            yield

    def break_ties(self) -> Iterator[Array]:
        """Plans as good as the incumbent, with ever less tardiness, then makespan, then flow time."""
        self.plans.start(np.array(self.run.order))
        state, before, idle = self.plans.walk.state, None, 0
        while idle < 2 + len(self.shop.operations) // 100:
            self.plans.step(BREAK_TIES)
            now = (state.cost, state.tardiness, state.makespan, state.flowtime)
            before, idle = now, idle + 1 if now == before else 0
            yield self.plans.best()[0]

    def starts_of(self, plan: Array) -> Array:
        plan_cost(self.shop, self.timing, plan)
        return self.timing.slots["start"].copy()

    def _first_orders(self) -> Iterator[Array]:
        shop, constraints = self.shop, self.run.problem.constraints
        jobs = shop.jobs
        work = np.add.reduceat(shop.operations["time"], jobs["first"])
        for key in (jobs["due"], work / (jobs["weight"] + 1e-9), -work, jobs["kind"]):
            order = np.lexsort((jobs["release"], jobs["due"], key))
            yield np.array(constraints.nearest(order.tolist())) if constraints else order
