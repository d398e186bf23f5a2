"""Which local search suits a problem: its moves, its settings and its first order."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.bounds.distances import DistanceMatrix
from xlflow.methods.search.constraints.free_jobs import Slots, slots_of
from xlflow.methods.search.kernel.evaluate import (
    BLOCKING,
    BUFFERED,
    FLOWTIME,
    LATE_JOBS,
    MAKESPAN,
    MAX_LATENESS,
    NO_WAIT,
    SETUP_TIME,
    TARDINESS,
    Shop,
    setup_arcs,
    time_scale,
)
from xlflow.methods.search.local.annealing import Annealing
from xlflow.methods.search.local.blocking_moves import blocking_moves
from xlflow.methods.search.local.dispatching import Dispatcher
from xlflow.methods.search.local.general_moves import general_moves
from xlflow.methods.search.local.insertion import with_own_buffers
from xlflow.methods.search.local.iterated_greedy import END, IteratedGreedy
from xlflow.methods.search.local.makespan_moves import makespan_moves
from xlflow.methods.search.local.rounds import AnnealingRounds
from xlflow.methods.search.local.segment_annealing import SegmentAnnealing, suits_segment_annealing
from xlflow.methods.search.local.setup_moves import setup_moves
from xlflow.methods.search.local.sum_moves import sum_moves
from xlflow.methods.search.local.tours import TourSearch
from xlflow.shop.core.checks import MOST_SETUPS

#: Up to here the tree search proves at once, and tuned moves would be compiled for nothing.
FEW_JOBS, FEW_JOBS_FOR_MAKESPAN = 8, 12
#: Beyond this a local search needs a good start, as it could not reach one in time.
MANY_JOBS = 100
#: Beyond this, building an order by insertion takes a noticeable part of a run.
MOST_JOBS_TO_INSERT = 1000


class LocalSearch(Protocol):
    """A local search, for one thread."""

    def compile(self) -> None: ...

    def search(self) -> Engine:
        """Searches without end. It offers its orders to the run, and takes up a better incumbent."""


@dataclass(frozen=True)
class SearchChain:
    """Runs searches one after another."""

    parts: Sequence[LocalSearch]

    def compile(self) -> None:
        for part in self.parts:
            part.compile()

    def search(self) -> Engine:
        for part in self.parts:
            yield from part.search()


def make_local_searches(run: Run, shop: Shop) -> Sequence[LocalSearch]:
    """A local search for each thread. Compiling one compiles them all."""
    local_searches = _choose_local_searches(run, shop)
    if shop.jobs <= (MOST_JOBS_TO_INSERT if is_plain_makespan(shop) else MANY_JOBS):
        return local_searches
    dispatcher = Dispatcher(run, shop)
    return [SearchChain((dispatcher, local_search)) for local_search in local_searches]


def _choose_local_searches(run: Run, shop: Shop) -> Sequence[LocalSearch]:
    threads = range(run.limits.threads)
    if shop.jobs <= (FEW_JOBS_FOR_MAKESPAN if is_plain_makespan(shop) else FEW_JOBS):
        return _general_greedy(run, shop)
    if is_plain_makespan(shop):
        # In a long order most idle time comes from filling and emptying the line, so its ends matter most.
        return _insertion_greedy(
            run, shop, makespan_moves(shop, _slots(run)), 0.6 if shop.jobs > 8 * END else 0
        )
    if shop.objective in (FLOWTIME, TARDINESS) and shop.flow == BUFFERED and not shop.setups.any():
        unit = time_scale(shop) * float(shop.weight.mean())
        return [Annealing(sum_moves(shop, _slots(run)), run, thread, 10 * unit, unit) for thread in threads]
    if _is_makespan_without_releases(shop) and shop.flow == NO_WAIT and not run.problem.constraints:
        matrix = DistanceMatrix(shop)
        return [TourSearch(matrix, run, thread, 0.035 * time_scale(shop)) for thread in threads]
    if shop.objective == SETUP_TIME or suits_segment_annealing(shop):
        return _segment_annealing(run, shop)
    return _simd_greedy(run, shop) or _general_greedy(run, shop)


def _segment_annealing(run: Run, shop: Shop) -> list[AnnealingRounds]:
    arcs, finishers = setup_arcs(shop), _simd_greedy(run, shop)
    if not finishers and shop.jobs <= MANY_JOBS and shop.objective != SETUP_TIME:
        finishers = _general_greedy(run, shop)
    return [
        AnnealingRounds(
            run, SegmentAnnealing(shop, arcs, run, thread), finishers[thread] if finishers else None
        )
        for thread in range(run.limits.threads)
    ]


def _slots(run: Run) -> Slots:
    return slots_of(run.problem.constraints, len(run.order))


def is_plain_makespan(shop: Shop) -> bool:
    """Whether the objective is makespan on a buffered line without setups or releases."""
    return _is_makespan_without_releases(shop) and shop.flow == BUFFERED and not shop.setups.any()


def _is_makespan_without_releases(shop: Shop) -> bool:
    return shop.objective == MAKESPAN and not shop.release.any()


def _general_greedy(run: Run, shop: Shop) -> list[IteratedGreedy]:
    return [
        IteratedGreedy(general_moves(shop, _slots(run)), run, thread, 4, _temperature(shop))
        for thread in range(run.limits.threads)
    ]


def _simd_greedy(run: Run, shop: Shop) -> list[IteratedGreedy]:
    """Iterated greedy with SIMD moves, for makespan with either setups or blocking. Otherwise empty."""
    has_setups = shop.setups.any()
    if not _is_makespan_without_releases(shop) or shop.flow != (BUFFERED if has_setups else BLOCKING):
        return []
    # The SIMD vectors hold each job's setups with every kind.
    if len(shop.setups) * shop.times.size > 2 * MOST_SETUPS:
        return []
    moves = (setup_moves if has_setups else blocking_moves)(shop, _slots(run))
    # Times that need 64 bits are too rare to be worth compiling these moves a third time.
    return _insertion_greedy(run, shop, moves) if moves.tables.times.itemsize < 8 else []


def _insertion_greedy(run: Run, shop: Shop, moves: Any, end_share: float = 0) -> list[IteratedGreedy]:
    temperature = 0.12 * time_scale(shop)
    # Nawaz, Enscore and Ham (1983)
    longest_first = np.argsort(-shop.work, kind="stable") if shop.jobs <= MOST_JOBS_TO_INSERT else None
    return [
        IteratedGreedy(
            with_own_buffers(moves, _slots(run)), run, thread, 2, temperature, longest_first, end_share
        )
        for thread in range(run.limits.threads)
    ]


def _temperature(shop: Shop) -> float:
    """A worsening that is accepted about one time in three, on the scale of the objective."""
    time, weight = float(shop.times[:-1].mean()), float(shop.weight.mean())
    if shop.objective == LATE_JOBS:
        return 0.15 * weight
    return 0.04 * time if shop.objective in (MAKESPAN, MAX_LATENESS) else 0.01 * shop.jobs * time * weight
