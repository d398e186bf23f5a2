"""Ríos-Mercado and Bard's branch and cut, on the LP of the precedence model.

HiGHS's own search takes no cuts from outside, so here it only solves the LPs.
"""

import math
from collections.abc import Iterable
from numbers import Real

from xlflow.methods.core.run import Engine, Run, require_whole
from xlflow.methods.milp import highs
from xlflow.methods.milp.anytime import unless_finished, warm_start_and_drive
from xlflow.methods.milp.cuts import FAMILIES
from xlflow.methods.milp.files import FileName, write_model_file
from xlflow.methods.milp.models import precedence
from xlflow.methods.milp.tree import BranchingTree
from xlflow.shop.core.errors import InputError, require_choice
from xlflow.shop.result import gap_between

#: The families of the paper's experiment.
DEFAULT_CUTS = ("3-sec", "lower-bound")
#: There are about n⁴/4 cycles of four jobs.
MOST_JOBS_FOR_4_SEC = 18


def solve(
    run: Run,
    cuts: str | Iterable[str] = DEFAULT_CUTS,
    gap: float = 0,
    nodes: int | None = None,
    write_model: FileName | None = None,
) -> None:
    families = _cut_families(cuts, len(run.problem.jobs))
    if isinstance(gap, bool) or not (isinstance(gap, Real) and 0 <= gap < 1):
        raise InputError(
            f"The gap is {gap!r}, but it must be a share from 0 to below 1, such as 0.01 for 1%."
        )
    if nodes is not None:
        require_whole("node limit", nodes, 1, 10**18)
    if write_model is not None:
        write_model_file(run, precedence.build, write_model)
    run.details["cut-families"] = families
    warm_start_and_drive(run, _search(run, families, gap, nodes or math.inf))


def _cut_families(cuts: str | Iterable[str], jobs: int) -> list[str]:
    if isinstance(cuts, str):
        cuts = [name.strip() for name in cuts.split(",")]
    names = list(cuts) if isinstance(cuts, Iterable) else [cuts]
    for name in names:
        require_choice("family of cuts", name, [*FAMILIES, "none"])
    families = [family for family in FAMILIES if family in names]
    if families and "none" in names:
        raise InputError(f'The cuts cannot be both "none" and "{families[0]}". Leave one out.')
    if "4-sec" in families and jobs > MOST_JOBS_FOR_4_SEC:
        raise InputError(
            f'The cuts "4-sec" are too many for {jobs} jobs: they take at most {MOST_JOBS_FOR_4_SEC}. '
            "Leave them out."
        )
    return families


def _search(run: Run, families: list[str], gap: float, most_nodes: float) -> Engine:
    """Runs branch and cut, one node in each iteration."""
    tree = unless_finished(run, lambda: BranchingTree(run, families))
    if tree is None:
        return
    with highs.own_threads():
        while True:
            tree.expand_best_node()
            run.details |= tree.figures
            if tree.bound is not None:
                run.raise_lower_bound(tree.bound)
            if _is_within(gap, run) or tree.nodes >= most_nodes:
                return
            yield


def _is_within(gap: float, run: Run) -> bool:
    return run.lower_bound is not None and gap_between(run.cost, run.lower_bound) <= gap
