"""A problem's numbers as the models read them, and the way back from HiGHS's floats to orders and ticks."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from xlflow.shop.core.constraints import FREE
from xlflow.shop.core.ticks import Floats, Ints, Ticks
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem

# Pyomo has no type annotations. These names say what is meant.
Model = Any
Linear = Any
Relation = Any
#: Variables or linear expressions, by index.
Indexed = Any

#: HiGHS's tolerances are absolute, so the longest schedule and the largest weight are kept below these.
_LONGEST_TIME = 2**13
_LARGEST_WEIGHT = 2**7
#: A bound is taken to be wrong by ten times HiGHS's tolerance, and by this share of the largest cost.
_ABSOLUTE_ERROR = 1e-5
_RELATIVE_ERROR = 1e-9


@dataclass(frozen=True)
class Data:
    """The numbers in the papers' notation. Whatever the problem lacks reads as 0."""

    n: int
    m: int
    flow: str
    objective: str
    p: dict[tuple[int, int], float]  # [job, machine]
    s: dict[tuple[int, int, int], float]  # [machine, before, after]
    due: dict[int, float]
    weight: dict[int, float]
    release: dict[int, float]
    unload: dict[int, float] | None
    available: dict[int, float]  # by machine
    pins: dict[int, int]  # a job's position
    precedences: list[tuple[int, int]]  # (earlier, later)
    #: No earliest schedule ends later.
    horizon: float
    #: Ticks in one unit of the objective.
    cost_unit: int
    #: For the flexible flow, which has no such notation: the problem, and its ticks in one unit of time.
    ticks: Ticks
    time_unit: int

    @property
    def jobs(self) -> range:
        return range(1, self.n + 1)

    @property
    def positions(self) -> range:
        return self.jobs

    @property
    def machines(self) -> range:
        return range(1, self.m + 1)

    @property
    def has_setups(self) -> bool:
        return any(self.s.values())

    @property
    def has_releases(self) -> bool:
        return any(self.release.values())

    @property
    def has_busy_machines(self) -> bool:
        return any(self.available.values())

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """Every two different jobs, both ways round."""
        return [(j, k) for j, k in product(self.jobs, repeat=2) if j != k]


class Formulation(NamedTuple):
    """A Pyomo model, with the way its binaries spell an order."""

    model: Model
    #: The values of the decisions for an order of job indices, or for a plan.
    encode: Callable[[Sequence[int]], Floats]
    #: The order for values of the decisions. Fractions give an order too: a rounded one.
    decode: Callable[[Floats], tuple[int, ...]]
    #: The variables that spell it, if they are not `model.x`.
    decisions: Sequence[Linear] = ()


@dataclass(frozen=True)
class Scale:
    """Converts between the objective of a model and costs in ticks."""

    #: Ticks in one unit of the objective.
    unit: int
    #: Every order's cost is a multiple of this many ticks.
    step: int
    #: How far a bound from HiGHS may be too high, in units of the objective.
    error: float

    def proven(self, bound: float) -> int:
        """The least cost that an order can have, if HiGHS finds no solution below `bound`."""
        return math.ceil((bound - self.error) * self.unit / self.step) * self.step

    def cutoff(self, cost: int) -> float:
        """A bound above this proves that no order costs less than `cost`."""
        return (cost - self.step) / self.unit + self.error

    @property
    def harmless_gap(self) -> float:
        """A solution that is this close to the bound is still proved best."""
        return max(0.0, 0.9 * self.step / self.unit - self.error)


def in_own_units(problem: Problem, objective: Objective) -> Data:
    """The numbers as the person gave them."""
    return _data(problem, objective, problem.ticks.per_time, problem.ticks.per_weight)


