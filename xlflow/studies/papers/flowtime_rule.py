"""Abraham and co-authors: where a hand rule's order ranks among all orders."""

from xlflow.methods.testbeds import TESTBEDS, Kind
from xlflow.studies.design import AUTO, Design, DrawnProblems
from xlflow.studies.study import Contender

NAME = "flowtime-rule"
CITATION = "Abraham and co-authors, on a hand rule for total flow time with six jobs and four machines."
RULE = Contender("abraham")
KIND = Kind(6, 4)
OBJECTIVE = "flowtime"
PROBLEMS = 102

#: The last rank of each bin, among 720 orders, and how many problems fell in it.
PUBLISHED_BINS = {10: 50, 20: 15, 30: 5, 40: 8, 50: 3, 60: 2, 70: 2, 80: 1, 90: 2, 100: 3, 200: 9, 720: 2}
#: The mean, median, mode and skewness of the ranks, and on how many problems the rule was optimal.
PUBLISHED = (35.2, 11.25, 4, 2.43, 5)


def design(quick: bool) -> Design:
    """The paper's experiment, which is quick even in full."""
    problems = DrawnProblems(TESTBEDS[NAME], {KIND: PROBLEMS})
    return Design(NAME, problems, [RULE, AUTO], OBJECTIVE, 60, ranked=True, paper=NAME)
