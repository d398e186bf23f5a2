"""The `milp` methods: build a model, start HiGHS from a good order, and check what it sends back."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import pyomo.environ as pyo

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.milp import highs, scope
from xlflow.methods.milp.anytime import unless_finished, warm_start_and_drive
from xlflow.methods.milp.files import FileName, write_model_file
from xlflow.methods.milp.matrix import Matrix
from xlflow.methods.milp.models import completion, cycles, flexible, idle, neighbours, precedence
from xlflow.methods.milp.models.data import Data, Formulation, Scale, in_solver_units
from xlflow.methods.milp.table import best_fit
from xlflow.methods.rules import cds
from xlflow.shop.core.errors import InputError, require_choice
from xlflow.shop.core.options import Option
from xlflow.shop.core.ticks import Floats
from xlflow.shop.features import UNCONSTRAINED

Builder = Callable[[Data], Formulation]


def solve(build: Builder, run: Run, write_model: FileName | None = None, cds_bound: bool = False) -> None:
    if not isinstance(cds_bound, bool):
        raise InputError(
            f"The value of {Option('cds_bound')} is {cds_bound!r}, but it must be True or False."
        )
    if cds_bound:
        build = _with_cds_bound(build, run)
    if write_model is not None:
        write_model_file(run, build, write_model)
    warm_start_and_drive(run, _search(run, build))


by_cycles = partial(solve, cycles.build)
by_completion_times = partial(solve, completion.build)
by_precedence = partial(solve, precedence.build)
by_neighbours = partial(solve, neighbours.build)
by_routes = partial(solve, flexible.build)


def by_idle_times(run: Run, anchors: str | None = None, **options: Any) -> None:
    run.details["anchors"] = anchors = _choose_anchors(run, anchors)
    solve(partial(idle.build, anchors=anchors), run, **options)


def by_best_fit(run: Run, **options: Any) -> None:
    fit = best_fit(run.problem, run.objective)
    assert fit is not None, "a problem that no model fits is refused before it gets here"
    run.details["model"] = fit.name
    fit.load()(run, **options)


def _choose_anchors(run: Run, anchors: str | None) -> str:
    """The anchors asked for, if they hold. The default is Stafford's, or Baker's for due dates."""
    can_anchor = scope.can_anchor(run.problem)
    if anchors is None:
        return "stafford" if can_anchor and not run.objective.needs_due else "baker"
    require_choice("kind of anchors", anchors, idle.ANCHORS)
    if anchors == "stafford" and not can_anchor:
        raise InputError(f'The anchors "stafford" hold {scope.ANCHORED} or busy machines. Choose "baker".')
    if anchors == "baker" and run.objective.name in scope.NEED_ANCHORS:
        raise InputError(
            f'The anchors "baker" let jobs start late, which would understate {run.objective.name}. '
            'Choose "stafford".'
        )
    return anchors


def _with_cds_bound(build: Builder, run: Run) -> Builder:
    """Stafford's extra constraint: the objective is no worse than that of the CDS order."""
    if fault := UNCONSTRAINED.refusal(run.problem, run.objective):
        raise InputError(f"The CDS rule {fault}. Leave out {Option('cds_bound')}.")
    order = cds.order(run.problem, run.objective)
    cost = run.objective.cost_of(run.problem, order)
    run.details["cds-bound"] = run.objective.value(run.problem, cost)
    run.evaluate_and_offer(run.start)  # first, so that a tie leaves the person's order alone
    run.offer(order, cost)

    def build_with_bound(data: Data) -> Formulation:
        formulation = build(data)
        model = formulation.model
        if model.cost.polynomial_degree():  # Pyomo rejects a constraint on a constant
            model.no_worse_than_cds = pyo.Constraint(expr=model.cost.expr <= cost / data.cost_unit)
        return formulation

    return build_with_bound


def _search(run: Run, build: Builder) -> Engine:
    """Runs HiGHS as one long iteration, because it counts its own nodes against the iteration limit."""
    data, scale = in_solver_units(run.problem, run.objective)
    formulation = unless_finished(run, partial(build, data))
    search = formulation and unless_finished(run, partial(_Search, run, formulation, scale))
    if search is None:
        return
    termination = unless_finished(run, search.solve)
    run.details |= {**search.matrix.size, "nodes": search.nodes}
    if termination and termination.failure:
        run.notes.append(f'HiGHS gave up on this model ({termination.failure}). Try the method "auto".')
    elif termination and termination.optimal and run.lower_bound != run.cost:
        run.notes.append(
            "HiGHS finds no better order, but the numbers have too many digits for its arithmetic to prove "
            'that there is none. Round them, or use the method "auto", which is exact.'
        )
    yield


class _Search:
    """One HiGHS solve, which passes its solutions to the run as orders and its bounds as ticks."""

    def __init__(self, run: Run, formulation: Formulation, scale: Scale) -> None:
        self._run, self._scale = run, scale
        model, self._encode, self._decode, decisions = formulation
        self.matrix = Matrix(model)
        self._x = self.matrix.columns_of(decisions or model.x.values())
        self.nodes = 0

    def solve(self) -> highs.Termination:
        with highs.own_threads():
            start = highs.complete(self.matrix, self._run, self._x, self._encode(self._run.order))
            return highs.solve_milp(self.matrix, self._run, start, self._scale.harmless_gap, self)

    def found(self, values: Floats) -> None:
        self._run.evaluate_and_offer(self._decode(values[self._x]))

    def searched(self, nodes: int, bound: float) -> None:
        self.nodes = max(self.nodes, nodes)
        # A bound above an order that we hold can only be a numerical failure.
        if math.isfinite(bound) and (proven := self._scale.proven(bound)) <= self._run.cost:
            self._run.raise_lower_bound(proven)
