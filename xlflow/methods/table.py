"""The one table of methods."""

from collections.abc import Collection

from xlflow.methods.core import refusals
from xlflow.methods.core.method import Method
from xlflow.methods.milp import table as milp
from xlflow.shop.errors import InputError, require_choice
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem

METHODS = {
    method.name: method
    for method in (
        Method("auto", "Local search and tree search side by side", "search.auto:solve"),
        Method(
            "branch-and-bound",
            "Depth-first search with dominance, for tardiness or flow time",
            "search.classic.branch_and_bound:solve",
            refusals.branch_and_bound,
        ),
        Method(
            "evolutionary",
            "A genetic algorithm, restarted by Baker's protocol",
            "search.classic.evolutionary:solve",
            options=("population", "mutation_rate"),
        ),
        Method(
            "enumerate",
            "Every order in turn",
            "search.classic.enumeration:solve",
            refusals.enumeration,
            seconds=60,
        ),
        Method(
            "johnson", "Johnson's rule for two or three machines", "rules.johnson:solve", refusals.johnson
        ),
        Method("palmer", "Palmer's slope index", "rules.sorting:palmer", refusals.constraints),
        Method("cds", "The best of several Johnson orders", "rules.cds:solve", refusals.constraints),
        Method(
            "raes", "One Johnson order, then swaps of neighbours", "rules.raes:solve", refusals.constraints
        ),
        Method("neh", "Longest job first, each at its best place", "rules.neh:solve", refusals.constraints),
        Method("abraham", "A classroom rule for flow time", "rules.abraham:solve", refusals.constraints),
        Method("spt", "Shortest total time first", "rules.sorting:spt", refusals.constraints),
        Method("edd", "Earliest due date first", "rules.sorting:edd", refusals.edd),
        *milp.METHODS,
    )
}


def find_method(name: str, problem: Problem, objective: Objective, options: Collection[str] = ()) -> Method:
    """The method of that name, if it can take this problem and these options."""
    require_choice("method", name, METHODS)
    method = METHODS[name]
    if reason := method.refusal(problem, objective):
        raise InputError(f'The method "{name}" {reason}. The method "auto" takes every problem.')
    for option in options:
        if option not in method.options:
            takers = [each.name for each in METHODS.values() if option in each.options]
            remedy = f"It belongs to {', '.join(takers)}." if takers else "No method has."
            raise InputError(f'The method "{name}" has no option "{option}". {remedy}')
    return method
