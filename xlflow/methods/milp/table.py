"""The mixed-integer models, as rows of the table of methods."""

from dataclasses import dataclass

from xlflow.methods.core.method import Method
from xlflow.methods.milp import scope
from xlflow.shop.core.wording import counted
from xlflow.shop.features import FLEXIBLE_SHOP, PERMUTATION_SHOP, UNCONSTRAINED, has_setups
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem

_OPTIONS = ("write_model", "cds_bound")
_BY_COMPLETION = ("makespan", "flowtime", "tardiness", "max-lateness", "late-jobs")
_REGULAR = (*_BY_COMPLETION, "machine-idle")


@dataclass(frozen=True, kw_only=True)
class ModelMethod(Method):
    """A method that solves one formulation. Its refusal names a model that fits, if there is one."""

    options: tuple[str, ...] = _OPTIONS
    #: The model grows with jobs ** power × machines. Within these limits it is built in a few seconds.
    power: int = 2
    most_size: int = 200_000
    most_jobs: int = 150

    def refusal(self, problem: Problem, objective: Objective) -> str | None:
        if not (fault := self.fault(problem, objective)):
            return None
        other = best_fit(problem, objective)
        return f'{fault}; use "{other.name}"' if other else fault

    def fault(self, problem: Problem, objective: Objective) -> str | None:
        """The refusal without its remedy."""
        return (
            self.supports.refusal(problem, objective)
            or self._too_large(len(problem.jobs), len(problem.machines))
            or self.check(problem, objective)
        )

    def _too_large(self, jobs: int, machines: int) -> str | None:
        most = max(n for n in range(1, self.most_jobs + 1) if n**self.power * machines <= self.most_size)
        if jobs <= most:
            return None
        return (
            f"would need too large a model for {counted(jobs, 'job')}: "
            f"on {counted(machines, 'machine')} it takes at most {most}"
        )


CYCLES = ModelMethod(
    "milp-cycles",
    "Baker's model of synchronous cycles",
    "milp.mip:by_cycles",
    PERMUTATION_SHOP.without("buffered", "blocking", "no-wait", "setups").minimising(*_REGULAR),
)
IDLE = ModelMethod(
    "milp-idle",
    "Wagner's idle-time model, after Stafford or Baker",
    "milp.mip:by_idle_times",
    PERMUTATION_SHOP.without("synchronous", "setups").minimising(*_REGULAR, *scope.NEED_ANCHORS),
    check=scope.needs_anchors,
    options=(*_OPTIONS, "anchors"),
)
COMPLETION = ModelMethod(
    "milp-completion",
    "Baker's completion-time model",
    "milp.mip:by_completion_times",
    IDLE.supports.minimising(*_REGULAR),
)
PRECEDENCE = ModelMethod(
    "milp-precedence",
    "Srikar and Ghosh's model of which job precedes which",
    "milp.mip:by_precedence",
    UNCONSTRAINED.without("synchronous").minimising(*_BY_COMPLETION),
    check=scope.broken_triangle,
    most_size=25_000,
)
NEIGHBOURS = ModelMethod(
    "milp-neighbours",
    "A model of which job follows which, for any setups",
    "milp.mip:by_neighbours",
    PERMUTATION_SHOP.minimising(*_REGULAR, "setup-time"),
    power=3,
    most_jobs=40,
)
BRANCH_AND_CUT = ModelMethod(
    "branch-and-cut",
    "Ríos-Mercado and Bard's search on the precedence model",
    "milp.branch_and_cut:solve",
    PRECEDENCE.supports,
    check=scope.broken_triangle,
    options=("write_model", "cuts", "gap", "nodes"),
    most_size=10_000,
    most_jobs=25,
)


def best_fit(problem: Problem, objective: Objective) -> ModelMethod | None:
    """The model that is usually the quickest among those that take the problem."""
    preferred = (CYCLES, IDLE, NEIGHBOURS, PRECEDENCE)
    return next((model for model in preferred if not model.fault(problem, objective)), None)


def _no_fit(problem: Problem, objective: Objective) -> str | None:
    """If no model takes the problem, the reason of the one that comes nearest."""
    if best_fit(problem, objective):
        return None
    if objective.name in scope.NEED_ANCHORS and (has_setups(problem) or not scope.can_anchor(problem)):
        return f"minimises {objective.name} {scope.ANCHORED}, busy machines or setups"
    with_setups = has_setups(problem) or objective.needs_setups
    nearest = NEIGHBOURS if with_setups else CYCLES if problem.flow == "synchronous" else IDLE
    return nearest.fault(problem, objective)


BEST_FIT = Method(
    "milp",
    "The mixed-integer model that fits best",
    "milp.mip:by_best_fit",
    PERMUTATION_SHOP,
    check=_no_fit,
    options=_OPTIONS,
    flexible=Method(
        "milp",
        "A disjunctive model with a choice of machines",
        "milp.mip:by_routes",
        FLEXIBLE_SHOP.without("hours", "stops"),
        check=scope.too_many_pairs,
        options=_OPTIONS,
    ),
)
METHODS = (BEST_FIT, CYCLES, IDLE, COMPLETION, PRECEDENCE, NEIGHBOURS, BRANCH_AND_CUT)
