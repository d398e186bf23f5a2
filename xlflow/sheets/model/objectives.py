"""Each measure as a formula. They mirror shop/objectives.py, and are tested against it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from xlflow.sheets.core.formulas import (
    COUNTIF_POSITIVE,
    IF,
    ISNUMBER,
    MAX,
    ROUND,
    SUM,
    SUMIF_POSITIVE,
    SUMPRODUCT,
    ZERO,
    Block,
    Cell,
    N,
    Term,
    term,
)
from xlflow.sheets.core.growing_tables import GrowingTable
from xlflow.sheets.model.ordered_jobs import OrderedJobs
from xlflow.sheets.model.timetable import FLOW_FORMULAS, TimetableCells
from xlflow.shop.core.ticks import MOST_PLACES
from xlflow.shop.objectives import Objective, measures_of
from xlflow.shop.problem import Problem


class Totals(NamedTuple):
    """Sums over a timetable's cells."""

    work: Term
    setups: Term
    #: Over the jobs.
    job_starts: Term
    #: Over the machines: when each is first free, when its first setup begins, and when its last job ends.
    available: Term
    first_needed: Term
    last_ends: Term


class MeasuredCells(ABC):
    """The cells that a schedule's measures are made from, in any flow. Each line has a cell for every job."""

    completion: Sequence[Cell]
    #: Empty without due dates.
    lateness: Sequence[Cell]

    @property
    @abstractmethod
    def jobs(self) -> GrowingTable:
        """The table that has a place for each job."""

    @property
    @abstractmethod
    def extras(self) -> Mapping[str, Sequence[Cell]]:
        """The lines of weights and releases, if there are any."""

    @property
    @abstractmethod
    def totals(self) -> Totals: ...

    def block(self, *columns: Sequence[Cell]) -> Block:
        """Neighbouring columns as one range."""
        return self.jobs.sheet.block(columns[0][0], columns[-1][-1])

    @cached_property
    def tardiness(self) -> list[Cell]:
        """Each job's tardiness. Its cells are written when it is first asked for."""
        return self.jobs.add("Tardiness", (MAX(0, N(cell)) for cell in self.lateness))

    @property
    def weights(self) -> Block | None:
        return self.block(self.extras["weight"]) if "weight" in self.extras else None

    def weighted_sum(self, column: Sequence[Cell]) -> Term:
        weights = self.weights
        return SUM(self.block(column)) if weights is None else SUMPRODUCT(weights, self.block(column))

    @property
    def total_weight(self) -> Term:
        return term(len(self.completion)) if self.weights is None else SUM(self.weights)

    def measure(self, objective: Objective) -> Term:
        """An objective's formula.

        Rounded to the places that the data can have, which removes the noise of binary fractions.
        """
        places = MOST_PLACES * (2 if objective.weighted and self.weights else 1)
        return ROUND(_FORMULAS[objective.name](self), places)

    def measures(self, problem: Problem) -> dict[str, Term]:
        """The formula of each measure that the problem has the data for."""
        return {each.name: self.measure(each) for each in measures_of(problem)}


@dataclass(frozen=True)
class ScheduleCells(MeasuredCells):
    """The schedule of an order as cells: its timetable, completion times and, with due dates, lateness."""

    table: TimetableCells
    completion: list[Cell]
    lateness: list[Cell]

    @property
    def jobs(self) -> GrowingTable:
        return self.table.ordered.table

    @property
    def extras(self) -> Mapping[str, Sequence[Cell]]:
        return self.table.ordered.extras

    @property
    def totals(self) -> Totals:
        table, ordered = self.table, self.table.ordered
        first_setups = [column[:1] for column in ordered.setups]
        return Totals(
            work=SUM(self.block(*ordered.steps)),
            setups=SUM(self.block(*ordered.setups)) if ordered.setups else ZERO,
            job_starts=SUM(self.block(table.starts[0])),
            available=sum(ordered.available, ZERO),
            first_needed=SUM(*(table.starts[machine][0] for machine in table.machines))
            - (SUM(self.block(*first_setups)) if first_setups else ZERO),
            last_ends=SUM(*map(self.last_end, table.machines)),
        )

    def last_end(self, machine: int) -> Cell:
        unloads = machine == 0 and len(self.table.ends) > len(self.table.machines)
        return self.table.ends[-1 if unloads else machine][-1]


def lateness(completion: Term, due: Term) -> Term:
    """A job's lateness, rounded so that one complete at 0.1 + 0.2 is not late for 0.3."""
    return IF(ISNUMBER(due), ROUND(completion - due, MOST_PLACES), "")


def write_schedule(ordered: OrderedJobs, flow: str) -> ScheduleCells:
    """Writes the timetable, completion times and lateness, as more lines of the jobs' table."""
    figures, steps = ordered.table, range(1, len(ordered.steps) + 1)
    starts, ends = ([figures.strip(f"{event} {step}") for step in steps] for event in ("Start", "Finish"))
    table = TimetableCells(ordered, list(zip(starts, ends, strict=True)))
    completion = figures.add("Complete", FLOW_FORMULAS[flow](table))
    due = ordered.extras.get("due")
    return ScheduleCells(
        table, completion, figures.add("Lateness", map(lateness, completion, due)) if due else []
    )


def _flowtime(schedule: MeasuredCells) -> Term:
    release = schedule.extras.get("release")
    return schedule.weighted_sum(schedule.completion) - (schedule.weighted_sum(release) if release else ZERO)


def _late_jobs(schedule: MeasuredCells) -> Term:
    late = schedule.block(schedule.lateness)
    return COUNTIF_POSITIVE(late) if schedule.weights is None else SUMIF_POSITIVE(late, schedule.weights)


def _idle_from_zero(totals: Totals) -> Term:
    return totals.last_ends - totals.work - totals.setups


def _job_wait(schedule: MeasuredCells) -> Term:
    return SUM(schedule.block(schedule.completion)) - schedule.totals.job_starts - schedule.totals.work


_FORMULAS: dict[str, Callable[[MeasuredCells], Term]] = {
    "makespan": lambda schedule: MAX(schedule.block(schedule.completion)),
    "flowtime": _flowtime,
    "tardiness": lambda schedule: schedule.weighted_sum(schedule.tardiness),
    "max-lateness": lambda schedule: MAX(schedule.block(schedule.lateness)),
    "late-jobs": _late_jobs,
    "machine-idle": lambda schedule: _idle_from_zero(schedule.totals) - schedule.totals.available,
    "machine-gaps": lambda schedule: _idle_from_zero(schedule.totals) - schedule.totals.first_needed,
    "job-wait": _job_wait,
    "setup-time": lambda schedule: schedule.totals.setups,
}
