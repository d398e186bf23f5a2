"""One student's exercise, as plain data."""

from dataclasses import dataclass
from typing import Any

from xlflow.methods.rules.rule import Order
from xlflow.shop.objectives import OBJECTIVES, Objective
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import Schedule

_DATA = ("times", "jobs", "machines", "flow", "unload", "setups")


@dataclass(frozen=True)
class Exercise:
    student: str
    topic: str
    rule: str | None
    problem: Problem
    objective: Objective
    #: The order that the task is about: the one to work out, to beat, or to arrive at by the rule.
    order: Order
    #: One of the optimal orders.
    best: Order

    def value(self, order: Order) -> float:
        return Schedule(self.problem, order).measures[self.objective.name]

    @property
    def optimum(self) -> float:
        return self.value(self.best)

    @property
    def goal(self) -> str:
        return self.objective.label.lower()

    def names(self, order: Order) -> list[str]:
        return Schedule(self.problem, order).sequence

    def to_record(self) -> dict[str, Any]:
        """The exercise as the JSON values that an answer key saves."""
        problem = {name: getattr(self.problem, name) for name in _DATA}
        return vars(self) | {"problem": problem, "objective": self.objective.name}

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Exercise":
        problem, objective = Problem(**record["problem"]), OBJECTIVES[record["objective"]]
        order, best = tuple(record["order"]), tuple(record["best"])
        return cls(record["student"], record["topic"], record["rule"], problem, objective, order, best)
