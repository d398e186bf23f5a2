"""The two halves of branch and cut: a tree of choices, and an LP that cuts tighten."""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlflow.methods.core.run import Run
from xlflow.methods.milp.cuts import all_cuts
from xlflow.methods.milp.highs import Relaxation, Relaxed
from xlflow.methods.milp.matrix import Matrix, Rows
from xlflow.methods.milp.models import precedence
from xlflow.methods.milp.models.data import in_solver_units
from xlflow.shop.core.ticks import LARGEST_COST, Floats

#: For each binary: 0, 1 or FREE.
Choices = NDArray[np.uint8]
FREE = 2
#: The bound of a node above which no LP has been solved.
_UNKNOWN = -LARGEST_COST

#: Beyond this a cut is broken or has room to spare, and a binary is not whole.
_TOLERANCE = 1e-4
#: When the LP holds more cuts than this, those with room to spare go back to the pool.
_MOST_CUTS_HELD = 500
#: Best bound first meets whole orders late, so now and then a fractional solution is rounded to one.
_ROUND_EVERY = 8


class Node(NamedTuple):
    """An open node. Of equal bounds the newest comes first, which dives towards a whole order."""

    bound: int
    newness: int
    choices: Choices


class BranchingTree:
    """Best-first branch and cut on the precedence model's binaries."""

    def __init__(self, run: Run, families: list[str]) -> None:
        data, self._scale = in_solver_units(run.problem, run.objective)
        model, _, self._decode, _ = precedence.build(data)
        self._matrix = matrix = Matrix(model)
        self._lp = CuttingPlanes(matrix, matrix.rows_of(all_cuts(model, data, families)), run)
        self.nodes = 0
        self._run = run
        self._x = matrix.columns_of(model.x.values())
        self._newness = count(-1, -1)
        self._open = [Node(_UNKNOWN, 0, np.full(len(matrix.binaries), FREE, np.uint8))]

    @property
    def bound(self) -> int | None:
        least = min(self._open[0].bound, self._run.cost) if self._open else self._run.cost
        return None if least == _UNKNOWN else least

    @property
    def figures(self) -> dict[str, int]:
        lp = self._lp
        work = {"nodes": self.nodes, "lps": lp.solves, "most-rows": lp.most_rows, "cuts": lp.cuts_added}
        return self._matrix.size | work

    def expand_best_node(self) -> None:
        bound, _, choices = heapq.heappop(self._open)
        self.nodes += 1
        lp_bound, values = self._lp.solve(choices, self._scale.cutoff(self._run.cost))
        if lp_bound == math.inf:
            return
        if values is None:  # the LP was stopped or failed, so the node is split with nothing learnt
            values = np.zeros(len(self._matrix.costs))
            values[self._matrix.binaries] = np.where(choices == FREE, 0.5, choices)
        else:
            bound = max(bound, self._scale.proven(lp_bound))
        x = values[self._x]
        if self.nodes % _ROUND_EVERY == 0 or np.abs(x - x.round()).max(initial=0) < _TOLERANCE:
            self._run.evaluate_and_offer(self._decode(x))
        if bound < self._run.cost:
            self._branch(bound, choices, values[self._matrix.binaries])

    def _branch(self, bound: int, choices: Choices, values: Floats) -> None:
        """Split on the free binary nearest ½.

        Even a whole one will do. So what rounding errors leave open is settled in the end by the evaluator,
        on single orders, and the proof is exact however many digits the times have.
        """
        free = np.flatnonzero(choices == FREE)
        if not len(free):
            return
        nearest = free[np.abs(values[free] - 0.5).argmin()]
        for side in (0, 1) if values[nearest] > 0.5 else (1, 0):
            child = choices.copy()
            child[nearest] = side
            heapq.heappush(self._open, Node(bound, next(self._newness), child))


class CuttingPlanes:
    """The model's LP, with those cuts from a pool that have lately been needed. Each holds at every node."""

    def __init__(self, matrix: Matrix, pool: Rows, run: Run) -> None:
        self._lp = Relaxation(matrix, run)
        self._pool = pool
        self._model_rows = self.most_rows = len(matrix.rows)
        #: The pool's index for each of the LP's rows after the model's own.
        self._held = np.zeros(0, np.intp)
        self.solves = self.cuts_added = 0

    def solve(self, choices: Choices, cutoff: float) -> Relaxed:
        """Solve, add the broken cuts and solve again, until none is broken."""
        self._lp.restrict(np.where(choices == 1, 1.0, 0.0), np.where(choices == 0, 0.0, 1.0), cutoff)
        while True:
            self.solves += 1
            relaxed = self._lp.solve()
            if relaxed.values is None or not self._separate(relaxed.values):
                return relaxed

    def _separate(self, values: Floats) -> bool:
        violations = self._pool.violations(values)
        broken = violations > _TOLERANCE
        broken[self._held] = False
        if not broken.any():
            return False
        if len(self._held) > _MOST_CUTS_HELD:
            self._release(violations[self._held] < -_TOLERANCE)
        self._lp.add(self._pool.only(broken))
        self._held = np.append(self._held, np.flatnonzero(broken))
        self.cuts_added += int(broken.sum())
        self.most_rows = max(self.most_rows, self._model_rows + len(self._held))
        return True

    def _release(self, slack: NDArray[np.bool_]) -> None:
        self._lp.remove(self._model_rows + np.flatnonzero(slack).astype(np.int32))
        self._held = self._held[~slack]
