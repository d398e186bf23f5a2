"""Bad cells, gathered so that a person can mend them all in one go."""

from collections.abc import Sequence
from typing import NamedTuple

from xlflow.cells.grid import Cells, Spot
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import counted, quoted

MOST_SHOWN = 10


class Fault(NamedTuple):
    """One bad cell."""

    sheet: str
    spot: Spot
    #: Where the cell is, what it holds and what to do.
    message: str


class CellError(InputError):
    """Some cells are bad. `faults` has them all, in reading order; the message has the first few."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__(faults)
        self.faults = tuple(faults)

    def __str__(self) -> str:
        lines = [fault.message for fault in self.faults[:MOST_SHOWN]]
        if len(self.faults) > MOST_SHOWN:
            lines.append(f"That leaves {counted(len(self.faults) - MOST_SHOWN, 'more cell')} to mend.")
        return "\n".join(lines)


class Faults:
    """Collects the bad cells of a sheet, to raise them together."""

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self._remedies: dict[Spot, str] = {}

    def add(self, spot: Spot, remedy: str) -> None:
        self._remedies.setdefault(spot, remedy)

    def listed(self) -> list[Fault]:
        return [self._fault(spot) for spot in sorted(self._remedies)]

    def raise_any(self) -> None:
        if self._remedies:
            raise CellError(self.listed())

    def _fault(self, spot: Spot) -> Fault:
        cells, local = self.cells.home(spot)
        content = "is empty" if cells[local] is None else f"holds {quoted(cells.text(local))}"
        return Fault(cells.sheet, local, f"{cells.title}, cell {local} {content}. {self._remedies[spot]}")
