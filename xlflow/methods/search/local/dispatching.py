"""A dispatching rule that gives large problems their first orders, in time linear in the number of jobs.

Jobs wait in a queue by urgency. Of the first few, the one that wastes least machine time goes next. Having
waited counts in a job's favour, or the awkward ones would fill the head of the queue.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.constraints.free_jobs import made_allowed
from xlflow.methods.search.kernel.evaluate import (
    FLOWTIME,
    LATE_JOBS,
    MAX_LATENESS,
    SYNCHRONOUS,
    TARDINESS,
    Shop,
    cost_of,
    finish,
    free_at,
    place,
)
from xlflow.methods.search.kernel.jit import (
    ITERATION,
    Array,
    Record,
    cache_padded_copy,
    copy,
    inner,
    kernel,
    record,
)
from xlflow.methods.search.local.iterated_greedy import move

#: How many jobs at the head of the queue are tried for each position.
CHOICE = 64
#: What a place in the queue is worth, as a share of a job's work.
PATIENCE = (0.0005, 0.0001, 0.005)


class Queue(NamedTuple):
    """The state of one pass of the dispatching rule.

    `order` is `at.placed` jobs, then those that wait, then `at.given_up` jobs that will be late.
    """

    order: Array
    handicap: Array  # [job]: for its place in the queue
    ends: Array
    trial_ends: Array
    at: Record


class Dispatcher:
    """Runs the rule with each urgency and patience. All threads share it, and take the next untried."""

    def __init__(self, run: Run, shop: Shop) -> None:
        self.run, self.shop = run, shop
        self._untried = deque((urgency, worth) for worth in PATIENCE for urgency in _urgencies(shop))

    def compile(self) -> None:
        _dispatch(self.shop, self._queue(self.shop.work, 0), 0)

    def search(self) -> Engine:
        shop = self.shop
        effort = 4 * CHOICE * shop.machines * (shop.steps if shop.flow == SYNCHRONOUS else 1)
        at_once = ITERATION // effort + 1
        while True:
            try:
                queue = self._queue(*self._untried.popleft())
            except IndexError:
                return
            for first in range(0, shop.jobs, at_once):
                if first:
                    yield
                _dispatch(shop, queue, min(at_once, shop.jobs - first))
            order = made_allowed(self.run.problem.constraints, queue.order)
            self.run.offer(order, cost_of(shop, order, queue.ends))
            yield

    def _queue(self, urgency: Array, worth: float) -> Queue:
        order = np.argsort(urgency, kind="stable")
        handicap = np.argsort(order) * float(worth * self.shop.work.mean())
        ends, trial_ends = cache_padded_copy(np.zeros((2, self.shop.machines + 1), np.int64))
        ends[:-1] = self.shop.available
        return Queue(order.astype(np.int16), handicap, ends, trial_ends, record(placed=0, given_up=0))


def _urgencies(shop: Shop) -> Iterator[Array]:
    """Keys to sort by: a date, moved later for long and light jobs (Vepsalainen and Morton 1987)."""
    horizon = float(shop.times.sum(axis=0).max())
    by_due = shop.objective in (TARDINESS, MAX_LATENESS, LATE_JOBS)
    date = np.minimum(shop.due, shop.release.max() + 4 * horizon) if by_due else shop.release
    yield date
    if shop.objective in (FLOWTIME, TARDINESS, LATE_JOBS):
        bulk = np.log((shop.work + 1) / (shop.weight + 1e-9))
        for share in (0.1, 0.01, 1.0) if np.ptp(date) else (1.0,):
            yield date + share * horizon * bulk


@kernel
def _dispatch(shop: Shop, queue: Queue, count: int) -> None:
    order, at = queue.order, queue.at
    for _ in range(count):
        chosen, is_late = _choose(shop, queue, at.placed)
        if is_late and shop.objective == LATE_JOBS:
            # A late job costs no more at the very end, where it delays no other.
            move(order, chosen, shop.jobs - 1)
            at.given_up += 1
        else:
            move(order, chosen, at.placed)
            place(shop, order, at.placed, queue.ends, 0)
            at.placed += 1


@inner
def _choose(shop: Shop, queue: Queue, position: int) -> tuple[int, bool]:
    """Where the job that should go next is waiting, and whether it would be late."""
    order, ends = queue.order, queue.trial_ends
    least, chosen, is_late = np.inf, position, False
    for slot in range(position, min(position + CHOICE, shop.jobs - queue.at.given_up)):
        job = order[slot]
        order[slot], order[position] = order[position], job
        copy(queue.ends, ends)
        finish(shop, order, position + 1, ends, place(shop, order, position, ends, 0))
        order[position], order[slot] = order[slot], job
        score = _time_used(shop, job, ends) - shop.work[job] + queue.handicap[job]
        if score < least:
            completion = max(ends[shop.machines - 1], ends[shop.machines])
            least, chosen, is_late = score, slot, completion > shop.due[job]
    return chosen, is_late


@inner
def _time_used(shop: Shop, last: int, ends: Array) -> int:
    used = 0
    for machine in range(shop.machines):
        used += free_at(shop, last, ends, machine)
    return used
