"""An order of the jobs, or a flexible shop's plan, with every time and measure that follows from it."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from numbers import Integral
from typing import Any, NamedTuple, Self

import numpy as np

from xlflow.shop.core.errors import InputError, require_type
from xlflow.shop.core.ticks import Ints, from_ticks
from xlflow.shop.core.timetable import Timetable
from xlflow.shop.core.wording import listing, quoted
from xlflow.shop.flexible.dispatching import listed_plan
from xlflow.shop.flexible.evaluator import by_start, plan_slack
from xlflow.shop.flexible.plans import is_plan, plan_breaches
from xlflow.shop.flows import timetable
from xlflow.shop.forbidden import forbidden_changeovers
from xlflow.shop.hours.calendar import Calendar
from xlflow.shop.objectives import Objective, measures_of
from xlflow.shop.problem import Problem, require_problem
from xlflow.shop.slack import slack_of


class Operation(NamedTuple):
    """One job on one machine. Its setup comes before `start`."""

    job: str
    machine: str
    start: float
    end: float


class DatedOperation(NamedTuple):
    """An operation on a line with a calendar. `start` and `end` are working times."""

    job: str
    machine: str
    start: float
    end: float
    starts_at: datetime
    ends_at: datetime

    @classmethod
    def of(cls, operation: Operation, calendar: Calendar) -> "DatedOperation":
        ends_at = calendar.clock_time(operation.end, ending=True)
        # An operation of no length does not wait for the end of a break.
        return cls(*operation, min(calendar.clock_time(operation.start), ends_at), ends_at)


AnyOperation = Operation | DatedOperation


@dataclass(frozen=True, repr=False)
class Schedule:
    """The earliest schedule of an order. Made by `evaluate` and `solve`.

    Args:
        problem: The jobs and machines.
        order: Each job's index in `problem.jobs`, first to last.
        notes: Further warnings.
        plan: In the flexible flow, each operation's machine and place, as `solve` found them. Without it the
            order is the jobs' priority at every machine. Either way, `order` becomes the starting order.

    Raises:
        InputError: If the order does not have every job exactly once.

    Example:
        >>> problem = xlflow.Problem([[5, 2], [1, 6], [4, 4]], jobs=["A", "B", "C"])
        >>> schedule = xlflow.evaluate(problem, ["B", "C", "A"])
        >>> schedule.operations[1]
        Operation(job='B', machine='M2', start=1, end=7)
        >>> schedule.bottleneck
        'M2'
    """

    problem: Problem
    order: tuple[int, ...]
    notes: tuple[str, ...] = ()
    plan: tuple[int, ...] | None = None

    def __post_init__(self) -> None:
        require_problem(self.problem)
        order, count = self.order, len(self.problem.jobs)
        are_indices = isinstance(order, Collection) and all(isinstance(job, Integral) for job in order)
        if not are_indices or sorted(order) != list(range(count)):
            raise InputError(
                f"The order must have each job's index, 0 to {count - 1}, once. "
                "To give the jobs by name, use xlflow.evaluate(problem, sequence)."
            )
        ticks = self.problem.ticks
        if self.plan is not None and not (ticks.routes and is_plan(ticks.routes, self.plan)):
            raise InputError("The plan belongs to another problem. Leave it out, or solve this one.")
        if ticks.routes:
            vars(self)["plan"] = self.plan or by_start(ticks, listed_plan(ticks, order))
            vars(self)["order"] = tuple(self.timetable.order.tolist())

    @classmethod
    def of(cls, problem: Problem, solution: Sequence[int]) -> Self:
        """The schedule of what a method works on: an order of the jobs, or in the flexible flow a plan."""
        if problem.ticks.routes is None:
            return cls(problem, tuple(solution))
        return cls(problem, tuple(range(len(problem.jobs))), plan=by_start(problem.ticks, solution))

    @property
    def solution(self) -> tuple[int, ...]:
        """The plan if there is one, else the order."""
        return self.plan or self.order

    def __repr__(self) -> str:
        return f"<Schedule: {listing(self.sequence)}; makespan {self.measures['makespan']}>"

    @property
    def sequence(self) -> list[str]:
        """The job names, first to last."""
        return [self.problem.jobs[job] for job in self.order]

    @property
    def measures(self) -> dict[str, float]:
        """The value of every objective that the problem has the data for."""
        return {each.name: each.value(self.problem, self.cost(each)) for each in measures_of(self.problem)}

    @property
    def mean_flowtime(self) -> float:
        """The flow time per job, or per unit of weight."""
        total_weight = sum(self.problem.weight or [len(self.order)])
        return self.measures["flowtime"] / total_weight if total_weight else 0

    @property
    def operations(self) -> list[AnyOperation]:
        """Job by job and step by step. Unloading is a job's last operation, on the first station."""
        table, scale = self.timetable, self.problem.ticks.per_time
        jobs, machines = self.problem.jobs, self.problem.machines
        rows = np.column_stack([table.job, table.machine, table.start, table.end]).tolist()
        plain = [
            Operation(jobs[job], machines[machine], from_ticks(start, scale), from_ticks(end, scale))
            for job, machine, start, end in rows
        ]
        calendar = self.problem.axis
        return [DatedOperation.of(each, calendar) if calendar else each for each in plain]

    @property
    def late(self) -> dict[str, float]:
        """By how much each late job is late, the worst first."""
        table, ticks = self.timetable, self.problem.ticks
        lateness = zip(self.sequence, (table.completion - ticks.due[table.order]).tolist(), strict=True)
        worst_first = sorted((pair for pair in lateness if pair[1] > 0), key=lambda pair: -pair[1])
        return {job: from_ticks(late, ticks.per_time) for job, late in worst_first}

    @property
    def bottleneck(self) -> str:
        """The machine that spends the most time working and setting up; of several, the first."""
        table = self.timetable
        loads = np.zeros(len(self.problem.machines), np.int64)
        np.add.at(loads, table.machine, table.work + table.setup)
        if routes := self.problem.ticks.routes:
            loads[routes.is_wait] = -1
        return self.problem.machines[loads.argmax()]

    @property
    def critical(self) -> list[tuple[str, str]]:
        """The job and machine of each operation that cannot take any longer without delaying the end."""
        table, jobs, machines = self.timetable, self.problem.jobs, self.problem.machines
        return [
            (jobs[table.job[each]], machines[table.machine[each]]) for each in np.flatnonzero(self.slack == 0)
        ]

    @property
    def warnings(self) -> list[str]:
        broken = [f"This order is not allowed: {listing(self.breaches, 4)}."] if self.breaches else []
        return [*self.problem.warnings, *broken, *self._forbidden, *self.notes]

    @property
    def is_usable(self) -> bool:
        """Whether it has no forbidden changeover."""
        return not self._forbidden

    @cached_property
    def _forbidden(self) -> list[str]:
        return forbidden_changeovers(self.problem, self.timetable)

    @property
    def breaches(self) -> list[str]:
        """The pins and precedences that the order does not keep. A solved order keeps them all."""
        problem, constraints = self.problem, self.problem.constraints
        if self.plan:
            return plan_breaches(
                problem.ticks.flexible, self.plan, self.timetable, problem.jobs, problem.machines
            )
        return constraints.breaches(self.order, self.problem.jobs) if constraints else []

    @cached_property
    def timetable(self) -> Timetable:
        return timetable(self.problem.ticks, self.problem.flow, self.solution)

    @cached_property
    def slack(self) -> Ints:
        """Each operation's slack in ticks, in the order of the timetable."""
        if self.plan:
            return plan_slack(self.problem.ticks, self.plan, self.timetable)
        return slack_of(self.problem.ticks, self.problem.flow, self.timetable)

    def cost(self, objective: Objective) -> int:
        """The objective's exact value, in ticks."""
        return int(objective.cost(self.problem.ticks, self.timetable))

    def to_dict(self) -> dict[str, Any]:
        """What `xlflow evaluate --json` prints."""
        return {
            "jobs": len(self.problem.jobs),
            "machines": len(self.problem.machines),
            "flow": self.problem.flow,
            "sequence": self.sequence,
            "measures": self.measures,
            "late": [{"job": job, "by": late} for job, late in self.late.items()],
            "bottleneck": self.bottleneck,
            "critical": [{"job": job, "machine": machine} for job, machine in self.critical],
            "operations": [*map(_record, self.operations)],
            "warnings": self.warnings,
        }


