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
from xlflow.sheets.model.lookups import Lineup
from xlflow.sheets.model.timetable import FLOW_FORMULAS, Timetable
from xlflow.shop.objectives import Objective
from xlflow.shop.ticks import MOST_PLACES


@dataclass(frozen=True)
class Outcome:
    """A timetable, with each position's completion time and, if there are due dates, lateness."""

    table: Timetable
    completion: list[Cell]
    lateness: list[Cell]

    def block(self, *columns: list[Cell]) -> Block:
        """Neighbouring columns as one range."""
        return self.table.sheet.block(columns[0][0], columns[-1][-1])

    @cached_property
    def tardiness(self) -> list[Cell]:
        """Written to the lineup's table when first asked for."""
        return self.table.lineup.table.add("Tardiness", (MAX(0, N(cell)) for cell in self.lateness))

    @property
    def weights(self) -> Block | None:
        extras = self.table.lineup.extras
        return self.block(extras["weight"]) if "weight" in extras else None

    def weighted_sum(self, column: list[Cell]) -> Term:
        weights = self.weights
        return SUM(self.block(column)) if weights is None else SUMPRODUCT(weights, self.block(column))

    @property
    def total_weight(self) -> Term:
        return term(len(self.completion)) if self.weights is None else SUM(self.weights)

    @property
    def work(self) -> Term:
        return SUM(self.block(*self.table.lineup.steps))

    def last_end(self, machine: int) -> Cell:
        unloads = machine == 0 and len(self.table.ends) > len(self.table.machines)
        return self.table.ends[-1 if unloads else machine][-1]

    def measure(self, objective: Objective) -> Term:
        """Rounded to the places that the data can have, which removes the noise of binary fractions."""
        places = MOST_PLACES * (2 if objective.weighted and self.weights else 1)
        return ROUND(_FORMULAS[objective.name](self), places)


def lateness(completion: Term, due: Term) -> Term:
    """Rounded, or a job complete at 0.1 + 0.2 would be late for 0.3."""
    return IF(ISNUMBER(due), ROUND(completion - due, MOST_PLACES), "")


def work_out(lineup: Lineup, flow: str) -> Outcome:
    """The timetable, completion times and lateness, as more lines of the lineup's table."""
    figures, steps = lineup.table, range(1, len(lineup.steps) + 1)
    starts, ends = ([figures.strip(f"{event} {step}") for step in steps] for event in ("Start", "Finish"))
    table = Timetable(lineup, list(zip(starts, ends, strict=True)))
    completion = figures.add("Complete", FLOW_FORMULAS[flow](table))
    due = lineup.extras.get("due")
    return Outcome(table, completion, figures.add("Lateness", map(lateness, completion, due)) if due else [])


def _makespan(outcome: Outcome) -> Term:
    return MAX(outcome.block(outcome.completion))


def _flowtime(outcome: Outcome) -> Term:
    release = outcome.table.lineup.extras.get("release")
    return outcome.weighted_sum(outcome.completion) - (outcome.weighted_sum(release) if release else ZERO)


def _tardiness(outcome: Outcome) -> Term:
    return outcome.weighted_sum(outcome.tardiness)


def _max_lateness(outcome: Outcome) -> Term:
    return MAX(outcome.block(outcome.lateness))


def _late_jobs(outcome: Outcome) -> Term:
    late = outcome.block(outcome.lateness)
    return COUNTIF_POSITIVE(late) if outcome.weights is None else SUMIF_POSITIVE(late, outcome.weights)


def _machine_idle(outcome: Outcome) -> Term:
    return _idle_from_zero(outcome) - sum(outcome.table.lineup.available, ZERO)


def _idle_from_zero(outcome: Outcome) -> Term:
    last_ends = SUM(*map(outcome.last_end, outcome.table.machines))
    return last_ends - outcome.work - _setup_time(outcome)


def _machine_gaps(outcome: Outcome) -> Term:
    table = outcome.table
    first_starts = SUM(*(table.starts[machine][0] for machine in table.machines))
    first_setups = [column[:1] for column in table.lineup.setups]
    return (
        _idle_from_zero(outcome)
        - first_starts
        + (SUM(outcome.block(*first_setups)) if first_setups else ZERO)
    )


def _job_wait(outcome: Outcome) -> Term:
    return SUM(outcome.block(outcome.completion)) - SUM(outcome.block(outcome.table.starts[0])) - outcome.work


def _setup_time(outcome: Outcome) -> Term:
    setups = outcome.table.lineup.setups
    return SUM(outcome.block(*setups)) if setups else ZERO


_FORMULAS: dict[str, Callable[[Outcome], Term]] = {
    "makespan": _makespan,
    "flowtime": _flowtime,
    "tardiness": _tardiness,
    "max-lateness": _max_lateness,
    "late-jobs": _late_jobs,
    "machine-idle": _machine_idle,
    "machine-gaps": _machine_gaps,
    "job-wait": _job_wait,
    "setup-time": _setup_time,
}
