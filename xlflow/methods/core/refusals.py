"""Why a rule or a search cannot take a problem. These are asked before anything heavy is imported."""

from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem
from xlflow.shop.wording import counted

#: 13 jobs take minutes, and each further job multiplies that by more than 13.
MOST_JOBS_TO_ENUMERATE = 13


def constraints(problem: Problem, objective: Objective) -> str | None:
    """For a method that may give any order."""
    if problem.constraints is None:
        return None
    kinds = {
        "pinned positions (Position)": any(problem.position or ()),
        "precedence between jobs (After)": any(problem.after or ()),
    }
    return f"cannot keep {' or '.join(kind for kind, is_used in kinds.items() if is_used)}"


def johnson(problem: Problem, objective: Objective) -> str | None:
    unloading = problem.unload is not None
    if len(problem.machines) + unloading in (2, 3):
        return constraints(problem, objective)
    line = counted(len(problem.machines), "machine") + (" and unloading" if unloading else "")
    return f'needs two or three machines, but this line has {line}; "cds" extends it to any number'


def edd(problem: Problem, objective: Objective) -> str | None:
    return "needs due dates, and no job has one" if problem.due is None else constraints(problem, objective)


def enumeration(problem: Problem, objective: Objective) -> str | None:
    if len(problem.jobs) <= MOST_JOBS_TO_ENUMERATE:
        return None
    return (
        f"takes at most {MOST_JOBS_TO_ENUMERATE} jobs, "
        f"because {counted(len(problem.jobs), 'job')} have too many orders to try them all"
    )


def branch_and_bound(problem: Problem, objective: Objective) -> str | None:
    """Its dominance test holds only for these."""
    if objective.name not in ("tardiness", "flowtime"):
        return f"minimises tardiness or flowtime, not {objective.name}"
    if problem.flow == "synchronous":
        return "does not model the synchronous flow"
    return constraints(problem, objective)
