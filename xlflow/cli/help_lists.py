"""Fills the lists of names in the commands' help from the tables that define them."""

from collections.abc import Collection

from xlflow.classroom.core.rules import RULES
from xlflow.classroom.topics import TOPICS
from xlflow.methods.table import METHODS
from xlflow.methods.testbeds import TESTBEDS
from xlflow.sheets.layouts import LAYOUTS
from xlflow.shop.flows import FLOWS
from xlflow.shop.objectives import OBJECTIVES
from xlflow.studies.papers import PAPERS

_TABLES: dict[str, Collection[str]] = {
    "objectives": OBJECTIVES,
    "methods": [name for name, method in METHODS.items() if not method.is_hand_rule],
    "rules": [name for name, method in METHODS.items() if method.is_hand_rule],
    "flows": FLOWS,
    "layouts": LAYOUTS,
    "topics": TOPICS,
    "exercise_rules": RULES,
    "testbeds": TESTBEDS,
    "papers": PAPERS,
}


def with_lists(text: str) -> str:
    """The text with each field, such as {flows}, replaced by that table's names."""
    return text.format_map(
        {field: " or ".join(", ".join(names).rsplit(", ", 1)) for field, names in _TABLES.items()}
    )
