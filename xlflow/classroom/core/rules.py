"""The rules that an exercise can set: how to state each, and when it leaves the student no choice."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from xlflow.methods.rules import abraham, cds, johnson, neh, raes, sorting
from xlflow.methods.rules.move_costs import Evaluator
from xlflow.methods.rules.rule import route_times
from xlflow.shop.objectives import OBJECTIVES
from xlflow.shop.problem import Problem

_MAKESPAN = OBJECTIVES["makespan"]
_SPLIT = "Put the jobs with a < b first, by rising a, and then the others, by falling b."


def _all_differ(numbers: Collection[int]) -> bool:
    return len(set(numbers)) == len(numbers)


def _has_one_least(numbers: Collection[int]) -> bool:
    return list(numbers).count(min(numbers)) == 1


def _splits_clearly(two: johnson.TwoMachines) -> bool:
    early, late = two.first < two.second, two.first > two.second
    return bool((early | late).all()) and _all_differ(two.first[early]) and _all_differ(two.second[late])


def _cds_is_clear(problem: Problem) -> bool:
    trials = list(cds.candidates(problem, _MAKESPAN))
    costs = {trial.order: trial.cost for trial in trials}
    return all(_splits_clearly(trial.times) for trial in trials) and _has_one_least(costs.values())


def _raes_is_clear(problem: Problem) -> bool:
    rounds = raes.rounds(problem, _MAKESPAN, Evaluator(problem, _MAKESPAN))
    return _splits_clearly(raes.rapid_access(problem)) and all(
        each.swap is None or _has_one_least(each.costs) for each in rounds
    )


def _neh_is_clear(problem: Problem) -> bool:
    insertions = neh.insertions(problem, Evaluator(problem, _MAKESPAN))
    return _all_differ(problem.ticks.work) and all(_has_one_least(each.costs) for each in insertions)


def _abraham_is_clear(problem: Problem) -> bool:
    return all(_all_differ(pick.sums[list(pick.waiting)]) for pick in abraham.picks(route_times(problem)))


class ExerciseRule(NamedTuple):
    """A hand rule as an exercise states it."""

    name: str
    statement: str
    #: Whether it meets no tie on these data, so that every textbook's version gives the same order.
    is_clear: Callable[[Problem], bool]
    objective: str = "makespan"
    #: How many its textbook form has.
    machines: int = 3


RULES = {
    "johnson": ExerciseRule(
        "Johnson's rule",
        "With two machines, a and b are a job's two times. With three, add the middle time to each. "
        + _SPLIT,
        lambda problem: _splits_clearly(johnson.two_machines(problem)),
        machines=2,
    ),
    "palmer": ExerciseRule(
        "Palmer's rule",
        "A job's slope is the sum, over the machines i = 1 to m, of (2i − m − 1) × its time on machine i. "
        "Order the jobs by falling slope.",
        lambda problem: _all_differ(sorting.slopes(problem)),
    ),
    "cds": ExerciseRule(
        "the CDS rule",
        "For each k from 1 to m − 1, let a be a job's time on the first k of the m machines, and b its time "
        f"on the last k. {_SPLIT} Of these orders, keep the one with the least makespan.",
        _cds_is_clear,
    ),
    "raes": ExerciseRule(
        "the RAES rule",
        "Over the machines i = 1 to m, let a be the sum of (m − i + 1) × a job's time, and b the sum of "
        f"i × its time. {_SPLIT} Then make the swap of two neighbours that lowers the makespan most, and "
        "repeat until none lowers it.",
        _raes_is_clear,
    ),
    "neh": ExerciseRule(
        "the NEH rule",
        "Take the jobs by falling total time. Insert each at the place that gives the least makespan for "
        "the jobs taken so far.",
        _neh_is_clear,
    ),
    "abraham": ExerciseRule(
        "Abraham's rule",
        "The job with the largest total time goes last. With m machines, position k then takes the job with "
        "the least time on the first m − k machines, or on the first machine alone once k reaches m − 1.",
        _abraham_is_clear,
        "flowtime",
        machines=4,
    ),
}
