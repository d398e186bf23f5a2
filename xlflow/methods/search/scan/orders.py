"""The cost of every allowed order, or of a random sample, a batch at a time and on all threads.

A batch depends only on the problem, the seed and its own number, never on which thread took it.
"""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from math import factorial
from typing import TypeVar

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.constraints.bitmasks import Masks, masks_of, next_jobs
from xlflow.methods.search.constraints.eligible_jobs import may_follow
from xlflow.methods.search.kernel.evaluate import Shop, begin, cost_of, finish, pack, place
from xlflow.methods.search.kernel.jit import ITERATION, Array, compiling, copy, inner, kernel
from xlflow.methods.search.scan.batch import Batch, Visit, effort_per_order
from xlflow.methods.search.scan.sampling import Sampler
from xlflow.shop.core.ticks import LARGEST_COST
from xlflow.shop.objectives import Objective

Task = TypeVar("Task")

#: A batch of a full scan is all the orders of this many last jobs, or of fewer if that would take too long.
_MOST_FREE_JOBS = 8
#: The cost of an order that is not allowed.
_BARRED = LARGEST_COST


def scan_all(run: Run, objectives: Sequence[Objective], visit: Visit) -> int:
    """Visit every allowed order once. Returns how many were visited before the run ended."""
    shops = [pack(run.problem, objective) for objective in objectives]
    jobs, effort = shops[0].jobs, len(shops) * effort_per_order(run.problem)
    free = min(jobs, _MOST_FREE_JOBS)
    while factorial(free) * effort > 20 * ITERATION:
        free -= 1
    masks = masks_of(run.problem.constraints, jobs)
    completions = partial(_completions, shops, masks, run.problem.constraints is not None)
    with compiling(run):
        completions(tuple(range(jobs)))
    return _share_out(run, _beginnings(masks, jobs - free), completions, visit)


def _beginnings(masks: Masks, length: int, prefix: tuple[int, ...] = ()) -> Iterator[tuple[int, ...]]:
    if len(prefix) == length:
        yield prefix
    else:
        for job in next_jobs(masks, sum(1 << job for job in prefix)):
            yield from _beginnings(masks, length, (*prefix, job))


def scan_sample(run: Run, count: int, visit: Visit) -> int:
    """Visit `count` orders, drawn evenly and independently. Returns how many were before the run ended."""
    shop = pack(run.problem, run.objective)
    size = 1 + ITERATION // (shop.jobs * (shop.machines + 10))

    sampler = Sampler(run.problem)

    def draw(first: int) -> Batch:
        rng = np.random.default_rng([run.limits.seed, first])
        return _given(shop, sampler.draw(rng, min(size, count - first)))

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
                if batch.costs.size:
                    visit(batch)
                visited += batch.costs.shape[1]
            yield

    run.drive([engine() for _ in range(run.limits.threads)])
    return visited


def _given(shop: Shop, orders: Array) -> Batch:
    costs = np.empty((1, len(orders)), np.int64)
    _cost_each(shop, orders, np.empty(shop.machines + 1, np.int64), costs[0])
    return Batch(costs, lambda entry: tuple(orders[entry].tolist()))


def _completions(shops: Sequence[Shop], masks: Masks, binding: bool, prefix: tuple[int, ...]) -> Batch:
    """Every allowed order that begins with `prefix`, in dictionary order."""
    jobs, machines = shops[0].jobs, shops[0].machines
    rest = [job for job in range(jobs) if job not in prefix]
    costs = np.empty((len(shops), factorial(len(rest))), np.int64)
    ends, so_far = np.empty((jobs + 1, machines + 1), np.int64), np.empty(jobs + 1, np.int64)
    for shop, row in zip(shops, costs, strict=True):
        _cost_successors(shop, masks, binding, np.array([*prefix, *rest], np.int16), ends, so_far, row)
    if not binding:
        return Batch(costs, lambda entry: (*prefix, *_nth_permutation(rest, entry)))
    kept = np.flatnonzero(costs[0] != _BARRED)
    return Batch(costs[:, kept], lambda entry: (*prefix, *_nth_permutation(rest, int(kept[entry]))))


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
def _cost_successors(
    shop: Shop, masks: Masks, binding: bool, order: Array, ends: Array, so_far: Array, costs: Array
) -> None:
    """Fill `costs` for `order` and those that follow it. Row k of the buffers is the state after k jobs."""
    so_far[0] = begin(shop, ends[0])
    entry = 0
    while entry < len(costs):
        unchanged = _step_to_next(order) if entry else 0
        allowed = _allowed_length(masks, order, unchanged) if binding else shop.jobs
        for position in range(unchanged, allowed):
            copy(ends[position], ends[position + 1])
            so_far[position + 1] = place(shop, order, position, ends[position + 1], so_far[position])
        if allowed == shop.jobs:
            costs[entry] = finish(shop, order, shop.jobs, ends[shop.jobs], so_far[shop.jobs])
            entry += 1
        else:
            entry += _skip_alike(order, allowed + 1, costs[entry:])


@inner
def _allowed_length(masks: Masks, order: Array, known: int) -> int:
    """How many of the first jobs may be where they are, given that `known` of them may."""
    placed = 0
    for position, job in enumerate(order):
        if position >= known and not may_follow(masks, placed, job):
            return position
        placed |= 1 << job
    return len(order)


@inner
def _skip_alike(order: Array, shared: int, costs: Array) -> int:
    """Go from the first order with these `shared` first jobs to the last. Returns how many are barred."""
    _reverse_from(order, shared)
    count = 1
    for factor in range(2, len(order) - shared + 1):
        count *= factor
    costs[:count] = _BARRED
    return count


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
    _reverse_from(order, pivot + 1)
    return pivot


@inner
def _reverse_from(order: Array, first: int) -> None:
    for offset in range((len(order) - first) // 2):
        left, right = first + offset, len(order) - 1 - offset
        order[left], order[right] = order[right], order[left]
