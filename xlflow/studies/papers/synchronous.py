"""Baker (2014): the time to prove the optimum of a rotary table, and the error of an evolutionary search."""

from dataclasses import replace
from typing import NamedTuple

from xlflow.methods.testbeds import TESTBEDS, Kind
from xlflow.studies.design import AUTO, HOUR, Design, DrawnProblems
from xlflow.studies.study import Contender

NAME = "synchronous"
CITATION = (
    "K. R. Baker (2014), Spreadsheet-based computations for the flowshop problem with synchronous transfers, "
    "Int. J. Planning and Scheduling 2(1), 77–86."
)
PROBLEMS_OF_A_KIND = 30
MILP = Contender("milp-cycles")
#: Each run of its protocol gets a sixth of this, which is the paper's ten seconds.
EVOLUTIONARY = Contender("evolutionary", seconds=60)


class Published(NamedTuple):
    #: Of the MILP, on Gurobi.
    mean_seconds: float
    median_seconds: float
    #: Of the evolutionary search.
    error_percent: float
    optima: int


PUBLISHED = {
    Kind(10, 3, "I"): Published(0.73, 0.72, 0, 30),
    Kind(10, 3, "II"): Published(0.73, 0.52, 0, 30),
    Kind(10, 3, "III"): Published(0.58, 0.48, 0, 30),
    Kind(15, 3, "I"): Published(16.8, 16.7, 0.89, 10),
    Kind(15, 3, "II"): Published(10.4, 7.2, 0.36, 19),
    Kind(15, 3, "III"): Published(9.6, 3.1, 0.43, 19),
    Kind(17, 3, "I"): Published(380, 173, 0.84, 9),
    Kind(17, 3, "II"): Published(678, 69.2, 0.44, 11),
    Kind(17, 3, "III"): Published(293, 11.0, 0.61, 15),
    Kind(19, 3, "I"): Published(923, 424, 1.38, 1),
    Kind(19, 3, "II"): Published(1543, 923, 0.67, 9),
    Kind(19, 3, "III"): Published(1213, 53.7, 0.93, 11),
}


def design(quick: bool) -> Design:
    if quick:
        problems = DrawnProblems.of(TESTBEDS[NAME], [(10, 3), (15, 3)], 4)
        return Design(
            NAME, problems, [MILP, replace(EVOLUTIONARY, seconds=1), AUTO], "makespan", 4, paper=NAME
        )
    problems = DrawnProblems(TESTBEDS[NAME], dict.fromkeys(PUBLISHED, PROBLEMS_OF_A_KIND))
    return Design(NAME, problems, [MILP, EVOLUTIONARY, AUTO], "makespan", HOUR, paper=NAME)
