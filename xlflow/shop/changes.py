"""What a new order or plan changes in the one before it."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlflow.shop.core.wording import listing
from xlflow.shop.flexible.evaluator import Plan
from xlflow.shop.origin import PlannedStep
from xlflow.shop.planned_steps import find_steps, planned_steps
from xlflow.shop.problem import Problem


class Move(NamedTuple):
    """A job's old and new position, each counted from 1."""

    job: str
    was: int
    now: int

    def in_words(self) -> str:
        if self.was == self.now:
            return f"{self.job} past others but still at {self.now}"
        return f"{self.job} from {self.was} to {self.now}"


class MachineChange(NamedTuple):
    """An operation's old and new machine. Its step counts from 1."""

    job: str
    step: int
    was: str
    now: str

    def in_words(self) -> str:
        return f"{self.job} from {self.was} to {self.now}"


class QueueMove(NamedTuple):
    """An operation's old and new place in its machine's queue, each counted from 1."""

    job: str
    step: int
    machine: str
    was: int
    now: int

    def in_words(self) -> str:
        return Move(f"{self.job} on {self.machine}", self.was, self.now).in_words()


@dataclass(frozen=True)
class Changes:
    """The jobs that were moved, added and removed between two orders."""

    #: The fewest jobs that must be picked up to turn one order into the other. The rest only close ranks.
    moved: list[Move]
    added: list[str]
    #: Deleted, or done.
    removed: list[str]

    @classmethod
    def between(cls, previous: Sequence[str], sequence: Sequence[str]) -> "Changes":
        was = {job: place for place, job in enumerate(previous, 1)}
        now = {job: place for place, job in enumerate(sequence, 1)}
        still = longest_rise([was[job] for job in sequence if job in was])
        return cls(
            [Move(job, was[job], now[job]) for job in sequence if job in was and was[job] not in still],
            [job for job in sequence if job not in was],
            [job for job in previous if job not in now],
        )

    def in_words(self, most: int = 8) -> str:
        return " ".join(self.sentences(most))

    def sentences(self, most: int = 8) -> list[str]:
        """One for each kind of change, which names at most so many."""
        moves = {label: [move.in_words() for move in each] for label, each in self._moves().items() if each}
        parts = moves | {"Added": self.added, "Gone": self.removed}
        said = [f"{label}: {listing(items, most)}." for label, items in parts.items() if items]
        return said if moves else ["No job moved.", *said]

    def _moves(self) -> dict[str, Sequence[Move | MachineChange | QueueMove]]:
        return {"Moved": self.moved}

    def to_dict(self) -> dict[str, object]:
        return {**vars(self), "moved": [move._asdict() for move in self.moved]}


@dataclass(frozen=True)
class PlanChanges(Changes):
    """The same between two plans of a flexible shop, with the operations that were moved.

    `moved` has every job with such an operation, and its places in the order in which the jobs start.
    An operation that is running has not been moved, wherever it is.
    """

    reassigned: list[MachineChange]
    #: Of the operations that kept their machine, the fewest that must be picked up to reorder its queue.
    resequenced: list[QueueMove]

    @classmethod
    def of(cls, problem: Problem, previous: Sequence[PlannedStep], plan: Plan) -> "PlanChanges":
        """From an earlier plan, to one that is listed by start."""
        routes, steps = problem.ticks.flexible, planned_steps(problem, plan)
        current = dict(zip(routes.operation[list(plan)].tolist(), steps, strict=True))
        running = set(routes.operation[routes.is_running].tolist())
        found = (each for each in find_steps(problem, previous) if each.operation not in running)
        earlier = {current[each.operation]: each.planned for each in found}
        reassigned = [
            MachineChange(step.job, step.step, earlier[step].machine, step.machine)
            for step in steps
            if step in earlier and earlier[step].machine != step.machine
        ]
        queued = {name for name, waits in zip(problem.machines, routes.is_wait, strict=True) if not waits}
        was, now = _places(previous), _places(steps)
        stayed: dict[str, list[QueueMove]] = {}
        for step in steps:
            if step in earlier and earlier[step].machine == step.machine and step.machine in queued:
                stayed.setdefault(step.machine, []).append(QueueMove(*step, was[earlier[step]], now[step]))
        resequenced = []
        for queue in stayed.values():
            still = longest_rise([move.was for move in queue])
            resequenced += [move for move in queue if move.was not in still]
        before, after = ([*dict.fromkeys(step.job for step in each)] for each in (previous, steps))
        jobs = Changes.between(before, after)
        touched = {move.job for move in reassigned} | {move.job for move in resequenced}
        moved = [
            Move(job, before.index(job) + 1, place) for place, job in enumerate(after, 1) if job in touched
        ]
        return cls(moved, jobs.added, jobs.removed, reassigned, resequenced)

    def _moves(self) -> dict[str, Sequence[Move | MachineChange | QueueMove]]:
        return {"To another machine": self.reassigned, "Moved in a queue": self.resequenced}

    def to_dict(self) -> dict[str, object]:
        return super().to_dict() | {
            "reassigned": [move._asdict() for move in self.reassigned],
            "resequenced": [move._asdict() for move in self.resequenced],
        }


def _places(steps: Sequence[PlannedStep]) -> dict[PlannedStep, int]:
    """Each row's place in its machine's queue, from 1."""
    lengths, places = Counter[str](), {}
    for step in steps:
        lengths[step.machine] += 1
        places[step] = lengths[step.machine]
    return places


def longest_rise(numbers: Sequence[int]) -> set[int]:
    """A longest increasing subsequence of different numbers above 0, by patience sorting."""
    tops: list[int] = []
    below = {}
    for number in numbers:
        pile = bisect_left(tops, number)
        below[number] = tops[pile - 1] if pile else 0
        tops[pile : pile + 1] = [number]
    rise, number = set(), tops[-1] if tops else 0
    while number:
        rise.add(number)
        number = below[number]
    return rise
