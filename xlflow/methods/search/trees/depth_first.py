"""The depth-first finish: it exhausts a tree in little memory, a batch of nodes at a time.

Each hand keeps a pile of nodes for every depth. It expands the deepest pile that holds a full batch, or else
the shallowest, so that batches stay full and no pile overflows. A hand that runs out takes from another.
"""

from collections.abc import Generator, Sequence
from threading import Event
from typing import Any

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.kernel.jit import ITERATION
from xlflow.methods.search.kernel.threads import Crew
from xlflow.methods.search.trees.candidates import empty_offers, keep
from xlflow.methods.search.trees.pace import Pace
from xlflow.methods.search.trees.tree import LEVEL_EFFORT, UNGUIDED, Tree, node_bytes, nodes_from

#: For the piles of all hands.
MEMORY = 200 * 2**20
_SAMPLE = 400
_LONG_TURN = 40


class Piles:
    """One hand's open nodes."""

    def __init__(self, tree: Tree, run: Run, batch: int) -> None:
        self.tree, self.run, self.batch = tree, run, batch
        self.jobs = len(tree.effort)
        self.offers = empty_offers(2 * batch + self.jobs)
        self.nodes = [tree.roots(3 * batch + self.jobs) for _ in range(self.jobs + 1)]
        self.counts = np.zeros(self.jobs + 1, np.int64)

    def work(self, effort: int, turn_over: Event) -> int:
        """Work until this much is done, or any hand's turn is over. Returns how much it was."""
        done = 0
        while done < effort and self.counts.any() and not (done and turn_over.is_set()):
            full = np.flatnonzero(self.counts >= self.batch)
            depth = int(full[-1] if len(full) else np.flatnonzero(self.counts)[0])
            done += LEVEL_EFFORT + self._expand(depth) * int(self.tree.effort[depth])
        turn_over.set()
        return done

    def take_from(self, other: "Piles") -> None:
        """Take half of the other's shallowest pile. This hand must be empty."""
        depth = np.flatnonzero(other.counts)[0]
        taken = self.counts[depth] = min(-(-other.counts[depth] // 2), other.counts.sum() - 1)
        other.counts[depth] -= taken
        _move(other.nodes[depth], other.counts[depth], taken, self.nodes[depth], 0)

    def _expand(self, depth: int) -> int:
        """Returns how many nodes it expanded, from the top of the pile."""
        nodes, offers, last = self.nodes[depth], self.offers, int(self.counts[depth])
        first = max(0, last - self.batch)
        offers.tally.count, offers.tally.best = 0, self.run.cost
        reached = self.tree.expand(nodes, depth, first, last, offers, UNGUIDED)
        count = int(offers.tally.count)
        children = nodes_from(self.nodes[depth + 1], self.counts[depth + 1])
        self.tree.grow(nodes, depth, 0, count, offers, children)
        if depth + 1 < self.jobs:
            self.counts[depth + 1] += count
        elif count:
            leaf = int(np.argmin(offers.bound[:count]))
            self.run.offer(self.tree.order(children, leaf), offers.bound[leaf])
        if reached < last:
            _move(nodes, reached, last - reached, nodes, first)
        self.counts[depth] -= reached - first
        return reached - first


def _move(source: Any, first: int, count: int, target: Any, to: int) -> None:
    for column, into in zip(source, target, strict=True):
        into[to : to + count] = column[first : first + count]


def fits_in_memory(trees: Sequence[Tree]) -> bool:
    return _batch(trees) > 0


def _batch(trees: Sequence[Tree]) -> int:
    jobs = len(trees[0].effort)
    pile = MEMORY // (len(trees) * (jobs + 1) * node_bytes(trees[0]))
    return min((pile - jobs) // 3, 1 + 2 * ITERATION // int(trees[0].effort[jobs // 2]))


def exhaust(trees: Sequence[Tree], crew: Crew, pace: Pace) -> Engine:
    """Ends with a proof. There is a tree for each hand."""
    hands = [Piles(tree, crew.run, _batch(trees)) for tree in trees]
    hands[0].counts[0] = 1
    # A thread takes a while to wake, so several hands get long turns. The first to run out ends the turn.
    turn, turn_over = ITERATION * (1 if len(hands) == 1 else _LONG_TURN), Event()
    while busy := [piles for piles in hands if piles.counts.any()]:
        for number, idle in enumerate(piles for piles in hands if piles not in busy):
            idle.take_from(busy[number % len(busy)])
        turn_over.clear()
        yield from pace.spend(sum(crew.each(lambda hand: hands[hand].work(turn, turn_over), len(hands))))
    crew.run.raise_lower_bound(crew.run.cost)


def estimate_effort(tree: Tree, best: int, pace: Pace, enough: float) -> Generator[None, None, float]:
    """The work of exhausting the tree, from a random sample of each level (after Knuth 1975).

    It gives up once the estimate is above `enough`.
    """
    chance, jobs = np.random.default_rng(pace.done), len(tree.effort)
    nodes, children, offers = tree.roots(_SAMPLE), tree.roots(_SAMPLE), empty_offers((_SAMPLE + 1) * jobs)
    count, stands_for, effort = 1, 1.0, 0.0
    for depth in range(jobs):
        effort += stands_for * count * tree.effort[depth]
        if count == 0 or effort > enough:
            break
        offers.tally.count, offers.tally.best = 0, best
        tree.expand(nodes, depth, 0, count, offers, UNGUIDED)
        yield from pace.spend(LEVEL_EFFORT + count * int(tree.effort[depth]))
        if offers.tally.count > _SAMPLE:
            stands_for *= offers.tally.count / _SAMPLE
            keep(offers, chance.choice(offers.tally.count, _SAMPLE, replace=False))
        count = int(offers.tally.count)
        tree.grow(nodes, depth, 0, count, offers, children)
        nodes, children = children, nodes
    return effort
