"""What a method found, and how sure it is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from xlflow.shop.changes import Changes, PlanChanges
from xlflow.shop.objectives import OBJECTIVES
from xlflow.shop.origin import PlannedStep
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import AnyOperation, Schedule


def gap_between(value: float, bound: float) -> float:
    """The distance from the value to the bound, as a share of whichever is larger in size."""
    return (value - bound) / (max(abs(value), abs(bound)) or 1)


@dataclass(frozen=True, repr=False)
class Result:
    """The order that `solve` found, its value, and how far it can be from the best.

    The value is recomputed from the sequence, and the status from the bound.

    Attributes:
        sequence: The job names, first to last.
        value: That of the objective. `measures` has all the others.
        status: "optimal" if it is proved that no order is better, and otherwise "feasible".
        bound, gap: The lower bound, and its relative distance from the value; None if there is none.
        schedule: The `Schedule`, with every operation's times.
        changes: What moved, if an earlier order was solved again.
        warnings: Sentences that the person should read.

    Example:
        >>> problem = xlflow.Problem([[5, 2], [1, 6], [4, 4]], jobs=["A", "B", "C"])
        >>> result = xlflow.solve(problem, "flowtime", method="spt")
        >>> result.sequence, result.value, result.status, result.bound
        (['A', 'B', 'C'], 37, 'feasible', None)
    """

    schedule: Schedule
    objective: str
    method: str
    #: No order costs less than this, in ticks. None if the method proves nothing.
    least_cost: int | None
    #: The solve alone, without start-up, compiling or files.
    seconds: float
    #: The limit that the person chose, which a workbook remembers.
    time_limit: float | None = None
    #: The method's own figures, such as a count of nodes.
    details: Mapping[str, object] = field(default_factory=dict)
    notes: Sequence[str] = ()
    #: The order that was solved again, which may name other jobs.
    previous: Sequence[str] | None = None
    #: In the flexible flow, the plan that was solved again.
    previous_plan: Sequence[PlannedStep] | None = None

    def __post_init__(self) -> None:
        if self.least_cost is not None and self.least_cost > self._cost:
            raise AssertionError(f"{self.method} gave the bound {self.bound} for a value of {self.value}")
        if breaches := self.schedule.breaches:
            raise AssertionError(f"{self.method} gave an order in which {breaches[0]} does not hold")

    def __repr__(self) -> str:
        return f"<Result: {self.objective} {self.value}, {self.status}, bound {self.bound}>"

    @property
    def _cost(self) -> int:
        return self.schedule.cost(OBJECTIVES[self.objective])

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        """Optimal only if it is proved that no order is better, and this one has no forbidden changeover."""
        return "optimal" if self.schedule.is_usable and self.least_cost == self._cost else "feasible"

    @property
    def value(self) -> float:
        return OBJECTIVES[self.objective].value(self.problem, self._cost)

    @property
    def bound(self) -> float | None:
        """No order has a lower value."""
        if self.least_cost is None:
            return None
        return OBJECTIVES[self.objective].value(self.problem, self.least_cost)

    @property
    def gap(self) -> float | None:
        return None if self.least_cost is None else gap_between(self._cost, self.least_cost)

    @property
    def problem(self) -> Problem:
        return self.schedule.problem

    @property
    def sequence(self) -> list[str]:
        return self.schedule.sequence

    @property
    def measures(self) -> dict[str, float]:
        return self.schedule.measures

    @property
    def operations(self) -> list[AnyOperation]:
        return self.schedule.operations

    @property
    def changes(self) -> Changes | None:
        """What moved, if an earlier order was solved again."""
        if self.previous_plan is not None:
            return PlanChanges.of(self.problem, self.previous_plan, self.schedule.solution)
        return None if self.previous is None else Changes.between(self.previous, self.sequence)

    @property
    def warnings(self) -> list[str]:
        return [*self.schedule.warnings, *self.notes]

    def to_dict(self) -> dict[str, Any]:
        """What `xlflow solve --json` prints."""
        schedule = self.schedule.to_dict()
        return {
            **{key: schedule[key] for key in ("jobs", "machines", "flow")},
            "objective": self.objective,
            "method": self.method,
            "status": self.status,
            "value": self.value,
            "bound": self.bound,
            "seconds": round(self.seconds, 4),
            **schedule,
            "warnings": self.warnings,
            **({"changes": self.changes.to_dict()} if self.changes else {}),
            **({"details": dict(self.details)} if self.details else {}),
        }
