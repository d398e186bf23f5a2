"""Which local search suits a problem: its moves, its settings and its first order."""

from typing import Protocol

import numpy as np

from xlflow.methods.run import Engine, Run
from xlflow.methods.search.general_moves import general_moves
from xlflow.methods.search.greedy import IteratedGreedy
from xlflow.methods.search.makespan_moves import makespan_moves, narrow_times
from xlflow.methods.search.placing import BUFFERED, LATE_JOBS, MAKESPAN, MAX_LATENESS, Shop


class Walker(Protocol):
    """A local search, for one thread."""

    def compile(self) -> None: ...

    def search(self) -> Engine:
        """Never ends. It offers its orders to the run, and takes up better ones that others offer."""


def make_walkers(run: Run, shop: Shop) -> list[Walker]:
    """A walker for each thread. Compiling one compiles them all."""
    return [_walker(run, shop, number) for number in range(run.limits.threads)]


def is_plain_makespan(shop: Shop) -> bool:
    return (
        shop.objective == MAKESPAN and shop.flow == BUFFERED and not (shop.release.any() or shop.setups.any())
    )


def _walker(run: Run, shop: Shop, number: int) -> Walker:
    if is_plain_makespan(shop):
        times = narrow_times(shop.times[:-1])
        longest_first = np.argsort(-shop.work, kind="stable")  # Nawaz, Enscore and Ham (1983)
        return IteratedGreedy(makespan_moves(times), run, number, 2, 0.07 * times.mean(), longest_first)
    return IteratedGreedy(general_moves(shop), run, number, 4, _temperature(shop))


def _temperature(shop: Shop) -> float:
    """A worsening that is accepted about one time in three, on the scale of the objective."""
    time, weight = float(shop.times[:-1].mean()), float(shop.weight.mean())
    if shop.objective == LATE_JOBS:
        return 0.15 * weight
    return 0.04 * time if shop.objective in (MAKESPAN, MAX_LATENESS) else 0.01 * shop.jobs * time * weight
