"""One setup time on a sheet, and what its layout is told from."""

from collections.abc import Callable
from typing import NamedTuple

from xlflow.cells.grid import Spot
from xlflow.cells.units import Unit
from xlflow.cells.values import Value, shown
from xlflow.cells.vocabulary import Word, says
from xlflow.reading.parse.number_text import is_blank, is_number

#: The cell that names a job or a machine; or, in a bare matrix, its index.
Label = Spot | int


class SetupEntry(NamedTuple):
    """The cells that together give one setup time."""

    machine: Label | None
    before: Label
    after: Label
    time: Spot
    #: The unit that the heading states.
    unit: Unit | None = None


class KnownLabels(NamedTuple):
    """Tests of whether a text names a machine, or something that can come before a job; and their numbers."""

    is_machine: Callable[[str], bool]
    is_before: Callable[[str], bool]
    jobs: int
    machines: int


def is_forbidden(value: Value) -> bool:
    """Whether a cell says that its changeover must not happen, as "never", "X" and "n/a" do."""
    return isinstance(value, str) and (value in ("∞", "×", "✗", "✘", "❌") or says(value, Word.NEVER))


def may_be_setup(value: Value) -> bool:
    return is_number(value) or is_blank(value) or is_forbidden(value)


def is_nothing(value: Value) -> bool:
    """Whether a cell is what people put on a diagonal: a 0, a mark, a row of nines or nothing."""
    return may_be_setup(value) and (
        not is_number(value) or shown(value) == "0" or (set(shown(value)) == {"9"} and len(shown(value)) > 2)
    )
