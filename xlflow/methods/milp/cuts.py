"""Ríos-Mercado and Bard's cuts: true of every order, but not of the precedence model's LP."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import permutations

import pyomo.environ as pyo

from xlflow.methods.milp.models.data import Data, Model, Relation
from xlflow.methods.milp.models.precedence import before, earliest_starts


def all_cuts(model: Model, data: Data, families: Iterable[str]) -> list[Relation]:
    """Every cut of these families, as constraints beside the model and not in it."""
    pool = pyo.ConcreteModel("cuts")
    for family in families:
        FAMILIES[family](pool, model, data)
    return list(pool.component_data_objects(pyo.Constraint))


def _add_subtour_cuts(pool: Model, model: Model, data: Data, length: int) -> None:
    """Jobs cannot each precede the next all the way round a cycle."""

    def no_cycle(_: Model, *cycle: int) -> Relation:
        return sum(before(model, cycle[at - 1], cycle[at]) for at in range(length)) <= length - 1

    cycles = [cycle for cycle in permutations(data.jobs, length) if cycle[0] == min(cycle)]
    pool.add_component(f"no_cycle_of_{length}", pyo.Constraint(cycles, rule=no_cycle))


def _add_lower_bound_cuts(pool: Model, model: Model, data: Data) -> None:
    """A job that comes after another starts no earlier than that one can be done."""
    p, s, B = data.p, data.s, earliest_starts(data)

    @pool.Constraint(data.machines, data.pairs)
    def starts_after_predecessor(_: Model, i: int, j: int, k: int) -> Relation:
        return model.y[i, k] >= B[i, k] + (B[i, j] + p[j, i] + s[i, j, k] - B[i, k]) * before(model, j, k)


FAMILIES: dict[str, Callable[[Model, Model, Data], None]] = {
    "3-sec": partial(_add_subtour_cuts, length=3),
    "4-sec": partial(_add_subtour_cuts, length=4),
    "lower-bound": _add_lower_bound_cuts,
}
