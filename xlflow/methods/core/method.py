"""What a method declares about itself. Nothing heavy is imported until it runs."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from xlflow.methods.core.run import Run
from xlflow.shop.objectives import Objective
from xlflow.shop.problem import Problem

DEFAULT_SECONDS = 10

#: Why a method cannot take a problem, as the rest of a sentence that begins with its name; or None if it can.
Refusal = Callable[[Problem, Objective], str | None]


@dataclass(frozen=True)
class Method:
    name: str
    summary: str
    #: "module:function" under xlflow.methods. It takes the `Run`, then the options by name.
    entry: str
    refusal: Refusal = lambda problem, objective: None
    options: tuple[str, ...] = ()
    #: Its time limit if none is given.
    seconds: float = DEFAULT_SECONDS

    @property
    def is_hand_rule(self) -> bool:
        """Such a method gives its own order, whatever order it starts from."""
        return self.entry.startswith("rules.")

    def load(self) -> Callable[..., None]:
        module, function = self.entry.split(":")
        solve: Callable[[Run], None] = getattr(import_module(f"xlflow.methods.{module}"), function)
        return solve
