"""A hand rule's working: each step on the person's own data, and how far its order is from the optimum."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from xlflow.analyses.budget import Budget
from xlflow.analyses.working.narrator import Narrator, Step
from xlflow.analyses.working.rules import RULES
from xlflow.methods import solve
from xlflow.methods.core.run import Progress
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import counted, figure
from xlflow.shop.features import PERMUTATION_SHOP
from xlflow.shop.objectives import OBJECTIVES, chosen_objective
from xlflow.shop.problem import Problem
from xlflow.shop.result import Result

MOST_JOBS = 100
#: More than any rule needs for that many jobs. The person's limits are for the optimum.
_TO_THE_END = 10**9


@dataclass(frozen=True)
class Explanation:
    """A hand rule's steps and result, beside the best order that `auto` finds."""

    title: str
    steps: list[Step]
    #: The rule's answer, and that of `auto` starting from it.
    result: Result
    best: Result
    notes: list[str]

    @property
    def warnings(self) -> list[str]:
        return [*self.result.warnings, *self.notes]

    @property
    def distance(self) -> str:
        """In words, how far the rule is from the optimum; or, unproved, from the best found and the bound."""
        best = self.best
        if best.value == self.result.value:
            if best.status == "optimal":
                return "That is optimal."
            found = "The search found no better order, and proved no optimum."
        else:
            above, value = self._above(best.value), figure(best.value)
            if best.status == "optimal":
                return f"That is {above} the optimum, {value}."
            found = f"That is {above} the best found, {value}, which is unproved."
        if best.bound is None:
            return found
        return f"{found} The rule is at most {self._above(best.bound)} the optimum."

    @property
    def finding(self) -> str:
        label = OBJECTIVES[self.result.objective].label.lower()
        return f"The rule gives a {label} of {figure(self.result.value)}. {self.distance}"

    def _above(self, base: float) -> str:
        excess = self.result.value - base
        return f"{figure(excess)} ({excess / base:.1%}) above" if base > 0 else f"{figure(excess)} above"

    def to_dict(self) -> dict[str, Any]:
        """What `xlflow solve --explain --json` prints."""
        best = {key: getattr(self.best, key) for key in ("status", "value", "bound", "sequence")}
        return self.result.to_dict() | {"warnings": self.warnings, "best": best}


def explain_rule(
    problem: Problem,
    objective: str | None = None,
    *,
    method: str | None = None,
    sequence: Iterable[object] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> Explanation:
    """Runs a hand rule to its end and shows its steps. Takes what `solve` takes; the limits are `auto`'s."""
    goal = chosen_objective(problem, objective)
    name = method or problem.origin.settings.method or "auto"
    PERMUTATION_SHOP.require("A rule's working", problem, goal)
    _require_showable(problem, name)
    result = solve(
        problem,
        goal.name,
        method=name,
        sequence=sequence,
        iterations=_TO_THE_END,
        progress=progress,
        **options,
    )
    rule, narrator = RULES[name], Narrator(problem, goal)
    steps = [narrator.data(), *rule.steps(narrator)]
    budget = Budget(problem, time_limit, iterations, threads, seed, progress, stop)
    best = budget.solve(goal, "auto", budget.limits, result.sequence)
    notes = []
    if rule.meant_for not in (None, goal.name):
        notes.append(
            f'This rule is meant for the objective "{rule.meant_for}", and is judged on "{goal.name}".'
        )
    return Explanation(rule.title, steps, result, best, notes)


def _require_showable(problem: Problem, method: str) -> None:
    if method not in RULES:
        other = "" if method == "auto" else f', and "{method}" is not one'
        raise InputError(
            f"Only a hand rule has working to show{other}. Choose the method from: {', '.join(RULES)}."
        )
    if len(problem.jobs) > MOST_JOBS:
        raise InputError(
            f"The working is shown for up to {MOST_JOBS} jobs, and this table has "
            f"{counted(len(problem.jobs), 'job')}. Select a part of it, or solve without the working."
        )
