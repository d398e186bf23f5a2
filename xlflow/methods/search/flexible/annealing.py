"""The local search for any flexible shop: anneals an order of the jobs, and then a plan made of it."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.flexible.beam import Beam
from xlflow.methods.search.flexible.dispatching import dispatch
from xlflow.methods.search.flexible.evaluate import new_timing, plan_cost
from xlflow.methods.search.flexible.loads import Loads
from xlflow.methods.search.flexible.order_annealing import OrderAnnealing
from xlflow.methods.search.flexible.plan_annealing import BREAK_TIES, PlanAnnealing
from xlflow.methods.search.flexible.rounds import cooling, rounds
from xlflow.methods.search.flexible.shop import Shop
from xlflow.methods.search.kernel.evaluate import FLOWTIME, LATE_JOBS, TARDINESS
from xlflow.methods.search.kernel.jit import Array
from xlflow.shop.flexible.plans import nearest_plan

#: A round has a start for each of these guesses: a job's wait ÷ its work, and the share of changeovers paid.
GUESSES = ((0, 1), (0.5, 0.4), (0, 0.4), (0.25, 0.7))
#: The shares of a round for each start's order and for its plan; for a wide beam; and for the incumbent.
ORDER_SHARE, START_SHARE, BEAM_SHARE, INCUMBENT_SHARE = 0.03, 0.06, 0.35, 0.12
#: First and last temperatures, in units of what one move changes the energy by.
ORDER_HEAT, PLAN_HEAT, INCUMBENT_HEAT = (4, 0.2), (0.7, 0.05), (0.1, 0.02)
#: Up to here the annealing needs no beam, which would be compiled for nothing.
FEW_JOBS = 12


class Start(NamedTuple):
    """An order, the best plan that was made of it, and that plan's cost."""

    order: Array
    plan: Array
    cost: int


class Annealing:
    """One thread's rounds. Each tries a few starts briefly, and anneals the best at length."""

    def __init__(self, run: Run, shop: Shop, loads: Loads, rng: Array) -> None:
        self.run, self.shop, self.loads, self.rng, self.timing = run, shop, loads, rng, new_timing(shop)
        self.orders, self.plans = OrderAnnealing(shop, loads, rng), PlanAnnealing(shop, loads.busyness, rng)
        #: About what one move changes the energy by.
        self.unit = shop.scale * (1 if shop.objective in (FLOWTIME, TARDINESS, LATE_JOBS) else 0.15)
        #: About how long the busiest stage works.
        self.horizon = float(loads.work.sum(axis=0).max())
        #: How often the beam's plan was better than dispatching's, less how often it was not.
        self.beam_lead = 0 if len(shop.jobs) > FEW_JOBS else -2

    def compile_plans(self) -> None:
        """Compiles the parts that the other local searches use too."""
        self.plans.step(0.0, 0)
        next(dispatch(self.shop, np.zeros(len(self.shop.jobs))), None)

    def compile(self) -> None:
        self.orders.step(0.0, 0)
        if self.beam_lead == 0:
            Beam(self.run, self.shop, self.loads.busyness, np.arange(len(self.shop.jobs))).compile()

    def search(self) -> Engine:
        run = self.run
        order = yield from self.first_plans()
        for share in rounds(run, longest=len(self.shop.operations) ** 2 / 10):
            end, starts = run.share_left - (1 - INCUMBENT_SHARE) * share, []
            for guess in GUESSES:
                starts.append((yield from self._start(order, share, *guess)))
                if run.share_left < end + share / 3:  # a short round of a large shop
                    break
            order, plan, cost = min(starts, key=lambda start: start.cost)
            if self.beam_lead > 0:
                wide = yield from self._beam(order, BEAM_SHARE * share)
                plan = wide if self._offer(wide) < cost else plan
            yield from self.improve(plan, run.share_left - end, PLAN_HEAT)
            yield from self.improve(np.array(run.order), INCUMBENT_SHARE * share, INCUMBENT_HEAT)

    def first_plans(self) -> Generator[None, None, Array]:
        """Offers the plans of a few rules, and returns the best of their orders."""
        tried = []
        for order in self._first_orders():
            plan = yield from self.dispatch(order.argsort() * self.horizon / len(order))
            tried.append(Start(order, plan, self._offer(plan)))
            yield
        return min(tried, key=lambda start: start.cost).order

    def dispatch(self, urgency: Array) -> Generator[None, None, Array]:
        """The dispatching rule's plan, made to keep the pins and precedence."""
        plan = yield from dispatch(self.shop, urgency)
        routes = self.run.problem.ticks.flexible
        return np.array(nearest_plan(routes, plan.tolist())) if routes.has_constraints else plan

    def _start(
        self, order: Array, share: float, wait: float, changeovers: float
    ) -> Generator[None, None, Start]:
        """Anneals the order, and makes a plan of it. The beam is dropped if dispatching does better."""
        work = self.shop.operations["time"].sum() / len(order)
        self.orders.start(order, wait * work, changeovers)
        for heat in cooling(self.run, ORDER_SHARE * share, *ORDER_HEAT):
            self.orders.step(heat * self.unit)
            yield
        (order, ends), end = self.orders.best(), self.run.share_left - START_SHARE * share
        plan = yield from self.dispatch(ends)
        if self.beam_lead > -2:
            swept = yield from self._beam(order, START_SHARE * share * (0.8 if self.beam_lead > 0 else 0.2))
            is_better = self._offer(swept) < self._offer(plan)
            plan, self.beam_lead = swept if is_better else plan, self.beam_lead + (1 if is_better else -1)
        yield from self.improve(plan, self.run.share_left - end, PLAN_HEAT)
        plan, cost = self.plans.best()
        return Start(order, plan.copy(), cost)

    def _beam(self, order: Array, share: float) -> Generator[None, None, Array]:
        return Beam(self.run, self.shop, self.loads.busyness, order).search(share)

    def _offer(self, plan: Array) -> int:
        cost = plan_cost(self.shop, self.timing, plan)
        self.run.offer(plan, cost)
        return cost

    def improve(self, plan: Array, share: float, heats: tuple[float, float]) -> Engine:
        """Anneals a plan for this share of the run."""
        self.plans.start(plan)
        for heat in cooling(self.run, share, *heats):
            self.plans.step(heat * self.unit / self.loads.rate)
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
