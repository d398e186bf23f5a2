"""The tuned moves, each against the evaluator. A wrong cost looks like a good search."""

from itertools import product

import numba
import numpy as np
import pytest

from tests.examples import all_costs, is_allowed, planned_problem, random_problem, varied
from tests.methods.checks import call_reinsert, cost_by_placing, run_local_search
from tests.methods.plans import some_objective, tight_problem
from xlflow import Problem, Schedule, solve
from xlflow.methods.core.run import Limits, Run
from xlflow.methods.search.bounds.distances import DistanceMatrix
from xlflow.methods.search.constraints.free_jobs import made_allowed, slots_of, with_pins, without_pins
from xlflow.methods.search.kernel.evaluate import pack
from xlflow.methods.search.kernel.simd import LANES, load, store
from xlflow.methods.search.local.annealing import Annealing
from xlflow.methods.search.local.blocking_moves import blocking_moves
from xlflow.methods.search.local.dispatching import Dispatcher
from xlflow.methods.search.local.general_moves import general_moves
from xlflow.methods.search.local.makespan_moves import makespan_moves
from xlflow.methods.search.local.setup_moves import setup_moves
from xlflow.methods.search.local.sum_moves import reschedule, sum_moves, try_moves
from xlflow.methods.search.local.tours import TourSearch
from xlflow.methods.search.trees.candidates import empty_candidates
from xlflow.methods.search.trees.idle_time_tree import IdleTimeTree
from xlflow.shop.core.ticks import LARGEST_COST
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES

pytestmark = pytest.mark.slow

MAKESPAN = OBJECTIVES["makespan"]
SIZES = [(1, 1), (1, 4), (2, 1), (3, 2), (7, 5), (12, 1), (12, 7), (32, 3), (33, 2), (45, 4)]
KINDS = ["plain", "blocking", "setups"]


@numba.njit(_nrt=False)
def call_try_moves(moves, order, source, first, swapping, limits):
    store(limits, try_moves(moves, order, source, first, swapping, load(limits)))


def moved(order, source, target):
    order = list(order)
    order.insert(target, order.pop(source))
    return order


def swapped(order, source, target):
    order = list(order)
    order[source], order[target] = order[target], order[source]
    return order


def makespan_case(kind, times, setups, **plan):
    flow = "blocking" if kind == "blocking" else "buffered"
    problem = Problem(times, flow=flow, setups=setups if kind == "setups" else None, **plan)
    shop, slots = pack(problem, MAKESPAN), slots_of(problem.constraints, len(times))
    make = {"plain": makespan_moves, "blocking": blocking_moves, "setups": setup_moves}[kind]
    return problem, shop, make(shop, slots)


def allowed_order(problem, rng):
    return made_allowed(problem.constraints, rng.permutation(len(problem.jobs)))


def check_reinsertion(problem, shop, moves, rng):
    """A whole order gets the best of the allowed moves; a part of one, the best of those not ruled out."""
    jobs, slots = shop.jobs, moves.slots
    order, job = without_pins(slots, allowed_order(problem, rng)), int(rng.integers(jobs))
    length = int(rng.choice([slots.free, rng.integers(1, max(1, slots.free) + 1)])) if slots.free else 0
    count = int(rng.choice([1, min(jobs, moves.batch)]))
    before = order.tolist()
    sources = [slot for slot in range(length) if (before[slot] - job) % jobs < count]
    candidates = [moved(before[:length], source, target) for source in sources for target in range(length)]

    def whole(free):
        return with_pins(slots, np.array(free, np.int16))

    cost = call_reinsert(moves, order, length, job, count, LARGEST_COST)
    assert order[length:].tolist() == before[length:]
    if not sources:
        assert (cost, order.tolist()) == (LARGEST_COST, before)
        return
    assert order[:length].tolist() in candidates
    assert cost == cost_by_placing(shop, whole(order[:length]))
    if length == slots.free or not slots.linked:
        allowed = [each for each in map(whole, candidates) if not slots.linked or is_allowed(problem, each)]
        assert cost == min(cost_by_placing(shop, each) for each in allowed)
        assert length < slots.free or is_allowed(problem, whole(order))


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_general_moves_find_the_best_reinsertion(flow):
    for seed in range(150):
        problem = planned_problem(seed, flow, jobs=8)
        shop = pack(problem, some_objective(problem, seed))
        moves = general_moves(shop, slots_of(problem.constraints, 8))
        check_reinsertion(problem, shop, moves, np.random.default_rng(seed))


@pytest.mark.parametrize("kind", KINDS)
def test_simd_moves_keep_to_pins_and_precedence_with_families_and_busy_machines(kind):
    for seed in range(120):
        rng = np.random.default_rng(seed)
        plan = tight_problem(seed, "buffered", jobs=(3, 6, 9, 12, 34)[seed % 13 % 5])
        names = ["position", "after", "available", "family", "families"]
        case = makespan_case(kind, plan.times, plan.setups, **{name: getattr(plan, name) for name in names})
        check_reinsertion(*case, rng)


