"""What a method declares about itself. Nothing heavy is imported until it runs."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from importlib import import_module

from xlflow.methods.core.run import Run
from xlflow.shop.features import Support
from xlflow.shop.flows import FLEXIBLE
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem

DEFAULT_SECONDS = 10


@dataclass(frozen=True)
class Method:
    """A row of the table of methods."""

    name: str
    summary: str
    #: "module:function" under xlflow.methods. It takes the `Run`, then the options by name.
    entry: str
    supports: Support
    _: KW_ONLY
    #: A further reason to refuse a problem that is supported, such as its size.
    check: Callable[[Problem, Objective], str | None] = lambda problem, objective: None
    options: tuple[str, ...] = ()
    #: Its time limit if none is given.
    seconds: float = DEFAULT_SECONDS
    #: A hand rule gives its own order, whatever order it starts from.
    is_hand_rule: bool = False
    #: Once the objective is settled, the most sensible of the equally good orders is chosen.
    breaks_ties: bool = False
    #: The method that runs under this name in the flexible flow.
    flexible: "Method | None" = None

    def suited_to(self, problem: Problem) -> "Method":
        return self.flexible if self.flexible and problem.flow == FLEXIBLE else self

    def refusal(self, problem: Problem, objective: Objective) -> str | None:
        """Why it cannot take a problem, as the rest of a sentence that begins with its name; else None."""
        method = self.suited_to(problem)
        return method.supports.refusal(problem, objective) or method.check(problem, objective)

    def load(self) -> Callable[..., None]:
        """Imports the function that runs the method."""
        module, function = self.entry.split(":")
        solve: Callable[[Run], None] = getattr(import_module(f"xlflow.methods.{module}"), function)
        return solve
