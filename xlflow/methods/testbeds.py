"""Random problems, drawn as the papers draw theirs."""

import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import require_whole
from xlflow.shop.core.checks import require_setup_size, require_size
from xlflow.shop.core.errors import InputError, require_choice
from xlflow.shop.core.ticks import Ints
from xlflow.shop.objectives import OBJECTIVES, find_objective
from xlflow.shop.origin import Origin, Settings
from xlflow.shop.problem import PerJob, Problem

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
    times = rng.integers(1, 99, (jobs, machines), endpoint=True)
    makespan = 50 * (jobs + machines - 1)
    return Problem(times, due=_due_dates(rng, jobs, makespan, tardiness_factor, due_date_range))


def _due_dates(rng: np.random.Generator, jobs: int, makespan: float, factor: float, spread: float) -> Ints:
    earliest, latest = (round(makespan * (1 - factor + side * spread / 2)) for side in (-1, 1))
    return rng.integers(earliest, latest, jobs, endpoint=True)


def setups_problem(rng: np.random.Generator, jobs: int, machines: int) -> Problem:
    """Ríos-Mercado and Bard's test bed: times from 10 to 100, and setups from 10 to 30."""
    times = rng.integers(10, 100, (jobs, machines), endpoint=True)
    return Problem(times, setups=rng.integers(10, 30, (machines, jobs + 1, jobs), endpoint=True))


def makespan_problem(rng: np.random.Generator, jobs: int, machines: int, longest: int) -> Problem:
    """Stafford's (1988) test bed: times from 1 to 10, 50 or 100."""
    return Problem(rng.integers(1, longest, (jobs, machines), endpoint=True))


class Kind(NamedTuple):
    """A size of problem, in one scenario of a test bed."""

    jobs: int
    machines: int
    scenario: str = ""

    @property
    def size(self) -> str:
        return f"{self.jobs} × {self.machines}"


@dataclass(frozen=True)
class Testbed:
    """A paper's way to draw problems."""

    name: str
    #: Takes a random generator, the jobs, the machines and a scenario's arguments.
    generate: Callable[..., Problem]
    objective: str
    #: The usual number.
    machines: int
    #: By scenario, which is "" if there is only one.
    arguments: Mapping[str, tuple[object, ...]]

    @property
    def scenarios(self) -> tuple[str, ...]:
        return tuple(self.arguments)

    def draw(
        self, kind: Kind, seed: int, number: int = 1, objective: str | None = None, flow: str | None = None
    ) -> Problem:
        """The `number`th problem of its kind. It does not depend on which others are drawn."""
        self.check_size(kind.jobs, kind.machines)
        self.check_scenario(kind.scenario)
        require_whole("seed", seed, 0, 10**18)
        require_whole("number of the problem", number, 1, 10**6)
        stream = zlib.crc32(f"{self.name} {kind.scenario}".encode())
        rng = np.random.default_rng([stream, kind.jobs, kind.machines, number, seed])
        drawn = self.generate(rng, kind.jobs, kind.machines, *self.arguments[kind.scenario])
        problem = _adapted(drawn, rng, objective or self.objective, flow)
        find_objective(objective or self.objective, problem)
        return problem

    def check_size(self, jobs: int, machines: int) -> None:
        require_size(jobs, machines)
        if self.name == "setups":
            require_setup_size(jobs, machines)
        if self.name == "synchronous" and machines != self.machines:
            raise InputError(f"The synchronous test bed has 3 stations, not {machines}. Give only the jobs.")

    def check_scenario(self, scenario: str) -> None:
        if any(self.scenarios):
            require_choice("scenario", scenario, self.scenarios)
        elif scenario:
            raise InputError(f"The test bed {self.name} has no scenarios. Leave the scenario out.")


def _adapted(drawn: Problem, rng: np.random.Generator, objective: str, flow: str | None) -> Problem:
    """In another flow; and with due dates as in the middle of Baker's design, if they are needed."""
    require_choice("objective", objective, OBJECTIVES)
    jobs, machines = drawn.ticks.times.shape
    due: PerJob = drawn.due
    if due is None and OBJECTIVES[objective].needs_due:
        due = _due_dates(rng, jobs, drawn.ticks.times.mean() * (jobs + machines - 1), 0.4, 0.6)
    return Problem(
        drawn.times,
        machines=drawn.machines,
        flow=flow,
        due=due,
        unload=drawn.unload,
        setups=drawn.setups,
        origin=Origin(settings=Settings(objective)),
    )


def _three_stations(rng: np.random.Generator, jobs: int, machines: int, scenario: str) -> Problem:
    return synchronous_problem(rng, jobs, scenario)


_DUE_DATE_SCENARIOS = {f"{tf}/{ddr}": (tf, ddr) for tf, ddr in product(TARDINESS_FACTORS, DUE_DATE_RANGES)}
_ALL = (
    Testbed("synchronous", _three_stations, "makespan", 3, {name: (name,) for name in SYNCHRONOUS_SCENARIOS}),
    Testbed("tardiness", tardiness_problem, "tardiness", 4, _DUE_DATE_SCENARIOS),
    Testbed("flowtime-rule", makespan_problem, "flowtime", 4, {"": (100,)}),
    Testbed("setups", setups_problem, "makespan", 4, {"": ()}),
    Testbed("measures", makespan_problem, "makespan", 3, {"10": (10,), "50": (50,), "100": (100,)}),
)
TESTBEDS = {testbed.name: testbed for testbed in _ALL}


def find_testbed(name: str) -> Testbed:
    require_choice("test bed", name, TESTBEDS)
    return TESTBEDS[name]