@pytest.mark.parametrize(("kind", "most"), [*product(KINDS, [3, 100, 10**5]), ("plain", 10**11)])
def test_simd_moves_find_the_best_reinsertion(kind, most):
    for seed, (jobs, machines) in enumerate(SIZES):
        rng = np.random.default_rng(seed)
        times, setups = (
            rng.integers(0, most, (jobs, machines)),
            rng.integers(0, most, (machines, jobs + 1, jobs)),
        )
        case = makespan_case(kind, times, setups)
        for _ in range(6):
            check_reinsertion(*case, rng)


@pytest.mark.parametrize(("kind", "limit"), list(product(KINDS, [2**15, 2**16, 2**31])))
def test_makespans_on_both_sides_of_an_integer_width_are_exact(kind, limit):
    rng = np.random.default_rng(limit)
    for jobs, machines in [(1, 1), (9, 1), (1, 6), (9, 3), (20, 2)]:
        operations = jobs + machines - 1 + (jobs if kind == "setups" else 0)
        for share in (0.5, 0.85, 0.95, 0.999, 1.001, 1.1):
            most = int(share * limit / operations) + 2
            times = most - rng.integers(0, 3, (jobs, machines))
            setups = most - rng.integers(0, 3, (machines, jobs + 1, jobs))
            problem, shop, moves = makespan_case(kind, times, setups)
            if (
                kind == "plain" or moves.tables.times.itemsize < 8
            ):  # no local search takes the others in 64 bits
                for _ in range(3):
                    check_reinsertion(problem, shop, moves, rng)


def sum_cases(name):
    for seed, (jobs, machines) in enumerate([*SIZES, (70, 3), (70, 6)] * 3):
        problem = varied(planned_problem(seed, "buffered", jobs, machines), setups=None, position=None)
        shop, rng = pack(problem, OBJECTIVES[name]), np.random.default_rng(seed)
        moves, order = sum_moves(shop, slots_of(None, jobs)), rng.permutation(jobs).astype(np.int16)
        cost = reschedule(moves, order, 0, jobs - 1)
        assert cost == Schedule(problem, tuple(order)).cost(OBJECTIVES[name])
        for swapping in (False, True) * 4:
            source, first = int(rng.integers(jobs)), int(rng.integers(max(1, jobs - LANES + 1)))
            targets = range(first, min(jobs, first + LANES))
            orders = [(swapped if swapping else moved)(order, source, target) for target in targets]
            yield (moves, order, source, first, swapping), [cost_by_placing(shop, o) - cost for o in orders]


@pytest.mark.parametrize("name", ["flowtime", "tardiness"])
def test_each_lane_gives_the_change_in_a_sum(name):
    for arguments, changes in sum_cases(name):
        found = np.full(LANES, np.inf, np.float32)
        call_try_moves(*arguments, found)
        assert found[: len(changes)].tolist() == changes


@pytest.mark.parametrize("name", ["flowtime", "tardiness"])
def test_simd_moves_give_up_only_on_moves_that_miss_their_limit(name):
    given_up = 0
    for arguments, changes in sum_cases(name):
        for index, change in enumerate(changes):
            for limit in (change + 1, change - 1000):
                found = np.where(np.arange(LANES) == index, limit, -np.inf).astype(np.float32)
                call_try_moves(*arguments, found)
                assert min(limit, change) <= found[index] <= change
                given_up += found[index] < change
    assert given_up


def test_a_tour_is_as_long_as_the_no_wait_makespan():
    for seed, (jobs, machines) in enumerate(SIZES * 5):
        problem = varied(
            planned_problem(seed, "no-wait", jobs, machines), release=None, position=None, after=None
        )
        matrix, order = DistanceMatrix(pack(problem, MAKESPAN)), np.random.default_rng(seed).permutation(jobs)
        list(matrix.complete())
        length = matrix.distances.between[[jobs, *order], [*order, jobs]].sum()
        assert length == Schedule(problem, tuple(order)).cost(MAKESPAN)


@pytest.mark.parametrize(("flow", "name"), [("buffered", "flowtime"), ("blocking", "makespan")])
def test_the_idle_time_tree_reaches_every_order_with_its_exact_cost(flow, name):
    for seed in range(20):
        rng, objective = np.random.default_rng(seed), OBJECTIVES[name]
        jobs, most = 1 + seed % 5, (3, 100, 10**11)[seed % 3]
        problem = Problem(
            rng.integers(0, most, (jobs, 1 + seed % 4)), flow=flow, weight=[1 + seed % 2] * jobs
        )
        if seed % 3 == 1:
            plan = planned_problem(seed, flow, jobs, 1 + seed % 4)
            problem = varied(problem, position=plan.position, after=plan.after, available=plan.available)
        tree, count = IdleTimeTree(pack(problem, objective), problem.constraints), 1
        nodes, parents = tree.roots(1), np.zeros(1)
        for depth in range(jobs):
            candidates, children = empty_candidates(200), tree.roots(200)
            assert tree.expand(nodes, depth, 0, count, candidates, 0) == count
            count = int(candidates.tally.count)
            tree.grow(nodes, depth, 0, count, candidates, children)
            assert (candidates.bound[:count] >= parents[candidates.parent[:count]]).all()
            nodes, parents = children, candidates.bound
        orders = [tuple(tree.order(nodes, node)) for node in range(count)]
        assert sorted(orders) == list(all_costs(problem)[name])
        assert parents[:count].tolist() == [Schedule(problem, order).cost(objective) for order in orders]


