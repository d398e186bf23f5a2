"""New workbooks, empty or with random data."""

import numpy as np

from xlflow.methods.run import require_whole
from xlflow.sheets.canvas import Sheet
from xlflow.sheets.template import GUIDE, about, job_table
from xlflow.shop.checks import require_size
from xlflow.shop.problem import Problem


def new_sheets(jobs: int, machines: int, *, random: bool = False, seed: int | None = None) -> list[Sheet]:
    require_size(jobs, machines)
    if seed is not None:
        require_whole("seed", seed, 0, 10**18)
    empty = not random and seed is None
    return [
        job_table(random_problem(jobs, machines, seed), empty=empty),
        about("How to fill in the table", GUIDE),
    ]


def random_problem(jobs: int, machines: int, seed: int | None) -> Problem:
    """Times from 1 to 99, and due dates in the later part of a typical schedule."""
    chance = np.random.default_rng(seed)
    horizon = 50 * (jobs + machines - 1)
    return Problem(
        chance.integers(1, 100, (jobs, machines)),
        jobs=[f"Job {number}" for number in range(1, jobs + 1)],
        machines=[f"Machine {number}" for number in range(1, machines + 1)],
        due=chance.integers(horizon // 2, horizon + horizon // 10 + 1, jobs),
    )
