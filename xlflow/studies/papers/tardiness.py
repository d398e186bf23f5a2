"""Baker: two assignment models against branch and bound, over tardiness factors and ranges of due dates."""

from typing import NamedTuple

from xlflow.methods.testbeds import TESTBEDS
from xlflow.studies.design import AUTO, HOUR, Design, DrawnProblems
from xlflow.studies.study import Contender

NAME = "tardiness"
CITATION = "K. R. Baker, Computational results for the flowshop tardiness problem."
CONTENDERS = (Contender("milp-idle"), Contender("milp-completion"), Contender("branch-and-bound"), AUTO)


class Published(NamedTuple):
    mean_seconds: float
    median_seconds: float
    longest_seconds: float | None
    #: Not proved within an hour.
    unsolved_percent: float


#: On Gurobi, by jobs and machines.
PUBLISHED_MILP = {
    (10, 4): Published(0.46, 0.40, None, 0),
    (10, 8): Published(1.24, 1.19, 2.73, 0),
    (12, 4): Published(0.96, 0.78, 4.21, 0),
    (12, 8): Published(4.54, 3.95, 22.9, 0),
    (14, 4): Published(3.39, 2.24, 48.9, 0),
    (14, 8): Published(18.8, 13.5, 94.2, 0),
    (16, 4): Published(10.8, 5.90, None, 0),
    (16, 8): Published(164, 68.4, None, 0),
    (18, 4): Published(28.0, 13.1, None, 0),
    (18, 8): Published(861, 548, None, 2.5),
    (20, 4): Published(184, 32.5, None, 0),
    (22, 4): Published(843, 121, None, 5),
}
#: In VBA.
PUBLISHED_BRANCH_AND_BOUND = {
    (10, 4): Published(0.67, 0.51, 3.72, 0),
    (10, 8): Published(2.56, 2.39, 10.7, 0),
    (12, 4): Published(7.72, 3.23, 89.0, 0),
    (12, 8): Published(23.0, 17.2, 116, 0),
    (14, 4): Published(91.5, 28.7, 980, 0),
    (14, 8): Published(236, 144, 1224, 0),
    (16, 4): Published(809, 214, None, 15),
    (16, 8): Published(1951, 1740, None, 27.5),
}


def design(quick: bool) -> Design:
    sizes, count, seconds = ([(10, 4)], 1, 3) if quick else (list(PUBLISHED_MILP), 4, HOUR)
    return Design(
        NAME, DrawnProblems.of(TESTBEDS[NAME], sizes, count), CONTENDERS, "tardiness", seconds, paper=NAME
    )
