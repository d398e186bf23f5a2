"""Goal programming: several measures, each with an optional target, by priority or by weight."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from numbers import Real

import numpy as np

from xlflow.methods.search.scan.batch import Aim
from xlflow.shop.core.errors import InputError, require_type
from xlflow.shop.core.ticks import LARGEST_COST, MOST_PLACES, Floats, Ints
from xlflow.shop.core.wording import counted
from xlflow.shop.objectives import OBJECTIVES
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import Schedule

_ROUNDS = 10
#: A priority is steered by weights that fall by a random factor in this range from each goal to the next.
#: Gentle ones let a walk cross orders that miss a target, to reach better ones that meet it.
_STEEPNESS = (0.3, 50)


@dataclass(frozen=True)
class Goal:
    """A measure to minimise. Only what exceeds its target counts. Goals by priority have no weight."""

    measure: str
    weight: float | None
    target: float | None

    def excess(self, schedule: Schedule) -> float | None:
        """How far the schedule misses the target, if there is one."""
        if self.target is None:
            return None
        return max(0, round(schedule.measures[self.measure] - self.target, 2 * MOST_PLACES))


def read_goals(
    measures: Sequence[str], weights: Iterable[float] | None, targets: Iterable[float | None] | None
) -> tuple[Goal, ...]:
    columns = _per_goal("weight", weights, len(measures)), _per_goal("target", targets, len(measures))
    goals = tuple(map(Goal, measures, *columns))
    for goal in goals:
        if weights is not None and (goal.weight is None or _exact(goal.weight) <= 0):
            raise InputError(
                f"The weight of {goal.measure} is {goal.weight}, but it must be 0.000001 or more."
            )
    return goals


def _per_goal(what: str, given: Iterable[float | None] | None, goals: int) -> list[float | None]:
    require_type(f"The {what}s", given, Iterable | None, "a list of numbers")
    numbers = [None] * goals if given is None else list(given)
    if len(numbers) != goals:
        counts = f"{counted(goals, 'goal')} and {counted(len(numbers), what)}"
        raise InputError(f"Each goal needs one {what}, but there are {counts}.")
    for number in numbers:
        if number is not None and not (isinstance(number, Real) and abs(number) < LARGEST_COST):
            raise InputError(f"A {what} is {number!r}, but it must be a number of at most 18 digits.")
    return [number if number is None or type(number) is int else float(number) for number in numbers]


def _exact(number: float) -> Fraction:
    return round(Fraction(str(number)), MOST_PLACES)


class Scoring:
    """Goals in terms of costs in ticks, with a row of costs for each goal."""

    def __init__(self, problem: Problem, goals: Sequence[Goal]) -> None:
        self.goals, self.weighted = goals, goals[0].weight is not None
        # A goal counts factor × cost − offset. One common multiplier makes all of these whole.
        scales = [OBJECTIVES[goal.measure].scale(problem) for goal in goals]
        factors = [_exact(goal.weight or 1) / scale for goal, scale in zip(goals, scales, strict=True)]
        offsets = [_exact(goal.weight or 1) * _exact(goal.target or 0) for goal in goals]
        multiplier = lcm(*(each.denominator for each in factors + offsets))
        self.factors = [int(each * multiplier) for each in factors]
        self.offsets = [int(each * multiplier) for each in offsets]

    def keys(self, costs: Ints) -> Iterable[Ints]:
        """What to minimise, in order of priority. It is exact, so ties are real."""
        return [np.sum(list(self._terms(costs)), axis=0)] if self.weighted else self._terms(costs)

    def aim(self, start: tuple[int, ...], rng: np.random.Generator, spreads: Floats) -> Aim:
        factors = np.array(self.factors, np.float64)
        steepness = np.exp(rng.uniform(*np.log(_STEEPNESS)))
        weights = factors if self.weighted else steepness ** -np.arange(len(factors)) / spreads
        return Aim(start, weights, np.array(self.offsets, np.float64) / factors, _ROUNDS)

    def _terms(self, costs: Ints) -> Iterator[Ints]:
        largest = max(1, int(np.abs(costs).max())) * sum(self.factors) + sum(map(abs, self.offsets))
        rows = costs if largest < LARGEST_COST else costs.astype(object)
        for goal, factor, offset, row in zip(self.goals, self.factors, self.offsets, rows, strict=True):
            yield factor * row if goal.target is None else np.maximum(factor * row - offset, 0)
