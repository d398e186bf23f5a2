"""The one module that talks to HiGHS: a whole MILP with callbacks, or an LP that is solved many times."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol

import highspy
import numpy as np
from highspy import HighsModelStatus as Status
from highspy.highs import HighsCallbackEvent as Event

from xlflow.methods.core.run import Run
from xlflow.methods.milp.matrix import Indices, Matrix, Rows
from xlflow.shop.core.ticks import Floats

_LARGEST_OPTION = 2**31 - 1
_DEVEX = 1
_STOPPED = (Status.kTimeLimit, Status.kSolutionLimit, Status.kInterrupt)
_NO_SOLUTION = (Status.kInfeasible, Status.kObjectiveBound)


class Listener(Protocol):
    def found(self, values: Floats) -> None:
        """Here is a better solution."""

    def searched(self, nodes: int, bound: float) -> None:
        """After this many nodes, no solution is below the bound."""


class Termination(NamedTuple):
    """How a solve by HiGHS ended."""

    optimal: bool
    #: HiGHS's own words, if it neither finished nor met a limit.
    failure: str | None = None


@contextmanager
def own_threads() -> Iterator[None]:
    """Resets HiGHS's threads on exit. It would keep them, and fail silently if asked for another number."""
    try:
        yield
    finally:
        highspy.Highs.resetThreadScheduler(True)


def complete(matrix: Matrix, run: Run, columns: Indices, values: Floats) -> Floats | None:
    """A whole solution that has these values in these columns, if there is one and time to find it.

    HiGHS would complete a partial start itself, but its callbacks then give the bounds of that smaller
    problem as if they held for the whole.
    """
    highs = _load_milp(matrix, run)
    highs.changeColsBounds(len(columns), columns, values, values)
    highs.run()
    solution = highs.getSolution()
    return np.array(solution.col_value) if solution.value_valid else None


def solve_milp(matrix: Matrix, run: Run, start: Floats | None, gap: float, listener: Listener) -> Termination:
    """Search until the best solution is within the absolute `gap` of the bound, or the run is finished."""

    def on_solution(event: Event) -> None:
        listener.found(np.array(event.data_out.mip_solution))

    def on_progress(event: Event) -> None:
        state = event.data_out
        tell(state.mip_node_count, state.mip_primal_bound, state.mip_dual_bound)

    def tell(nodes: int, best: float, bound: float) -> None:
        # Branches that could gain less than the gap are dropped unsolved.
        listener.searched(nodes, min(bound, best - gap))

    highs = _load_milp(matrix, run)
    _set(highs, mip_abs_gap=gap, mip_max_nodes=min(run.limits.iterations or math.inf, _LARGEST_OPTION))
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.cbMipInterrupt.subscribe(on_progress)
    if run.finished:  # HiGHS would not ask until after its presolve
        return Termination(optimal=False)
    highs.run()

    status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    optimal = status == Status.kOptimal
    if not optimal and status not in _STOPPED:
        return Termination(optimal, highs.modelStatusToString(status))
    if solution.value_valid:
        listener.found(np.array(solution.col_value))
    best = info.objective_function_value if solution.value_valid else math.inf
    if optimal:
        tell(info.mip_node_count, best, best)
    elif info.mip_node_count > 0:  # before that, the bound that HiGHS returns is only a default
        tell(info.mip_node_count, best, info.mip_dual_bound)
    return Termination(optimal)


class Relaxed(NamedTuple):
    """The solution of an LP relaxation."""

    #: Infinite if there is no solution, and minus infinity if HiGHS could not tell.
    bound: float
    values: Floats | None = None


class Relaxation:
    """The model without integrality. Each solve starts from the basis of the one before."""

    def __init__(self, matrix: Matrix, run: Run) -> None:
        self._binaries = matrix.binaries
        self._highs = _load(matrix, run)
        # Steepest-edge weights are worked out afresh whenever the rows change, which Devex weights are not.
        _set(self._highs, presolve="off", threads=1, simplex_dual_edge_weight_strategy=_DEVEX)

    def restrict(self, lower: Floats, upper: Floats, cutoff: float) -> None:
        """Keep the binaries within these limits, and the objective below the cutoff."""
        self._highs.changeColsBounds(len(self._binaries), self._binaries, lower, upper)
        _set(self._highs, objective_bound=cutoff)

    def add(self, rows: Rows) -> None:
        _add_rows(self._highs, rows)

    def remove(self, rows: Indices) -> None:
        self._highs.deleteRows(len(rows), rows)

    def solve(self) -> Relaxed:
        self._highs.run()
        status = self._highs.getModelStatus()
        if status == Status.kOptimal:
            return Relaxed(self._highs.getObjectiveValue(), np.array(self._highs.getSolution().col_value))
        return Relaxed(math.inf if status in _NO_SOLUTION else -math.inf)


def _load(matrix: Matrix, run: Run) -> highspy.Highs:
    highs: highspy.Highs = highspy.Highs()  # type: ignore[no-untyped-call]
    _set(highs, output_flag=False, random_seed=run.limits.seed % _LARGEST_OPTION)
    count = len(matrix.costs)
    highs.addVars(count, matrix.lower, matrix.upper)
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), matrix.costs)
    highs.changeObjectiveOffset(matrix.offset)
    _add_rows(highs, matrix.rows)
    for check in (highs.cbMipInterrupt, highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
        check.subscribe(lambda event: event.interrupt(run.finished))
    return highs


def _load_milp(matrix: Matrix, run: Run) -> highspy.Highs:
    highs = _load(matrix, run)
    count = len(matrix.binaries)
    highs.changeColsIntegrality(count, matrix.binaries, np.ones(count, np.uint8))
    # The default relative gap would call a solution optimal that is 0.01% off.
    _set(highs, mip_rel_gap=0.0, threads=run.limits.threads)
    _set(highs, time_limit=max(0.0, (run.limits.seconds or math.inf) - run.seconds))
    return highs


def _add_rows(highs: highspy.Highs, rows: Rows) -> None:
    entries = len(rows.columns)
    highs.addRows(len(rows), rows.lower, rows.upper, entries, rows.starts, rows.columns, rows.coefficients)


def _set(highs: highspy.Highs, **options: Any) -> None:
    """Sets options, and raises for one that HiGHS does not know and would ignore."""
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise AssertionError(f"HiGHS refused the option {name} = {value!r}")
