"""The assignment models with a variable for each two neighbours, so that only real setups are charged."""

from collections import defaultdict

import pyomo.environ as pyo

from xlflow.methods.milp.models.assignment import assign_jobs
from xlflow.methods.milp.models.completion import add_completion_times
from xlflow.methods.milp.models.cycles import add_cycles
from xlflow.methods.milp.models.data import Data, Formulation, Indexed, Linear, Model, Relation


def build(data: Data) -> Formulation:
    model = assign_jobs("neighbours", data)
    S = _add_setups(model, data) if data.has_setups else defaultdict(int)
    add_timing = add_cycles if data.flow == "synchronous" else add_completion_times
    return add_timing(model, data, S)


def _add_setups(model: Model, data: Data) -> Indexed:
    """w[a, b, k] = 1 has job b in position k, straight after job a. It is whole whenever x is."""
    x, s, pairs, later = model.x, data.s, data.pairs, data.positions[1:]
    w = model.w = pyo.Var([(a, b, k) for a, b in pairs for k in later], bounds=(0, 1))

    @model.Constraint(data.jobs, later)
    def one_job_follows(_: Model, a: int, k: int) -> Relation:
        return sum(w[a, b, k] for b in data.jobs if b != a) == x[a, k - 1]

    @model.Constraint(data.jobs, later)
    def one_job_leads(_: Model, b: int, k: int) -> Relation:
        return sum(w[a, b, k] for a in data.jobs if a != b) == x[b, k]

    @model.Expression(data.machines, data.positions)
    def S(_: Model, i: int, k: int) -> Linear:
        if k == 1:
            return sum(s[i, 0, b] * x[b, 1] for b in data.jobs)
        return sum(s[i, a, b] * w[a, b, k] for a, b in pairs)

    return model.S
