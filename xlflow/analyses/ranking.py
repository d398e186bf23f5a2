"""`rank`: where one order stands among all orders, as Abraham and co-authors judge their rule."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import sqrt
from statistics import NormalDist
from typing import Any, NamedTuple

from xlflow.analyses.arguments import heading, present_order
from xlflow.analyses.budget import Budget
from xlflow.analyses.distribution import Distribution
from xlflow.methods.core.run import Progress, require_whole
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import counted, listing
from xlflow.shop.features import PERMUTATION_SHOP
from xlflow.shop.objectives import chosen_objective
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import Schedule, evaluate

SAMPLES = 100_000


class Bin(NamedTuple):
    """How many orders have low ≤ value < high."""

    low: float
    high: float
    orders: int


@dataclass(frozen=True)
class Ranking:
    """Where an order stands among all orders if `exact`, and otherwise among a random sample."""

    schedule: Schedule
    objective: str
    #: The method that gave the order, if one did.
    method: str | None
    value: float
    exact: bool
    #: How many orders the figures rest on.
    orders: int
    minimum: float
    mean: float
    #: The sample standard deviation; None for a single order.
    deviation: float | None
    maximum: float
    #: 1 is best, and ties share their mean rank. None for a sample.
    rank: float | None
    #: None for a sample.
    optimal_orders: int | None
    share_at_least_as_good: float
    #: For a sample, a 95% confidence interval for that share among all orders.
    share_interval: tuple[float, float] | None
    #: That share under a normal curve with this mean and deviation; None if all orders tie.
    normal_probability: float | None
    histogram: tuple[Bin, ...]
    #: An order that has the minimum.
    best: Schedule
    seconds: float
    notes: tuple[str, ...]

    @property
    def problem(self) -> Problem:
        return self.schedule.problem

    @property
    def warnings(self) -> list[str]:
        return [*self.problem.warnings, *self.notes]

    def to_dict(self) -> dict[str, Any]:
        """What `xlflow rank --json` prints."""
        return heading(self.problem) | {
            "objective": self.objective,
            "method": self.method,
            "sequence": self.schedule.sequence,
            "value": self.value,
            "exact": self.exact,
            "orders": self.orders,
            "minimum": self.minimum,
            "mean": self.mean,
            "deviation": self.deviation,
            "maximum": self.maximum,
            "rank": self.rank,
            "optimal-orders": self.optimal_orders,
            "share-at-least-as-good": self.share_at_least_as_good,
            "share-interval": self.share_interval and list(self.share_interval),
            "normal-probability": self.normal_probability,
            "histogram": [each._asdict() for each in self.histogram],
            "best-sequence": self.best.sequence,
            "seconds": round(self.seconds, 4),
            "warnings": self.warnings,
        }


def rank(
    problem: Problem,
    objective: str | None = None,
    *,
    sequence: Iterable[object] | None = None,
    method: str | None = None,
    samples: int = SAMPLES,
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Ranking:
    """Set one order against all allowed orders or, if they are too many, against a random sample.

    Args:
        problem, objective: As for `solve`.
        sequence: The order to rank. By default it is the one on the solved sheet that the problem was read
            from, or else the listed one; if that is not allowed, the nearest that is.
        method: Ranks the order that this method gives, in place of `sequence`.
        samples: The size of the sample, if one is needed.
        time_limit: Holds for the method, and again for the count.
        iterations: Holds only for the method.
        threads, seed, progress, stop: As for `solve`.

    Returns:
        A `Ranking`: the order's rank, and the statistics of the others.

    Raises:
        InputError: If an argument is bad, or `sequence` breaks a pin or a precedence.

    Example:
        >>> problem = xlflow.Problem([[5, 2], [1, 6], [4, 4]], jobs=["A", "B", "C"])
        >>> ranking = xlflow.rank(problem, sequence=["B", "C", "A"])
        >>> ranking.value, ranking.rank, ranking.orders, ranking.maximum
        (13, 1.0, 6, 19)
    """
    goal = chosen_objective(problem, objective)
    PERMUTATION_SHOP.require("A ranking", problem, goal)
    budget = Budget(problem, time_limit, iterations, threads, seed, progress, stop)
    require_whole("number of samples", samples, 2, 10**10)
    if method is None:
        schedule, notes = _given(problem, sequence)
    elif sequence is None:
        result = budget.solve(goal, method, budget.limits)
        schedule, notes = result.schedule, tuple(result.notes)
    else:
        raise InputError(f"Give either {Option('sequence')} or {Option('method')}, not both.")
    costs = Distribution(schedule.cost(goal))
    exact = budget.can_enumerate() and budget.scan_all([goal], costs.visit)
    if not exact:
        # A scan that was cut short is no fair sample: it has seen only orders that begin alike.
        costs = Distribution(costs.own)
        budget.scan_sample(goal, samples, costs.visit)
        notes += (_sample_note(costs.count),)
    scale, deviation = goal.scale(problem), costs.deviation
    share = (costs.better + costs.equal) / costs.count
    return Ranking(
        schedule=schedule,
        objective=goal.name,
        method=method,
        value=goal.value(problem, costs.own),
        exact=exact,
        orders=costs.count,
        minimum=goal.value(problem, costs.least),
        mean=float(costs.mean / scale),
        deviation=deviation and deviation / scale,
        maximum=goal.value(problem, costs.most),
        rank=costs.better + (costs.equal + 1) / 2 if exact else None,
        optimal_orders=costs.optimal if exact else None,
        share_at_least_as_good=share,
        share_interval=None if exact else _wilson_interval(share, costs.count),
        normal_probability=NormalDist().cdf((costs.own - costs.mean) / deviation) if deviation else None,
        histogram=tuple(
            Bin(goal.value(problem, low), goal.value(problem, high), orders)
            for low, high, orders in costs.histogram()
        ),
        best=Schedule(problem, costs.best_order),
        seconds=budget.seconds,
        notes=notes,
    )


def _given(problem: Problem, sequence: Iterable[object] | None) -> tuple[Schedule, tuple[str, ...]]:
    """The order asked for, or else the present one made allowed: only allowed orders have a rank."""
    schedule = evaluate(problem, problem.origin.sequence if sequence is None else sequence)
    if not schedule.breaches:
        return schedule, ()
    fault = f"order is not allowed: {listing(schedule.breaches, 4)}."
    if sequence is not None:
        raise InputError(f"This {fault} Only allowed orders are ranked, so give one that keeps to that.")
    return present_order(problem), (f"The present {fault} The nearest allowed order was ranked instead.",)


def _sample_note(count: int) -> str:
    return (
        f"These figures are from a sample of {counted(count, 'random order')}, not from all of them. "
        "Better and worse orders than the sample's may exist, and the rank is not known."
    )


def _wilson_interval(share: float, count: int) -> tuple[float, float]:
    """Wilson's (1927) 95% interval, which stays honest when the sample holds no order as good."""
    pull = NormalDist().inv_cdf(0.975) ** 2 / count
    centre, reach = share + pull / 2, sqrt(pull * share * (1 - share) + pull**2 / 4)
    low, high = (centre - reach) / (1 + pull), (centre + reach) / (1 + pull)
    return max(0, min(share, low)), min(1, max(share, high))
