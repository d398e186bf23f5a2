"""The children that one level of a beam offers to the next, of which only the best few are kept."""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.kernel.jit import Array, Record, inner, record
from xlflow.shop.ticks import LARGEST_COST

#: The floor of a pass that has dropped nothing.
NOTHING_DROPPED = LARGEST_COST
OFFER_BYTES = 20


class Offers(NamedTuple):
    """Parallel arrays with an entry for each child, and a tally.

    count: the entries in use.
    best: the cost to beat. A child whose bound reaches it is pruned.
    cutoff: a child whose guide reaches it is dropped, for lack of width.
    floor: the least bound of any child dropped in this pass.
    """

    parent: Array
    move: Array
    bound: Array
    guide: Array
    tally: Record


def empty_offers(capacity: int) -> Offers:
    return Offers(
        np.empty(capacity, np.int32),
        np.empty(capacity, np.int32),
        np.empty(capacity, np.int64),
        np.empty(capacity, np.float32),
        record(count=0, best=LARGEST_COST, cutoff=np.inf, floor=NOTHING_DROPPED),
    )


@inner
def has_room(offers: Offers, children: int) -> bool:
    return bool(offers.tally.count + children <= len(offers.parent))


@inner
def add(offers: Offers, parent: int, move: int, bound: int, guide: float) -> None:
    entry = offers.tally.count
    offers.parent[entry], offers.move[entry] = parent, move
    offers.bound[entry], offers.guide[entry] = bound, guide
    offers.tally.count = entry + 1


@inner
def drop(offers: Offers, bound: int) -> None:
    offers.tally.floor = min(offers.tally.floor, bound)


def narrow(offers: Offers, width: int) -> None:
    """Keep the `width` children with the lowest guides, and from now on refuse any that are worse."""
    tally, count = offers.tally, offers.tally.count
    if count <= width:
        return
    ranked = np.argpartition(offers.guide[:count], width)
    tally.floor = min(tally.floor, offers.bound[ranked[width:]].min())
    tally.cutoff = offers.guide[ranked[width]]
    keep(offers, np.sort(ranked[:width]))  # so that parents are read in the order they lie in memory


def keep(offers: Offers, entries: Array) -> None:
    offers.tally.count = len(entries)
    for column in offers[:-1]:
        column[: len(entries)] = column[entries]


def absorb(offers: Offers, other: Offers) -> None:
    """Add what another thread was offered, and what it dropped."""
    start, count = offers.tally.count, other.tally.count
    for column, more in zip(offers[:-1], other[:-1], strict=True):
        column[start : start + count] = more[:count]
    offers.tally.count += count
    offers.tally.floor = min(offers.tally.floor, other.tally.floor)
