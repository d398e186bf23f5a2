"""Where a problem came from, so that every result can say what was read."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple


class PlannedStep(NamedTuple):
    """A row of a flexible shop's plan, by name, so that it outlasts changes to the data."""

    job: str
    #: Its place in the job's whole route, from 1.
    step: int
    machine: str


@dataclass(frozen=True)
class Settings:
    """The choices that a workbook of ours remembers. None leaves the default."""

    objective: str | None = None
    method: str | None = None
    time_limit: float | None = None
    layout: str | None = None


@dataclass(frozen=True)
class Origin:
    """The files that a problem was read from, how they were read, and what they remember."""

    files: tuple[Path, ...] = ()
    #: Sentences on the sheet, range and direction that were read, and on each special column.
    account: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    settings: Settings = field(default_factory=Settings)
    #: The order in the sequence cells of a sheet of ours, if it names each job once.
    sequence: tuple[str, ...] | None = None
    #: What those cells name, even if jobs have been added or deleted since.
    previous: tuple[str, ...] | None = None
    #: The jobs that were left out as done. None if the table has no column for that.
    done: tuple[str, ...] | None = None
    #: The plan that a flexible shop's sheet holds, even if its data have changed since.
    plan: tuple[PlannedStep, ...] | None = None

    def following(self, previous: tuple[str, ...] | None, jobs: Collection[str]) -> "Origin":
        """A copy with this earlier order, which is also its sequence if it names each job once."""
        is_whole = previous is not None and sorted(previous) == sorted(jobs)
        return replace(self, previous=previous, sequence=previous if is_whole else None)
