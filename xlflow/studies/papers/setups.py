"""Ríos-Mercado and Bard: what cuts save in a search on the precedence model."""

from typing import NamedTuple

from xlflow.methods.testbeds import TESTBEDS
from xlflow.studies.design import AUTO, HOUR, Design, DrawnProblems
from xlflow.studies.study import Contender

NAME = "setups"
CITATION = "R. Z. Ríos-Mercado and J. F. Bard, On solving the flow line scheduling problem with setup costs."
JOBS = 8
#: The paper's branch and bound is the same search with no cuts.
WITHOUT_CUTS = Contender("branch-and-cut", {"cuts": "none"})
WITH_CUTS = Contender("branch-and-cut")


class Published(NamedTuple):
    nodes: int
    lps: int
    most_rows: int
    minutes: float


#: Means, by machines. Without cuts a node is one LP, and the rows are those of the model.
PUBLISHED_WITHOUT_CUTS = {
    2: Published(62_780, 62_780, 128, 44.2),
    4: Published(54_896, 54_896, 256, 52.2),
    6: Published(55_320, 55_320, 384, 68.4),
}
PUBLISHED_WITH_CUTS = {
    2: Published(37_360, 39_901, 236, 36.3),
    4: Published(30_930, 33_137, 368, 40.7),
    6: Published(31_353, 33_718, 497, 58.8),
}


def design(quick: bool) -> Design:
    jobs, count, seconds = (7, 3, 8) if quick else (JOBS, 5, HOUR)
    problems = DrawnProblems.of(TESTBEDS[NAME], [(jobs, machines) for machines in PUBLISHED_WITH_CUTS], count)
    return Design(NAME, problems, [WITHOUT_CUTS, WITH_CUTS, AUTO], "makespan", seconds, paper=NAME)
