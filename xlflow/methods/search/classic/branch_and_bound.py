"""`branch-and-bound`: depth first, fixing jobs from the front, after Chung, Flynn and Kirca (2006).

All the children of a node are tested first, by dominance and then by the machine-based bound. The search
goes down to the one with the least bound. It keeps its place in arrays, so that it can pause at any child.
"""

from itertools import chain, islice, takewhile
from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.bounds.dominance import Memory, empty_memory, is_dominated, toggle
from xlflow.methods.search.bounds.partial_schedule import RelaxedShop, lower_bound, relax
from xlflow.methods.search.constraints.free_jobs import slots_of
from xlflow.methods.search.kernel.evaluate import Shop, free_at, pack, place
from xlflow.methods.search.kernel.jit import ITERATION, Array, Record, compiling, copy, inner, kernel, record
from xlflow.methods.search.local.general_moves import general_moves
from xlflow.methods.search.local.iterated_greedy import IteratedGreedy
from xlflow.shop.core.ticks import LARGEST_COST
from xlflow.shop.schedule import Schedule

#: The bound of a child that needs no visit, or has had it.
CLOSED = LARGEST_COST


class BranchPath(NamedTuple):
    """The nodes from the root to the current one, by depth. In `at`:

    depth: how many jobs are fixed; −1 once the tree is exhausted.
    next_job: the next child to bound, or the number of jobs if all have been.
    """

    order: Array
    ends: Array
    cost: Array
    bound: Array
    waiting_bound: Array  # the least bound of the nodes that wait beside the path, down to this depth
    children: Array  # [depth, job]: their bounds
    ready: Array  # [machine]: when the job placed last has left it
    best: Array
    at: Record


def solve(run: Run) -> None:
    shop = pack(run.problem, run.objective)
    moves = general_moves(shop, slots_of(None, shop.jobs))
    heuristic = IteratedGreedy(moves, run, 0, removals=4, temperature=0)
    tree = BranchAndBound(shop, run)
    with compiling(run):
        heuristic.compile()
        tree.advance(0)
    for order in (run.start, tuple(np.argsort(shop.due, kind="stable").tolist())):
        run.offer(order, Schedule(run.problem, order).cost(run.objective))
    run.raise_lower_bound(0)
    head_start = takewhile(lambda _: run.share_left > 0.5, islice(heuristic.search(), shop.jobs // 8))
    run.drive([chain(head_start, tree.search())])
    run.details |= {"nodes": int(tree.path.at.nodes), "dominated": int(tree.path.at.dominated)}


class BranchAndBound:
    """Drives the depth-first kernel, and reports its incumbent and lower bound to the run."""

    def __init__(self, shop: Shop, run: Run) -> None:
        self.shop, self.run, self.relaxed, self.memory = shop, run, relax(shop), empty_memory(shop)
        depths = shop.jobs + 1
        self.path = BranchPath(
            order=np.zeros(shop.jobs, np.int16),
            ends=np.zeros((depths, shop.machines + 1), np.int64),
            cost=np.zeros(depths, np.int64),
            bound=np.zeros(depths, np.int64),
            waiting_bound=np.full(depths, CLOSED),
            children=np.zeros((shop.jobs, shop.jobs), np.int64),
            ready=np.zeros(shop.machines, np.int64),
            best=np.zeros(shop.jobs, np.int16),
            at=record(depth=0, next_job=0, open_weight=shop.weight.sum(), best_cost=0, nodes=0, dominated=0),
        )

        self.path.ends[0, :-1] = shop.available

    def advance(self, steps: int) -> int:
        """Takes this many steps, and returns a lower bound on the optimum."""
        return _advance(self.shop, self.relaxed, self.memory, self.path, steps)

    def search(self) -> Engine:
        run, path = self.run, self.path
        path.best[:], path.at.best_cost = run.incumbent()
        while path.at.depth >= 0:
            run.raise_lower_bound(self.advance(1 + ITERATION // self.shop.times.size))
            run.offer(path.best, path.at.best_cost)
            yield


@kernel
def _advance(shop: Shop, relaxed: RelaxedShop, memory: Memory, path: BranchPath, steps: int) -> int:
    at = path.at
    for _ in range(steps):
        if at.next_job < shop.jobs:
            job = at.next_job
            is_open = relaxed.is_open[job]
            path.children[at.depth, job] = (
                _bound_child(shop, relaxed, memory, path, job) if is_open else CLOSED
            )
            at.next_job += 1
        else:
            _go_down_or_back(shop, relaxed, memory, path)
            if at.depth < 0:
                return int(at.best_cost)
    here = path.bound[at.depth] if at.next_job < shop.jobs else _least_child(path)[0]
    return int(min(here, path.waiting_bound[at.depth], at.best_cost))


@inner
def _bound_child(shop: Shop, relaxed: RelaxedShop, memory: Memory, path: BranchPath, job: int) -> int:
    """The bound of the child that runs `job` next."""
    at, bound = path.at, CLOSED
    at.nodes += 1
    cost = _push(shop, relaxed, memory, path, job)
    if cost < at.best_cost:
        if at.depth == shop.jobs:
            copy(path.order, path.best)
            at.best_cost = cost
        # Whatever was remembered at this depth has been searched to its end, so even a tie can be dropped.
        elif is_dominated(memory, shop.kind[job], cost, path.ready, at.open_weight):
            at.dominated += 1
        else:
            bound = max(path.bound[at.depth - 1], lower_bound(shop, relaxed, path.ready, cost))
    _pop(shop, relaxed, memory, path)
    return bound


@inner
def _go_down_or_back(shop: Shop, relaxed: RelaxedShop, memory: Memory, path: BranchPath) -> None:
    at, depth = path.at, path.at.depth
    bound, job = _least_child(path)
    if bound < at.best_cost:
        path.children[depth, job] = CLOSED
        path.waiting_bound[depth + 1] = min(path.waiting_bound[depth], _least_child(path)[0])
        path.bound[depth + 1] = bound
        _push(shop, relaxed, memory, path, job)
        at.next_job = 0
    elif depth > 0:
        _pop(shop, relaxed, memory, path)
    else:
        at.depth = -1


@inner
def _least_child(path: BranchPath) -> tuple[int, int]:
    bounds, best = path.children[path.at.depth], 0
    for job in range(1, len(bounds)):
        if bounds[job] < bounds[best]:
            best = job
    return bounds[best], best


@kernel  # not inlined, since one copy of `place` is slow enough to compile
def _push(shop: Shop, relaxed: RelaxedShop, memory: Memory, path: BranchPath, job: int) -> int:
    depth, ends = path.at.depth, path.ends[path.at.depth + 1]
    path.order[depth] = job
    copy(path.ends[depth], ends)
    cost = path.cost[depth + 1] = place(shop, path.order, depth, ends, path.cost[depth])
    for machine in range(shop.machines):
        path.ready[machine] = free_at(shop, job, ends, machine)
    relaxed.is_open[job] = False
    toggle(memory, job)
    path.at.open_weight -= shop.weight[job]
    path.at.depth += 1
    return cost


@inner
def _pop(shop: Shop, relaxed: RelaxedShop, memory: Memory, path: BranchPath) -> None:
    path.at.depth -= 1
    job = path.order[path.at.depth]
    relaxed.is_open[job] = True
    toggle(memory, job)
    path.at.open_weight += shop.weight[job]
