"""What the add-in's VBA can ask Python to do."""

from collections.abc import Callable
from importlib.metadata import version

from xlflow.shop.errors import require_choice

ACTIONS: dict[str, Callable[[dict[str, str]], dict[str, str]]] = {
    "echo": lambda arguments: arguments,
    "version": lambda arguments: {"version": version("xlflow")},
}


def dispatch(action: str, arguments: dict[str, str]) -> dict[str, str]:
    require_choice("action", action, ACTIONS)
    return ACTIONS[action](arguments)
