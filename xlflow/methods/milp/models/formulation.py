"""A Pyomo model, with the way its binaries spell an order."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from xlflow.shop.ticks import Floats

# Pyomo has no type annotations. These names say what is meant.
Model = Any
Linear = Any
Relation = Any
#: Variables or linear expressions, by index.
Indexed = Any


class Formulation(NamedTuple):
    model: Model
    #: The values of `model.x` for an order of job indices.
    encode: Callable[[Sequence[int]], Floats]
    #: The order for values of `model.x`. Fractions give an order too: a rounded one.
    decode: Callable[[Floats], tuple[int, ...]]
