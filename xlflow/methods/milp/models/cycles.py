"""The synchronous assignment model of Baker (2014), for any number of stations."""

from collections import defaultdict

import pyomo.environ as pyo

from xlflow.methods.milp.models.assignment import assign_jobs, by_position, minimise
from xlflow.methods.milp.models.data import Data, Formulation, Indexed, Linear, Model, Relation


def build(data: Data) -> Formulation:
    return add_cycles(assign_jobs("cycles", data), data, S=defaultdict(int))


def add_cycles(model: Model, data: Data, S: Indexed) -> Formulation:
    """y[c] is the length of cycle c, in which station i sets up for and works on position c − i + 1."""
    n, m, P = data.n, data.m, model.P
    U = by_position(model, data.unload) if data.unload else {}
    stay = m + 1 if U else m  # the cycles that a job spends on the line
    cycles = range(1, n + stay)
    y = model.y = pyo.Var(cycles, within=pyo.NonNegativeReals)

    def busy(i: int, c: int) -> list[Linear]:
        k = c - i + 1
        unloading = [U[c - m]] if i == 1 and c - m in U else []
        return unloading + ([S[i, k], P[i, k]] if k in data.positions else [])

    @model.Constraint(data.machines, cycles)
    def cycle_waits_for_station(_: Model, i: int, c: int) -> Relation:
        return y[c] >= sum(tasks) if (tasks := busy(i, c)) else pyo.Constraint.Skip

    start = _cycle_starts(model, data, cycles)
    C = {k: start[k + stay - 1] + y[k + stay - 1] for k in data.positions}
    last_cycle = {i: n + i - 1 for i in data.machines} | ({1: n + m} if U else {})
    idle = sum(start[last] - sum(sum(busy(i, c)) for c in range(1, last)) for i, last in last_cycle.items())
    idle -= sum(data.available.values())
    return minimise(model, data, C, {"makespan": C[n], "machine-idle": idle, "setup-time": sum(S.values())})


def _cycle_starts(model: Model, data: Data, cycles: range) -> dict[int, Linear]:
    """Each cycle follows the one before at once, unless it waits for a release or a busy station."""
    loading = data.positions if data.has_releases else []
    first_uses = data.machines if data.has_busy_machines else []
    pauses = max(loading, first_uses, key=len)
    pause = model.pause = pyo.Var(pauses, within=pyo.NonNegativeReals)
    start = {c: sum(model.y[d] for d in range(1, c)) + sum(pause[k] for k in pauses[:c]) for c in cycles}
    release = by_position(model, data.release)

    @model.Constraint(loading)
    def loaded_after_release(_: Model, k: int) -> Relation:
        return start[k] >= release[k]

    @model.Constraint(first_uses)
    def station_is_available(_: Model, i: int) -> Relation:
        return start[i] >= data.available[i]

    return start
