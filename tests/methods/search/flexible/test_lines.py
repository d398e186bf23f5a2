"""The searches and the bound for makespan on lines of identical machines."""

import random
from itertools import combinations, islice, permutations

import numpy as np
import pytest

from tests.methods.search.flexible.test_flexible_searches import annealing_of, begin, random_line
from xlflow import solve
from xlflow.methods.search.flexible.evaluate import new_timing, plan_cost
from xlflow.methods.search.flexible.makespan.beam import LineBeam
from xlflow.methods.search.flexible.makespan.end_idle import End, EndIdleBound
from xlflow.methods.search.flexible.makespan.lines import Direction, LineSearch, joined_plan
from xlflow.methods.search.flexible.makespan.stages import decode, stage_orders
from xlflow.methods.search.flexible_auto import choose_local_searches


def all_ends(times, counts):
    """[plan, job]: the ends at the last stage, for every order at every stage."""
    ends = np.zeros((1, times.shape[1]), int)
    orders = np.array(list(permutations(range(times.shape[1]))))
    for time, count in zip(times, counts, strict=True):
        jobs, ends = np.tile(orders, (len(ends), 1)), ends.repeat(len(orders), axis=0)
        free, plans = np.zeros((len(ends), count), int), np.arange(len(ends))
        for job in jobs.T:
            free[:, 0] = ends[plans, job] = np.maximum(free[:, 0], ends[plans, job]) + time[job]
            free.sort()
        ends = ends[np.unique(ends @ 1000 ** np.arange(ends.shape[1]), return_index=True)[1]]
    return ends


def random_stages(seed, jobs, stages):
    rng = np.random.default_rng(seed)
    return rng.integers(1, 15, (stages, jobs)), rng.integers(1, 4, stages)


@pytest.mark.parametrize("seed", range(20))
def test_the_least_idle_time_at_an_end_is_that_of_enumeration(seed):
    times, counts = random_stages(seed, 5, 1 + seed % 5)
    least = min(
        np.sort(all_ends(times[:, jobs], counts))[:, -counts[-1] :].sum(axis=1).min() - times[-1, jobs].sum()
        for jobs in combinations(range(5), 4)
    )
    thorough, hasty = End(times, counts), End(times, counts)
    list(thorough.raise_idle(4, most_tries=1000))
    list(hasty.raise_idle(4, most_tries=2))
    assert hasty.idle <= thorough.idle == least


def test_the_idle_time_at_both_ends_never_bounds_above_the_optimum():
    met = 0
    for seed in range(40):
        times, counts = random_stages(seed, 5 if seed < 4 else 3 + seed % 2, 3)
        times[1, 0] *= 1 + seed % 3  # a job that may be among both the first and the last
        run, _ = begin(random_line(0, 3, (2,)))
        list(EndIdleBound(run, times, counts).search())
        optimum = all_ends(times, counts).max(axis=1).min()
        assert run.lower_bound <= optimum, seed
        met += run.lower_bound == optimum
    assert met >= 12


def test_a_long_line_with_a_bottleneck_is_proved():
    result = solve(random_line(1, 40, (3, 3, 3, 3, 2, 3, 3, 3), 99), iterations=300, threads=1)
    assert result.status == "optimal"


@pytest.mark.parametrize(
    ("counts", "longest"), [((3, 1, 2), 30), ((2, 5, 4), 10**7), ((2,), 30), ((20, 2), 30)]
)
def test_the_search_of_a_line_offers_plans_at_the_evaluators_cost(counts, longest):
    run, shop = begin(problem := random_line(1, 13, counts, longest), iterations=20)
    [search] = choose_local_searches(run, shop, [annealing_of(run, shop, 1)])
    assert isinstance(search, LineSearch)
    for _ in islice(search.search(), 20):
        run.iterations += 1
    assert run.lower_bound <= run.cost < run.objective.cost_of(problem, run.start)


@pytest.mark.parametrize("step", [1, -1])
def test_the_decoder_of_a_line_promises_no_more_than_its_plans_keep(step):
    _, shop = begin(random_line(2, 40, (3, 1, 5, 2)))
    direction, order = Direction(shop, step), np.array(random.Random(1).sample(range(40), 40))
    for pivot in range(4):
        plan = direction.plan(stage_orders(direction.line, order, pivot))
        assert plan_cost(shop, new_timing(shop), plan) <= decode(direction.line, order, pivot)


@pytest.mark.parametrize("step", [1, -1])
def test_a_pass_of_the_beam_keeps_its_share_and_gives_a_far_better_plan_than_the_listed_one(step):
    run, shop = begin(problem := random_line(3, 70, (3, 4, 3, 5, 3, 3)), iterations=40)
    directions = [Direction(shop, step), Direction(shop, -step)]
    beam = LineBeam(run, directions[0].times, directions[0].line.counts, np.random.default_rng(1))

    def sweep():
        plan = joined_plan(directions, (yield from beam.sweep(0.5)), beam.lag)
        run.offer(plan, plan_cost(shop, new_timing(shop), plan))

    run.iterations = 1
    run.drive([sweep()])
    assert 15 <= run.iterations <= 23
    assert run.cost < 0.9 * run.objective.cost_of(problem, run.start)
