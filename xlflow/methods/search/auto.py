"""`auto`: a tree search and local searches side by side, sharing the best order."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from xlflow.methods.run import Engine, Run
from xlflow.methods.search.beam import Beam
from xlflow.methods.search.forward_tree import ForwardTree
from xlflow.methods.search.jit import Array, compiling
from xlflow.methods.search.makespan_moves import narrow_times
from xlflow.methods.search.placing import Shop, cost_of, pack
from xlflow.methods.search.two_ended_tree import BY_GAP, BY_IDLE, TwoEndedTree
from xlflow.methods.search.walkers import Walker, is_plain_makespan, make_walkers


class Plan(NamedTuple):
    """The engines for one kind of problem. There is a walker for each thread."""

    beam: Beam
    walkers: list[Walker]
    #: If not, the beam's tree only gives the root bound.
    use_beam: bool = True


def solve(run: Run) -> None:
    shop = pack(run.problem, run.objective)
    plan = _plan(run, shop)
    ends = np.zeros(shop.machines + 1, np.int64)
    with compiling(run):
        cost_of(shop, np.zeros(0, np.int16), ends)
        run.raise_bound(plan.beam.tree.root_bound())
        plan.beam.compile()
        plan.walkers[0].compile()
    for order in _first_orders(run, shop):
        run.offer(order, cost_of(shop, order.astype(np.int16), ends))

    engines = [walker.search() for walker in plan.walkers]
    if plan.use_beam and len(engines) > 1:
        engines[0] = chain(plan.beam.search(), plan.walkers[0].search())
    elif plan.use_beam:
        engines[0] = _in_turns(engines[0], plan.beam.search())
    run.drive(engines)


def _plan(run: Run, shop: Shop) -> Plan:
    walkers = make_walkers(run, shop)
    if is_plain_makespan(shop):
        return Plan(Beam(TwoEndedTree(narrow_times(shop.times[:-1])), run, (BY_IDLE, BY_GAP)), walkers)
    tree = ForwardTree(shop)
    return Plan(Beam(tree, run), walkers, use_beam=tree.worthwhile)


def _first_orders(run: Run, shop: Shop) -> Iterator[Array]:
    """Orders that cost nothing to find. The person's own come first, so that a tie leaves them alone."""
    yield np.array(run.start)
    yield np.arange(shop.jobs)
    for key in (shop.work / (shop.weight + 1e-9), shop.due, shop.release):
        yield np.argsort(key, kind="stable")


def _in_turns(endless: Engine, other: Engine) -> Engine:
    for _ in endless:
        yield
        for _ in other:
            yield
            break
