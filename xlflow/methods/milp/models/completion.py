"""The completion-time form of Baker, Computational results for the flowshop tardiness problem."""

from collections import defaultdict

import pyomo.environ as pyo

from xlflow.methods.milp.models.assignment import assign_jobs, by_position, minimise
from xlflow.methods.milp.models.data import Data, Formulation, Indexed, Linear, Model, Relation


def build(data: Data) -> Formulation:
    return add_completion_times(assign_jobs("completion", data), data, S=defaultdict(int))


def add_completion_times(model: Model, data: Data, S: Indexed) -> Formulation:
    """C[i, k] is when machine i finishes position k, for which it needs the setup S[i, k]."""
    n, m, P = data.n, data.m, model.P
    C = model.C = pyo.Var(data.machines, data.positions, within=pyo.NonNegativeReals)
    release = by_position(model, data.release)

    def free_after(i: int, k: int) -> Linear:
        if k == 0:
            return data.available[i]
        return C[i + 1, k] - P[i + 1, k] if data.flow == "blocking" and i < m else C[i, k]

    @model.Constraint(data.machines, data.positions)
    def job_has_arrived(_: Model, i: int, k: int) -> Relation:
        if i == 1:
            return C[i, k] >= release[k] + P[i, k]
        if data.flow == "no-wait":
            return C[i, k] == C[i - 1, k] + P[i, k]
        return C[i, k] >= C[i - 1, k] + P[i, k]

    first_may_wait = data.has_setups or data.has_busy_machines

    @model.Constraint(data.machines, data.positions if first_may_wait else data.positions[1:])
    def machine_is_ready(_: Model, i: int, k: int) -> Relation:
        return C[i, k] >= free_after(i, k - 1) + S[i, k] + P[i, k]

    setups = sum(S.values())
    idle = sum(C[i, n] - data.available[i] for i in data.machines) - sum(data.p.values()) - setups
    completion = {k: C[m, k] for k in data.positions}
    return minimise(
        model, data, completion, {"makespan": C[m, n], "machine-idle": idle, "setup-time": setups}
    )
