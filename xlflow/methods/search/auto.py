"""`auto`: a tree search and local searches side by side, sharing the best order."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from xlflow.methods.run import Engine, Run
from xlflow.methods.search.beam import Beam
from xlflow.methods.search.forward_tree import ForwardTree
from xlflow.methods.search.general_moves import general_moves
from xlflow.methods.search.greedy import IteratedGreedy
from xlflow.methods.search.jit import Array, compiling
from xlflow.methods.search.makespan_moves import makespan_moves, narrow_times
from xlflow.methods.search.placing import BUFFERED, LATE_JOBS, MAKESPAN, MAX_LATENESS, Shop, cost_of, pack
from xlflow.methods.search.two_ended_tree import BY_GAP, BY_IDLE, TwoEndedTree


class Plan(NamedTuple):
    """The engines for one kind of problem. There is a walker for each thread."""

    beam: Beam
    walkers: list[IteratedGreedy]
    #: If not, the beam's tree only gives the root bound.
    use_beam: bool = True
    insertion_order: Array | None = None


def solve(run: Run) -> None:
    shop = pack(run.problem, run.objective)
    plan = _tuned_plan(run, shop) if _is_plain_makespan(shop) else _general_plan(run, shop)
    ends = np.zeros(shop.machines + 1, np.int64)
    with compiling(run):
        cost_of(shop, np.zeros(0, np.int16), ends)
        run.raise_bound(plan.beam.tree.root_bound())
        plan.beam.compile()
        plan.walkers[0].compile()
    for order in _first_orders(run, shop):
        run.offer(order, cost_of(shop, order.astype(np.int16), ends))

    engines = [walker.search(plan.insertion_order) for walker in plan.walkers]
    if plan.use_beam and len(engines) > 1:
        engines[0] = chain(plan.beam.search(), plan.walkers[0].search())
    elif plan.use_beam:
        engines[0] = _in_turns(engines[0], plan.beam.search())
    run.drive(engines)


def _is_plain_makespan(shop: Shop) -> bool:
    return (
        shop.objective == MAKESPAN and shop.flow == BUFFERED and not (shop.release.any() or shop.setups.any())
    )


def _tuned_plan(run: Run, shop: Shop) -> Plan:
    times = narrow_times(shop.times[:-1])
    walkers = [
        IteratedGreedy(makespan_moves(times), run, number, removals=2, temperature=0.07 * times.mean())
        for number in range(run.limits.threads)
    ]
    longest_first = np.argsort(-shop.work, kind="stable")  # Nawaz, Enscore and Ham (1983)
    return Plan(Beam(TwoEndedTree(times), run, (BY_IDLE, BY_GAP)), walkers, insertion_order=longest_first)


def _general_plan(run: Run, shop: Shop) -> Plan:
    tree = ForwardTree(shop)
    walkers = [
        IteratedGreedy(general_moves(shop), run, number, removals=4, temperature=_temperature(shop))
        for number in range(run.limits.threads)
    ]
    return Plan(Beam(tree, run), walkers, use_beam=tree.worthwhile)


def _temperature(shop: Shop) -> float:
    """A worsening that is accepted about one time in three, on the scale of the objective."""
    time, weight = float(shop.times[:-1].mean()), float(shop.weight.mean())
    if shop.objective == LATE_JOBS:
        return 0.15 * weight
    return 0.04 * time if shop.objective in (MAKESPAN, MAX_LATENESS) else 0.01 * shop.jobs * time * weight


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
