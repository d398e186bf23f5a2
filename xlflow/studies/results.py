"""A study's runs, problem by problem, and their statistics."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from math import inf
from statistics import fmean
from typing import Any, NamedTuple, TypeVar

from xlflow.shop.core.wording import counted, listing
from xlflow.studies.outcome import Outcome
from xlflow.studies.study import Case, Study, Trial

Key = TypeVar("Key", bound=Hashable)
Statistic = Callable[[Sequence[float]], float]


class Estimate(NamedTuple):
    """A statistic of runs, some of which may have been cut short."""

    value: float
    #: Whether it would have been larger if no run had hit the time limit.
    at_least: bool


@dataclass(frozen=True)
class ProblemRuns:
    """Every method's run on one problem."""

    case: Case
    #: By the method's label, and without those that failed.
    outcomes: Mapping[str, Outcome]
    #: The least value known.
    best: float
    is_proved: bool

    def error(self, method: str) -> float | None:
        """How far the method is above the best, as a share of it. There is no share of 0."""
        excess = self.outcomes[method].value - self.best
        return 0 if not excess else excess / abs(self.best) if self.best else None


@dataclass(frozen=True)
class Sample:
    """Some of a study's problems. A statistic is None if there is no run to work it out from."""

    problems: Sequence[ProblemRuns]

    def grouped(self, key: Callable[[Case], Key]) -> dict[Key, "Sample"]:
        groups = defaultdict(list)
        for problem in self.problems:
            groups[key(problem.case)].append(problem)
        return {name: Sample(problems) for name, problems in groups.items()}

    def outcomes(self, method: str) -> list[Outcome]:
        return [problem.outcomes[method] for problem in self._entered(method)]

    def effort(self, method: str, figure: str, statistic: Statistic = fmean) -> Estimate | None:
        """A statistic of a method's effort.

        Of the seconds, or of a count such as nodes. A run that hit the limit would have needed more.
        """
        figures = [(_figure(each, figure), each.status) for each in self.outcomes(method)]
        known = [(value, status == "time-limit") for value, status in figures if value is not None]
        if not known:
            return None
        reached = statistic([value for value, _ in known])
        return Estimate(reached, statistic([inf if cut else value for value, cut in known]) > reached)

    def limit_hits(self, method: str) -> int | None:
        outcomes = self.outcomes(method)
        return sum(each.status == "time-limit" for each in outcomes) if outcomes else None

    def mean_error(self, method: str) -> float | None:
        errors = [error for each in self._entered(method) if (error := each.error(method)) is not None]
        return fmean(errors) if errors else None

    def hit_rate(self, method: str) -> float | None:
        """The share of the problems on which the method reached the best value."""
        hits = [each.error(method) == 0 for each in self._entered(method)]
        return fmean(hits) if hits else None

    def _entered(self, method: str) -> list[ProblemRuns]:
        return [problem for problem in self.problems if method in problem.outcomes]


def _figure(outcome: Outcome, name: str) -> float | None:
    return outcome.seconds if name == "seconds" else outcome.details.get(name)


@dataclass(frozen=True)
class Results:
    """A study, and the outcomes of its trials so far."""

    study: Study
    #: By the trial's key. A trial that has not ended has none.
    outcomes: Mapping[str, Outcome]

    @cached_property
    def runs(self) -> list[tuple[Trial, Outcome]]:
        return [(each, self.outcomes[each.key]) for each in self.study.trials if each.key in self.outcomes]

    @property
    def missing(self) -> int:
        return len(self.study.trials) - len(self.runs)

    @cached_property
    def sample(self) -> Sample:
        """The problems that every method has been given, so that all are judged on the same ones."""
        by_case = defaultdict(list)
        for trial, outcome in self.runs:
            by_case[id(trial.case)].append((trial, outcome))
        whole = (runs for runs in by_case.values() if len(runs) == len(self.study.contenders))
        return Sample(
            [self._problem_runs(runs) for runs in whole if self._answers[runs[0][0].case.fingerprint]]
        )

    def best(self, case: Case) -> float | None:
        """The least value known, which ranking an order among all others also shows."""
        answers = self._answers[case.fingerprint]
        return min((each.details.get("minimum", each.value) for each in answers), default=None)

    @property
    def warnings(self) -> list[str]:
        return [*self._about_runs(), *self._about_problems(), *self.study.warnings]

    def to_dict(self) -> dict[str, Any]:
        """The runs as JSON values."""
        return {
            "study": self.study.name,
            "objective": self.study.objective,
            "planned": len(self.study.trials),
            "runs": [_record(trial, outcome) for trial, outcome in self.runs],
            "warnings": self.warnings,
        }

    @cached_property
    def _answers(self) -> Mapping[str, list[Outcome]]:
        """The outcomes that did not fail, by problem. The repetitions of a file share theirs."""
        answers = defaultdict(list)
        for trial, outcome in self.runs:
            if outcome.status != "failed":
                answers[trial.case.fingerprint].append(outcome)
        return answers

    def _problem_runs(self, runs: Sequence[tuple[Trial, Outcome]]) -> ProblemRuns:
        case = runs[0][0].case
        best, answers = self.best(case), self._answers[case.fingerprint]
        assert best is not None, "a problem with no answer is left out"
        return ProblemRuns(
            case,
            {trial.contender.label: outcome for trial, outcome in runs if outcome.status != "failed"},
            best,
            is_proved=self.study.ranked or any(each.status == "optimal" for each in answers),
        )

    def _about_runs(self) -> Iterator[str]:
        outcomes = [outcome for _, outcome in self.runs]
        if self.missing:
            yield (
                f"This study is not finished: {self.missing:,} of its runs are still to come. "
                '"All runs" counts how each run so far ended; every other figure is for the problems that '
                "every method has had. Start the study again to go on from here."
            )
        if failures := [each for each in outcomes if each.status == "failed"]:
            yield (
                f"{counted(len(failures), 'run')} failed, and the tables leave them out. "
                f"Starting the study again tries them again. The first said: {failures[0].note}"
            )
        if hits := sum(each.status == "time-limit" for each in outcomes):
            yield (
                f"{counted(hits, 'run')} hit the time limit. Such a run counts with the time, the work and "
                "the value that it had reached, and ≥ marks each time or count that it holds down."
            )
        if len(makers := sorted({each.made_by for each in outcomes} - {""})) > 1:
            yield f"The times come from more than one computer or release: {listing(makers)}."

    def _about_problems(self) -> Iterator[str]:
        problems = self.sample.problems
        if unproved := len({each.case.fingerprint for each in problems if not each.is_proved}):
            yield (
                f"No method proved the optimum of {counted(unproved, 'problem')}. "
                "There, the best value that any run found stands in for it."
            )
        if unscaled := sum(each.error(method) is None for each in problems for method in each.outcomes):
            yield f"The mean errors leave out {counted(unscaled, 'run')} that missed a best value of 0."


def _record(trial: Trial, outcome: Outcome) -> dict[str, Any]:
    case = trial.case
    figures = {name.replace("_", "-"): value for name, value in asdict(outcome).items()}
    return {
        "jobs": case.kind.jobs,
        "machines": case.kind.machines,
        "scenario": case.kind.scenario or None,
        "file": case.file,
        "number": case.number,
        "method": trial.contender.label,
        "seed": trial.seed,
        "time-limit": trial.time_limit,
        **(figures | {"value": None, "seconds": None} if outcome.status == "failed" else figures),
    }
