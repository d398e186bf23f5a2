"""The objectives that follow from completion times, written once for every model."""

from collections.abc import Callable
from typing import NamedTuple

import pyomo.environ as pyo

from xlflow.methods.milp.models.data import Data, Indexed, Linear, Model, Relation


class Completions(NamedTuple):
    """How a model sees the n completions: by position, or by job."""

    completion: Indexed
    due: Indexed
    #: Σ weight × amount, given the amounts and a number that none of them exceeds.
    weighted_sum: Callable[[Indexed, float], Linear]


def total_cost(model: Model, data: Data, completions: Completions) -> Linear:
    """The objective, with whatever variables and constraints it takes."""
    return _COSTS[data.objective](model, data, completions)


def cost_by_job(model: Model, data: Data, completion: Indexed) -> Linear:
    """The objective of a model that has a completion time for each job."""

    def weighted_sum(amount: Indexed, most: float) -> Linear:
        return sum(data.weight[j] * amount[j] for j in data.jobs)

    if data.objective != "makespan":
        return total_cost(model, data, Completions(completion, data.due, weighted_sum))
    model.Cmax = pyo.Var(within=pyo.NonNegativeReals)

    @model.Constraint(data.jobs)
    def none_ends_later(_: Model, j: int) -> Relation:
        return completion[j] <= model.Cmax

    return model.Cmax


def _flowtime(model: Model, data: Data, completions: Completions) -> Linear:
    before_release = sum(data.weight[j] * data.release[j] for j in data.jobs)
    return completions.weighted_sum(completions.completion, data.horizon) - before_release


def _tardiness(model: Model, data: Data, completions: Completions) -> Linear:
    t = model.t = pyo.Var(data.jobs, within=pyo.NonNegativeReals)

    @model.Constraint(data.jobs)
    def tardy_past_due(_: Model, k: int) -> Relation:
        return t[k] >= completions.completion[k] - completions.due[k]

    return completions.weighted_sum(t, _most_tardiness(data))


def _max_lateness(model: Model, data: Data, completions: Completions) -> Linear:
    model.Lmax = pyo.Var(bounds=(-min(data.due.values()), None))

    @model.Constraint(data.jobs)
    def none_is_later(_: Model, k: int) -> Relation:
        return model.Lmax >= completions.completion[k] - completions.due[k]

    return model.Lmax


def _late_jobs(model: Model, data: Data, completions: Completions) -> Linear:
    late = model.late = pyo.Var(data.jobs, within=pyo.Binary)

    @model.Constraint(data.jobs)
    def on_time_unless_late(_: Model, k: int) -> Relation:
        return completions.completion[k] - completions.due[k] <= _most_tardiness(data) * late[k]

    return completions.weighted_sum(late, 1)


def _most_tardiness(data: Data) -> float:
    return max(0, data.horizon - min(data.due.values()))


_COSTS = {
    "flowtime": _flowtime,
    "tardiness": _tardiness,
    "max-lateness": _max_lateness,
    "late-jobs": _late_jobs,
}
