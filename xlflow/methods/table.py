"""The one table of methods."""

from collections.abc import Collection
from functools import partial
from typing import Any

from xlflow.methods.core.method import Method
from xlflow.methods.milp import table as milp
from xlflow.shop.core.errors import InputError, require_choice
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import counted
from xlflow.shop.features import FLEXIBLE_SHOP, PERMUTATION_SHOP, UNCONSTRAINED
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem

#: 13 jobs take minutes, and each further job multiplies that by more than 13.
MOST_JOBS_TO_ENUMERATE = 13


def _few_jobs(problem: Problem, objective: Objective) -> str | None:
    if len(problem.jobs) <= MOST_JOBS_TO_ENUMERATE:
        return None
    return (
        f"takes at most {MOST_JOBS_TO_ENUMERATE} jobs, "
        f"because {counted(len(problem.jobs), 'job')} have too many orders to try them all"
    )


def _two_or_three_machines(problem: Problem, objective: Objective) -> str | None:
    unloading = problem.unload is not None
    if len(problem.machines) + unloading in (2, 3):
        return None
    line = counted(len(problem.machines), "machine") + (" and unloading" if unloading else "")
    return f'needs two or three machines, but this line has {line}; "cds" extends it to any number'


def _due_dates(problem: Problem, objective: Objective) -> str | None:
    return "needs due dates, and no job has one" if problem.due is None else None


_auto = partial(Method, "auto", "Local search and tree search side by side")
_rule = partial(Method, supports=UNCONSTRAINED, is_hand_rule=True)


def _dispatching_rule(name: str, summary: str, **declared: Any) -> Method:
    """A rule that sorts a line's jobs once, and in the flexible flow sorts each machine's queue."""
    flexible = _rule(name, summary, f"rules.dispatching:{name}", supports=FLEXIBLE_SHOP, **declared)
    return _rule(name, summary, f"rules.sorting:{name}", flexible=flexible, **declared)


METHODS = {
    method.name: method
    for method in (
        _auto(
            "search.auto:solve",
            PERMUTATION_SHOP,
            breaks_ties=True,
            flexible=_auto("search.flexible_auto:solve", FLEXIBLE_SHOP),
        ),
        Method(
            "branch-and-bound",
            "Depth-first search with dominance, for tardiness or flow time",
            "search.classic.branch_and_bound:solve",
            UNCONSTRAINED.without("synchronous").minimising("tardiness", "flowtime"),
        ),
        Method(
            "evolutionary",
            "A genetic algorithm, restarted by Baker's protocol",
            "search.classic.evolutionary:solve",
            PERMUTATION_SHOP,
            options=("population", "mutation_rate"),
        ),
        Method(
            "enumerate",
            "Every order in turn",
            "search.classic.enumeration:solve",
            PERMUTATION_SHOP,
            check=_few_jobs,
            seconds=60,
        ),
        _rule(
            "johnson",
            "Johnson's rule for two or three machines",
            "rules.johnson:solve",
            check=_two_or_three_machines,
        ),
        _rule("palmer", "Palmer's slope index", "rules.sorting:palmer"),
        _rule("cds", "The best of several Johnson orders", "rules.cds:solve"),
        _rule("raes", "One Johnson order, then swaps of neighbours", "rules.raes:solve"),
        _rule("neh", "Longest job first, each at its best place", "rules.neh:solve"),
        _rule("abraham", "A classroom rule for flow time", "rules.abraham:solve"),
        _dispatching_rule("spt", "Shortest time first"),
        _dispatching_rule("edd", "Earliest due date first", check=_due_dates),
        _dispatching_rule("fcfs", "First come, first served"),
        *milp.METHODS,
    )
}


def find_method(name: str, problem: Problem, objective: Objective, options: Collection[str] = ()) -> Method:
    """The method of that name, if it can take this problem and these options."""
    require_choice("method", name, METHODS)
    method = METHODS[name].suited_to(problem)
    if reason := method.refusal(problem, objective):
        remedy = (
            "" if METHODS["auto"].refusal(problem, objective) else ' The method "auto" takes this problem.'
        )
        raise InputError(f'The method "{name}" {reason}.{remedy}')
    for option in options:
        if option not in method.options:
            takers = [each.name for each in METHODS.values() if option in each.options]
            remedy = f"It belongs to {', '.join(takers)}." if takers else "No method does."
            raise InputError(f'The method "{name}" does not take {Option(option)}. {remedy}')
    return method