def in_solver_units(problem: Problem, objective: Objective) -> tuple[Data, Scale]:
    """The numbers in units that suit HiGHS, whether the ticks are few or billions."""
    ticks = problem.ticks
    due = _due_dates(problem, objective)
    reach = _horizon(problem) + int(np.abs(due).max())
    times = np.concatenate([ticks.routes.time, ticks.routes.setup]) if ticks.routes else ticks.times
    time_step = _common_factor(times, ticks.setups, ticks.unload, ticks.release, ticks.available, due)
    weight_step = _common_factor(ticks.weight)
    time = _unit(time_step, reach, _LONGEST_TIME)
    weight = _unit(weight_step, int(ticks.weight.max()), _LARGEST_WEIGHT)
    data = _data(problem, objective, time, weight)
    largest_cost = _cost_of(objective, reach, int(ticks.weight.sum())) / data.cost_unit
    error = _ABSOLUTE_ERROR + _RELATIVE_ERROR * largest_cost
    return data, Scale(data.cost_unit, _cost_of(objective, time_step, weight_step), error)


def _data(problem: Problem, objective: Objective, time: int, weight: int) -> Data:
    ticks, constraints = problem.ticks, problem.constraints
    pins, pairs = (constraints.pins.tolist(), (constraints.pairs + 1).tolist()) if constraints else ([], [])
    setups: dict[tuple[int, int, int], float] = defaultdict(float)
    if not ticks.routes and (by_job := ticks.setups_by_job()) is not None:
        start_first = np.roll(by_job, 1, axis=1)
        setups |= {
            (i, before - 1, after): s for (i, before, after), s in _numbered(start_first, time).items()
        }
    return Data(
        n=len(problem.jobs),
        m=len(problem.machines),
        flow=problem.flow,
        objective=objective.name,
        p=_numbered(ticks.times, time),
        s=setups,
        due=_numbered(_due_dates(problem, objective), time),
        weight=_numbered(ticks.weight, weight),
        release=_numbered(ticks.release, time),
        unload=None if ticks.unload is None else _numbered(ticks.unload, time),
        available=_numbered(ticks.available, time),
        pins={job + 1: pin + 1 for job, pin in enumerate(pins) if pin != FREE},
        precedences=sorted({(earlier, later) for earlier, later in pairs}),
        horizon=_horizon(problem) / time,
        cost_unit=_cost_of(objective, time, weight),
        ticks=ticks,
        time_unit=time,
    )


def _cost_of(objective: Objective, time: int, weight: int) -> int:
    return (time if objective.timed else 1) * (weight if objective.weighted else 1)


def _numbered(ticks: Ints, unit: int) -> dict[Any, float]:
    """The entries in the given unit, by indices that count from 1."""
    axes = [range(1, length + 1) for length in ticks.shape]
    indices = axes[0] if ticks.ndim == 1 else product(*axes)
    return dict(zip(indices, (ticks / unit).ravel().tolist(), strict=True))


def _horizon(problem: Problem) -> int:
    """The length of a schedule that waits for every job and machine, and then does one thing at a time."""
    ticks = problem.ticks
    all_there = max(ticks.release.max(), ticks.available.max())
    if routes := ticks.routes:
        longest = routes.time + routes.setup
        if ticks.setups is not None:
            longest += ticks.setups.max(axis=1)[routes.machine, ticks.kind[routes.job[routes.operation]]]
        return int(all_there + np.maximum.reduceat(longest, routes.first_assignment[:-1]).sum())
    setups = 0 if ticks.setups is None else ticks.setups.max(axis=1)[:, ticks.kind].sum()
    return int(all_there + ticks.work.sum() + setups)


def _due_dates(problem: Problem, objective: Objective) -> Ints:
    """A missing or distant due date is brought forward as far as it can be without mattering."""
    due = problem.ticks.due
    if not objective.needs_due:
        return np.zeros_like(due)
    return np.minimum(due, _horizon(problem) + max(int(due.min()), 0))


def _common_factor(*arrays: Ints | None) -> int:
    return math.gcd(*(int(np.gcd.reduce(array.ravel())) for array in arrays if array is not None)) or 1


def _unit(step: int, largest: int, limit: int) -> int:
    """The step, doubled until `largest` is below the limit. Dividing a float by two is exact."""
    return step << (largest // (step * limit)).bit_length()
