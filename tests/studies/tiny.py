"""Studies that need nothing compiled."""

from xlflow.methods.testbeds import TESTBEDS
from xlflow.studies.design import Design, DrawnProblems
from xlflow.studies.study import Contender


def tiny_design(methods=("palmer", "neh"), count=4):
    problems = DrawnProblems.of(TESTBEDS["measures"], [(5, 3)], count, ["50"])
    return Design("tiny", problems, [Contender(name) for name in methods], "makespan", time_limit=60)


def answers(results):
    """All that a run gives but its time."""
    return [(trial.key, each.status, each.value, each.bound, each.sequence) for trial, each in results.runs]
