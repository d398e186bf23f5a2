"""What a study is: problems, methods, and a trial for each pair of them."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from xlflow.methods import solve
from xlflow.methods.table import METHODS, find_method
from xlflow.methods.testbeds import Kind
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import counted
from xlflow.shop.objectives import OBJECTIVES
from xlflow.shop.problem import Problem

#: A study holds all its problems in memory, and its workbook has a row for each run.
MOST_PROBLEMS = 20_000
MOST_NUMBERS = 20_000_000


@dataclass(frozen=True)
class Contender:
    """A method with its options."""

    method: str
    options: Mapping[str, Any] = field(default_factory=dict)
    #: Its own time limit, where that is shorter than the study's.
    seconds: float | None = None

    @property
    def label(self) -> str:
        """The method and its options, as they are typed on a study sheet."""
        spelt = {name: "yes" if v is True else "no" if v is False else v for name, v in self.options.items()}
        return " ".join([self.method, *(f"{name.replace('_', '-')}={v}" for name, v in spelt.items())])


@dataclass(frozen=True)
class Case:
    """One problem of a study."""

    problem: Problem
    kind: Kind
    #: From 1: which problem of its kind; or, for a file, which repetition.
    number: int
    file: str | None = None

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the problem's data. What it lacks is left out, so saved runs outlive new fields."""
        data = {each.name: getattr(self.problem, each.name) for each in fields(Problem) if each.compare}
        return _digest({name: value for name, value in data.items() if value})


@dataclass(frozen=True)
class Trial:
    """One method on one problem, with all that a worker needs to know."""

    case: Case
    contender: Contender
    objective: str
    time_limit: float
    seed: int
    #: Whether the answer is also to be ranked among all orders.
    ranked: bool

    @cached_property
    def key(self) -> str:
        """A digest of the data and settings, by which a saved run is found."""
        settings = self.objective, float(self.time_limit), self.seed, self.ranked
        return _digest([self.case.fingerprint, self.contender.method, self.contender.options, *settings])


@dataclass(frozen=True)
class Study:
    """Problems and methods, with the settings of their runs."""

    name: str
    #: Where its problems come from, such as "from the test bed setups".
    source: str
    cases: tuple[Case, ...]
    contenders: tuple[Contender, ...]
    objective: str
    time_limit: float
    seed: int
    ranked: bool = False
    #: The name of the paper's study that it repeats.
    paper: str | None = None
    warnings: tuple[str, ...] = ()
    #: Those that it was read from.
    files: tuple[Path, ...] = ()

    def require_use_for(self, contender: Contender) -> None:
        """Refuse what would fail every run. A method that takes only some of the problems gets those."""
        objective, refusal = OBJECTIVES[self.objective], METHODS[contender.method].refusal
        problems = (case.problem for case in self.cases)
        problem = next((each for each in problems if not refusal(each, objective)), self.cases[0].problem)
        find_method(contender.method, problem, objective)
        if contender.options:  # only the method can judge their values
            solve(problem, self.objective, method=contender.method, time_limit=1e-9, **contender.options)

    @cached_property
    def trials(self) -> list[Trial]:
        """Every trial, problem by problem, so that a study that is cut short can still compare methods."""
        return [
            Trial(
                case,
                contender,
                self.objective,
                min(self.time_limit, contender.seconds or self.time_limit),
                self.seed + case.number - 1,
                self.ranked,
            )
            for case in self.cases
            for contender in self.contenders
        ]


def require_room(problems: int, numbers: int = 0) -> None:
    if problems > MOST_PROBLEMS or numbers > MOST_NUMBERS:
        raise InputError(
            f"A study of these {counted(problems, 'problem')} is too large. The limits are {MOST_PROBLEMS:,} "
            f"problems, and {MOST_NUMBERS:,} times in all. Ask for fewer sizes or repetitions."
        )


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=repr).encode()).hexdigest()[:24]
