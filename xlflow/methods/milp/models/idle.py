"""Wagner's idle-time model, as completed by Stafford (1988), and by Baker for tardiness."""

import pyomo.environ as pyo

from xlflow.methods.milp.models.assignment import assign_jobs, by_position, minimise
from xlflow.methods.milp.models.data import Data, Formulation, Model, Relation


def build(data: Data, anchors: str) -> Formulation:
    """idle[i, k] is machine i's idle time before position k, and wait[i, k] that job's wait after it."""
    model = assign_jobs("idle", data)
    n, m, P = data.n, data.m, model.P
    most_wait = 0 if data.flow == "no-wait" else None
    idle = model.idle = pyo.Var(data.machines, data.positions, within=pyo.NonNegativeReals)
    wait = model.wait = pyo.Var(data.machines[:-1], data.positions, bounds=(0, most_wait))
    C = model.C = pyo.Var(data.positions, within=pyo.NonNegativeReals)

    # Both sides are the time from the end of position k on machine i to the start of k + 1 on i + 1.
    @model.Constraint(data.machines[:-1], data.positions[:-1])
    def both_ways_take_as_long(_: Model, i: int, k: int) -> Relation:
        return idle[i, k + 1] + P[i, k + 1] + wait[i, k + 1] == wait[i, k] + P[i + 1, k] + idle[i + 1, k + 1]

    @model.Constraint(data.positions)
    def last_machine_completes(_: Model, k: int) -> Relation:
        return C[k] == (C[k - 1] if k > 1 else 0) + idle[m, k] + P[m, k]

    ANCHORS[anchors](model, data)
    if data.flow == "blocking":

        @model.Constraint(data.machines[:-1], data.positions[:-1])
        def waiting_job_holds_machine(_: Model, i: int, k: int) -> Relation:
            return idle[i, k + 1] >= wait[i, k]

    if data.has_releases:
        _add_releases(model, data)

    if data.has_busy_machines:

        @model.Constraint(data.machines)
        def idle_until_available(_: Model, i: int) -> Relation:
            return idle[i, 1] >= data.available[i]

    own = {
        "makespan": C[n],
        "machine-idle": sum(idle.values()) - sum(data.available.values()),
        "machine-gaps": sum(idle[i, k] for i, k in idle if k > 1),
        "job-wait": sum(wait.values()),
    }
    return minimise(model, data, C, own)


def _add_staffords_anchors(model: Model, data: Data) -> None:
    """Fix the first job to time 0. Without this, as in Wagner's model, the machines' clocks drift apart."""

    @model.Constraint(data.machines[:-1])
    def first_job_never_waits(_: Model, i: int) -> Relation:
        return model.wait[i, 1] == 0

    @model.Constraint(data.machines[1:])
    def idle_until_first_job(_: Model, i: int) -> Relation:
        return model.idle[i, 1] == sum(model.P[upstream, 1] for upstream in range(1, i))

    # A job that may not wait on the line has to be held back in front of it.
    @model.Constraint([1] if data.flow == "no-wait" else data.positions)
    def first_machine_never_idles(_: Model, k: int) -> Relation:
        return model.idle[1, k] == 0


def _add_bakers_equation(model: Model, data: Data) -> None:
    """Tie the machines' clocks together, and leave any job free to start late."""

    @model.Constraint(data.machines[:-1])
    def first_position_moves_on(_: Model, i: int) -> Relation:
        return model.idle[i, 1] + model.P[i, 1] + model.wait[i, 1] == model.idle[i + 1, 1]


def _add_releases(model: Model, data: Data) -> None:
    release = by_position(model, data.release)
    work = by_position(model, {j: sum(data.p[j, i] for i in data.machines) for j in data.jobs})

    @model.Constraint(data.positions)
    def started_after_release(_: Model, k: int) -> Relation:
        return model.C[k] - work[k] - sum(model.wait[i, k] for i in data.machines[:-1]) >= release[k]


ANCHORS = {"stafford": _add_staffords_anchors, "baker": _add_bakers_equation}
