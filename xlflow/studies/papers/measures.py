"""Stafford (1988): his model's time, with and without the CDS bound, and how often two rules are optimal."""

from xlflow.methods.testbeds import TESTBEDS, Kind
from xlflow.studies.design import AUTO, HOUR, Design, DrawnProblems
from xlflow.studies.study import Contender

NAME = "measures"
CITATION = (
    "E. F. Stafford (1988), On the development of a mixed-integer linear programming model for the flowshop "
    "sequencing problem, J. Operational Research Society 39(12), 1163–1174."
)
MILP = Contender("milp-idle")
BOUNDED = Contender("milp-idle", {"cds_bound": True})

#: Mean seconds on an IBM 3033, with three machines and ten problems of each kind.
PUBLISHED_BY_RANGE = {
    Kind(jobs, 3, longest): seconds
    for jobs, row in {
        5: (2.06, 2.10, 2.19),
        10: (6.48, 4.68, 7.04),
        15: (11.6, 39.0, 23.3),
        25: (79.2, 120, 81.4),
    }.items()
    for longest, seconds in zip(("10", "50", "100"), row, strict=True)
}
#: The same, with times from 1 to 10 and three problems of each kind.
PUBLISHED_BY_MACHINES = {
    Kind(jobs, machines, "10"): seconds
    for jobs, row in {5: (6.36, 7.36, 7.18), 8: (1.99, 22.4, 64.7), 10: (85.1, 503, 313)}.items()
    for machines, seconds in zip((3, 5, 7), row, strict=True)
}
#: The share of 120 problems on which the rule was optimal.
PUBLISHED_HIT_RATES = {"cds": 0.633, "raes": 0.933}


def design(quick: bool) -> Design:
    """The paper's experiment, or a quick part of it.

    The two kinds that are in both test beds have their ten problems in both tables.
    """
    counts = dict.fromkeys(PUBLISHED_BY_MACHINES, 1 if quick else 3)
    counts |= dict.fromkeys(PUBLISHED_BY_RANGE, 4 if quick else 10)
    problems = DrawnProblems(
        TESTBEDS[NAME], {kind: counts[kind] for kind in sorted(counts, key=_as_in_the_tables)}
    )
    contenders = [MILP, BOUNDED, *map(Contender, PUBLISHED_HIT_RATES), AUTO]
    return Design(NAME, problems, contenders, "makespan", 3 if quick else HOUR, paper=NAME)


def _as_in_the_tables(kind: Kind) -> tuple[int, int, int]:
    return kind.jobs, kind.machines, int(kind.scenario)