def _record(operation: AnyOperation) -> dict[str, Any]:
    record = operation._asdict()
    if isinstance(operation, DatedOperation):
        record.update(starts_at=operation.starts_at.isoformat(), ends_at=operation.ends_at.isoformat())
    return record


def evaluate(problem: Problem, sequence: Iterable[object] | None = None) -> Schedule:
    """The schedule of the jobs in a given order.

    Args:
        problem: From `read` or `Problem`.
        sequence: The job names, first to last; by default as they are listed.

    Returns:
        The earliest `Schedule`. If the order breaks a pin or a precedence, its warnings say so.

    Raises:
        InputError: If the sequence does not name every job exactly once.

    Example:
        >>> problem = xlflow.Problem([[5, 2], [1, 6], [4, 4]], jobs=["A", "B", "C"])
        >>> xlflow.evaluate(problem).measures["makespan"]
        17
        >>> xlflow.evaluate(problem, ["B", "C", "A"]).measures["makespan"]
        13
    """
    require_problem(problem)
    if sequence is None:
        return Schedule(problem, tuple(range(len(problem.jobs))))
    return Schedule(problem, order_of(problem, sequence))


def order_of(problem: Problem, sequence: Iterable[object]) -> tuple[int, ...]:
    """The index of each job in a list of names, which must name every job once."""
    if isinstance(sequence, str):
        raise InputError(f'The sequence must be a list of job names, not the single text "{sequence}".')
    require_type("The sequence", sequence, Iterable, "a list of job names")
    names = [str(name) for name in sequence]
    index = {name: job for job, name in enumerate(problem.jobs)}
    uses = Counter(names)
    faults = {
        "Not in the table": [name for name in uses if name not in index],
        "Repeated": [name for name in uses if uses[name] > 1],
        "Missing": [name for name in index if name not in uses],
    }
    found = [f"{fault}: {listing([quoted(job) for job in jobs])}." for fault, jobs in faults.items() if jobs]
    if found:
        raise InputError(" ".join(["The sequence must name every job once.", *found]))
    return tuple(index[name] for name in names)
