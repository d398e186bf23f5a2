"""The best order for jobs passing through machines, from a spreadsheet and back into one.

    problem = xlflow.read("jobs.xlsx")
    result = xlflow.solve(problem, objective="tardiness", time_limit=5)
    xlflow.write(result, "plan.xlsx")

The names in `__all__` are the public interface. They load on first use, so that start-up stays quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xlflow.analyses import compare, rank, tradeoff
    from xlflow.methods import solve
    from xlflow.methods.core.run import Progress
    from xlflow.reading import read
    from xlflow.sheets import write
    from xlflow.shop.core.errors import InputError, OutputError, XlflowError
    from xlflow.shop.hours.calendar import Calendar
    from xlflow.shop.problem import Problem
    from xlflow.shop.result import Result
    from xlflow.shop.schedule import Schedule, evaluate

__all__ = [
    "Calendar",
    "InputError",
    "OutputError",
    "Problem",
    "Progress",
    "Result",
    "Schedule",
    "XlflowError",
    "compare",
    "evaluate",
    "rank",
    "read",
    "solve",
    "tradeoff",
    "write",
]

_HOMES = {
    "Calendar": "shop.hours.calendar",
    "InputError": "shop.core.errors",
    "OutputError": "shop.core.errors",
    "Problem": "shop.problem",
    "Progress": "methods.core.run",
    "Result": "shop.result",
    "Schedule": "shop.schedule",
    "XlflowError": "shop.core.errors",
    "evaluate": "shop.schedule",
    "compare": "analyses",
    "rank": "analyses",
    "tradeoff": "analyses",
    "read": "reading",
    "solve": "methods",
    "write": "sheets",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'xlflow' has no attribute {name!r}")
    return getattr(import_module(f"xlflow.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
