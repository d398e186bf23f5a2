"""A model for Excel's own Solver, which keeps it in hidden names of the sheet."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.formulas import Block, Cell

AT_MOST, EQUAL, AT_LEAST, BINARY, ALL_DIFFERENT = 1, 2, 3, 5, 6
SIMPLEX, EVOLUTIONARY = 2, 3
MOST_VARIABLES, MOST_CONSTRAINTS = 200, 100

TITLE = "The linear model for Excel's Solver, which fills in its blue cells"
READY = "Excel's Solver is set up for this sheet: Data, Solver, Solve."
TOO_LARGE = (
    f"This model is too large for Excel's Solver, which takes {MOST_VARIABLES} variables and "
    f"{MOST_CONSTRAINTS} constraints."
)
NOT_LINEAR = "No model is set up for Excel's Solver: this layout has no linear one for this problem."


class Constraint(NamedTuple):
    left: Block
    relation: int
    right: Block | float | str


def binary(cells: Block) -> Constraint:
    return Constraint(cells, BINARY, "binary")


def fits(variables: int, constraints: int) -> bool:
    return variables <= MOST_VARIABLES and constraints <= MOST_CONSTRAINTS


def preload(
    sheet: Sheet,
    objective: Cell,
    changing: list[Block],
    constraints: Sequence[Constraint],
    engine: int = SIMPLEX,
) -> None:
    """Sets Solver up to minimise `objective` over cells that cannot be negative."""
    model: dict[str, Any] = {"opt": objective, "typ": 2, "val": 0, "adj": changing, "eng": engine, "neg": 1}
    # By default Solver stops within 1% of the optimum, and calls that optimal.
    model |= {"ver": 3, "tol": 0, "num": len(constraints)}
    for number, constraint in enumerate(constraints, 1):
        model[f"lhs{number}"], model[f"rel{number}"], model[f"rhs{number}"] = constraint
    sheet.names.update({f"solver_{name}": value for name, value in model.items()})
