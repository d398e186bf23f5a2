"""The objectives that follow from completion times, written once for every model."""

from collections.abc import Callable
from typing import NamedTuple

import pyomo.environ as pyo

from xlflow.methods.milp.models.data import Data
from xlflow.methods.milp.models.formulation import Indexed, Linear, Model, Relation


class Finishes(NamedTuple):
    """How a model sees the n completions: by position, or by job."""

    completion: Indexed
    due: Indexed
    #: Σ weight × amount, given the amounts and a number that none of them exceeds.
    weighted_sum: Callable[[Indexed, float], Linear]


def total_cost(model: Model, data: Data, finishes: Finishes) -> Linear:
    """The objective, with whatever variables and constraints it takes."""
    return _GOALS[data.objective](model, data, finishes)


def _flowtime(model: Model, data: Data, finishes: Finishes) -> Linear:
    before_release = sum(data.weight[j] * data.release[j] for j in data.jobs)
    return finishes.weighted_sum(finishes.completion, data.horizon) - before_release


def _tardiness(model: Model, data: Data, finishes: Finishes) -> Linear:
    t = model.t = pyo.Var(data.jobs, within=pyo.NonNegativeReals)

    @model.Constraint(data.jobs)
    def tardy_past_due(_: Model, k: int) -> Relation:
        return t[k] >= finishes.completion[k] - finishes.due[k]

    return finishes.weighted_sum(t, _most_tardiness(data))


def _max_lateness(model: Model, data: Data, finishes: Finishes) -> Linear:
    model.Lmax = pyo.Var(bounds=(-min(data.due.values()), None))

    @model.Constraint(data.jobs)
    def none_is_later(_: Model, k: int) -> Relation:
        return model.Lmax >= finishes.completion[k] - finishes.due[k]

    return model.Lmax


def _late_jobs(model: Model, data: Data, finishes: Finishes) -> Linear:
    late = model.late = pyo.Var(data.jobs, within=pyo.Binary)

    @model.Constraint(data.jobs)
    def on_time_unless_late(_: Model, k: int) -> Relation:
        return finishes.completion[k] - finishes.due[k] <= _most_tardiness(data) * late[k]

    return finishes.weighted_sum(late, 1)


def _most_tardiness(data: Data) -> float:
    return max(0, data.horizon - min(data.due.values()))


_GOALS = {
    "flowtime": _flowtime,
    "tardiness": _tardiness,
    "max-lateness": _max_lateness,
    "late-jobs": _late_jobs,
}
