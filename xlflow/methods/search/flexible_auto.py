"""`auto` for the flexible flow: an exact search and local searches side by side, sharing the incumbent."""

import math
from collections.abc import Sequence
from itertools import islice
from typing import Protocol

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.flexible.bounds import compile_bounds, group_bounds
from xlflow.methods.search.flexible.evaluate import new_timing, plan_cost
from xlflow.methods.search.flexible.general.annealing import Annealing
from xlflow.methods.search.flexible.general.loads import loads_of
from xlflow.methods.search.flexible.makespan.lines import is_line, line_searches
from xlflow.methods.search.flexible.makespan.relinking import Elites, Relinking, suits_tabu
from xlflow.methods.search.flexible.rounds import KEPT_SHARE
from xlflow.methods.search.flexible.shop import Shop, pack
from xlflow.methods.search.flexible.tree import ExactSearch
from xlflow.methods.search.kernel.jit import compiling
from xlflow.methods.search.kernel.rng import seeded

MOST_TIE_ITERATIONS = 100


class LocalSearch(Protocol):
    """One thread's search for good plans. It never ends."""

    def compile(self) -> None: ...

    def search(self) -> Engine: ...


def solve(run: Run) -> None:
    """Searches until the incumbent is proved optimal or the run ends."""
    shop = pack(run.problem.ticks, run.objective)
    loads, limits = loads_of(shop, run.problem.ticks.flexible), run.limits
    annealings = [Annealing(run, shop, loads, seeded(limits.seed, each)) for each in range(limits.threads)]
    searches = choose_local_searches(run, shop, annealings)
    with compiling(run):
        run.offer(run.start, plan_cost(shop, new_timing(shop), np.array(run.start)))
        exact = ExactSearch(run, shop)
        root_bound = exact.root_bound()
        compile_bounds(shop)
        annealings[0].compile_plans()
        searches[0].compile()
    _raise_root_bounds(run, shop, exact, root_bound)
    engines = [search.search() for search in searches]
    engines[0] = _in_turns(engines[0], exact.search(), 1 if len(engines) == 1 else 20)
    run.drive([_until_kept_share(run, engine) for engine in engines])
    _break_ties(run, annealings[0])


def choose_local_searches(run: Run, shop: Shop, annealings: list[Annealing]) -> Sequence[LocalSearch]:
    """For each thread, the first local search that suits the problem."""
    if not suits_tabu(shop):
        return annealings
    if is_line(shop):
        return line_searches(annealings)
    elites = Elites(run)
    return [Relinking(annealing, elites) for annealing in annealings]


def _raise_root_bounds(run: Run, shop: Shop, exact: ExactSearch, root_bound: int) -> None:
    run.raise_lower_bound(root_bound)
    for bound in group_bounds(shop, exact.timing, exact.relaxation, root_bound):
        run.raise_lower_bound(bound)
        if run.finished:
            break


def _in_turns(local: Engine, exact: Engine, turns: int) -> Engine:
    """After each iteration of the local search, so many of the exact search while it lasts."""
    for _ in local:
        yield
        yield from islice(exact, turns)


def _until_kept_share(run: Run, engine: Engine) -> Engine:
    for _ in engine:
        yield
        if run.share_left <= KEPT_SHARE:
            return


def _break_ties(run: Run, annealing: Annealing) -> None:
    plans = islice(annealing.break_ties(), MOST_TIE_ITERATIONS)
    while not run.is_stopped and run.seconds < (run.limits.seconds or math.inf):
        if (plan := next(plans, None)) is None:
            break
        run.order, run.cost = tuple(plan.tolist()), int(annealing.plans.best()[1])
