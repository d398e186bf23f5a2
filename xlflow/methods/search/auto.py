"""`auto`: a tree search and local searches side by side, sharing the best order."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.bounds.changeovers import MOST_FAMILIES, least_makespan
from xlflow.methods.search.constraints.free_jobs import made_allowed, slots_of
from xlflow.methods.search.kernel.evaluate import MAKESPAN, SETUP_TIME, Shop, cost_of, has_families, pack
from xlflow.methods.search.kernel.jit import Array, compiling
from xlflow.methods.search.kernel.threads import Crew
from xlflow.methods.search.local.segment_annealing import suits_stretches
from xlflow.methods.search.local.selection import is_plain_makespan, make_walkers
from xlflow.methods.search.subsets.subset_search import SubsetSearch, suits_subsets
from xlflow.methods.search.trees.family_tree import FamilyTree
from xlflow.methods.search.trees.forward_tree import ForwardTree
from xlflow.methods.search.trees.idle_time_tree import FittingTree, suits_fitting
from xlflow.methods.search.trees.lagrangian_bound import has_priced_walks
from xlflow.methods.search.trees.subtour_search import SubtourSearch, suits_subtours
from xlflow.methods.search.trees.synchronous_tree import SynchronousSearch
from xlflow.methods.search.trees.tree_search import TreeSearch
from xlflow.methods.search.trees.two_ended_tree import TwoEndedTree
from xlflow.shop.schedule import Schedule


class Prover(Protocol):
    """The search that raises the bound. It leads the crew, and when it ends every thread walks."""

    def root_bound(self) -> int: ...

    def compile(self) -> None: ...

    def search(self) -> Engine: ...


def solve(run: Run) -> None:
    shop, crew = pack(run.problem, run.objective), Crew(run)
    if not slots_of(run.problem.constraints, shop.jobs).free:
        run.offer(run.start, Schedule(run.problem, run.start).cost(run.objective))
        run.raise_lower_bound(run.cost)
        return
    prover, walkers = choose_prover(shop, crew), make_walkers(run, shop)
    ends = np.zeros(shop.machines + 1, np.int64)
    with compiling(run):
        cost_of(shop, np.zeros(0, np.int16), ends)
        run.raise_lower_bound(prover.root_bound())
        if shop.objective == MAKESPAN and has_families(shop) and len(shop.setups) <= MOST_FAMILIES:
            run.raise_lower_bound(least_makespan(shop, run.problem.constraints))
        prover.compile()
        walkers[0].compile()
    for order in _first_orders(run, shop):
        allowed = made_allowed(run.problem.constraints, order)
        run.offer(allowed, cost_of(shop, allowed, ends))
        if run.finished:
            break
    crew.drive(prover.search(), [walker.search() for walker in walkers])


def choose_prover(shop: Shop, crew: Crew) -> Prover:
    constraints = crew.run.problem.constraints
    if is_plain_makespan(shop):
        return TreeSearch(TwoEndedTree(shop, constraints), crew)
    if shop.objective == SETUP_TIME:
        return TreeSearch(FamilyTree(shop, constraints), crew)
    if has_priced_walks(shop):
        return SynchronousSearch(shop, crew)
    if suits_subtours(shop) and not constraints:
        return SubtourSearch(shop, crew.run)
    if suits_subsets(shop):
        return SubsetSearch(shop, crew)
    if suits_fitting(shop):
        return TreeSearch(FittingTree(shop, constraints), crew)
    tree = ForwardTree(shop, constraints)
    # A beam that cannot prove does not see batches coming, and falls far behind the annealing.
    is_useful = tree.bounding if suits_stretches(shop) else tree.worthwhile
    return TreeSearch(tree, crew) if is_useful else BoundOnly(tree, crew)


class BoundOnly(TreeSearch):
    """For a tree that can neither prove nor find."""

    def compile(self) -> None:
        pass

    def search(self) -> Engine:
        return iter(())


def _first_orders(run: Run, shop: Shop) -> Iterator[Array]:
    """Orders that cost nothing to find. The person's own come first, so that a tie leaves them alone."""
    yield np.array(run.start)
    yield np.arange(shop.jobs)
    for key in (shop.work / (shop.weight + 1e-9), shop.due, shop.release):
        yield np.argsort(key, kind="stable")
