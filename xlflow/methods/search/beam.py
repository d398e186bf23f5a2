"""The widening beam, which both finds and proves.

A pass builds orders one job at a time, prunes the nodes whose bound reaches the best cost, and keeps the
best few of the rest. Every better order lies below a node that was dropped for lack of width. So the least
bound of those nodes bounds the optimum, and a pass that dropped none is a proof.
"""

from collections.abc import Iterable
from typing import Any, Protocol

import numpy as np

from xlflow.methods.run import Engine, Run
from xlflow.methods.search.jit import ITERATION, Array
from xlflow.methods.search.offers import Offers, empty_offers, narrow

#: For the two levels of nodes that a pass holds, and their offers.
MEMORY = 400 * 2**20
GROWTH = 4
_OFFER_BYTES = 2 * 32
#: What a level costs in Python, however narrow it is.
_LEVEL_EFFORT = 40_000


class Tree(Protocol):
    """A way to branch. `nodes` is the tree's own named tuple of arrays, with an entry for each node."""

    #: The work of expanding one node, by depth.
    effort: Array

    def root_bound(self) -> int: ...

    def roots(self, capacity: int) -> Any:
        """Room for this many nodes, the first of which is the empty order."""

    def expand(self, nodes: Any, depth: int, first: int, last: int, offers: Offers, guide: int) -> int:
        """Offer the children of nodes[first:last] while there is room. Returns the first node not done."""

    def grow(self, nodes: Any, depth: int, first: int, last: int, offers: Offers, children: Any) -> None:
        """Turn offers[first:last] into children[first:last]."""

    def order(self, nodes: Any, node: int) -> Iterable[int]: ...


class Beam:
    def __init__(self, tree: Tree, run: Run, guides: tuple[int, ...] = (0,)) -> None:
        """The passes take the tree's `guides` in turn."""
        self.tree, self.run, self.guides = tree, run, guides
        self.jobs = len(tree.effort)
        self.widest = MEMORY // (2 * sum(array.nbytes for array in tree.roots(1)) + _OFFER_BYTES)
        self._effort_from = tree.effort[::-1].cumsum()[::-1]
        self._effort_done = 0
        self._effort_unreported = 0
        self._share_at_start = 1.0

    def compile(self) -> None:
        nodes, offers = self.tree.roots(1), empty_offers(1)
        self.tree.expand(nodes, 0, 0, 0, offers, 0)
        self.tree.grow(nodes, 0, 0, 0, offers, nodes)

    def search(self) -> Engine:
        """Ever wider passes, until there is a proof or the memory allows no wider one."""
        self._share_at_start = self.run.share_left
        width, passes = 1, 0
        while True:
            yield from self.sweep(width, self.guides[passes % len(self.guides)])
            yield
            passes += 1
            if width == self.widest:
                return
            width *= GROWTH
            # Time that would not pay for one more pass after this one is better spent on this one.
            affordable = self._affordable(0)
            width = min(self.widest, affordable if affordable < 3 * width else width)

    def sweep(self, width: int, guide: int) -> Engine:
        """One pass. It narrows on the way if it would otherwise not end in time."""
        nodes, children = self.tree.roots(width), self.tree.roots(width)
        offers = empty_offers(2 * width + 4 * self.jobs + 1024)
        tally = offers.tally
        count = 1
        for depth in range(self.jobs):
            level_width = min(width, self._affordable(depth))
            yield from self._expand(nodes, depth, count, offers, guide, level_width)
            count = int(tally.count)
            if count == 0:
                break
            self.run.raise_bound(min(tally.floor, tally.best, offers.bound[:count].min()))
            yield from self._grow(nodes, depth, offers, children)
            nodes, children = children, nodes
        else:
            leaf = int(np.argmin(offers.bound[:count]))
            self.run.offer(self.tree.order(nodes, leaf), offers.bound[leaf])
        self.run.raise_bound(min(tally.floor, self.run.cost))

    def _expand(self, nodes: Any, depth: int, count: int, offers: Offers, guide: int, width: int) -> Engine:
        tally, effort = offers.tally, int(self.tree.effort[depth])
        tally.count, tally.cutoff = 0, np.inf
        first = 0
        while first < count:
            tally.best = self.run.cost
            last = min(count, first + ITERATION // effort + 1)
            reached = self.tree.expand(nodes, depth, first, last, offers, guide)
            if reached < last or reached == count:
                narrow(offers, width)
            yield from self._spend((reached - first) * effort)
            first = reached
        yield from self._spend(_LEVEL_EFFORT)

    def _grow(self, nodes: Any, depth: int, offers: Offers, children: Any) -> Engine:
        count, batch = int(offers.tally.count), self.widest // 100 + 1
        for first in range(0, count, batch):
            if first:
                yield
            self.tree.grow(nodes, depth, first, min(count, first + batch), offers, children)

    def _spend(self, effort: int) -> Engine:
        self._effort_done += effort
        self._effort_unreported += effort
        if self._effort_unreported >= ITERATION:
            self._effort_unreported = 0
            yield

    def _affordable(self, depth: int) -> int:
        """The width at which a pass from this depth just ends in time, at the pace so far."""
        left = self.run.share_left
        spent = self._share_at_start - left
        if spent < 0.01:
            return self.widest
        effort = self._effort_done * (left - 0.02) / spent - _LEVEL_EFFORT * (self.jobs - depth)
        return max(1, int(effort / self._effort_from[depth]))
