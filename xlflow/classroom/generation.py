"""Generating each student's random data, until they make a fair exercise."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from xlflow.classroom.core.exercise import Exercise
from xlflow.classroom.core.rules import RULES
from xlflow.classroom.topics import TOPICS
from xlflow.methods import solve
from xlflow.methods.core.run import Progress, require_whole
from xlflow.shop.core.errors import InputError, require_choice
from xlflow.shop.objectives import OBJECTIVES
from xlflow.shop.problem import Problem

#: What can be worked by hand, fits the page, and is within the limits of Excel's Solver.
JOBS, MACHINES = (4, 8), (2, 5)
MOST_DRAWS = 2_000


@dataclass(frozen=True)
class ExerciseRequest:
    """What a teacher asks for."""

    topic: str
    rule: str | None
    jobs: int
    machines: int
    seed: int

    @classmethod
    def of(
        cls, topic: str, rule: str | None, jobs: int | None, machines: int | None, seed: int
    ) -> "ExerciseRequest":
        """Makes a request in which None takes the topic's default."""
        require_choice("topic", topic, TOPICS)
        usual = TOPICS[topic]
        if rule is not None and usual.rule is None:
            takers = " and ".join(f'"{name}"' for name, each in TOPICS.items() if each.rule)
            raise InputError(f'The topic "{topic}" has no rule. Only {takers} have one.')
        if (rule := usual.rule if rule is None else rule) is not None:
            require_choice("rule", rule, RULES)
        if machines is None:
            machines = max(usual.machines, RULES[rule].machines if rule else 0)
        return cls(topic, rule, usual.jobs if jobs is None else jobs, machines, seed)

    def __post_init__(self) -> None:
        require_whole("number of jobs", self.jobs, *JOBS)
        require_whole("number of machines", self.machines, *MACHINES)
        require_whole("seed", self.seed, 0, 10**18)
        if self.rule == "johnson" and self.machines > 3:
            raise InputError('The rule "johnson" needs two or three machines. "cds" extends it to more.')
        if self.topic == "beat" and self.machines == 2 and self.rule in ("johnson", "cds"):
            raise InputError("On two machines this rule is optimal, and cannot be beaten. Choose three.")


def draw_exercises(
    request: ExerciseRequest, students: Sequence[str], progress: Callable[[Progress], None] | None = None
) -> Iterator[Exercise]:
    """Generates a different exercise for each student.

    The seed and a student's name decide their data, so a longer list leaves the others' as they were.
    """
    taken: set[Problem] = set()
    for student in students:
        rng = np.random.default_rng([request.seed, *f"{request.topic} {student}".encode()])
        draws = (_draw(request, student, rng, progress) for _ in range(MOST_DRAWS))
        exercise = next((each for each in draws if each and each.problem not in taken), None)
        if exercise is None:
            raise InputError(
                "No data of this size were found that make a fair exercise. Choose another size."
            )
        taken.add(exercise.problem)
        yield exercise


def _draw(
    request: ExerciseRequest,
    student: str,
    rng: np.random.Generator,
    progress: Callable[[Progress], None] | None,
) -> Exercise | None:
    """Draws one exercise, if the data are fair.

    None if the rule meets a tie, or if an order that the sheet shows would be an answer.
    """
    problem = TOPICS[request.topic].draw(rng, request.jobs, request.machines)
    listed = tuple(range(request.jobs))
    if request.rule is None:
        objective, order = "makespan", tuple(rng.permutation(request.jobs).tolist())
    elif request.topic == "rule" and not RULES[request.rule].is_clear(problem):
        return None
    else:
        objective = RULES[request.rule].objective
        order = solve(problem, objective, method=request.rule).schedule.order

    best = solve(problem, objective, method="enumerate", threads=1, progress=progress)
    if best.status != "optimal":
        raise KeyboardInterrupt  # which `solve` has taken as a request for the best so far
    exercise = Exercise(
        student, request.topic, request.rule, problem, OBJECTIVES[objective], order, best.schedule.order
    )
    shown = [listed] if request.topic == "rule" else [listed, order]
    return exercise if order != listed and best.value not in map(exercise.value, shown) else None
