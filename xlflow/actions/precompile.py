"""Compiles the kernels ahead of time, so that the first click does not have to."""

import gc
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, wait
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import xlflow
from xlflow.actions.examples import EXAMPLES
from xlflow.methods.core.run import all_cores
from xlflow.sheets.core.writer import render
from xlflow.shop.core.errors import XlflowError
from xlflow.shop.origin import Origin
from xlflow.studies.processes import Processes

#: Each takes about 400 MB of memory.
MOST_PROCESSES = 6
#: The steps that the quick start and the planner's walk-through need.
FIRST = ("the example print-shop", "the example workshop")
# Factors that make the times too long for 16 bits, and for 32.
_LONG, _VERY_LONG = 10**4, 10**9


def _problem(
    jobs: int, scale: int = 1, flow: str = "buffered", setups: bool = False, families: bool = False
) -> xlflow.Problem:
    """A small problem that compiles the kernels for all problems of its kind and size."""
    times = (np.arange(3 * jobs).reshape(jobs, 3) * 7 % 11 + 1) * scale
    if families:
        family = [job % 3 for job in range(jobs)]
        return xlflow.Problem(times, family=family, setups=[1 - np.eye(3)] * 3, after={"1": ["2"]})
    changeovers = np.full((3, jobs, jobs), scale) if setups else None
    return xlflow.Problem(times, flow=flow, due=[9] * jobs, setups=changeovers)


def _step(jobs: int, objective: str = "makespan", method: str = "auto", **shape: Any) -> Callable[[], object]:
    return lambda: xlflow.solve(_problem(jobs, **shape), objective, method=method, iterations=2, threads=1)


def _solve_again() -> object:
    with_added_jobs = _problem(5, families=True).with_origin(Origin(previous=("2", "1")))
    return xlflow.solve(with_added_jobs, iterations=2, threads=1)


def _flexible(objective: str) -> Callable[[], object]:
    times = _problem(15).times
    return lambda: xlflow.solve(xlflow.Problem(times, stages={"M1": 2}), objective, iterations=2, threads=1)


def _solve_example(name: str) -> object:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, f"{name}.xlsx")
        file.write_bytes(render(EXAMPLES[name]()))
        return xlflow.solve(xlflow.read(file), iterations=2, threads=1)


#: What each step prepares, and how. Those that share slow kernels are far apart, or two processes would
#: compile them at once.
STEPS: dict[str, Callable[[], object]] = {
    "flexible shops": _flexible("flowtime"),
    "makespan": _step(40),
    "makespan with long times": _step(40, scale=_LONG),
    "makespan with many decimals": _step(40, scale=_VERY_LONG),
    "small problems of every kind": _step(5, "tardiness"),
    "other objectives": _step(5, "max-lateness"),
    "tardiness": _step(101, "tardiness"),
    "flow time": _step(40, "flowtime"),
    "synchronous lines": _step(5, flow="synchronous"),
    "no-wait lines": _step(40, flow="no-wait"),
    "blocking lines": _step(40, flow="blocking"),
    "blocking lines with long times": _step(40, flow="blocking", scale=_LONG),
    "setups": _step(40, setups=True),
    "setups with long times": _step(40, setups=True, scale=_LONG),
    "families": _step(40, families=True),
    "setup time": _step(5, "setup-time", families=True),
    "breaking ties": _step(12),
    "solving again": _solve_again,
    "flexible shops by makespan": _flexible("makespan"),
    "branch and bound": _step(5, "tardiness", "branch-and-bound"),
    "the evolutionary method": _step(5, method="evolutionary"),
    "ranking": lambda: xlflow.rank(_problem(5), threads=1),
    "ranking by a sample": lambda: xlflow.rank(_problem(40), samples=2, threads=1),
    **{f"the example {name}": partial(_solve_example, name) for name in EXAMPLES if name != "template"},
}


def compile_steps(purposes: Sequence[str]) -> Iterator[str]:
    """Runs these steps on all cores, and yields each purpose as it is done. They start in the order given."""
    with Processes(min(all_cores(), MOST_PROCESSES, len(purposes))) as processes:
        running = {processes.submit(_run_step, purpose): purpose for purpose in purposes}
        while running:
            # With a limit, since Windows does not interrupt a wait for Ctrl-C.
            for done in wait(running, 0.5, FIRST_COMPLETED).done:
                if isinstance(done.exception(), BrokenExecutor):
                    raise XlflowError(
                        "Compiling was cut off, perhaps for lack of memory. xlflow works all the same, "
                        "and compiles each search when it is first needed."
                    )
                done.result()
                yield running.pop(done)


def _run_step(purpose: str) -> None:
    gc.set_threshold(200_000)  # compiling makes millions of objects
    STEPS[purpose]()


def kernel_folder() -> Path:
    """Where the kernels that are compiled on this computer are kept."""
    from xlflow.methods.search.kernel.cache import cache_folder

    return cache_folder()


def is_shipped() -> bool:
    """Whether this Python came with compiled kernels that this processor can run."""
    from xlflow.methods.search.kernel.cache import shipped_kernels_fit

    return shipped_kernels_fit()


def any_compiled() -> bool:
    return is_shipped() or any(kernel_folder().rglob("*.nbc"))
