"""The tuned bounds, dominance rules and tree searches, against enumeration."""

from functools import cache
from itertools import permutations

import numba
import numpy as np
import pytest

from tests.examples import is_allowed, planned_problem, random_problem, varied
from xlflow import Problem, Schedule, solve
from xlflow.methods import testbeds
from xlflow.methods.core.run import Limits, Run
from xlflow.methods.search.auto import choose_exact_search
from xlflow.methods.search.kernel.evaluate import cost_of, pack
from xlflow.methods.search.kernel.threads import ALL, ThreadPool
from xlflow.methods.search.subsets.small_shop import run_next, weight_at
from xlflow.methods.search.subsets.subset_bounds import least_rest
from xlflow.methods.search.subsets.subset_search import SubsetSearch, suits_subsets
from xlflow.methods.search.trees import beam, depth_first, subtour_search, synchronous_tree
from xlflow.methods.search.trees.candidates import empty_candidates
from xlflow.methods.search.trees.forward_tree import ForwardTree
from xlflow.methods.search.trees.lagrangian_bound import (
    empty_prefix,
    fill_table,
    lagrangian_of,
    suits_lagrangian_bound,
    tune_multipliers,
)
from xlflow.methods.search.trees.pace import Pace
from xlflow.methods.search.trees.subtour_search import SubtourSearch
from xlflow.methods.search.trees.synchronous_tree import SynchronousSearch, SynchronousTree
from xlflow.methods.search.trees.two_ended_tree import TwoEndedTree
from xlflow.shop.core.ticks import LARGEST_COST
from xlflow.shop.objectives import OBJECTIVES

SUBSET_OBJECTIVES = ("tardiness", "flowtime", "makespan")


@cache
def all_orders(jobs):
    return np.array(list(permutations(range(jobs))), np.int16)


@numba.njit
def costs_of(shop, orders, costs, ends):
    for number in range(len(orders)):
        costs[number] = cost_of(shop, orders[number], ends)


def allowed_among(problem, orders):
    positions, pins = np.argsort(orders, axis=1), problem.constraints.pins
    earlier, later = problem.constraints.pairs.T
    keeps_pins = ((positions == pins) | (pins < 0)).all(axis=1)
    return keeps_pins & (positions[:, earlier] < positions[:, later]).all(axis=1)


def with_plan(problem, seed):
    """For two seeds in three, with any mix of pins, precedences and busy machines."""
    if seed % 3 == 0:
        return problem
    plan = planned_problem(seed, problem.flow, len(problem.jobs), len(problem.machines))
    return varied(problem, position=plan.position, after=plan.after, available=plan.available)


class Case:
    """A problem with the cost of every allowed order, in dictionary order."""

    def __init__(self, problem, objective="makespan"):
        self.problem, self.objective = problem, OBJECTIVES[objective]
        self.shop, self.orders = pack(problem, self.objective), all_orders(len(problem.jobs))
        if problem.constraints:
            self.orders = self.orders[allowed_among(problem, self.orders)]
        self.costs = np.zeros(len(self.orders), np.int64)
        costs_of(self.shop, self.orders, self.costs, np.zeros(self.shop.machines + 1, np.int64))
        self.optimum = self.costs.min()

    def pool(self, slack=None, threads=1):
        """A slack of 1 leaves only optimal orders to find, so a bound that is one too high loses them."""
        pool = ThreadPool(Run(self.problem, self.objective, Limits(None, 10**12, threads, 0)))
        pool.run.cost, pool.share = LARGEST_COST if slack is None else int(self.optimum) + slack, ALL
        return pool

    def check(self, run, engine, proves=True):
        for _ in engine:
            assert run.lower_bound is None or run.lower_bound <= self.optimum
        assert (
            run.lower_bound
            <= self.optimum
            <= run.cost
            == Schedule(self.problem, run.order).cost(self.objective)
        )
        assert is_allowed(self.problem, run.order)
        assert run.lower_bound == run.cost or not proves


