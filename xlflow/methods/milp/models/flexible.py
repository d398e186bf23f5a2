"""The flexible flow: a machine and a start for each operation, after Manne's disjunctive model.

Here o and q are operations and a and b assignments, numbered from 0 as in `Routes`.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import permutations

import numpy as np
import pyomo.environ as pyo

from xlflow.methods.milp.models.data import Data, Formulation, Linear, Model, Relation
from xlflow.methods.milp.models.objectives import cost_by_job
from xlflow.shop.core.routes import Routes
from xlflow.shop.core.ticks import Floats
from xlflow.shop.flexible.evaluator import PartialSchedule
from xlflow.shop.flexible.plans import nearest_plan

#: Stands for a machine's state before its first operation.
START = -1


class Assignments:
    """The numbers by assignment, in the model's unit."""

    def __init__(self, data: Data) -> None:
        self._ticks, self._unit = data.ticks, data.time_unit
        self._routes = routes = data.ticks.flexible
        self.operation: list[int] = routes.operation.tolist()
        self.machine: list[int] = routes.machine.tolist()
        self.job: list[int] = routes.job[routes.operation].tolist()
        self.time: list[float] = (routes.time / self._unit).tolist()
        self.lot_setup: list[float] = (routes.setup / self._unit).tolist()
        self._pairs = {(earlier, later) for earlier, later in routes.pairs.tolist()}
        queues = (np.flatnonzero(routes.machine == i).tolist() for i in np.flatnonzero(~routes.is_wait))
        #: For each machine with a queue, the assignments that could be in it.
        self.queues: list[list[int]] = [queue for queue in queues if queue]

    def changeover(self, a: int, b: int) -> float:
        setups, kind = self._ticks.setups, self._ticks.kind
        if setups is None or self._routes.is_running[b]:
            return 0
        before = -1 if a == START else kind[self.job[a]]
        return float(setups[self.machine[b], before, kind[self.job[b]]] / self._unit)

    def has_changeovers(self, a: int) -> bool:
        """Whether its machine has any."""
        return self._ticks.setups is not None and bool(self._ticks.setups[self.machine[a]].any())

    def must_lead(self, a: int, b: int) -> bool:
        """Whether a goes ahead of b in any queue that has both."""
        is_running, rank, j, k = self._routes.is_running, self._routes.rank, self.job[a], self.job[b]
        if is_running[a] or is_running[b]:
            return bool(is_running[a])
        return a < b if j == k else bool(rank[j] < rank[k]) or (j, k) in self._pairs


def build(data: Data) -> Formulation:
    """x[a] = 1 chooses assignment a. S[o] is when operation o starts, and E[o] when it ends."""
    model, routes, each = pyo.ConcreteModel("flexible"), data.ticks.flexible, Assignments(data)
    operations, first = range(len(routes.job)), routes.first_operation.tolist()
    release = [data.release[job + 1] for job in routes.job.tolist()]
    x = model.x = pyo.Var(range(len(each.job)), within=pyo.Binary)
    S = model.S = pyo.Var(operations, bounds=lambda _, o: (release[o], data.horizon))

    @model.Expression(operations)
    def E(_: Model, o: int) -> Linear:
        return S[o] + sum(each.time[a] * x[a] for a in routes.assignments_of(o))

    @model.Constraint(operations)
    def one_machine(_: Model, o: int) -> Relation:
        return sum(x[a] for a in routes.assignments_of(o)) == 1

    @model.Constraint(sorted(set(operations) - set(first)))
    def steps_in_turn(_: Model, o: int) -> Relation:
        return model.E[o - 1] <= S[o]

    @model.Constraint(operations)
    def machine_is_ready(_: Model, o: int) -> Relation:
        ready = {a: data.available[each.machine[a] + 1] + each.lot_setup[a] for a in routes.assignments_of(o)}
        return S[o] >= sum(time * x[a] for a, time in ready.items())

    @model.Constraint(sorted({(j, k) for j, k in routes.start_pairs.tolist()}))
    def starts_no_sooner(_: Model, j: int, k: int) -> Relation:
        return S[first[j]] <= S[first[k]]

    _add_queues(model, data, each)
    setup = _add_setups(model, data, each)
    completion = {j: model.E[first[j] - 1] for j in data.jobs}
    is_setup_time = data.objective == "setup-time"
    model.cost = pyo.Objective(expr=sum(setup) if is_setup_time else cost_by_job(model, data, completion))
    if data.objective == "makespan":

        @model.Constraint(range(len(each.queues)))
        def load_fits(_: Model, i: int) -> Relation:
            return sum(each.time[a] * x[a] + setup[a] for a in each.queues[i]) <= model.Cmax

    decisions = [*x.values(), *S.values()]
    return Formulation(model, partial(_values_of, data), partial(_plan_of, routes), decisions)


