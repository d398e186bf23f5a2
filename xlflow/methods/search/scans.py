"""The cost of every order, or of a random sample, a batch at a time and on all threads.

A batch depends only on the problem, the seed and its own number, never on which thread took it.
"""

import threading
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import permutations
from math import factorial
from typing import TypeVar

import numpy as np

from xlflow.methods.run import Engine, Run
from xlflow.methods.search.batch import Batch, Visit, effort_per_order
from xlflow.methods.search.jit import ITERATION, Array, compiling, copy, inner, kernel
from xlflow.methods.search.placing import Shop, begin, cost_of, finish, pack, place
from xlflow.shop.objectives import Objective

Task = TypeVar("Task")

#: A batch of a full scan is all the orders of this many last jobs, or of fewer if that would take too long.
_MOST_FREE_JOBS = 8


def scan_all(run: Run, objectives: Sequence[Objective], visit: Visit) -> int:
    """Visit every order once. Returns how many were visited before the run ended."""
    shops = [pack(run.problem, objective) for objective in objectives]
    jobs, effort = shops[0].jobs, len(shops) * effort_per_order(run.problem)
    free = min(jobs, _MOST_FREE_JOBS)
    while factorial(free) * effort > 20 * ITERATION:
        free -= 1
    with compiling(run):
        _completions(shops, tuple(range(jobs)))
    return _share_out(run, permutations(range(jobs), jobs - free), partial(_completions, shops), visit)


def scan_sample(run: Run, count: int, visit: Visit) -> int:
    """Visit `count` orders, drawn evenly and independently. Returns how many were before the run ended."""
    shop = pack(run.problem, run.objective)
    size = 1 + ITERATION // (shop.jobs * (shop.machines + 10))

    def draw(first: int) -> Batch:
        listed = np.tile(np.arange(shop.jobs, dtype=np.int16), (min(size, count - first), 1))
        return _given(shop, np.random.default_rng([run.limits.seed, first]).permuted(listed, axis=1))

    with compiling(run):
        _given(shop, np.zeros((0, shop.jobs), np.int16))
    return _share_out(run, range(0, count, size), draw, visit)


def _share_out(run: Run, tasks: Iterable[Task], batch_for: Callable[[Task], Batch], visit: Visit) -> int:
    waiting, lock, visited = iter(tasks), threading.Lock(), 0

    def take() -> Task | None:
        with lock:
            return next(waiting, None)

    def engine() -> Engine:
        nonlocal visited
        while (task := take()) is not None:
            batch = batch_for(task)
            with lock:
                visit(batch)
                visited += batch.costs.shape[1]
            yield

    run.drive([engine() for _ in range(run.limits.threads)])
    return visited


def _given(shop: Shop, orders: Array) -> Batch:
    costs = np.empty((1, len(orders)), np.int64)
    _cost_each(shop, orders, np.empty(shop.machines + 1, np.int64), costs[0])
    return Batch(costs, lambda entry: tuple(orders[entry].tolist()))


def _completions(shops: Sequence[Shop], prefix: tuple[int, ...]) -> Batch:
    """Every order that begins with `prefix`, in dictionary order."""
    jobs, machines = shops[0].jobs, shops[0].machines
    rest = [job for job in range(jobs) if job not in prefix]
    costs = np.empty((len(shops), factorial(len(rest))), np.int64)
    ends, so_far = np.empty((jobs + 1, machines + 1), np.int64), np.empty(jobs + 1, np.int64)
    for shop, row in zip(shops, costs, strict=True):
        _cost_successors(shop, np.array([*prefix, *rest], np.int16), ends, so_far, row)
    return Batch(costs, lambda entry: (*prefix, *_nth_permutation(rest, entry)))


def _nth_permutation(items: Sequence[int], number: int) -> Iterable[int]:
    left = list(items)
    while left:
        index, number = divmod(number, factorial(len(left) - 1))
        yield left.pop(index)


@kernel
def _cost_each(shop: Shop, orders: Array, ends: Array, costs: Array) -> None:
    for entry in range(len(orders)):
        costs[entry] = cost_of(shop, orders[entry], ends)


@kernel
def _cost_successors(shop: Shop, order: Array, ends: Array, so_far: Array, costs: Array) -> None:
    """Fill `costs` for `order` and those that follow it. Row k of the buffers is the state after k jobs."""
    so_far[0] = begin(shop, ends[0])
    for entry in range(len(costs)):
        unchanged = _step_to_next(order) if entry else 0
        for position in range(unchanged, shop.jobs):
            copy(ends[position], ends[position + 1])
            so_far[position + 1] = place(shop, order, position, ends[position + 1], so_far[position])
        costs[entry] = finish(shop, order, shop.jobs, ends[shop.jobs], so_far[shop.jobs])


@inner
def _step_to_next(order: Array) -> int:
    """Make `order` the next in dictionary order, and return the first position that changed."""
    last = len(order) - 1
    pivot, larger = last - 1, last
    while order[pivot] > order[pivot + 1]:
        pivot -= 1
    while order[larger] < order[pivot]:
        larger -= 1
    order[pivot], order[larger] = order[larger], order[pivot]
    for offset in range((last - pivot) // 2):
        left, right = pivot + 1 + offset, last - offset
        order[left], order[right] = order[right], order[left]
    return pivot