#: For each tuned search: the flow, the objective, and the data that it does not take.
TUNED = [
    ("buffered", "makespan", ("release", "setups")),
    ("buffered", "makespan", ("release",)),
    ("blocking", "makespan", ("release", "setups")),
    ("no-wait", "makespan", ("release",)),
    ("buffered", "flowtime", ("setups",)),
    ("buffered", "tardiness", ("setups",)),
]


@pytest.mark.parametrize(("flow", "name", "without"), TUNED)
def test_a_local_search_alone_finds_the_optimum_of_a_small_problem(flow, name, without):
    for seed in range(6):
        draw = (random_problem, planned_problem, tight_problem)[seed % 3]
        problem = varied(draw(seed, flow, jobs=9), **dict.fromkeys(without))
        proved = solve(problem, name, method="enumerate", threads=1)
        assert run_local_search(problem, name, 12)[0].cost == proved.value


@pytest.mark.parametrize("unit", [0, 1, 10**9 + 7])
@pytest.mark.parametrize(("flow", "name", "without"), TUNED)
def test_a_local_search_offers_true_costs_and_repeats(flow, name, without, unit):
    problem = varied(random_problem(4, flow, jobs=70, machines=4), **dict.fromkeys(without))
    problem = varied(problem, times=np.array(problem.times) * unit)
    assert (
        run_local_search(problem, name, 5)[0].incumbent() == run_local_search(problem, name, 5)[0].incumbent()
    )


@pytest.mark.parametrize("name", ["makespan", "flowtime", "tardiness"])
@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_no_local_search_is_given_data_that_it_ignores(flow, name):
    local_searches = {
        type(run_local_search(random_problem(seed, flow, jobs=14), name, 3)[1]) for seed in range(10)
    }
    assert (TourSearch in local_searches) == ((flow, name) == ("no-wait", "makespan"))
    assert (Annealing in local_searches) == (flow == "buffered" and name != "makespan")


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_dispatching_offers_true_costs_for_every_objective(flow):
    for seed in range(18):
        problem = planned_problem(seed, flow, jobs=(1, 90)[seed // 9])
        objective = some_objective(problem, seed)
        run = Run(problem, objective, Limits(None, 1, 1, 0))
        list(Dispatcher(run, pack(problem, objective)).search())
        assert sorted(run.order) == sorted(run.start)
        assert is_allowed(problem, run.order)
        assert run.cost == Schedule(problem, run.order).cost(objective)


@pytest.mark.parametrize("name", ["makespan", "flowtime", "tardiness", "late-jobs"])
@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_a_large_problem_starts_well_below_any_sorted_order(flow, name):
    rng, objective = np.random.default_rng(0), OBJECTIVES[name]
    problem = Problem(rng.integers(1, 100, (300, 10)), flow=flow, due=rng.integers(4_000, 16_000, 300))
    run, shop = Run(problem, objective, Limits(None, 1, 1, 0)), pack(problem, objective)
    list(Dispatcher(run, shop).search())
    assert run.cost < 0.98 * min(cost_by_placing(shop, np.argsort(key)) for key in (shop.work, shop.due))


@pytest.mark.parametrize(("flow", "name"), [("buffered", "flowtime"), ("blocking", "makespan")])
def test_the_idle_time_tree_ranks_children_as_it_ranks_the_nodes_that_they_become(flow, name):
    problem = Problem(np.random.default_rng(0).integers(0, 100, (40, 6)), flow=flow)
    tree = IdleTimeTree(pack(problem, OBJECTIVES[name]))
    nodes, count = tree.roots(1), 1
    for depth in range(2):
        candidates, children, weights = empty_candidates(2000), tree.roots(2000), tree.weights(depth)
        tree.expand(nodes, depth, 0, count, candidates, 0)
        count = int(candidates.tally.count)
        tree.grow(nodes, depth, 0, count, candidates, children)
        nodes, (_, ends, work, cost) = children, (column[:count] for column in children)
        guides = (ends - work) @ weights.idle + work.sum(axis=1) * weights.work + cost * (name == "flowtime")
        assert candidates.guide[:count] == pytest.approx(guides, rel=1e-5)
    assert count == 40 * 39
