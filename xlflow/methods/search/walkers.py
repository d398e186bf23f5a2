"""Which local search suits a problem: its moves, its settings and its first order."""

from typing import Protocol

import numpy as np

from xlflow.methods.run import Engine, Run
from xlflow.methods.search.general_moves import general_moves
from xlflow.methods.search.greedy import IteratedGreedy
from xlflow.methods.search.makespan_moves import makespan_moves, narrow_times
from xlflow.methods.search.placing import NO_WAIT, BLOCKING, BUFFERED, LATE_JOBS, MAKESPAN, MAX_LATENESS, Shop


from xlflow.methods.search.blocking_moves import blocking_moves
from xlflow.methods.search.setup_moves import setup_moves
from xlflow.methods.search.tours import *
from xlflow.methods.search.annealing import *
from xlflow.methods.search.sum_moves import sum_moves
class Walker(Protocol):
    """A local search, for one thread."""

    def compile(self) -> None: ...

    def search(self) -> Engine:
        """Never ends. It offers its orders to the run, and takes up better ones that others offer."""


def make_walkers(run: Run, shop: Shop) -> list[Walker]:
    """A walker for each thread. Compiling one compiles them all."""
    if shop.flow == NO_WAIT and shop.objective == MAKESPAN and not shop.release.any() and shop.jobs >= 3:
        survey = Survey(shop)
        return [TourSearch(survey, run, number, P.get("tt", 0.02) * shop.times.mean()) for number in range(run.limits.threads)]
    return [_walker(run, shop, number) for number in range(run.limits.threads)]


def is_plain_makespan(shop: Shop) -> bool:
    return (
        shop.objective == MAKESPAN and shop.flow == BUFFERED and not (shop.release.any() or shop.setups.any())
    )


def _walker(run: Run, shop: Shop, number: int) -> Walker:
    times = shop.times[:-1]
    moves = None
    if shop.objective in (1,2):
        return Annealing(sum_moves(shop), run, number, P.get("T", 1) * times.mean() * shop.weight.mean())
    if is_plain_makespan(shop):
        moves = makespan_moves(times)
    elif shop.objective == MAKESPAN and shop.flow == BLOCKING:
        moves = blocking_moves(times)
    elif shop.objective == MAKESPAN and shop.flow == BUFFERED:
        moves = setup_moves(times, shop.setups)
    if moves:
        longest_first = np.argsort(-shop.work, kind="stable")  # Nawaz, Enscore and Ham (1983)
        return IteratedGreedy(moves, run, number, P.get("d", 2), P.get("t", 0.07) * times.mean(), longest_first)
    return IteratedGreedy(general_moves(shop), run, number, 4, _temperature(shop))


def _temperature(shop: Shop) -> float:
    """A worsening that is accepted about one time in three, on the scale of the objective."""
    time, weight = float(shop.times[:-1].mean()), float(shop.weight.mean())
    if shop.objective == LATE_JOBS:
        return 0.15 * weight
    return 0.04 * time if shop.objective in (MAKESPAN, MAX_LATENESS) else 0.01 * shop.jobs * time * weight
