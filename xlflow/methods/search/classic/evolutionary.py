"""`evolutionary`: Baker's (2014) protocol around a genetic algorithm.

Run it from the given order, and again from its result for as long as that improves. Then do the same from
the reversed order, with a higher mutation rate. Each thread follows the whole protocol by itself.
"""

from collections.abc import Sequence
from math import factorial
from numbers import Real

import numpy as np

from xlflow.methods.core.run import Engine, Run, require_whole
from xlflow.methods.search.classic.genetic import Population, evolve, new_population
from xlflow.methods.search.constraints.free_jobs import made_allowed, slots_of, with_pins
from xlflow.methods.search.kernel.evaluate import Shop, pack
from xlflow.methods.search.kernel.jit import ITERATION, compiling
from xlflow.methods.search.kernel.rng import seeded
from xlflow.shop.core.errors import InputError
from xlflow.shop.schedule import Schedule

POPULATION = 100
MUTATION_RATE = 0.5
#: The protocol has at least four runs, and often five or six. Each gets this share of the limit.
SHARE_PER_RUN = 1 / 6


def solve(run: Run, population: int = POPULATION, mutation_rate: float = MUTATION_RATE) -> None:
    require_whole("population", population, 2, 10_000)
    if not (isinstance(mutation_rate, Real) and 0 <= mutation_rate <= 1):
        raise InputError(f"The mutation rate is {mutation_rate!r}, but it must be a number from 0 to 1.")
    shop = pack(run.problem, run.objective)
    slots = slots_of(run.problem.constraints, shop.jobs)
    with compiling(run):
        evolve(shop, new_population(shop, slots, run.start, population, mutation_rate, seeded(0)), 0)
    run.offer(run.start, Schedule(run.problem, run.start).cost(run.objective))
    runners = [ProtocolRunner(run, shop, thread, population) for thread in range(run.limits.threads)]
    if slots.free:
        run.drive([runner.follow_protocol(float(mutation_rate)) for runner in runners])
    run.details |= {"population": int(population), "runs": [row for each in runners for row in each.log]}


class ProtocolRunner:
    """Follows the protocol on one thread, and logs each run of the genetic algorithm."""

    def __init__(self, run: Run, shop: Shop, thread: int, size: int) -> None:
        self.run, self.shop, self.thread, self.size = run, shop, thread, size
        self.rng = seeded(run.limits.seed, thread)
        self.slots = slots_of(run.problem.constraints, shop.jobs)
        self.log: list[dict[str, object]] = []
        #: With few jobs, a run has met every order many times over long before its time is up.
        self.enough = 100 * factorial(min(self.slots.free, 20))

    def follow_protocol(self, mutation_rate: float) -> Engine:
        yield from self._repeat("given", self.run.start, mutation_rate, reserve=2 * SHARE_PER_RUN)
        backwards = made_allowed(self.run.problem.constraints, np.array(self.run.start[::-1])).tolist()
        yield from self._repeat("reversed", backwards, (1 + mutation_rate) / 2, reserve=0)

    def _repeat(self, start: str, order: Sequence[int], mutation_rate: float, reserve: float) -> Engine:
        """Runs, each from the result of the last, until one gains nothing or only `reserve` is left."""
        cost = Schedule(self.run.problem, tuple(order)).cost(self.run.objective)
        while True:
            population = new_population(self.shop, self.slots, order, self.size, mutation_rate, self.rng)
            yield from self._one_run(
                population, start, cost, max(reserve, self.run.share_left - SHARE_PER_RUN)
            )
            if population.at.best_cost == cost or self.run.share_left <= reserve:
                return
            start = "previous"
            order = with_pins(self.slots, population.best).tolist()
            cost = int(population.at.best_cost)

    def _one_run(self, population: Population, start: str, cost: int, until_share: float) -> Engine:
        run, began = self.run, self.run.seconds
        row: dict[str, object] = {
            "thread": self.thread + 1,
            "run": len(self.log) + 1,
            "start": start,
            "mutation-rate": float(population.at.mutation_rate),
            "start-value": run.objective.value(run.problem, cost),
        }
        self.log.append(row)
        while True:
            evolve(self.shop, population, 1 + ITERATION // (self.shop.jobs * (self.shop.machines + 10)))
            run.offer(with_pins(self.slots, population.best), population.at.best_cost)
            # The solve may end at any yield, so the log is kept up to date.
            row["value"] = run.objective.value(run.problem, int(population.at.best_cost))
            row |= {"orders": int(population.at.tried), "seconds": round(run.seconds - began, 4)}
            yield
            if run.share_left <= until_share or int(population.at.tried) >= self.enough:
                return