def _add_queues(model: Model, data: Data, each: Assignments) -> None:
    """y[o, q] = 1, for o < q, has o somewhere before q if they share a machine.

    Where there are changeovers the neighbours decide the order, and only a fixed one needs a row here.
    """
    x, S, operation = model.x, model.S, each.operation
    fixed: set[tuple[int, int]] = set()
    free: set[tuple[int, int]] = set()
    for queue in each.queues:
        has_changeovers = each.has_changeovers(queue[0])
        for a, b in permutations(queue, 2):
            if each.must_lead(a, b):
                fixed.add((a, b))
            elif not each.must_lead(b, a) and not has_changeovers:
                free.add((a, b))
    y = model.y = pyo.Var(sorted({(operation[a], operation[b]) for a, b in free if a < b}), within=pyo.Binary)

    @model.Constraint(sorted(fixed | free))
    def one_at_a_time(_: Model, a: int, b: int) -> Relation:
        o, q, gap = operation[a], operation[b], each.time[a] + each.lot_setup[b]
        behind = 0 if (a, b) in fixed else 1 - y[o, q] if o < q else y[q, o]
        return S[o] + gap <= S[q] + (data.horizon + gap) * (behind + 2 - x[a] - x[b])


def _add_setups(model: Model, data: Data, each: Assignments) -> list[Linear]:
    """z[a, b] = 1 has b straight after a, on a machine with changeovers. Returns each assignment's setup."""
    x, S, operation, arcs = model.x, model.S, each.operation, list(_neighbours(each))
    z = model.z = pyo.Var(arcs, within=pyo.Binary)
    before: dict[int, list[int]] = {}
    after: dict[int, list[int]] = {}
    for a, b in arcs:
        before.setdefault(b, []).append(a)
        after.setdefault(a, []).append(b)

    @model.Constraint(list(before))
    def one_leads(_: Model, b: int) -> Relation:
        return sum(z[a, b] for a in before[b]) == x[b]

    @model.Constraint([a for a in after if a != START])
    def at_most_one_follows(_: Model, a: int) -> Relation:
        return sum(z[a, b] for b in after[a]) <= x[a]

    @model.Constraint(sorted({each.machine[b] for b in before}))
    def at_most_one_is_first(_: Model, i: int) -> Relation:
        return sum(z[START, b] for b in before if each.machine[b] == i) <= 1

    @model.Constraint(arcs)
    def changes_over(_: Model, a: int, b: int) -> Relation:
        setup = each.changeover(a, b) + each.lot_setup[b]
        if a == START:
            return (data.available[each.machine[b] + 1] + setup) * z[a, b] <= S[operation[b]]
        gap = each.time[a] + setup
        return S[operation[a]] + gap <= S[operation[b]] + (data.horizon + gap) * (1 - z[a, b])

    return [
        lot_setup * x[b] + sum(each.changeover(a, b) * z[a, b] for a in before.get(b, ()))
        for b, lot_setup in enumerate(each.lot_setup)
    ]


def _neighbours(each: Assignments) -> Iterator[tuple[int, int]]:
    for queue in each.queues:
        if each.has_changeovers(queue[0]):
            yield from ((START, b) for b in queue)
            yield from ((a, b) for a, b in permutations(queue, 2) if not each.must_lead(b, a))


def _values_of(data: Data, plan: Sequence[int]) -> Floats:
    routes, schedule = data.ticks.flexible, PartialSchedule(data.ticks)
    x, starts = np.zeros(len(routes.operation)), np.zeros(len(routes.job))
    x[list(plan)] = 1
    starts[routes.operation[list(plan)]] = [schedule.append(a).start / data.time_unit for a in plan]
    return np.concatenate([x, starts])


def _plan_of(routes: Routes, values: Floats) -> tuple[int, ...]:
    x, starts = np.split(values, [len(routes.operation)])
    return nearest_plan(routes, [max(routes.assignments_of(o), key=x.item) for o in starts.argsort()])
