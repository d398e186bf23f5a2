"""A Pyomo model as the arrays that HiGHS takes.

Pyomo's own HiGHS interface keeps the solver private and captures the whole process's output, which rules out
callbacks, a thread, and running without a console.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.repn import generate_standard_repn

from xlflow.methods.milp.models.data import Linear, Model, Relation
from xlflow.shop.core.ticks import Floats

Indices = NDArray[np.int32]


@dataclass(frozen=True)
class Rows:
    """Constraints in compressed rows. Row r is entries `starts[r]` up to `starts[r + 1]`."""

    lower: Floats
    upper: Floats
    starts: Indices
    columns: Indices
    coefficients: Floats

    def __len__(self) -> int:
        return len(self.lower)

    def violations(self, values: Floats) -> Floats:
        """By how much each row is broken. A row with room to spare gives a negative number."""
        totals = np.bincount(self._row_of_entry, self.coefficients * values[self.columns], len(self))
        excess: Floats = np.maximum(self.lower - totals, totals - self.upper)
        return excess

    def only(self, chosen: NDArray[np.bool_]) -> "Rows":
        entries = chosen[self._row_of_entry]
        starts = np.cumsum([0, *np.diff(self.starts)[chosen]], dtype=np.int32)
        return Rows(
            self.lower[chosen], self.upper[chosen], starts, self.columns[entries], self.coefficients[entries]
        )

    @cached_property
    def _row_of_entry(self) -> NDArray[np.intp]:
        return np.repeat(np.arange(len(self)), np.diff(self.starts))


class Matrix:
    """A model's costs, bounds and rows. The columns are its variables, in the order declared."""

    def __init__(self, model: Model) -> None:
        variables = list(model.component_data_objects(pyo.Var))
        self._column = {id(variable): column for column, variable in enumerate(variables)}
        self.lower, self.upper = _limits(variable.bounds for variable in variables)
        self.binaries = self.columns_of(variable for variable in variables if variable.is_binary())
        self.rows = self.rows_of(model.component_data_objects(pyo.Constraint, active=True))
        self.costs = np.zeros(len(variables))
        columns, coefficients, self.offset = self._terms(model.cost.expr)
        self.costs[columns] = coefficients

    @property
    def size(self) -> dict[str, int]:
        return {"variables": len(self.costs), "binaries": len(self.binaries), "constraints": len(self.rows)}

    def columns_of(self, variables: Iterable[Linear]) -> Indices:
        return np.array([self._column[id(variable)] for variable in variables], np.int32)

    def rows_of(self, constraints: Iterable[Relation]) -> Rows:
        limits, constants, starts = [], [], [0]
        all_columns: list[int] = []
        all_coefficients: list[float] = []
        for constraint in constraints:
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            columns, coefficients, constant = self._terms(body)
            limits.append((lower, upper))
            constants.append(constant)
            all_columns += columns
            all_coefficients += coefficients
            starts.append(len(all_columns))
        lower, upper = _limits(limits) - np.array(constants)
        return Rows(
            lower,
            upper,
            np.array(starts, np.int32),
            np.array(all_columns, np.int32),
            np.array(all_coefficients),
        )

    def _terms(self, expression: Linear) -> tuple[list[int], list[float], float]:
        linear = generate_standard_repn(expression, quadratic=False)
        columns = [self._column[id(variable)] for variable in linear.linear_vars]
        return columns, list(linear.linear_coefs), linear.constant


def _limits(pairs: Iterable[tuple[float | None, float | None]]) -> Floats:
    """The lower limits and the upper limits, with infinities where Pyomo has None."""
    limits = np.array(list(pairs), dtype=np.float64).reshape(-1, 2)
    return np.ascontiguousarray(np.where(np.isnan(limits), [-np.inf, np.inf], limits).T)
