"""The local search for any flexible shop: anneals an order of the jobs, and then the plan that it gives."""

from collections.abc import Iterator

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.flexible.evaluate import new_timing, plan_cost
from xlflow.methods.search.flexible.order_annealing import OrderAnnealing
from xlflow.methods.search.flexible.plan_annealing import BREAK_TIES, PlanAnnealing
from xlflow.methods.search.flexible.rounds import cooling, rounds
from xlflow.methods.search.flexible.shop import Shop
from xlflow.methods.search.kernel.evaluate import FLOWTIME, LATE_JOBS, TARDINESS
from xlflow.methods.search.kernel.jit import Array

#: The shares of a round for the order, for its plan, and for the incumbent.
SHARES = (0.4, 0.52, 0.08)
#: First and last temperatures, in units of what one move changes the energy by.
ORDER_HEAT, PLAN_HEAT, INCUMBENT_HEAT = (2, 0.2), (0.5, 0.02), (0.05, 0.02)


class Annealing:
    """One thread's rounds of annealing."""

    def __init__(self, run: Run, shop: Shop, rng: Array) -> None:
        self.run, self.shop, self.rng, self.timing = run, shop, rng, new_timing(shop)
        self.orders, self.plans = OrderAnnealing(shop, rng), PlanAnnealing(shop, rng)
        #: About what one move changes the energy by.
        self.unit = shop.scale * (1 if shop.objective in (FLOWTIME, TARDINESS, LATE_JOBS) else 0.15)

    def compile(self) -> None:
        self.plans.step(0.0, 0)
        self.orders.step(0.0, 0)

    def search(self) -> Engine:
        yield from self.first_plans()
        for share in rounds(self.run, longest=len(self.shop.operations) ** 2 / 10):
            for heat in cooling(self.run, SHARES[0] * share, *ORDER_HEAT):
                self.orders.step(heat * self.unit)
                yield
            yield from self.improve(self.orders.plan(), SHARES[1] * share, PLAN_HEAT)
            yield from self.improve(np.array(self.run.order), SHARES[2] * share, INCUMBENT_HEAT)

    def first_plans(self) -> Engine:
        """Offers the plans of a few rules, and leaves the best of their orders as the current one."""
        tried = []
        for order in self._first_orders():
            self.orders.start(order)
            plan = self.orders.plan()
            self.run.offer(plan, plan_cost(self.shop, self.timing, plan))
            tried.append((self.orders.orders.state.energy, order))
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
