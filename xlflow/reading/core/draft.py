"""A problem that is still being read, with the cells that each part of it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlflow.cells.grid import Area, Cells, RemoteSpot, Spot
from xlflow.cells.markers import Markers
from xlflow.cells.units import Unit
from xlflow.reading.core.choices import Choices
from xlflow.reading.core.faults import Fault
from xlflow.shop.origin import PlannedStep, Settings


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

    def __post_init__(self) -> None:
        if isinstance(first := next(filter(None, self.spots), None), RemoteSpot):  # from a joined table
            spots = [each.local if isinstance(each, RemoteSpot) else None for each in self.spots]
            vars(self).update(sheet=first.cells.sheet, spots=spots)

    def at(self, index: int) -> "CellSource":
        """The source of just one of the numbers."""
        return CellSource(self.sheet, [self.spots[index]], self.factor, self.blank, self.obstacle, self.exact)


class DraftAlternative(NamedTuple):
    """A machine or a stage that can do a step, with the one cell behind its time and behind its setup."""

    where: str
    time: float
    source: CellSource
    setup: float = 0
    setup_source: CellSource | None = None
    #: Which of the stage's machines, if a cell gave a time for each.
    member: int | None = None
    #: Whether it is a column of a grid. The columns of one stage's machines make one step.
    is_column: bool = False

    @property
    def as_argument(self) -> tuple[str, float, float]:
        return self.where, self.time, self.setup


#: A job's steps, each with its alternatives.
DraftRoute = list[list[DraftAlternative]]


class Progress(NamedTuple):
    """What a table says of a job that has begun."""

    cells: Cells
    #: How many steps are done, or the stage or machine of the last.
    done: float | str | None = None
    done_spot: Spot | None = None
    #: Where the job is running, and for how much longer.
    machine: str | None = None
    machine_spot: Spot | None = None
    left: float = 0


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


class KeyCell(NamedTuple):
    """A cell whose name matched one on another sheet. Once it changes, the two must be joined anew."""

    sheet: str
    spot: Spot
    name: str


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
    #: Each order's product, in an order book.
    products: CellSource | None = None
    #: The tables of other sheets that were joined to this one, by sheet; and the names that matched.
    joined: dict[str, Area] = field(default_factory=dict)
    keys: list[KeyCell] = field(default_factory=list)
    #: Why formulas cannot repeat the join, if they cannot.
    obstacle: str | None = None
    #: `finish` fills this in.
    setups: SetupSource | None = None
    #: And this, in the flexible flow: by job, step and alternative, just as in `Problem.routes`.
    routes: list[DraftRoute] | None = None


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
    #: Warnings that hold unless it does.
    setup_warnings: list[str] = field(default_factory=list)
    #: Each job's product, in an order book.
    products: list[str] | None = None
    #: The other sheets that were read or spoken of.
    sheets: set[str] = field(default_factory=set)
    #: Which of the setups in `data` are changeovers that must not happen.
    forbidden: NDArray[np.bool_] | None = None
    settings: Settings = field(default_factory=Settings)
    previous: tuple[str, ...] | None = None
    plan: tuple[PlannedStep, ...] | None = None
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
    #: By job, from a list of operations. Its `data["times"]` then has only each first visit to a machine.
    routes: list[DraftRoute] | None = None
    #: In words, what the routes have that only the flexible flow models.
    flexible_data: list[str] = field(default_factory=list)
    #: Each stage's number of machines, or their names, or "unlimited".
    stages: dict[str, int | list[str] | str] = field(default_factory=dict)
    #: By the name of each job that has begun.
    progress: dict[str, Progress] = field(default_factory=dict)
    #: The sheets "Machines" and "Stops", which `finish` reads.
    machine_sheet: Cells | None = None
    stop_sheet: Cells | None = None
    #: By a machine's key, the cells that seem to misspell another. They are faults unless it is listed.
    misspelt: dict[str, list[Fault]] = field(default_factory=dict)
    #: Warnings that hold only if every job passes every machine, and so not in the flexible flow.
    line_warnings: list[str] = field(default_factory=list)

    def column_steps(self, index: int) -> list[list[DraftAlternative]]:
        """For each job, the step that it takes at this column of a grid."""
        assert self.sources is not None
        name, source = self.machines[index], self.sources.times[index]
        return [
            [DraftAlternative(name, times[index], source.at(job), is_column=True)]
            for job, times in enumerate(self.data["times"])
        ]
