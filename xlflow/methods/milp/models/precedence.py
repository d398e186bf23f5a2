"""Srikar and Ghosh's precedence model, as given by Ríos-Mercado and Bard."""

from collections.abc import Sequence
from functools import partial
from itertools import accumulate, combinations

import numpy as np
import pyomo.environ as pyo

from xlflow.methods.milp.models.data import Data, Formulation, Linear, Model, Relation
from xlflow.methods.milp.models.objectives import cost_by_job
from xlflow.shop.core.ticks import Floats, Ints


def build(data: Data) -> Formulation:
    """x[j, k] = 1, for j < k, has job j somewhere before job k. y[i, j] is when j starts on machine i."""
    model = pyo.ConcreteModel("precedence")
    m, p, s, A, B = data.m, data.p, data.s, _big_m(data), earliest_starts(data)
    model.x = pyo.Var(list(combinations(data.jobs, 2)), within=pyo.Binary)
    y = model.y = pyo.Var(data.machines, data.jobs, bounds=lambda _, i, j: (B[i, j], None))

    def leaves(i: int, j: int) -> Linear:
        return y[i + 1, j] if data.flow == "blocking" and i < m else y[i, j] + p[j, i]

    @model.Constraint(data.machines, data.pairs)
    def one_job_at_a_time(_: Model, i: int, j: int, k: int) -> Relation:
        return leaves(i, j) + s[i, j, k] <= y[i, k] + A[i] * before(model, k, j)

    @model.Constraint(data.machines[:-1], data.jobs)
    def machines_in_turn(_: Model, i: int, j: int) -> Relation:
        if data.flow == "no-wait":
            return y[i, j] + p[j, i] == y[i + 1, j]
        return y[i, j] + p[j, i] <= y[i + 1, j]

    model.cost = pyo.Objective(expr=cost_by_job(model, data, {j: leaves(m, j) for j in data.jobs}))
    pairs = np.array(list(model.x), dtype=np.int64).reshape(-1, 2).T - 1
    return Formulation(model, partial(_precedences_of, pairs), partial(_order_of, pairs, data.n))


def before(model: Model, j: int, k: int) -> Linear:
    """1 if job j comes before job k, and otherwise 0."""
    return model.x[j, k] if j < k else 1 - model.x[k, j]


def earliest_starts(data: Data) -> dict[tuple[int, int], float]:
    """B[i, j]: when job j would start on machine i if it went first."""
    B = {}
    for j in data.jobs:
        arrival = data.release[j]
        for i in data.machines:
            B[i, j] = max(data.available[i] + data.s[i, 0, j], arrival)
            arrival = B[i, j] + data.p[j, i]
    return B


def _big_m(data: Data) -> dict[int, float]:
    """A[i]: enough to switch off a constraint on machine i."""
    if data.flow != "buffered":  # the later machines can then hold this one up
        return dict.fromkeys(data.machines, data.horizon)

    def most_busy(i: int) -> float:
        setups = np.array([[data.s[i, j, k] for k in data.jobs] for j in (0, *data.jobs)])
        most_setups = min(setups.max(axis=1).sum(), setups.max(axis=0).sum())
        return sum(data.p[j, i] for j in data.jobs) + float(most_setups)

    all_there = max(*data.release.values(), *data.available.values())
    return dict(enumerate(accumulate(map(most_busy, data.machines), initial=all_there)))


def _precedences_of(pairs: Ints, order: Sequence[int]) -> Floats:
    first, second = np.argsort(order)[pairs]
    return np.where(first < second, 1.0, 0.0)


def _order_of(pairs: Ints, jobs: int, x: Floats) -> tuple[int, ...]:
    jobs_ahead = np.bincount(pairs[0], 1 - x, jobs) + np.bincount(pairs[1], x, jobs)
    return tuple(np.argsort(jobs_ahead, kind="stable").tolist())
