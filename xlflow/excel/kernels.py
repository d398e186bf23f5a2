"""Compiles the kernels ahead of time, so that the first click does not have to."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import xlflow

# Kernels are compiled for the types of their arguments, so a small problem stands for all of its kind.
_TIMES = [[3, 1, 2], [4, 5, 1], [2, 4, 7], [6, 2, 2], [1, 8, 3]]
_DUE = [9, 14, 12, 20, 11]


def _solve(scale: int = 1, objective: str = "makespan", method: str = "auto") -> None:
    problem = xlflow.Problem([[time * scale for time in row] for row in _TIMES], due=_DUE)
    xlflow.solve(problem, objective, method=method, iterations=2, threads=1)


def _rank() -> None:
    xlflow.rank(xlflow.Problem(_TIMES), threads=1)


#: What each step prepares, and how.
STEPS: dict[str, Callable[[], None]] = {
    "makespan": _solve,
    "makespan with long times": partial(_solve, scale=10**4),  # too long for 16 bits
    "makespan with many decimals": partial(_solve, scale=10**9),  # and for 32
    "other objectives and flows": partial(_solve, objective="tardiness"),
    "branch and bound": partial(_solve, objective="tardiness", method="branch-and-bound"),
    "the evolutionary method": partial(_solve, method="evolutionary"),
    "ranking": _rank,
}


def kernel_folder() -> Path | None:
    """Where compiled kernels are kept, or None if they cannot be."""
    from xlflow.methods.search.jit import cache_folder

    return cache_folder()


def any_compiled() -> bool:
    folder = kernel_folder()
    return folder is not None and any(folder.rglob("*.nbc"))
