"""Depth-first search, which exhausts a tree in little memory, a batch of nodes at a time.

Each thread keeps a stack of nodes for every depth. It expands the deepest stack that holds a full batch, or
else the shallowest, so that batches stay full and no stack overflows. A thread that runs out takes from
another.
"""

from collections.abc import Generator, Sequence
from threading import Event
from typing import Any, Self

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.kernel.jit import ITERATION
from xlflow.methods.search.kernel.threads import ThreadPool
from xlflow.methods.search.trees.candidates import empty_candidates, keep
from xlflow.methods.search.trees.pace import Pace
from xlflow.methods.search.trees.tree import LEVEL_EFFORT, UNGUIDED, Tree, node_bytes, nodes_from

#: For the stacks of all threads.
MEMORY = 200 * 2**20
_SAMPLE = 400
_LONG_TURN = 40


class NodeStacks:
    """One thread's open nodes."""

    def __init__(self, tree: Tree, run: Run, batch: int) -> None:
        self.tree, self.run, self.batch = tree, run, batch
        self.jobs = len(tree.effort)
        self.candidates = empty_candidates(2 * batch + self.jobs)
        self.nodes = [tree.roots(3 * batch + self.jobs) for _ in range(self.jobs + 1)]
        self.counts = np.zeros(self.jobs + 1, np.int64)

    def work(self, effort: int, turn_over: Event) -> int:
        """Work until this much is done, or any thread's turn is over. Returns how much it was."""
        done = 0
        while done < effort and self.counts.any() and not (done and turn_over.is_set()):
            full = np.flatnonzero(self.counts >= self.batch)
            depth = int(full[-1] if len(full) else np.flatnonzero(self.counts)[0])
            done += LEVEL_EFFORT + self._expand(depth) * int(self.tree.effort[depth])
        turn_over.set()
        return done

    def take_from(self, other: Self) -> None:
        """Take half of the other's shallowest stack. These stacks must be empty."""
        depth = np.flatnonzero(other.counts)[0]
        taken = self.counts[depth] = min(-(-other.counts[depth] // 2), other.counts.sum() - 1)
        other.counts[depth] -= taken
        _move(other.nodes[depth], other.counts[depth], taken, self.nodes[depth], 0)

    def _expand(self, depth: int) -> int:
        """Expands a batch from the top of a stack, and returns how many nodes that was."""
        nodes, candidates, last = self.nodes[depth], self.candidates, int(self.counts[depth])
        first = max(0, last - self.batch)
        candidates.tally.count, candidates.tally.upper_bound = 0, self.run.cost
        reached = self.tree.expand(nodes, depth, first, last, candidates, UNGUIDED)
        count = int(candidates.tally.count)
        children = nodes_from(self.nodes[depth + 1], self.counts[depth + 1])
        self.tree.grow(nodes, depth, 0, count, candidates, children)
        if depth + 1 < self.jobs:
            self.counts[depth + 1] += count
        elif count:
            leaf = int(np.argmin(candidates.bound[:count]))
            self.run.offer(self.tree.order(children, leaf), candidates.bound[leaf])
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
    stack = MEMORY // (len(trees) * (jobs + 1) * node_bytes(trees[0]))
    return min((stack - jobs) // 3, 1 + 2 * ITERATION // int(trees[0].effort[jobs // 2]))


def exhaust(trees: Sequence[Tree], pool: ThreadPool, pace: Pace) -> Engine:
    """Searches the whole tree, which proves the incumbent optimal. `trees` has a copy for each thread."""
    by_thread = [NodeStacks(tree, pool.run, _batch(trees)) for tree in trees]
    by_thread[0].counts[0] = 1
    # A thread takes a while to wake, so several threads get long turns. The first to run out ends the turn.
    turn, turn_over = ITERATION * (1 if len(by_thread) == 1 else _LONG_TURN), Event()
    while busy := [stacks for stacks in by_thread if stacks.counts.any()]:
        for number, idle in enumerate(stacks for stacks in by_thread if stacks not in busy):
            idle.take_from(busy[number % len(busy)])
        turn_over.clear()
        yield from pace.spend(
            sum(pool.each(lambda thread: by_thread[thread].work(turn, turn_over), len(by_thread)))
        )
    pool.run.raise_lower_bound(pool.run.cost)


def estimate_effort(tree: Tree, best: int, pace: Pace, enough: float) -> Generator[None, None, float]:
    """The work of exhausting the tree, from a random sample of each level (after Knuth 1975).

    It gives up once the estimate is above `enough`.
    """
    rng, jobs = np.random.default_rng(pace.done), len(tree.effort)
    nodes = tree.roots(_SAMPLE)
    children = tree.roots(_SAMPLE)
    candidates = empty_candidates((_SAMPLE + 1) * jobs)
    count, stands_for, effort = 1, 1.0, 0.0
    for depth in range(jobs):
        effort += stands_for * count * tree.effort[depth]
        if count == 0 or effort > enough:
            break
        candidates.tally.count, candidates.tally.upper_bound = 0, best
        tree.expand(nodes, depth, 0, count, candidates, UNGUIDED)
        yield from pace.spend(LEVEL_EFFORT + count * int(tree.effort[depth]))
        if candidates.tally.count > _SAMPLE:
            stands_for *= candidates.tally.count / _SAMPLE
            keep(candidates, rng.choice(candidates.tally.count, _SAMPLE, replace=False))
        count = int(candidates.tally.count)
        tree.grow(nodes, depth, 0, count, candidates, children)
        nodes, children = children, nodes
    return effort
