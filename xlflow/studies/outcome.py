"""Carrying out one trial. This is all that a worker does."""

import platform
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.metadata import version
from typing import Any, Literal

from xlflow.analyses import rank
from xlflow.methods import run_method
from xlflow.methods.core.run import Limits
from xlflow.methods.table import find_method
from xlflow.shop.core.errors import InputError, XlflowError
from xlflow.shop.objectives import find_objective
from xlflow.shop.result import Result
from xlflow.studies.study import Trial

Ending = Literal["optimal", "feasible", "time-limit", "failed"]
#: What is kept of an order's standing among all orders.
_STANDING = (
    "rank",
    "minimum",
    "mean",
    "deviation",
    "maximum",
    "share-at-least-as-good",
    "normal-probability",
)


@dataclass(frozen=True)
class Outcome:
    """How a trial ended, in plain JSON values. A failure has only a note."""

    #: A run is "feasible" if it ended by itself without a proof, as a rule does.
    status: Ending
    value: float = 0
    bound: float | None = None
    seconds: float = 0
    sequence: list[str] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)
    note: str = ""
    #: The computer and the release of xlflow, since times from different ones do not compare.
    made_by: str = ""

    @classmethod
    def failure(cls, error: BaseException) -> "Outcome":
        is_worded = isinstance(error, XlflowError)
        return cls("failed", note=str(error) if is_worded else f"{type(error).__name__}: {error}")


def perform(trial: Trial) -> Outcome:
    """Runs a trial on one thread, so that runs side by side do not take each other's cores."""
    problem, options = trial.case.problem, trial.contender.options
    objective = find_objective(trial.objective, problem)
    # A study compares values and times, so breaking ties would only blur it.
    method = replace(find_method(trial.contender.method, problem, objective, options), breaks_ties=False)
    result = run_method(method, problem, objective, Limits(trial.time_limit, None, 1, trial.seed), options)
    was_cut_short = result.status != "optimal" and result.seconds >= trial.time_limit
    figures = {name: value for name, value in result.details.items() if isinstance(value, int | float)}
    return Outcome(
        "time-limit" if was_cut_short else result.status,
        result.value,
        result.bound,
        round(result.seconds, 5),
        result.sequence,
        figures | (_standing(result) if trial.ranked else {}),
        " ".join(result.notes),
        _maker(),
    )


def _standing(result: Result) -> dict[str, Any]:
    ranking = rank(result.problem, result.objective, sequence=result.sequence, threads=1)
    if not ranking.exact:
        raise InputError(f"{result.problem.summary}: there are too many orders to rank them all.")
    return {name: value for name, value in ranking.to_dict().items() if name in _STANDING}


@cache
def _maker() -> str:
    return f"xlflow {version('xlflow')} on {platform.node() or 'a computer with no name'}"
