"""A pass of a beam, which both finds and proves.

A pass builds orders one job at a time, prunes the nodes whose bound reaches the best cost, and keeps the
best few of the rest. Every better order lies below a node that was dropped for lack of width. So the least
bound of those nodes bounds the optimum, and a pass that dropped none is a proof.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from xlflow.methods.core.run import Engine
from xlflow.methods.search.kernel.jit import ITERATION
from xlflow.methods.search.kernel.threads import Crew
from xlflow.methods.search.trees.candidates import OFFER_BYTES, Offers, absorb, empty_offers, narrow
from xlflow.methods.search.trees.pace import Pace
from xlflow.methods.search.trees.tree import LEVEL_EFFORT, Tree, node_bytes
from xlflow.shop.ticks import LARGEST_COST

#: For the two levels of nodes that a pass holds, and their offers.
MEMORY = 400 * 2**20
_GROWN_AT_ONCE = 2**22  # bytes

#: Shown the nodes of a level, their depth and their count, so that a tree can fit its bounds to them.
Study = Callable[[Any, int, int], Engine]


class Beam:
    def __init__(self, trees: Sequence[Tree], crew: Crew, pace: Pace, study: Study | None = None) -> None:
        """There is a tree for each hand."""
        self.trees, self.crew, self.run, self.pace = trees, crew, crew.run, pace
        self.study = study
        self.effort, self.jobs = trees[0].effort, len(trees[0].effort)
        self.widest = max(1, MEMORY // (2 * node_bytes(trees[0]) + 3 * OFFER_BYTES * len(trees)))
        self._batch = 1 + _GROWN_AT_ONCE // node_bytes(trees[0])
        self._effort_from = self.effort[::-1].cumsum()[::-1]
        #: The cost of the order that the last pass ended with, if it got that far.
        self.found = LARGEST_COST
        self._leniency = 0.0

    def affordable(self, depth: int = 0) -> int:
        """The width at which a pass from this depth just ends in time."""
        effort = self.pace.effort_left() - LEVEL_EFFORT * (self.jobs - depth)
        return int(max(1, min(self.widest, effort / self._effort_from[depth])))

    def sweep(self, width: int, guide: int, leniency: float = 0) -> Engine:
        """One pass. It narrows on the way if it would otherwise not end in time.

        It prunes only nodes that are worse than the best order by the share `leniency`.
        """
        tree, run = self.trees[0], self.run
        nodes, children = tree.roots(width), tree.roots(width)
        by_hand = [empty_offers(2 * width + 4 * self.jobs + 1024) for _ in range(self.crew.hands)]
        offers, tally = by_hand[0], by_hand[0].tally
        count, self.found, self._leniency = 1, LARGEST_COST, leniency
        for depth in range(self.jobs):
            if self.study is not None:
                yield from self.study(nodes, depth, count)
            yield from self._expand(nodes, depth, count, by_hand, guide, min(width, self.affordable(depth)))
            count = int(tally.count)
            if count == 0:
                break
            run.raise_lower_bound(min(tally.floor, run.cost, offers.bound[:count].min()))
            yield from self._grow(nodes, depth, offers, children)
            nodes, children = children, nodes
        else:
            leaf = int(np.argmin(offers.bound[:count]))
            self.found = int(offers.bound[leaf])
            run.offer(tree.order(nodes, leaf), offers.bound[leaf])
        run.raise_lower_bound(min(tally.floor, run.cost))

    def _expand(
        self, nodes: Any, depth: int, count: int, by_hand: list[Offers], guide: int, width: int
    ) -> Engine:
        """Leaves the best `width` children in the first hand's offers."""
        effort = int(self.effort[depth])
        hands = min(len(by_hand), 1 + 8 * count * effort // ITERATION)
        for offers in by_hand[:hands]:
            offers.tally.count, offers.tally.cutoff = 0, np.inf

        def expand_part(start: int, stop: int, hand: int) -> None:
            first, last = _part(start, stop, hand, hands)
            offers = by_hand[hand]
            offers.tally.best = self.run.cost + int(self._leniency * abs(self.run.cost))
            offers.tally.cutoff = min(each.tally.cutoff for each in by_hand[:hands])
            while first < last:
                first = self.trees[hand].expand(nodes, depth, first, last, offers, guide)
                if first < last or stop == count:
                    narrow(offers, width)

        batch = hands * (hands * ITERATION // effort + 1)
        for start in range(0, count, batch):
            stop = min(count, start + batch)
            self.crew.each(partial(expand_part, start, stop), hands)
            yield from self.pace.spend((stop - start) * effort)
        for offers in by_hand[1:hands]:
            narrow(offers, width)
            narrow(by_hand[0], width)
            absorb(by_hand[0], offers)
        narrow(by_hand[0], width)
        yield from self.pace.spend(LEVEL_EFFORT)

    def _grow(self, nodes: Any, depth: int, offers: Offers, children: Any) -> Engine:
        count = int(offers.tally.count)
        hands = min(self.crew.hands, 1 + 4 * count // self._batch)

        def grow_part(start: int, stop: int, hand: int) -> None:
            self.trees[hand].grow(nodes, depth, *_part(start, stop, hand, hands), offers, children)

        for start in range(0, count, hands * self._batch):
            if start:
                yield
            self.crew.each(partial(grow_part, start, min(count, start + hands * self._batch)), hands)


def _part(start: int, stop: int, hand: int, hands: int) -> tuple[int, int]:
    return start + (stop - start) * hand // hands, start + (stop - start) * (hand + 1) // hands
