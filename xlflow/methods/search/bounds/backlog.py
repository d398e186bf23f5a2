"""A Lagrangian bound on flow time, tardiness and late jobs, from the backlog that no order can avoid.

The backlog at a moment is the weight of the jobs that are due and not complete. Tardiness is its integral
over time, and so is flow time, where a job is due at its release. The late jobs weigh at least its peak.

The jobs that are complete at a moment have fitted on every machine, which is a knapsack problem. So put any
price on each machine's time, and charge each job that is due the lesser of its weight and the price of its
work. The backlog is at least those charges, less the price of all the time that the machines have had. Time
is cut into intervals with prices of their own, so the bottleneck may move. Subgradient steps tune the prices.

The machines have not had the head of the first job, nor the tail of the last. Two shifts tighten the bound:

- Each job counts as complete, and as due, a *lead* early. Otherwise the shortest tail would stand for all.
- A job that is never early leaves the backlog evenly, during a *ramp* before that. Otherwise the knapsack
  would gain half a job at every moment.

Any leads and ramps are valid. Good ones are the jobs' tails and work, averaged over the machines by price.
Products of matrices are `einsum`, because `@` would start threads beyond the run's own.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlflow.methods.search.bounds.workload import (
    ROUNDING,
    Workload,
    busy_periods,
    lateness_by_machine,
    workload_of,
)
from xlflow.methods.search.kernel.evaluate import FLOWTIME, LATE_JOBS, MAX_LATENESS, TARDINESS, Shop
from xlflow.methods.search.kernel.jit import Array
from xlflow.shop.core.constraints import Constraints
from xlflow.shop.core.ticks import NEVER

#: Up to this many jobs, the exact searches soon have a proof or a better bound.
_FEW_JOBS = 20
#: Four times as many intervals, or rounds, raise a bound on flow time by only about 0.1%.
_INTERVALS, _MOST_ROUNDS = 16, 60
_FEWEST_ROUNDS = 10
#: Only the longest busy periods are bounded. In the others, each job counts as if it were alone.
_MOST_PERIODS = 12
#: The first and last step in the logarithm of a price, and the share of a step that follows the one before.
_FIRST_STEP, _LAST_STEP, _MOMENTUM = 0.6, 0.03, 0.7
#: What a round costs in Python, however few the jobs; and what a machine's sort costs for each job.
_ROUND_EFFORT, _SORT_EFFORT = 300_000, 100


class Step(NamedTuple):
    """A lower bound, and the work done since the one before."""

    bound: int
    effort: int


class Trial(NamedTuple):
    """What some prices give."""

    bound: int
    backlog: Array  # [interval]: a lower bound on its mean
    overload: Array  # [interval, machine]: the work that is worth its price, less the machine's time


def suits_backlog(shop: Shop) -> bool:
    """Whether the bound takes this objective, and the problem is large enough to need it."""
    return shop.objective in (FLOWTIME, TARDINESS, LATE_JOBS, MAX_LATENESS) and shop.jobs > _FEW_JOBS


def backlog_bounds(shop: Shop, constraints: Constraints | None, effort: float) -> Iterator[Step]:
    """Rising lower bounds on the cost of every allowed order, for about `effort` in all."""
    load = workload_of(shop, constraints)
    load = load.among(np.flatnonzero(load.due < NEVER))
    if shop.objective == MAX_LATENESS:
        return _lateness_bounds(load)
    return _sum_bounds(load.among(np.flatnonzero(load.weight)), shop.objective == LATE_JOBS, effort)


def _lateness_bounds(load: Workload) -> Iterator[Step]:
    bound = int((load.earliest - load.due).max(initial=-NEVER))
    yield Step(bound, _round_effort(load))
    for period in map(load.among, busy_periods(load)[:_MOST_PERIODS]):
        for lateness in lateness_by_machine(period):
            bound = max(bound, lateness)
            yield Step(bound, _SORT_EFFORT * len(period.due))


def _sum_bounds(load: Workload, counts_jobs: bool, effort: float) -> Iterator[Step]:
    """What each job costs alone, and then what the jobs of each busy period cost each other."""
    most_charged = 1 if counts_jobs else NEVER
    bound = int(load.weight @ (load.earliest - load.due).clip(0, most_charged))
    yield Step(bound, _round_effort(load))
    if counts_jobs:
        load = load.among(np.flatnonzero(load.earliest <= load.due))
    load = load._replace(due=np.maximum(load.due, load.earliest))
    periods = [load.among(jobs) for jobs in busy_periods(load)[:_MOST_PERIODS]]
    rounds = int(np.clip(effort / max(1, sum(map(_round_effort, periods))), _FEWEST_ROUNDS, _MOST_ROUNDS))
    for period in periods:
        # A brief backlog is lost in the mean of its interval, but it still makes one job late.
        extra, lightest = 0, int(period.weight.min())
        for lateness in lateness_by_machine(period):
            extra = max(extra, lightest * min(lateness, most_charged))
            yield Step(bound + extra, _SORT_EFFORT * len(period.due))
        for tuned in Backlog(period, counts_jobs).tune(rounds):
            extra = max(extra, tuned)
            yield Step(bound + extra, _round_effort(period))
        bound += extra


def _round_effort(load: Workload) -> int:
    return _ROUND_EFFORT + 4 * _INTERVALS * (len(load.work) + 4) * len(load.due)


class Backlog:
    """The bound for some jobs, none of which is due before its earliest completion."""

    def __init__(self, load: Workload, counts_jobs: bool) -> None:
        self.load, self.counts_jobs = load, counts_jobs
        self._has_ramp = (load.due == load.earliest) & (not counts_jobs)
        self._has_entries = load.entry.any()
        self._closing = (load.head.min(axis=1) + load.work.sum(axis=1) + load.tail.mean(axis=1)).max()
        self._rounding = ROUNDING * load.horizon

    def tune(self, rounds: int) -> Iterator[int]:
        """The bound after each subgradient step."""
        load = self.load
        price = np.full((_INTERVALS, len(load.work)), load.weight.sum() / max(1, load.work.sum()))
        velocity, backlog = np.zeros_like(price), np.ones(_INTERVALS)
        for step in np.geomspace(_FIRST_STEP, _LAST_STEP, rounds):
            mix = price / price.sum(axis=1, keepdims=True)
            bound, backlog, overload = self.try_prices(price, np.average(mix, 0, (backlog > 0) + 1e-6))
            yield bound
            usual = np.sqrt((mix * overload**2).sum(axis=1, keepdims=True)) + 1e-9
            velocity += (1 - _MOMENTUM) * ((overload / usual).clip(-3, 3) - velocity)
            price *= np.exp(step * velocity)

    def try_prices(self, price: Array, mix: Array) -> Trial:
        """The bound for prices by [interval, machine], with leads and ramps from this mix of machines."""
        load = self.load
        lead = np.einsum("m,mj->j", mix, load.tail)
        ramp = np.einsum("m,mj->j", mix, load.work) * self._has_ramp
        due = load.due - lead - ramp
        width = max(1.0, (self._closing - lead.mean() - due.min()) / _INTERVALS)
        ends = due.min() + width * np.arange(1, _INTERVALS + 1)
        charged, used = self._choose_jobs(price, ((ends[:, None] - due) / width).clip(0, 1))

        tails = np.hstack([load.tail - lead, load.tail + load.work - lead - ramp])  # at both ends of a ramp
        # No job is due before it can be complete, so the price of this time is never below 0.
        had = ends[:, None] - width / 2 - _cheapest(price, load.head) - _cheapest(price, tails)
        backlog = charged - (price * had).sum(axis=1)
        backlog -= self._rounding * (price.sum(axis=1) + load.weight.sum() / width)
        integral = width * backlog.clip(0).sum() - (load.weight * ramp).sum() / 2
        bound = math.ceil(backlog.max() if self.counts_jobs else integral)
        return Trial(bound, backlog, used - had)

    def _choose_jobs(self, price: Array, share_due: Array) -> tuple[Array, Array]:
        """What the due jobs are charged in each interval, and the work of those that are worth their price.

        `share_due` is by [interval, job]. A family's jobs that are due share its entry.
        """
        load = self.load
        cost = _priced(price, load.work)
        if self._has_entries:
            members = np.array([np.bincount(load.family, each > 0) for each in share_due])
            share_of_entry = 1 / members.clip(1)[:, load.family]
            cost += share_of_entry * _priced(price, load.entry)
        done = share_due * (cost < load.weight)
        used = np.einsum("tj,mj->tm", done, load.work)
        if self._has_entries:
            used += np.einsum("tj,mj->tm", done * share_of_entry, load.entry)
        return (share_due * np.minimum(cost, load.weight)).sum(axis=1), used


def _priced(price: Array, times: Array) -> Array:
    """[interval, job]: the price of its times."""
    priced: Array = np.einsum("tm,mj->tj", price, times)
    return priced


def _cheapest(price: Array, times: Array) -> Array:
    """[interval, machine]: the times of the job for which they have the lowest price."""
    cheapest: Array = times[:, _priced(price, times).argmin(axis=1)].T
    return cheapest
