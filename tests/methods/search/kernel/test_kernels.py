"""Each kernel by itself, against the evaluator and enumeration. A wrong bound looks like a fast solver."""

import re
from itertools import permutations

import numba
import numpy as np
import pytest

from tests.examples import all_costs, planned_problem, random_problem, varied
from tests.methods.checks import call_reinsert, every_level
from xlflow import Problem, Schedule
from xlflow.methods.core.run import Limits, Run
from xlflow.methods.search.constraints.free_jobs import slots_of
from xlflow.methods.search.kernel.evaluate import cost_of, pack
from xlflow.methods.search.kernel.threads import ThreadPool
from xlflow.methods.search.local.makespan_moves import makespan_moves
from xlflow.methods.search.trees.beam import Beam
from xlflow.methods.search.trees.forward_tree import ForwardTree
from xlflow.methods.search.trees.pace import Pace
from xlflow.methods.search.trees.two_ended_tree import OPEN, TwoEndedTree
from xlflow.shop.core.ticks import LARGEST_COST
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES, measures_of

MAKESPAN = OBJECTIVES["makespan"]


def plain_problem(seed, jobs, machines, most=20):
    return Problem(np.random.default_rng(seed).integers(0, most, (jobs, machines)))


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_placing_jobs_gives_the_evaluators_cost(flow):
    for seed in range(200):
        problem = planned_problem(seed, flow, jobs=1 + seed % 12)
        order = np.random.default_rng(seed).permutation(len(problem.jobs)).astype(np.int16)
        schedule, ends = Schedule(problem, tuple(order)), np.zeros(len(problem.machines) + 1, np.int64)
        for objective in measures_of(problem):
            assert cost_of(pack(problem, objective), order, ends) == schedule.cost(objective)


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_no_forward_bound_is_above_the_best_order_below_it(flow):
    for seed in range(120):
        problem = planned_problem(seed, flow, jobs=2 + seed % 4)
        for name, costs in all_costs(problem).items():
            least = {}
            for order, cost in sorted(costs.items(), key=lambda item: -item[1]):
                least.update({order[:depth]: cost for depth in range(len(order) + 1)})
            tree = ForwardTree(pack(problem, OBJECTIVES[name]), problem.constraints)
            assert tree.root_bound() <= least[()], (seed, name)
            for depth, nodes, bounds in every_level(tree):
                below = [
                    least.get(tuple(order), LARGEST_COST)
                    for order in nodes.order[: len(bounds), :depth].tolist()
                ]
                assert (bounds <= below).all(), (seed, name, depth)
            assert (len(bounds), bounds.tolist()) == (len(costs), below)


def test_no_two_ended_bound_is_above_the_best_order_below_it():
    for seed in range(490):
        most = (3, 20, 20, 20, 2500, 10**5, 10**11)[seed // 7 % 7]
        problem = plain_problem(seed, jobs=1 + seed % 5, machines=1 + seed % 7 * (1 + seed % 6), most=most)
        if seed % 3 == 0:
            plan = planned_problem(seed, "buffered", len(problem.jobs), len(problem.machines))
            problem = varied(problem, position=plan.position, after=plan.after, available=plan.available)
        costs = all_costs(problem)["makespan"]
        positions, makespans = np.argsort(list(costs), axis=1), np.array(list(costs.values()))
        tree = TwoEndedTree(pack(problem, MAKESPAN), problem.constraints)
        assert tree.root_bound() <= makespans.min()
        for _, nodes, bounds in every_level(tree):
            fixed = nodes.position[: len(bounds), None, : len(problem.jobs)]
            fits = ((fixed == positions) | (fixed == OPEN)).all(axis=2)
            below = np.where(fits, makespans, LARGEST_COST).min(axis=1)
            assert fits.sum(axis=0).tolist() == [1] * len(costs)
            assert (bounds <= below).all(), seed
        assert bounds.tolist() == below.tolist()


def test_a_narrow_pass_gives_a_real_order_and_a_valid_bound():
    for seed in range(28):
        plain, general = (
            plain_problem(seed, 6, 4),
            random_problem(seed, list(PERMUTATION_FLOWS)[seed % 4], jobs=6),
        )
        objective = list(OBJECTIVES.values())[seed % 7]
        for problem, goal, tree, guide in (
            (plain, MAKESPAN, TwoEndedTree(pack(plain, MAKESPAN)), seed % 6),
            (general, objective, ForwardTree(pack(general, objective)), 0),
        ):
            costs = {order: Schedule(problem, order).cost(goal) for order in permutations(range(6))}
            for width in (1, 3, 20):
                pool = ThreadPool(run := Run(problem, goal, Limits(None, 10**9, 1, 0)))
                list(Beam([tree], pool, Pace(pool)).sweep(width, guide))
                assert run.lower_bound <= min(costs.values()) <= costs[run.order] == run.cost


def test_simd_vectors_compile_to_vector_instructions():
    moves = makespan_moves(pack(plain_problem(0, 5, 3), MAKESPAN), slots_of(None, 5))
    arguments = (moves, np.arange(5, dtype=np.int16), 5, 0, 1, LARGEST_COST)
    call_reinsert(*arguments)
    assembly = call_reinsert.inspect_asm(tuple(map(numba.typeof, arguments)))
    # A maximum of packed 16-bit integers, on x86 or on ARM
    assert re.search(r"pmaxuw|umax(\.8h|\s+v\d+\.8h)", assembly)