def scaled(problem, factor):
    """The problem with all its times that much longer, and no longer with a common factor."""
    changes = {
        "times": np.array(problem.times) * factor + np.arange(len(problem.jobs))[:, None] % 3 * (factor > 1)
    }
    for name in ("due", "release", "unload", "setups", "available"):
        if getattr(problem, name) is not None:
            changes[name] = np.array(getattr(problem, name), float) * factor
    return varied(problem, **changes)


def subset_cases(flow, count, most_jobs):
    for seed in range(count):
        problem = planned_problem(seed, flow, jobs=1 + seed % most_jobs, machines=1 + seed % 5)
        case = Case(
            scaled(problem, (1, 1, 1, 1, 1, 300, 20_000, 1, 1, 10**6, 1)[seed % 11]),
            SUBSET_OBJECTIVES[seed // 7 % 3],
        )
        if suits_subsets(case.shop):
            yield case


def rotary_case(seed, jobs):
    rng = np.random.default_rng(seed)
    most = rng.choice([2, 5, 12, 100, 10**4, 4 * 10**6])
    machines = 3 if seed % 4 else 1 + seed % 3
    unload = rng.integers(0, most, jobs) if seed % 4 else None
    problem = Problem(rng.integers(0, most + 1, (jobs, machines)), flow="synchronous", unload=unload)
    return Case(with_plan(problem, seed) if jobs >= machines else problem)


@numba.njit
def highest_bounds(shop, table, orders):
    """For each order, the highest bound of any of its beginnings."""
    highest = np.zeros(len(orders), np.int64)
    for number, order in enumerate(orders):
        ready, placed, before, cost = shop.available.astype(np.int32), 0, shop.jobs, 0
        for position in range(shop.jobs):
            job = np.int64(order[position])
            cost += weight_at(shop, position, job) * max(
                0, run_next(shop, ready, before, job, ready) - shop.due[job]
            )
            placed, before = placed | 1 << job, job
            highest[number] = max(
                highest[number], cost * shop.parts + least_rest(shop, table, placed, job, ready)
            )
    return highest


@pytest.mark.parametrize("flow", ["buffered", "blocking", "no-wait"])
@pytest.mark.slow
def test_no_subset_bound_is_above_an_order_below_it_and_dominance_keeps_an_optimum(flow):
    cases = list(subset_cases(flow, 280, most_jobs=7))
    assert len(cases) > 240
    for number, case in enumerate(cases):
        pool = case.pool(slack=(None, 1)[number % 2])
        search = SubsetSearch(case.shop, pool)
        list(search.prepare())
        assert (
            highest_bounds(search.shop, search.table, case.orders) == case.costs * search.shop.parts
        ).all()
        case.check(pool.run, search.sweep(10**4))


def test_a_narrow_pass_over_subsets_gives_a_real_order_and_a_valid_bound():
    for seed in range(60):
        case = Case(random_problem(seed, "buffered", jobs=7, machines=4), SUBSET_OBJECTIVES[seed % 3])
        pool = case.pool()
        search = SubsetSearch(case.shop, pool)
        list(search.prepare())
        case.check(pool.run, search.sweep(1 + seed % 4), proves=False)


@pytest.mark.parametrize("seed", range(4))
def test_several_threads_over_subsets_agree_with_the_depth_first_method(seed):
    problem = testbeds.tardiness_problem(np.random.default_rng(seed), 13, 4, 0.2 + 0.2 * seed, 0.6)
    pool = ThreadPool(Run(problem, OBJECTIVES["tardiness"], Limits(None, 10**6, 3, 0)))
    pool.run.iterations, pool.share = 10**5, ALL
    search = SubsetSearch(pack(problem, OBJECTIVES["tardiness"]), pool)
    list(search.prepare())
    list(search.sweep(search.widest))
    expected = solve(problem, "tardiness", method="branch-and-bound", iterations=10**6)
    assert pool.run.lower_bound == pool.run.cost == expected.value == expected.bound


def test_no_lagrangian_bound_is_above_the_best_order_below_it(monkeypatch):
    monkeypatch.setattr(synchronous_tree, "_WORTH_FITTING", 1)
    for seed in range(250):
        case = rotary_case(seed, jobs=1 + seed % 7)
        assert suits_lagrangian_bound(case.shop)
        tree = SynchronousTree(case.shop, case.problem.constraints)
        bounds = list(tune_multipliers(tree.relaxed, empty_prefix(tree.relaxed), stride=0.1, steps=seed % 30))
        assert max(bounds) <= case.optimum * tree.relaxed.parts
        nodes, count, jobs = tree.roots(1), 1, case.shop.jobs
        for depth in range(1, jobs + 1):
            candidates, children = empty_candidates(6000), tree.roots(6000)
            list(tree.fit_multipliers(nodes, depth - 1, count))
            tree.expand(nodes, depth - 1, 0, count, candidates, 0)
            count = int(candidates.tally.count)
            tree.grow(nodes, depth - 1, 0, count, candidates, children)
            nodes, digits = children, jobs ** np.arange(depth)[::-1]
            below = np.full(jobs**depth, LARGEST_COST)
            np.minimum.at(below, case.orders[:, :depth] @ digits, case.costs)
            below = below[nodes.order[:count, 3 : 3 + depth] @ digits]
            assert (candidates.bound[:count] <= below).all(), (seed, depth)
        assert candidates.bound[:count].tolist() == below.tolist()
        assert below.min() == case.optimum


@pytest.mark.parametrize("jobs", [31, 32, 33, 63])
def test_the_table_holds_the_cheapest_path_across_several_vectors(jobs):
    rng = np.random.default_rng(jobs)
    relaxed = lagrangian_of(pack(testbeds.synchronous_problem(rng, jobs, "III"), OBJECTIVES["makespan"]))
    bound = fill_table(relaxed, empty_prefix(relaxed), relaxed.multiplier + rng.integers(-3000, 3000, jobs))
    load, second, third, unload = (
        each[: jobs + 1] for each in (relaxed.loading, relaxed.second, relaxed.third, relaxed.unload)
    )
    multiplier, same = np.append(relaxed.multiplier, -np.inf), np.where(np.eye(jobs + 1), np.inf, 0)
    leaving, machining = relaxed.class_unload[:, None, None], np.maximum(second, third[:, None])
    rest = np.maximum(leaving, machining) + np.maximum(unload[:, None], third) + unload
    cycles = np.maximum(leaving[..., None] + load, machining[..., None]) + same[:, None]
    for _ in range(jobs - 1):
        rest = (cycles + (rest - multiplier + same)[relaxed.unload_class[: jobs + 1]]).min(axis=3)
    assert bound == (load + rest[0, jobs] - multiplier).min() + relaxed.multiplier.sum()


@pytest.mark.parametrize("deepest", [1, 1000])
def test_branching_on_subtours_keeps_a_valid_bound_and_proves_unless_it_drops_nodes(monkeypatch, deepest):
    monkeypatch.setattr(subtour_search, "ITERATION", 1)
    monkeypatch.setattr(subtour_search, "DEEPEST", deepest)
    for seed in range(300):
        problem = varied(
            random_problem(seed, "no-wait", jobs=1 + seed % 7, machines=1 + seed % 9), release=None
        )
        case = Case(scaled(problem, 10**10 if seed % 5 == 0 else 1))
        run = case.pool(slack=1 if seed % 2 and deepest > 1 else None).run
        if deepest == 1:
            run.offer(case.orders[0], case.costs[0])
        case.check(run, SubtourSearch(case.shop, run).search(), proves=deepest > 1)


def test_subtours_and_subsets_prove_the_same_optima():
    for seed in range(25):
        problem = varied(random_problem(seed, "no-wait", jobs=11, machines=8), release=None)
        shop = pack(problem, OBJECTIVES["makespan"])
        first, second = (Run(problem, OBJECTIVES["makespan"], Limits(None, 10**9, 1, 0)) for _ in range(2))
        list(SubtourSearch(shop, first).search())
        list(SubsetSearch(shop, ThreadPool(second)).search())
        assert first.lower_bound == first.cost == second.cost == second.lower_bound


def trees_and_cases(count):
    for seed in range(count):
        plain = Case(with_plan(Problem(np.random.default_rng(seed).integers(0, 30, (7, 6))), seed))
        rotary = rotary_case(seed, 7)
        general = Case(planned_problem(seed, "blocking", jobs=6), list(OBJECTIVES)[seed % 8])
        yield TwoEndedTree(plain.shop, plain.problem.constraints), plain
        yield SynchronousTree(rotary.shop, rotary.problem.constraints), rotary
        yield ForwardTree(general.shop, general.problem.constraints), general


@pytest.mark.parametrize(("threads", "batch"), [(1, 2), (1, 500), (3, 5)])
def test_the_depth_first_finish_misses_no_order(monkeypatch, threads, batch):
    monkeypatch.setattr(depth_first, "_batch", lambda _: batch)
    monkeypatch.setattr(depth_first, "ITERATION", 10_000)
    for number, (tree, case) in enumerate(trees_and_cases(24)):
        tree.root_bound()
        pool = case.pool(slack=(None, 1)[number % 2], threads=threads)
        case.check(
            pool.run, depth_first.exhaust([tree.thread_copy() for _ in range(threads)], pool, Pace(pool))
        )


@pytest.mark.parametrize("width", [2, 10, 6000])
def test_a_pass_shared_by_threads_keeps_a_valid_bound(monkeypatch, width):
    monkeypatch.setattr(beam, "ITERATION", 2000 if width < 100 else 20_000)
    monkeypatch.setattr(beam, "_GROWN_AT_ONCE", 1000 if width < 100 else 20_000)
    for tree, case in trees_and_cases(12):
        tree.root_bound()
        pool = case.pool(slack=1 if width > 100 else None, threads=3)
        if width < 100:  # a narrow pass may end in orders that cannot be completed
            pool.run.offer(case.orders[0], case.costs[0])
        shared = beam.Beam([tree.thread_copy() for _ in range(3)], pool, Pace(pool))
        case.check(pool.run, shared.sweep(width, 0), proves=width > 100)


def test_the_estimate_of_a_tree_without_pruning_is_its_size():
    case = Case(Problem(np.random.default_rng(0).integers(0, 30, (7, 3))))
    tree = TwoEndedTree(case.shop)
    with pytest.raises(StopIteration) as stopped:  # noqa: PT012
        estimate = depth_first.estimate_effort(tree, LARGEST_COST, Pace(case.pool()), np.inf)
        while True:
            next(estimate)
    assert stopped.value.value == pytest.approx(np.cumprod([1, 7, 6, 5, 4, 3, 2]) @ tree.effort)


@pytest.mark.parametrize(
    ("problem", "objective", "exact_search"),
    [
        (testbeds.synchronous_problem(np.random.default_rng(0), 19, "I"), "makespan", SynchronousSearch),
        (testbeds.tardiness_problem(np.random.default_rng(0), 14, 8, 0.4, 0.6), "tardiness", SubsetSearch),
        (testbeds.setups_problem(np.random.default_rng(0), 13, 6), "makespan", SubsetSearch),
        (
            Problem(np.random.default_rng(0).integers(1, 99, (60, 10)), flow="no-wait"),
            "makespan",
            SubtourSearch,
        ),
    ],
)
def test_the_test_beds_are_proved_in_few_iterations_and_a_seed_repeats(problem, objective, exact_search):
    run = Run(problem, OBJECTIVES[objective], Limits(None, 1, 1, 0))
    assert type(choose_exact_search(pack(problem, OBJECTIVES[objective]), ThreadPool(run))) is exact_search
    first, second = (solve(problem, objective, threads=1, iterations=400) for _ in range(2))
    assert (first.status, first.sequence) == ("optimal", second.sequence)


def test_numbers_too_large_for_the_tables_are_left_to_the_general_tree():
    for problem, objective in (
        (rotary_case(1, 6).problem, "makespan"),
        (random_problem(1, "buffered", 6), "tardiness"),
    ):
        case = Case(
            scaled(varied(problem, times=np.array(problem.times) % 50 + 1, unload=None), 10**9), objective
        )
        assert not suits_lagrangian_bound(case.shop)
        assert not suits_subsets(case.shop)
        assert solve(case.problem, objective, iterations=10**4).bound == case.optimum
