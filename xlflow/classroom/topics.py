"""The one table of topics."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np

from xlflow.classroom.core.exercise import Exercise
from xlflow.classroom.core.student_sheet import Handout, Part
from xlflow.classroom.questions import ExerciseQuestion
from xlflow.classroom.questions.model import SolverModel
from xlflow.classroom.questions.orders import ApplyTheRule, FindTheBest
from xlflow.classroom.questions.times import CompletionTimes, Cycles, GiveTheMeasure
from xlflow.shop.problem import Problem

_LINE = (
    "Every job visits the machines from left to right, and every machine takes the jobs in the same order, "
    "one at a time. A job can wait between machines. The table gives each job's time on each machine."
)
_ROTARY = (
    "A rotary table carries each job from the station L through the machines and back to L, where it is "
    "unloaded. All the jobs move on together, so a cycle lasts as long as its slowest station. In one cycle, "
    "L unloads the job that leaves and then loads the next. The makespan is the sum of the cycle times."
)
_CHANGEOVERS = (
    f"{_LINE} Before each job, a machine needs a setup that depends on the job before it, or on the start. "
    "The setup can be done before the job arrives."
)


def _line(rng: np.random.Generator, jobs: int, machines: int) -> Problem:
    return Problem(rng.integers(1, 26, (jobs, machines)), jobs=[*ascii_uppercase[:jobs]])


def _rotary(rng: np.random.Generator, jobs: int, machines: int) -> Problem:
    """Draws a rotary table's data.

    Loading and unloading share a station, so each is shorter than machining.
    """
    times = rng.integers(1, [9, *[16] * (machines - 1)], (jobs, machines))
    stations = ["L", *(f"P{number}" for number in range(1, machines))]
    return Problem(times, jobs=[*ascii_uppercase[:jobs]], machines=stations, unload=rng.integers(1, 5, jobs))


def _changeovers(rng: np.random.Generator, jobs: int, machines: int) -> Problem:
    times = rng.integers(2, 16, (jobs, machines))
    setups = rng.integers(1, 10, (machines, jobs + 1, jobs))
    return Problem(times, jobs=[*ascii_uppercase[:jobs]], setups=setups)


@dataclass(frozen=True)
class Topic:
    """A kind of exercise: its questions, and how its data are drawn."""

    title: str
    questions: Sequence[ExerciseQuestion]
    #: The defaults. A rule can ask for more machines.
    jobs: int
    machines: int
    rule: str | None = None
    setting: str = _LINE
    draw: Callable[[np.random.Generator, int, int], Problem] = _line

    @property
    def parts(self) -> list[Part]:
        return [part for question in self.questions for part in question.parts]

    def handout(self, exercise: Exercise, *, solved: bool = False) -> Handout:
        handout = Handout(exercise, self.title, self.setting, solved=solved)
        for question in self.questions:
            question.write(handout)
        handout.finish()
        return handout


TOPICS = {
    "schedule": Topic(
        "Work out a schedule",
        (CompletionTimes(8), GiveTheMeasure("makespan"), GiveTheMeasure("flowtime")),
        5,
        3,
    ),
    "rule": Topic(
        "Apply a rule",
        (ApplyTheRule(), CompletionTimes(3, own=True), GiveTheMeasure(own=True)),
        5,
        2,
        "johnson",
    ),
    "beat": Topic("Beat the rule", (FindTheBest(2, 4, 4),), 6, 3, "palmer"),
    "solver": Topic("Build the model for Excel's Solver", (SolverModel(),), 5, 3),
    "synchronous": Topic(
        "Synchronous cycles", (Cycles(), FindTheBest(1, 1, 2)), 5, 3, None, _ROTARY, _rotary
    ),
    "changeovers": Topic(
        "Changeovers", (CompletionTimes(6), FindTheBest(1, 1, 2)), 5, 2, None, _CHANGEOVERS, _changeovers
    ),
}
