"""`auto`: an exact search and local searches side by side, sharing the incumbent."""

from collections.abc import Iterator
from itertools import chain
from typing import Protocol

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.bounds.backlog import backlog_bounds, suits_backlog
from xlflow.methods.search.bounds.changeovers import MOST_FAMILIES, least_makespan
from xlflow.methods.search.constraints.free_jobs import made_allowed, slots_of
from xlflow.methods.search.kernel.evaluate import MAKESPAN, SETUP_TIME, Shop, cost_of, has_families, pack
from xlflow.methods.search.kernel.jit import ITERATION, Array, compiling
from xlflow.methods.search.kernel.threads import ThreadPool
from xlflow.methods.search.local.segment_annealing import suits_segment_annealing
from xlflow.methods.search.local.selection import is_plain_makespan, make_local_searches
from xlflow.methods.search.subsets.subset_search import SubsetSearch, suits_subsets
from xlflow.methods.search.trees.family_tree import FamilyTree
from xlflow.methods.search.trees.forward_tree import ForwardTree
from xlflow.methods.search.trees.idle_time_tree import IdleTimeTree, suits_idle_time_tree
from xlflow.methods.search.trees.lagrangian_bound import suits_lagrangian_bound
from xlflow.methods.search.trees.pace import Pace
from xlflow.methods.search.trees.subtour_search import SubtourSearch, suits_subtours
from xlflow.methods.search.trees.synchronous_tree import SynchronousSearch
from xlflow.methods.search.trees.tree_search import TreeSearch
from xlflow.methods.search.trees.two_ended_tree import TwoEndedTree
from xlflow.shop.schedule import Schedule

#: The share of one thread's run that the backlog bound may take. Only large problems need that much.
_BACKLOG_SHARE = 0.03


class ExactSearch(Protocol):
    """The search that raises the lower bound. When it ends, all threads run local search."""

    def root_bound(self) -> int: ...

    def compile(self) -> None: ...

    def search(self) -> Engine: ...


def solve(run: Run) -> None:
    """Searches until the incumbent is proved optimal or the run ends."""
    shop, pool = pack(run.problem, run.objective), ThreadPool(run)
    if not slots_of(run.problem.constraints, shop.jobs).free:
        run.offer(run.start, Schedule(run.problem, run.start).cost(run.objective))
        run.raise_lower_bound(run.cost)
        return
    exact_search, local_searches = choose_exact_search(shop, pool), make_local_searches(run, shop)
    ends = np.zeros(shop.machines + 1, np.int64)
    with compiling(run):
        cost_of(shop, np.zeros(0, np.int16), ends)
        run.raise_lower_bound(exact_search.root_bound())
        if shop.objective == MAKESPAN and has_families(shop) and len(shop.setups) <= MOST_FAMILIES:
            run.raise_lower_bound(least_makespan(shop, run.problem.constraints))
        exact_search.compile()
        local_searches[0].compile()
    for order in _first_orders(run, shop):
        allowed = made_allowed(run.problem.constraints, order)
        run.offer(allowed, cost_of(shop, allowed, ends))
        if run.finished:
            break
    exact = chain(_bound_by_backlog(shop, pool), exact_search.search())
    pool.drive(exact, [local_search.search() for local_search in local_searches])


def choose_exact_search(shop: Shop, pool: ThreadPool) -> ExactSearch:
    """The first exact search that suits the problem."""
    constraints = pool.run.problem.constraints
    if is_plain_makespan(shop):
        return TreeSearch(TwoEndedTree(shop, constraints), pool)
    if shop.objective == SETUP_TIME:
        return TreeSearch(FamilyTree(shop, constraints), pool)
    if suits_lagrangian_bound(shop):
        return SynchronousSearch(shop, pool)
    if suits_subtours(shop) and not constraints:
        return SubtourSearch(shop, pool.run)
    if suits_subsets(shop):
        return SubsetSearch(shop, pool)
    if suits_idle_time_tree(shop):
        return TreeSearch(IdleTimeTree(shop, constraints), pool)
    tree = ForwardTree(shop, constraints)
    # A beam that cannot prove does not see batches coming, and falls far behind the annealing.
    is_useful = tree.bounding if suits_segment_annealing(shop) else tree.worthwhile
    return TreeSearch(tree, pool) if is_useful else RootBoundOnly(tree, pool)


class RootBoundOnly(TreeSearch):
    """Computes only the root lower bound, where a beam would neither prove nor find good orders."""

    def compile(self) -> None:
        pass

    def search(self) -> Engine:
        return iter(())


def _bound_by_backlog(shop: Shop, pool: ThreadPool) -> Engine:
    """Raises the lower bound of a large problem, for which a tree's bounds are far too low."""
    if not suits_backlog(shop):
        return
    run, pace = pool.run, Pace(pool)
    effort = (
        run.limits.iterations * ITERATION if run.limits.iterations else (run.limits.seconds or np.inf) * 1e9
    )
    for step in backlog_bounds(shop, run.problem.constraints, _BACKLOG_SHARE * effort):
        run.raise_lower_bound(step.bound)
        yield from pace.spend(step.effort)


def _first_orders(run: Run, shop: Shop) -> Iterator[Array]:
    """Orders that cost nothing to find. The person's own come first, so that a tie leaves them alone."""
    yield np.array(run.start)
    yield np.arange(shop.jobs)
    for key in (shop.work / (shop.weight + 1e-9), shop.due, shop.release):
        yield np.argsort(key, kind="stable")
