"""Each measure as a formula. They mirror shop/objectives.py, and are tested against it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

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
from xlflow.sheets.model.ordered_jobs import OrderedJobs
from xlflow.sheets.model.timetable import FLOW_FORMULAS, TimetableCells
from xlflow.shop.core.ticks import MOST_PLACES
from xlflow.shop.objectives import Objective


@dataclass(frozen=True)
class ScheduleCells:
    """A schedule as cells: its timetable, completion times and, with due dates, lateness."""

    table: TimetableCells
    completion: list[Cell]
    lateness: list[Cell]

    def block(self, *columns: list[Cell]) -> Block:
        """Neighbouring columns as one range."""
        return self.table.sheet.block(columns[0][0], columns[-1][-1])

    @cached_property
    def tardiness(self) -> list[Cell]:
        """Each position's tardiness. Its cells are written when it is first asked for."""
        return self.table.ordered.table.add("Tardiness", (MAX(0, N(cell)) for cell in self.lateness))

    @property
    def weights(self) -> Block | None:
        extras = self.table.ordered.extras
        return self.block(extras["weight"]) if "weight" in extras else None

    def weighted_sum(self, column: list[Cell]) -> Term:
        weights = self.weights
        return SUM(self.block(column)) if weights is None else SUMPRODUCT(weights, self.block(column))

    @property
    def total_weight(self) -> Term:
        return term(len(self.completion)) if self.weights is None else SUM(self.weights)

    @property
    def work(self) -> Term:
        return SUM(self.block(*self.table.ordered.steps))

    def last_end(self, machine: int) -> Cell:
        unloads = machine == 0 and len(self.table.ends) > len(self.table.machines)
        return self.table.ends[-1 if unloads else machine][-1]

    def measure(self, objective: Objective) -> Term:
        """An objective's formula.

        Rounded to the places that the data can have, which removes the noise of binary fractions.
        """
        places = MOST_PLACES * (2 if objective.weighted and self.weights else 1)
        return ROUND(_FORMULAS[objective.name](self), places)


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


def _flowtime(schedule: ScheduleCells) -> Term:
    release = schedule.table.ordered.extras.get("release")
    return schedule.weighted_sum(schedule.completion) - (schedule.weighted_sum(release) if release else ZERO)


def _late_jobs(schedule: ScheduleCells) -> Term:
    late = schedule.block(schedule.lateness)
    return COUNTIF_POSITIVE(late) if schedule.weights is None else SUMIF_POSITIVE(late, schedule.weights)


def _idle_from_zero(schedule: ScheduleCells) -> Term:
    last_ends = SUM(*map(schedule.last_end, schedule.table.machines))
    return last_ends - schedule.work - _setup_time(schedule)


def _machine_gaps(schedule: ScheduleCells) -> Term:
    table = schedule.table
    first_starts = SUM(*(table.starts[machine][0] for machine in table.machines))
    first_setups = [column[:1] for column in table.ordered.setups]
    return (
        _idle_from_zero(schedule)
        - first_starts
        + (SUM(schedule.block(*first_setups)) if first_setups else ZERO)
    )


def _job_wait(schedule: ScheduleCells) -> Term:
    return (
        SUM(schedule.block(schedule.completion))
        - SUM(schedule.block(schedule.table.starts[0]))
        - schedule.work
    )


def _setup_time(schedule: ScheduleCells) -> Term:
    setups = schedule.table.ordered.setups
    return SUM(schedule.block(*setups)) if setups else ZERO


_FORMULAS: dict[str, Callable[[ScheduleCells], Term]] = {
    "makespan": lambda schedule: MAX(schedule.block(schedule.completion)),
    "flowtime": _flowtime,
    "tardiness": lambda schedule: schedule.weighted_sum(schedule.tardiness),
    "max-lateness": lambda schedule: MAX(schedule.block(schedule.lateness)),
    "late-jobs": _late_jobs,
    "machine-idle": lambda schedule: _idle_from_zero(schedule) - sum(schedule.table.ordered.available, ZERO),
    "machine-gaps": _machine_gaps,
    "job-wait": _job_wait,
    "setup-time": _setup_time,
}
