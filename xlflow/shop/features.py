"""The features that a problem can have, and how a method, a layout or an analysis says which it supports.

Whatever is not declared is refused by name. So a new flow or feature cannot be ignored by older code.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlflow.shop.core.errors import InputError
from xlflow.shop.flexible.machines import UNLIMITED
from xlflow.shop.objectives import OBJECTIVES, Objective
from xlflow.shop.problem import Problem


class Feature(NamedTuple):
    """Something that a problem may have, beyond its flow and its processing times."""

    words: str
    is_in: Callable[[Problem], bool]
    #: How a refusal begins.
    verb: str = "does not model"


def has_setups(problem: Problem) -> bool:
    """Whether any setup takes time."""
    return problem.ticks.setups is not None and bool(problem.ticks.setups.any())


FEATURES = {
    "due": Feature("due dates", lambda problem: problem.due is not None),
    "weights": Feature("weights", lambda problem: problem.weight is not None),
    "releases": Feature("release times", lambda problem: any(problem.release or ())),
    "unloading": Feature("unload times", lambda problem: problem.unload is not None),
    "quantities": Feature("quantities", lambda problem: problem.quantity is not None),
    "setups": Feature("setups", has_setups),
    "families": Feature("setups between families", lambda problem: bool(problem.families and problem.setups)),
    "pins": Feature(
        "pinned positions (Position)", lambda problem: any(problem.position or ()), "cannot keep"
    ),
    "precedence": Feature(
        "precedence between jobs (After)", lambda problem: any(problem.after or ()), "cannot keep"
    ),
    "busy-machines": Feature("busy machines", lambda problem: any(problem.available or ())),
    "calendar": Feature("a calendar", lambda problem: problem.calendar is not None),
    "hours": Feature("hours for each machine", lambda problem: problem.hours is not None),
    "stops": Feature("stops", lambda problem: problem.stops is not None),
    "waits": Feature("waits", lambda problem: UNLIMITED in dict(problem.stages or ()).values()),
    "progress": Feature("work in progress", lambda problem: bool(problem.steps_done or problem.running)),
}


def features_of(problem: Problem) -> list[str]:
    """The names of a problem's features, beginning with its flow."""
    return [problem.flow, *(name for name, feature in FEATURES.items() if feature.is_in(problem))]


@dataclass(frozen=True)
class Support:
    """The flows, features and objectives that something takes, by name."""

    features: frozenset[str]
    objectives: Collection[str]

    def without(self, *features: str) -> "Support":
        assert self.features.issuperset(features), features
        return replace(self, features=self.features.difference(features))

    def minimising(self, *objectives: str) -> "Support":
        return replace(self, objectives=objectives)

    def refusal(self, problem: Problem, objective: Objective | None = None) -> str | None:
        """What is not supported, as the rest of a sentence that begins with a name; None if all is."""
        if problem.flow not in self.features:
            return f"does not model the {problem.flow} flow"
        if objective is not None and objective.name not in self.objectives:
            if len(self.objectives) <= 2:
                return f"minimises {' or '.join(self.objectives)}, not {objective.name}"
            return f"cannot minimise {objective.name}"
        if lacking := [FEATURES[name] for name in features_of(problem) if name not in self.features]:
            verb = lacking[0].verb
            return f"{verb} {' or '.join(each.words for each in lacking if each.verb == verb)}"
        return None

    def require(self, subject: str, problem: Problem, *objectives: Objective) -> None:
        """Raises an InputError that begins with `subject`, unless all is supported."""
        for objective in objectives:
            if reason := self.refusal(problem, objective):
                raise InputError(f"{subject} {reason}.")


#: One order of the jobs on every machine, for any objective of the evaluator. The names are spelt out:
#: add one only when everything that declares this supports it.
PERMUTATION_SHOP = Support(
    frozenset(
        {"buffered", "blocking", "no-wait", "synchronous"}
        | {"due", "weights", "releases", "unloading", "quantities", "setups", "families"}
        | {"pins", "precedence", "busy-machines", "calendar"}
    ),
    OBJECTIVES,
)
#: The same, for whatever may give any order.
UNCONSTRAINED = PERMUTATION_SHOP.without("pins", "precedence")
#: Routes through parallel machines, with everything that such a shop can have.
FLEXIBLE_SHOP = Support(
    frozenset(
        {"flexible", "hours", "stops", "waits", "progress"}
        | {"due", "weights", "releases", "quantities", "setups", "families"}
        | {"pins", "precedence", "busy-machines", "calendar"}
    ),
    ("makespan", "flowtime", "tardiness", "max-lateness", "late-jobs", "setup-time"),
)
