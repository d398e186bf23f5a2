"""The candidates for the next level of a beam, of which only the best few are kept."""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.kernel.jit import Array, Record, inner, record
from xlflow.shop.core.ticks import LARGEST_COST

CANDIDATE_BYTES = 20


class Candidates(NamedTuple):
    """The children of a level's nodes, as parallel arrays. In `tally`:

    count: the entries in use.
    upper_bound: the cost to beat. A child whose bound reaches it is pruned.
    cutoff: a child whose guide reaches it is dropped, for lack of width.
    dropped_bound: the least bound of any child dropped in this pass.
    """

    parent: Array
    move: Array
    bound: Array
    guide: Array
    tally: Record


def empty_candidates(capacity: int) -> Candidates:
    return Candidates(
        np.empty(capacity, np.int32),
        np.empty(capacity, np.int32),
        np.empty(capacity, np.int64),
        np.empty(capacity, np.float32),
        record(count=0, upper_bound=LARGEST_COST, cutoff=np.inf, dropped_bound=LARGEST_COST),
    )


@inner
def has_room(candidates: Candidates, children: int) -> bool:
    return bool(candidates.tally.count + children <= len(candidates.parent))


@inner
def add(candidates: Candidates, parent: int, move: int, bound: int, guide: float) -> None:
    entry = candidates.tally.count
    candidates.parent[entry], candidates.move[entry] = parent, move
    candidates.bound[entry], candidates.guide[entry] = bound, guide
    candidates.tally.count = entry + 1


@inner
def drop(candidates: Candidates, bound: int) -> None:
    """Records the bound of a child that is dropped for lack of width."""
    candidates.tally.dropped_bound = min(candidates.tally.dropped_bound, bound)


def narrow(candidates: Candidates, width: int) -> None:
    """Keep the `width` children with the lowest guides, and from now on refuse any that are worse."""
    tally, count = candidates.tally, candidates.tally.count
    if count <= width:
        return
    ranked = np.argpartition(candidates.guide[:count], width)
    tally.dropped_bound = min(tally.dropped_bound, candidates.bound[ranked[width:]].min())
    tally.cutoff = candidates.guide[ranked[width]]
    keep(candidates, np.sort(ranked[:width]))  # so that parents are read in the order they lie in memory


def keep(candidates: Candidates, entries: Array) -> None:
    """Keeps only these entries."""
    candidates.tally.count = len(entries)
    for column in candidates[:-1]:
        column[: len(entries)] = column[entries]


def absorb(candidates: Candidates, other: Candidates) -> None:
    """Adds another thread's candidates, and the bound of those that it dropped."""
    start, count = candidates.tally.count, other.tally.count
    for column, more in zip(candidates[:-1], other[:-1], strict=True):
        column[start : start + count] = more[:count]
    candidates.tally.count += count
    candidates.tally.dropped_bound = min(candidates.tally.dropped_bound, other.tally.dropped_bound)
