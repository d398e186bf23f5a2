"""A problem that is still being read, with the cells that each part of it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlflow.cells.grid import Area, Cells, Spot
from xlflow.cells.markers import Markers
from xlflow.cells.units import Unit
from xlflow.reading.core.choices import Choices
from xlflow.shop.origin import Settings


@dataclass(frozen=True)
class CellSource:
    """The cells behind a list of names or numbers, and how a formula gets from them to what was read."""

    sheet: str
    #: One for each job, or for each machine. None where there is no cell.
    spots: Sequence[Spot | None]
    #: What a number is multiplied by, before rounding to six places: 1440 for h:mm.
    factor: float = 1
    #: What an empty cell or a dash stands for. None is no value, as for a job with no due date.
    blank: float | None = None
    #: Why a formula cannot repeat what the reader did, if it cannot.
    obstacle: str | None = None
    #: Whether the number is taken without rounding, as a date and the time of one piece are.
    exact: bool = False


@dataclass(frozen=True, eq=False)
class SetupSource:
    """The cells behind the setup times, like `CellSource`. An empty cell or a dash is 0."""

    sheet: str
    #: [machine, before, after] → (row, column), or (-1, -1). The start is the last `before`.
    places: NDArray[np.int32]
    factor: float = 1
    obstacle: str | None = None

    def spot(self, machine: int, before: int, after: int) -> Spot | None:
        row, column = self.places[machine, before, after].tolist()
        return None if row < 0 else Spot(row, column)


@dataclass
class Sources:
    """The cells behind every part of a problem, so that a schedule sheet can link to them."""

    title: str
    sheet: str
    area: Area
    jobs_in: str
    #: None where the reader numbered them.
    jobs: CellSource | None
    machines: CellSource | None
    #: One for each machine.
    times: list[CellSource]
    #: By argument of `Problem`, such as due or family; and done, for the jobs that are not.
    special: dict[str, CellSource]
    #: One for each machine, or none.
    available: list[CellSource] = field(default_factory=list)
    #: The cells that mark jobs as done.
    done: Sequence[Spot] = ()
    #: `finish` fills this in.
    setups: SetupSource | None = None


@dataclass
class Draft:
    """The arguments of `Problem` as read so far, with the account and the warnings."""

    jobs: list[str]
    machines: list[str]
    #: The other arguments of `Problem`.
    data: dict[str, Any]
    account: list[str]
    warnings: list[str] = field(default_factory=list)
    #: Still cells, since a second file may replace them.
    setups: Cells | None = None
    #: Which of the setups in `data` are changeovers that must not happen.
    forbidden: NDArray[np.bool_] | None = None
    settings: Settings = field(default_factory=Settings)
    previous: tuple[str, ...] | None = None
    #: The jobs that were left out. None if the table has no column for that.
    done: tuple[str, ...] | None = None
    #: Where the parts are, on a sheet of ours or a copy of a paper's figure.
    markers: Markers = field(default_factory=dict)
    #: None for a benchmark file.
    sources: Sources | None = None
    #: The unit of the numbers in `data`, if anything states it.
    unit: Unit | None = None
    choices: Choices = field(default_factory=Choices)
    #: What the table names but the problem does not have. Setups may still name them.
    unused_jobs: frozenset[str] = frozenset()
    unused_machines: frozenset[str] = frozenset()
