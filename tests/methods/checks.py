"""Ways to drive one part of the search by itself."""

from itertools import islice

import numba
import numpy as np

from tests.examples import is_allowed
from xlflow import Schedule
from xlflow.methods.core.run import Limits, Run
from xlflow.methods.search.kernel.evaluate import cost_of, pack
from xlflow.methods.search.local.iterated_greedy import reinsert
from xlflow.methods.search.local.selection import make_local_searches
from xlflow.methods.search.trees.candidates import empty_candidates
from xlflow.shop.objectives import OBJECTIVES


@numba.njit(_nrt=False)
def call_reinsert(moves, order, length, job, count, cost):
    return reinsert(moves, order, length, job, count, cost)


def cost_by_placing(shop, order):
    """test_kernels.py holds this to the evaluator. It is quicker, and takes part of an order."""
    return cost_of(shop, np.array(order, np.int16), np.zeros(shop.machines + 1, np.int64))


def every_level(tree):
    """(depth, nodes, their bounds) for the whole tree, with nothing pruned."""
    nodes, count = tree.roots(1), 1
    for depth in range(len(tree.effort)):
        candidates, children = empty_candidates(1000), tree.roots(1000)
        assert tree.expand(nodes, depth, 0, count, candidates, 0) == count
        count = int(candidates.tally.count)
        tree.grow(nodes, depth, 0, count, candidates, children)
        nodes = children
        yield depth + 1, nodes, candidates.bound[:count]


def run_local_search(problem, name, iterations):
    objective = OBJECTIVES[name]
    run = Run(problem, objective, Limits(None, iterations, 1, 0))
    run.offer(run.start, Schedule(problem, run.start).cost(objective))
    (local_search,) = make_local_searches(run, pack(problem, objective))
    for _ in islice(local_search.search(), iterations):
        run.iterations += 1
        assert sorted(run.order) == sorted(run.start)
        assert is_allowed(problem, run.order)
        assert run.cost == Schedule(problem, run.order).cost(objective)
    return run, local_search
