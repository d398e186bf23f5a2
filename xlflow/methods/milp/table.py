"""The rows that this package adds to the table of methods."""

from xlflow.methods.core.method import Method
from xlflow.methods.milp import scope

_OPTIONS = ("write_model", "cds_bound")

METHODS = (
    Method("milp", "The mixed-integer model that fits best", "milp.mip:best_fit", scope.any_model, _OPTIONS),
    Method(
        "milp-cycles",
        "Baker's model of synchronous cycles",
        "milp.mip:by_cycles",
        scope.CYCLES.refusal,
        _OPTIONS,
    ),
    Method(
        "milp-idle",
        "Wagner's idle-time model, after Stafford or Baker",
        "milp.mip:by_idle_times",
        scope.IDLE.refusal,
        (*_OPTIONS, "anchors"),
    ),
    Method(
        "milp-completion",
        "Baker's completion-time model",
        "milp.mip:by_completion_times",
        scope.COMPLETION.refusal,
        _OPTIONS,
    ),
    Method(
        "milp-precedence",
        "Srikar and Ghosh's model of which job precedes which",
        "milp.mip:by_precedence",
        scope.PRECEDENCE.refusal,
        _OPTIONS,
    ),
    Method(
        "milp-neighbours",
        "A model of which job follows which, for any setups",
        "milp.mip:by_neighbours",
        scope.NEIGHBOURS.refusal,
        _OPTIONS,
    ),
    Method(
        "branch-and-cut",
        "Ríos-Mercado and Bard's search on the precedence model",
        "milp.branch_and_cut:solve",
        scope.BRANCH_AND_CUT.refusal,
        ("write_model", "cuts", "gap", "nodes"),
    ),
)
