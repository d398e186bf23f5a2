"""Random problems, drawn as the papers draw theirs."""

import numpy as np

from xlflow.shop.problem import Problem

#: The longest times for loading, the two machines and unloading.
SYNCHRONOUS_SCENARIOS = {"I": (7, 11, 11, 3), "II": (7, 15, 15, 3), "III": (10, 11, 11, 4)}
TARDINESS_FACTORS = (0.2, 0.4, 0.6, 0.8)
DUE_DATE_RANGES = (0.2, 0.4, 0.6, 0.8, 1.0)


def synchronous_problem(rng: np.random.Generator, jobs: int, scenario: str) -> Problem:
    """Baker's (2014) rotary table: whole times from 1 to the scenario's limits."""
    times = rng.integers(1, SYNCHRONOUS_SCENARIOS[scenario], (jobs, 4), endpoint=True)
    return Problem(times[:, :3], machines=["L", "P1", "P2"], unload=times[:, 3])


def tardiness_problem(
    rng: np.random.Generator, jobs: int, machines: int, tardiness_factor: float, due_date_range: float
) -> Problem:
    """Baker's tardiness test bed: times from 1 to 99, and due dates spread about a share of the makespan."""
    makespan = 50 * (jobs + machines - 1)
    earliest, latest = (
        round(makespan * (1 - tardiness_factor + side * due_date_range / 2)) for side in (-1, 1)
    )
    times = rng.integers(1, 99, (jobs, machines), endpoint=True)
    return Problem(times, due=rng.integers(earliest, latest, jobs, endpoint=True))


def setups_problem(rng: np.random.Generator, jobs: int, machines: int) -> Problem:
    """Ríos-Mercado and Bard's test bed: times from 10 to 100, and setups from 10 to 30."""
    times = rng.integers(10, 100, (jobs, machines), endpoint=True)
    return Problem(times, setups=rng.integers(10, 30, (machines, jobs + 1, jobs), endpoint=True))


def makespan_problem(rng: np.random.Generator, jobs: int, machines: int, longest: int) -> Problem:
    """Stafford's (1988) test bed: times from 1 to 10, 50 or 100."""
    return Problem(rng.integers(1, longest, (jobs, machines), endpoint=True))
