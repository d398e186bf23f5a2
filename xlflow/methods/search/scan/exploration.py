"""Iterated greedy on several measures at once, for trade-offs that are too large to enumerate.

Each search follows one blend of the measures. Every whole order that it looks at on the way is reported
with its exact costs, so the blend only steers: what is kept is up to the caller.
"""

import threading
from collections.abc import Generator, Sequence

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.constraints.free_jobs import with_pins, without_pins
from xlflow.methods.search.kernel.jit import ITERATION
from xlflow.methods.search.scan.batch import Aim, Aiming, Batch, Visit
from xlflow.methods.search.scan.neighbours import compiled_neighbours
from xlflow.shop.core.ticks import Floats, Ints
from xlflow.shop.objectives import Objective

REMOVALS = 4
#: A job moves at most this far at a time, which keeps a move short however many jobs there are.
REACH = 50
#: As a share of the typical change in the measure that counts least.
TEMPERATURE = 0.05
#: What a cost counts below its target. Otherwise the places in a partial order would often all tie.
_BELOW_TARGET = 0.01
#: What an insertion costs in Python, where threads take turns.
_OVERHEAD = 30_000


def explore(run: Run, objectives: Sequence[Objective], aiming: Aiming, visit: Visit) -> None:
    """Searches towards each aim that `aiming` chooses, until the run ends."""
    lock = threading.Lock()
    jobs, machines = run.problem.ticks.times.shape
    effort = len(objectives) * jobs * min(jobs, 2 * REACH) * (machines + 5) // 2
    threads = min(run.limits.threads, 1 + effort // _OVERHEAD)

    def report(batch: Batch) -> None:
        with lock:
            visit(batch)

    def engine(explorer: Explorer) -> Engine:
        spreads, spent = explorer.spreads(), 0
        while True:
            with lock:
                aim = aiming(explorer.rng, spreads)
            for _ in explorer.search(aim, spreads):
                spent += effort + _OVERHEAD
                if spent >= ITERATION:
                    spent = 0
                    yield

    explorers = [Explorer(run, objectives, thread, report) for thread in range(threads)]
    if explorers[0].jobs:
        run.drive([engine(explorer) for explorer in explorers])


class Explorer:
    """Iterated greedy over the free jobs, on one thread. Its generators yield after each insertion."""

    def __init__(self, run: Run, objectives: Sequence[Objective], thread: int, report: Visit) -> None:
        self.neighbours = [compiled_neighbours(run, each, run.problem.constraints) for each in objectives]
        self.slots, self.constraints, self.report = self.neighbours[0].slots, run.problem.constraints, report
        self.jobs, self.free = self.slots.free, np.sort(without_pins(self.slots, run.start))
        self.rng = np.random.default_rng([run.limits.seed, thread])

    def spreads(self) -> Floats:
        """For each measure, the standard deviation over the places of a job in a random order."""
        orders = [self.rng.permutation(self.free).tolist() for _ in range(1 + 300 // self.jobs)]
        places = _places_near(0, range(self.jobs))
        deviations = [self._insertions(places, rest, job).std(axis=1) for job, *rest in orders]
        spreads: Floats = np.maximum(np.mean(deviations, axis=0), 0.5)
        return spreads

    def search(self, aim: Aim, spreads: Floats) -> Engine:
        temperature = TEMPERATURE * (aim.weights * spreads).min()
        current = without_pins(self.slots, aim.start).tolist()
        score = yield from self._descend(current, aim)
        for _ in range(aim.rounds):
            trial = current.copy()
            sources = [int(self.rng.integers(left)) for left in range(self.jobs, 0, -1)[:REMOVALS]]
            removed = [(source, trial.pop(source)) for source in sources]
            for source, job in reversed(removed):
                self._insert(trial, job, source, aim)
                yield
            if not self._is_allowed(trial):
                continue
            trial_score = yield from self._descend(trial, aim)
            if trial_score <= score + self.rng.exponential(temperature):
                current, score = trial, trial_score

    def _descend(self, order: list[int], aim: Aim) -> Generator[None, None, float]:
        """Move each job in turn to its best place, until none gains. Returns the score."""
        turns = self.rng.permutation(self.free).tolist()
        score, turn, last_gain = np.inf, 0, 0
        while turn < last_gain + self.jobs:
            source = order.index(turns[turn % self.jobs])
            if (moved := self._insert(order, order.pop(source), source, aim)) < score:
                score, last_gain = moved, turn
            turn += 1
            yield
        return score

    def _insert(self, order: list[int], job: int, source: int, aim: Aim) -> float:
        """Put the job at its best place near `source`, and return the score."""
        places = _places_near(source, self.neighbours[0].allowed_places(order, job, source))
        costs = self._insertions(places, order, job)

        def inserted(entry: int) -> list[int]:
            return [*order[: places[entry]], job, *order[places[entry] :]]

        if len(order) + 1 == self.jobs and self._is_allowed(inserted(0)):
            self.report(Batch(costs, lambda entry: self._whole(inserted(entry))))
        excess = costs.T - aim.targets
        scores = (np.maximum(excess, _BELOW_TARGET * excess) * aim.weights).sum(axis=1)
        best = int(scores.argmin())
        order.insert(places[best], job)
        return float(scores[best])

    def _whole(self, order: list[int]) -> tuple[int, ...]:
        return tuple(with_pins(self.slots, np.array(order)).tolist())

    def _is_allowed(self, order: list[int]) -> bool:
        """Whether the order keeps the constraints. Other moves may have left a removed job no place."""
        return self.constraints is None or self.constraints.allows(self._whole(order))

    def _insertions(self, places: range, order: list[int], job: int) -> Ints:
        return np.array([each.insertions_at(places, order, job) for each in self.neighbours])


def _places_near(source: int, allowed: range) -> range:
    middle = min(max(source, allowed[0]), allowed[-1])
    return range(max(allowed[0], middle - REACH), min(allowed[-1], middle + REACH) + 1)
