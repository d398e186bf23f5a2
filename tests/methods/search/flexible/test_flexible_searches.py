"""Each part of the flexible search alone, so that none can hide another's fault."""

import random
from itertools import islice
from pathlib import Path

import numpy as np
import pytest

from tests.benchmarks.planner import flexible_line, plant
from tests.flexible import objectives_of, optima, random_shop
from xlflow import Problem, Schedule, read, solve
from xlflow.methods.core.run import Limits, Run
from xlflow.methods.search.flexible.bounds import group_bounds
from xlflow.methods.search.flexible.evaluate import new_timing, plan_cost
from xlflow.methods.search.flexible.general.annealing import Annealing
from xlflow.methods.search.flexible.general.loads import loads_of
from xlflow.methods.search.flexible.general.starts import BeamSearch
from xlflow.methods.search.flexible.makespan.relinking import Relinking
from xlflow.methods.search.flexible.shop import pack
from xlflow.methods.search.flexible.tree import ExactSearch
from xlflow.methods.search.flexible_auto import choose_local_searches
from xlflow.methods.search.kernel.rng import seeded
from xlflow.shop.flexible.plans import is_plan
from xlflow.shop.objectives import OBJECTIVES

PLAIN_DATA = ("due", "weight", "release", "quantity", "available", "waits")


class CheckedRun(Run):
    """Checks every plan that is offered, whether or not it is the best."""

    def offer(self, order, cost):
        plan = tuple(map(int, order))
        assert is_plan(self.problem.ticks.routes, plan)
        assert not Schedule.of(self.problem, plan).breaches
        assert cost == self.objective.cost_of(self.problem, plan)
        super().offer(plan, cost)


def begin(problem, objective="makespan", iterations=10**9):
    run = CheckedRun(problem, OBJECTIVES[objective], Limits(None, iterations, 1, 0))
    return run, pack(problem.ticks, run.objective)


def annealing_of(run, shop, seed):
    return Annealing(run, shop, loads_of(shop, run.problem.ticks.flexible), seeded(seed))


def result_of(generator):
    while True:
        try:
            next(generator)
        except StopIteration as end:
            return end.value


def random_line(seed, jobs, counts, longest=30, **data):
    rng, names = random.Random(seed), [f"S{stage}" for stage in range(len(counts))]
    times = [[rng.randint(1, longest) for _ in names] for _ in range(jobs)]
    return Problem(times, machines=names, stages=dict(zip(names, counts, strict=True)), **data)


def small_shops():
    yield from (random_shop(seed) for seed in range(25))
    yield from (random_shop(seed, (*PLAIN_DATA, "hours", "stops")) for seed in range(10))
    yield from (random_shop(seed, ("due", "weight", "setups"), 4, 1, 2, share=0.8) for seed in range(8))
    yield random_line(1, 3, (2, 2), due=[20, 30, 25])
    yield random_line(2, 3, (2, 1), setups={"S0": [[0, 9, 1], [1, 0, 7], [8, 1, 0], [2, 5, 3]]})
    yield random_line(3, 3, (2, 2), after={"1": ["3"]})


@pytest.mark.parametrize("problem", list(small_shops()))
def test_no_bound_is_above_the_optimum_and_the_tree_alone_finds_it(problem):
    for objective, value in optima(problem).items():
        run, shop = begin(problem, objective)
        exact = ExactSearch(run, shop)
        root = exact.root_bound()
        bound = max([root, *group_bounds(shop, exact.timing, exact.relaxation, root)])
        assert run.objective.value(problem, bound) <= value, objective
        for _ in exact.search():
            if run.finished:
                break
        assert run.objective.value(problem, run.lower_bound) == value, objective


@pytest.mark.parametrize(("objective", "least"), [("tardiness", 8), ("late-jobs", 1), ("max-lateness", 8)])
def test_the_bound_shows_that_jobs_must_be_late_though_each_could_be_on_time(objective, least):
    run, shop = begin(Problem([[8]] * 4, stages={"M1": 2}, due=[8, 8, 8, 8]), objective)
    exact = ExactSearch(run, shop)
    root = exact.root_bound()
    assert max(group_bounds(shop, exact.timing, exact.relaxation, root)) >= least


@pytest.mark.parametrize("seed", range(18))
def test_the_annealing_offers_allowed_plans_at_the_evaluators_cost(seed):
    problem = random_shop(seed, jobs=13, steps=4, share=0.7)
    objectives = objectives_of(problem)
    run, shop = begin(problem, objectives[seed % len(objectives)], iterations=1000)
    annealing = annealing_of(run, shop, seed)
    next(annealing.first_plans())
    assert len(annealing.ways) == 3
    for way in annealing.ways:
        _, plan = result_of(way.start(annealing.orders.best(), 0))
        first_cost = plan_cost(shop, new_timing(shop), plan)
        run.offer(plan, first_cost)
    annealing.plans.start(plan)
    for heat in (1, 0.1, 0):
        annealing.plans.step(heat * shop.scale)
        run.offer(*annealing.plans.best())
        current = annealing.plans.moves.plan
        run.offer(current, plan_cost(shop, timing := new_timing(shop), current))
        assert (annealing.plans.walk.current.slots == timing.slots).all()
    assert annealing.plans.best()[1] <= first_cost


def test_a_trial_that_ends_early_leaves_the_schedule_that_the_evaluator_makes():
    run, shop = begin(plant(1, orders=40), "flowtime")
    annealing = annealing_of(run, shop, 1)
    annealing.plans.start(np.array(run.start))
    for _ in range(100):
        annealing.plans.step(shop.scale, 50_000)
        plan_cost(shop, timing := new_timing(shop), annealing.plans.moves.plan)
        assert (annealing.plans.walk.current.slots == timing.slots).all()
    assert annealing.plans.best()[1] < run.objective.cost_of(run.problem, run.start)


def test_no_order_of_the_example_plant_is_late():
    problem = read(Path(__file__).parents[4] / "workbooks" / "plant.xlsx")
    assert solve(problem, "tardiness", threads=1, iterations=3000).value == 0


def test_the_beam_makes_the_best_start_on_a_line_with_changeovers():
    run, shop = begin(flexible_line(1, 100), "flowtime")
    annealing = annealing_of(run, shop, 1)
    next(annealing.first_plans())
    best = result_of(annealing.best_start(dict.fromkeys(annealing.ways, annealing.orders.best()), 0))
    assert isinstance(best.way, BeamSearch)


@pytest.mark.parametrize("seed", range(8))
def test_tabu_search_offers_plans_at_the_evaluators_cost(seed):
    problem = random_shop(seed, PLAIN_DATA, jobs=10, steps=6, machines=4, share=1)
    run, shop = begin(problem, ("makespan", "max-lateness")[seed % 2], iterations=10)
    [search] = choose_local_searches(run, shop, [annealing_of(run, shop, seed)])
    assert isinstance(search, Relinking)
    list(islice(search.search(), 25))
    assert search.elites.plans
    assert run.cost <= run.objective.cost_of(problem, run.start)
