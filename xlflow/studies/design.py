"""A study before its problems are drawn or read: the papers' own, or what a person's sheet asks for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from xlflow.analyses.arguments import chosen_names
from xlflow.analyses.budget import MOST_JOBS_TO_SCAN
from xlflow.methods.core.run import Limits, require_whole
from xlflow.methods.table import METHODS
from xlflow.methods.testbeds import Kind, Testbed
from xlflow.shop.core.errors import InputError, require_choice
from xlflow.shop.core.options import Option
from xlflow.shop.objectives import OBJECTIVES
from xlflow.studies.folders import FolderProblems
from xlflow.studies.parsing import parse_size
from xlflow.studies.study import MOST_PROBLEMS, Case, Contender, Study, require_room

#: A seed is shown in a cell, which keeps 15 digits.
LARGEST_SEED = 10**14
HOUR = 3_600
AUTO = Contender("auto")


@dataclass(frozen=True)
class DrawnProblems:
    """Problems from a test bed: so many of each kind."""

    testbed: Testbed
    counts: Mapping[Kind, int]

    @classmethod
    def of(
        cls, testbed: Testbed, sizes: Sequence[tuple[int, int]], count: int, scenarios: Sequence[str] = ()
    ) -> "DrawnProblems":
        """Every size in every scenario; by default in all of the test bed's."""
        kinds = (Kind(*size, scenario) for size, scenario in product(sizes, scenarios or testbed.scenarios))
        return cls(testbed, dict.fromkeys(kinds, count))

    def resized(self, sizes: Sequence[str]) -> "DrawnProblems":
        scenarios = list(dict.fromkeys(kind.scenario for kind in self.counts))
        parsed = [parse_size(size, self.testbed) for size in sizes]
        return DrawnProblems.of(self.testbed, parsed, max(self.counts.values()), scenarios)

    def repeated(self, count: int) -> "DrawnProblems":
        return replace(self, counts=dict.fromkeys(self.counts, count))

    def draw(self, seed: int, objective: str, flow: str | None) -> tuple[Case, ...]:
        """Draws the problems, unless they would take too much memory."""
        counts, has_setups = self.counts, self.testbed.name == "setups"
        sizes = {kind: kind.jobs * kind.machines * (kind.jobs if has_setups else 1) for kind in counts}
        require_room(sum(counts.values()), sum(count * sizes[kind] for kind, count in counts.items()))
        return tuple(
            Case(self.testbed.draw(kind, seed, number, objective, flow), kind, number)
            for kind, count in counts.items()
            for number in range(1, count + 1)
        )


@dataclass(frozen=True)
class Overrides:
    """The settings that a person gives in place of a design's own."""

    sizes: Sequence[str] | None = None
    repetitions: int | None = None
    methods: Sequence[str] | None = None
    objective: str | None = None
    time_limit: float | None = None
    seed: int | None = None


@dataclass(frozen=True)
class Design:
    """A study's settings, and where its problems are to come from."""

    name: str
    problems: DrawnProblems | FolderProblems
    contenders: Sequence[Contender]
    objective: str
    time_limit: float
    seed: int = 0
    flow: str | None = None
    ranked: bool = False
    paper: str | None = None

    def changed(self, overrides: Overrides) -> "Design":
        problems = self.problems
        if overrides.sizes:
            problems = problems.resized(overrides.sizes)
        if overrides.repetitions is not None:
            require_whole("number of repetitions", overrides.repetitions, 1, MOST_PROBLEMS)
            problems = problems.repeated(overrides.repetitions)
        contenders = self._chosen(overrides.methods)
        if self.paper and not self.ranked and overrides.objective not in (None, self.objective):
            raise InputError(
                f"The study {self.paper} is about {self.objective}. For another objective, define a study "
                f"of your own with {Option('new', 'study')}."
            )
        return replace(
            self,
            problems=problems,
            contenders=contenders,
            objective=overrides.objective or self.objective,
            time_limit=self.time_limit if overrides.time_limit is None else overrides.time_limit,
            seed=self.seed if overrides.seed is None else overrides.seed,
        )

    def study(self) -> Study:
        require_choice("objective", self.objective, OBJECTIVES)
        require_whole("seed", self.seed, 0, LARGEST_SEED)
        Limits(self.time_limit, None, 1, self.seed)  # which checks them
        if isinstance(self.problems, FolderProblems):
            source = f"from the folder {self.problems.folder}"
            cases, warnings = self.problems.read(self.objective, self.flow)
        else:
            source = f"from the test bed {self.problems.testbed.name}"
            cases, warnings = self.problems.draw(self.seed, self.objective, self.flow), ()
        if self.ranked and (jobs := max(case.kind.jobs for case in cases)) > MOST_JOBS_TO_SCAN:
            raise InputError(
                f"{jobs} jobs have too many orders to rank. Ask for at most {MOST_JOBS_TO_SCAN}."
            )
        return Study(
            self.name,
            source,
            cases,
            tuple(self.contenders),
            self.objective,
            self.time_limit,
            self.seed,
            self.ranked,
            self.paper,
            warnings,
            tuple({file for case in cases for file in case.problem.origin.files}),
        )

    def _chosen(self, methods: Sequence[str] | None) -> list[Contender]:
        labels = {each.label: each for each in self.contenders}
        if methods is None:
            return list(labels.values())
        if other := next((name for name in methods if name in METHODS and name not in labels), None):
            raise InputError(
                f'The study {self.name} does not run "{other}". Choose from: {", ".join(labels)}. '
                f"A study of your own can run any method. To make one, use {Option('new', 'study')}."
            )
        chosen = chosen_names("method", methods, labels)
        return [each for label, each in labels.items() if label in chosen]
