"""What the models on positions share: x[j, k] = 1 puts job j in position k."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import isqrt

import numpy as np
import pyomo.environ as pyo

from xlflow.methods.milp.models.data import Data, Formulation, Indexed, Linear, Model, Relation
from xlflow.methods.milp.models.objectives import Completions, total_cost
from xlflow.shop.core.ticks import Floats


def assign_jobs(name: str, data: Data) -> Model:
    """A model with the grid x, and P[i, k] for the time on machine i of the job in position k."""
    model = pyo.ConcreteModel(name)
    x = model.x = pyo.Var(data.jobs, data.positions, within=pyo.Binary)

    @model.Constraint(data.jobs)
    def job_has_one_position(_: Model, j: int) -> Relation:
        return sum(x[j, k] for k in data.positions) == 1

    @model.Constraint(data.positions)
    def position_has_one_job(_: Model, k: int) -> Relation:
        return sum(x[j, k] for j in data.jobs) == 1

    @model.Constraint(list(data.pins))
    def job_keeps_its_pin(_: Model, j: int) -> Relation:
        return x[j, data.pins[j]] == 1

    @model.Constraint(data.precedences)
    def job_follows_predecessor(_: Model, a: int, b: int) -> Relation:
        return sum(k * (x[b, k] - x[a, k]) for k in data.positions) >= 1

    @model.Expression(data.machines, data.positions)
    def P(_: Model, i: int, k: int) -> Linear:
        return sum(data.p[j, i] * x[j, k] for j in data.jobs)

    return model


def by_position(model: Model, by_job: Mapping[int, float]) -> dict[int, Linear]:
    """For each position, the number that belongs to the job there."""
    return {k: sum(number * model.x[j, k] for j, number in by_job.items() if number) for k in by_job}


def minimise(model: Model, data: Data, completion: Indexed, own: Mapping[str, Linear]) -> Formulation:
    """Finish the model. `own` holds the objectives that it expresses in a way of its own."""
    if data.objective in own:
        cost = own[data.objective]
    else:
        completions = Completions(
            completion, by_position(model, data.due), partial(_weighted_sum, model, data)
        )
        cost = total_cost(model, data, completions)
    model.cost = pyo.Objective(expr=cost)
    return Formulation(model, _grid_of, _order_of)


def _weighted_sum(model: Model, data: Data, amount: Indexed, most: float) -> Linear:
    """Weights belong to jobs and amounts to positions, so their product is not linear.

    Every position is charged the least weight. Only a heavier job needs a big-M copy of its amount.
    """
    least = min(data.weight.values())
    heavier = [j for j in data.jobs if data.weight[j] > least]
    share = model.share = pyo.Var(heavier, within=pyo.NonNegativeReals)

    @model.Constraint(heavier, data.positions)
    def job_bears_its_position(_: Model, j: int, k: int) -> Relation:
        return share[j] >= amount[k] - most * (1 - model.x[j, k])

    surcharge = sum((data.weight[j] - least) * share[j] for j in heavier)
    return least * sum(amount[k] for k in data.positions) + surcharge


def _grid_of(order: Sequence[int]) -> Floats:
    return np.eye(len(order))[:, list(order)].ravel()


def _order_of(grid: Floats) -> tuple[int, ...]:
    jobs = isqrt(len(grid))
    positions = grid.reshape(jobs, jobs) @ np.arange(jobs)
    return tuple(np.argsort(positions, kind="stable").tolist())
