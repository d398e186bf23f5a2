"""Local search on the tour of a no-wait line.

Its move exchanges two neighbouring segments, which changes three arcs and reverses nothing. Moves are
chained for as long as one more could repay the rest (Kanellakis and Papadimitriou 1980). When no chain
gains, a random kick changes four arcs, and the search goes on from their ends.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.bounds.distances import DistanceMatrix, Distances
from xlflow.methods.search.kernel.jit import Array, Record, cache_padded_copy, copy, inner, kernel, record
from xlflow.methods.search.kernel.rng import accepts, below, seeded
from xlflow.shop.core.ticks import LARGEST_COST

LONGEST_CHAIN = 12
LONGEST_KICK = 30


class Tour(NamedTuple):
    """The state of one search. The first `at.waiting` jobs of `queue` are to start a chain."""

    trial: Array
    position: Array  # of each job in `trial`
    current: Array
    best: Array
    spare: Array
    queue: Array
    is_queued: Array
    chain: Array  # [move]: the three jobs whose followers it changed
    rng: Array
    at: Record


class TourSearch:
    """Iterated local search on the tour, on one thread."""

    def __init__(self, matrix: DistanceMatrix, run: Run, thread: int, temperature: float) -> None:
        self.matrix, self.run = matrix, run
        trial, position, current, best, spare, queue, is_queued = cache_padded_copy(
            np.zeros((7, matrix.size), np.int64)
        )
        at = record(
            waiting=0,
            trial_cost=LARGEST_COST,
            current_cost=LARGEST_COST,
            best_cost=LARGEST_COST,
            temperature=float(temperature),
        )
        chain = cache_padded_copy(np.zeros((LONGEST_CHAIN, 3), np.int64))
        rng = seeded(run.limits.seed, thread)
        self.tour = Tour(trial, position, current, best, spare, queue, is_queued, chain, rng, at)

    def compile(self) -> None:
        self.matrix.compile()
        _advance(self.matrix.distances, self.tour, 0)

    def search(self) -> Engine:
        tour, run, size = self.tour, self.run, self.matrix.size
        yield from self.matrix.complete()
        while True:
            if run.cost < tour.at.best_cost:
                self._adopt(*run.incumbent())
            _advance(self.matrix.distances, tour, 400_000 // (size + 200))
            if tour.at.best_cost < run.cost:
                run.offer(np.roll(tour.best, -tour.best.argmax())[1:], tour.at.best_cost)
            yield

    def _adopt(self, order: tuple[int, ...], cost: int) -> None:
        tour, at = self.tour, self.tour.at
        tour.trial[:] = tour.current[:] = tour.best[:] = tour.queue[:] = (*order, len(order))
        tour.position[:], tour.is_queued[:] = np.argsort(tour.trial), True
        at.trial_cost = at.current_cost = at.best_cost = cost
        at.waiting = len(tour.trial)


@kernel
def _advance(distances: Distances, tour: Tour, steps: int) -> None:
    at = tour.at
    for _ in range(steps):
        if at.waiting == 0:
            _accept_or_reject(tour)
            _kick(distances, tour)
        at.waiting -= 1
        job = tour.queue[at.waiting]
        tour.is_queued[job] = False
        at.trial_cost -= _improve(distances, tour, job)
        if at.trial_cost < at.best_cost:
            copy(tour.trial, tour.best)
            at.best_cost = at.trial_cost


@inner
def _improve(distances: Distances, tour: Tour, job: int) -> int:
    """Make a chain of moves from the arc out of `job`, keep its best part, and return the gain."""
    gain = best_gain = kept = made = 0
    while made < LONGEST_CHAIN:
        second, third, gain = _next_move(distances, tour, job, gain, best_gain, made)
        if second < 0:
            break
        _exchange(tour, job, second, third)
        tour.chain[made, 0], tour.chain[made, 1], tour.chain[made, 2] = job, second, third
        job, made = third, made + 1
        if gain > best_gain:
            best_gain, kept = gain, made
    for index in range(made - 1, kept - 1, -1):
        _exchange(tour, tour.chain[index, 0], tour.chain[index, 2], tour.chain[index, 1])
    for index in range(3 * kept):
        _enqueue(tour, tour.chain[index // 3, index % 3])
    return best_gain


@inner
def _next_move(
    distances: Distances, tour: Tour, first: int, gain: int, to_beat: int, made: int
) -> tuple[int, int, int]:
    """The other two jobs of the most promising exchange after `first`, and the gain with it; or −1.

    Promise is the gain before the arc that closes the tour, since the next move takes that one out again.
    """
    between, price, nearest = distances
    loose = _along(tour, first, 1)
    opened = gain + between[first, loose] + price[loose]
    choice, most_promise = (-1, -1, 0), -LARGEST_COST
    for after_first in nearest[first]:
        so_far = opened - between[first, after_first] - price[after_first]
        if so_far <= to_beat:
            break
        second = _along(tour, after_first, -1)
        if after_first == loose or _is_in_chain(tour, made, second):
            continue
        so_far += between[second, after_first] + price[after_first]
        for after_second in nearest[second]:
            promise = so_far - between[second, after_second] - price[after_second]
            if promise <= to_beat:
                break
            if _steps(tour, loose, after_second) > _steps(tour, loose, after_first):
                third = _along(tour, after_second, -1)
                promise += between[third, after_second] + price[after_second]
                closed = promise - between[third, loose] - price[loose]
                if closed > to_beat:
                    return second, third, closed
                promise -= between[third, nearest[third, 0]] + price[nearest[third, 0]]
                if promise > most_promise and not _is_in_chain(tour, made, third):
                    choice, most_promise = (second, third, closed), promise
    return choice if most_promise > to_beat else (-1, -1, 0)


@inner
def _is_in_chain(tour: Tour, made: int, job: int) -> bool:
    """Whether the chain gave this job its follower. To take that away again would go round in circles."""
    found = False
    for index in range(made):
        found |= tour.chain[index, 0] == job or tour.chain[index, 1] == job
    return found


@inner
def _along(tour: Tour, job: int, steps: int) -> int:
    """The job this many steps on, less than once round in either direction."""
    position = tour.position[job] + steps
    if position >= len(tour.trial):
        position -= len(tour.trial)
    return int(tour.trial[position])


@inner
def _steps(tour: Tour, source: int, target: int) -> int:
    steps = tour.position[target] - tour.position[source]
    return int(steps + len(tour.trial) if steps < 0 else steps)


@kernel
def _exchange(tour: Tour, first: int, second: int, third: int) -> None:
    """Exchange the segment that ends at `second` with the next, which ends at `third`.

    The three jobs cut the tour in three, and exchanging any two of the segments gives the same tour.
    """
    one, two, three = tour.position[first] + 1, tour.position[second] + 1, tour.position[third] + 1
    low, high = min(one, two, three), max(one, two, three)
    middle = one + two + three - low - high
    copy(tour.trial[middle:high], tour.spare)
    copy(tour.trial[low:middle], tour.spare[high - middle :])
    segment = tour.trial[low:high]
    for index in range(len(segment)):
        segment[index] = tour.spare[index]
        tour.position[np.uint64(tour.spare[index])] = low + index


@inner
def _enqueue(tour: Tour, job: int) -> None:
    if not tour.is_queued[job]:
        tour.queue[tour.at.waiting], tour.is_queued[job] = job, True
        tour.at.waiting += 1


@inner
def _accept_or_reject(tour: Tour) -> None:
    at = tour.at
    if accepts(tour.rng, at.trial_cost - at.current_cost, at.temperature):
        copy(tour.trial, tour.current)
        at.current_cost = at.trial_cost
    else:
        for position, job in enumerate(tour.current):
            tour.trial[position], tour.position[job] = job, position
        at.trial_cost = at.current_cost


@inner
def _kick(distances: Distances, tour: Tour) -> None:
    """Three random segments in a row, A B C, become C B A. No single exchange undoes that."""
    between, most = distances.between, min(LONGEST_KICK, (len(tour.trial) - 1) // 3)
    before = below(tour.rng, len(tour.trial))
    a = _along(tour, before, 1 + below(tour.rng, most))
    b = _along(tour, a, 1 + below(tour.rng, most))
    c = _along(tour, b, 1 + below(tour.rng, most))
    for job, other in ((before, b), (a, c), (b, before), (c, a)):
        tour.at.trial_cost += between[job, _along(tour, other, 1)] - between[job, _along(tour, job, 1)]
        _enqueue(tour, job)
    _exchange(tour, before, a, c)
    _exchange(tour, before, b, c)
