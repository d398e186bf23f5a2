"""Two tables side by side: every measure, and how each machine spends its time."""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark
from xlflow.sheets.core.formulas import (
    IF,
    INDEX,
    MAX,
    SUM,
    SUM_WHERE,
    ZERO,
    Block,
    Cell,
    Term,
    join,
    place_of_number,
    rounded,
    term,
)
from xlflow.sheets.core.growing_tables import Workings
from xlflow.sheets.core.styles import Style
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.objectives import ScheduleCells
from xlflow.sheets.model.status import Status
from xlflow.shop.objectives import measures_of
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import evaluate

MACHINES_LEFT = 6
COLUMNS = MACHINES_LEFT + 7


class MachineLoad(NamedTuple):
    """How one machine spends its time."""

    name: Cell
    work: Term
    setups: Term
    #: The work that is critical.
    critical: Term
    #: Its time at work, from when it is first free to the makespan. None for a wait, which has no limit.
    capacity: Term | None


class Summary:
    """The tables Measures and Machines."""

    def __init__(self, sheet: Sheet, answer: Answer) -> None:
        self.sheet, self.measures, self._noun = sheet, measures_of(answer.problem), answer.noun
        self._has_weights = answer.problem.weight is not None
        self.top = sheet.rows(2 + max(len(self.measures) + 1, len(answer.problem.machines)))

    def write_measures(
        self,
        chosen: Mapping[str, Term],
        listed: Mapping[str, Term],
        total_weight: Term,
        status: Status,
        is_stale: Term | None = None,
    ) -> dict[str, tuple[Cell, Cell]]:
        """Writes the measures. Returns each one's cells for the chosen and the listed order.

        While `is_stale`, those of the listed order are not known.
        """
        sheet, rows = self.sheet, itertools.count(self.top + 2)

        def if_known(figure: Term) -> Term:
            return status.if_sound(figure if is_stale is None else IF(is_stale, "–", figure))

        def write(title: str, ours: Term, theirs: Term, style: Style = styles.BODY) -> tuple[Cell, Cell]:
            sheet.put(row := next(rows), 0, title, styles.NAME, span=2)
            left, right = sheet.put_row(row, 2, [status.if_sound(ours), if_known(theirs)], style)
            sheet.put(row, 4, if_known(rounded(right - left)), style)
            return left, right

        sheet.put(self.top, 0, "Measures", styles.SECTION)
        sheet.put(self.top + 1, 0, "Measure", styles.NAME_HEADER, span=2)
        sheet.put_row(self.top + 1, 2, [f"This {self._noun}", "As listed", "Saving"], styles.HEADER)
        cells = {}
        for measure in self.measures:
            title = f"{measure.label}, weighted" if measure.weighted and self._has_weights else measure.label
            cells[measure.name] = write(title, chosen[measure.name], listed[measure.name])
            if measure.name == "flowtime":
                ours, theirs = (IF(total_weight > 0, cell / total_weight, 0) for cell in cells[measure.name])
                write("Mean flow time", ours, theirs, styles.MEAN)
        mark(sheet, measures=sheet.block(cells["makespan"][0], cells[self.measures[-1].name][1]))
        return cells

    def write_machines(self, machines: Sequence[MachineLoad], makespan: Cell, status: Status) -> Term:
        """Each machine's time from when it is free to the makespan. Returns a sentence on the bottleneck."""
        sheet, left = self.sheet, MACHINES_LEFT
        sheet.put(self.top, left, "Machines", styles.SECTION)
        sheet.put(self.top + 1, left, "Machine", styles.NAME_HEADER, span=2)
        headings = ["Working", "Setting up", "Unused", "Utilisation", "Critical"]
        sheet.put_row(self.top + 1, left + 2, headings, styles.HEADER)
        rows, loads = [], Workings(sheet, "The machines' loads", len(machines)).strip("Load")
        for machine, (name, work, setups, critical, capacity) in enumerate(machines):
            row = self.top + 2 + machine
            title = sheet.put(row, left, join(name, ""), styles.NAME, span=2)
            working, setting_up = sheet.put_row(row, left + 2, [work, setups], styles.BODY)
            unused, share, load = term("–"), term("–"), term(-1)
            if capacity is not None:
                unused = status.if_sound(rounded(capacity - working - setting_up))
                share = status.if_sound(IF(capacity > 0, working / capacity, 0))
                load = rounded(working + setting_up)
            sheet.put(row, left + 4, unused, styles.BODY)
            sheet.put(row, left + 5, share, styles.PERCENT)
            sheet.put(row, left + 6, status.if_sound(rounded(critical)), styles.BODY)
            rows.append((title, loads.put(machine, load)))
        if all(each.capacity is None for each in machines):
            return term("")
        names, totals = map(sheet.span, zip(*rows, strict=True))
        return _bottleneck(names, totals, makespan)


def write_listed_measures(sheet: Sheet, problem: Problem) -> dict[str, Cell]:
    """Writes the listed order's measures as values, where its formulas would be too many."""
    measures = evaluate(problem).measures
    table = Workings(sheet, "The measures of the listed order, when the data were as solved", len(measures))
    table.add("Measure", measures)
    values = table.column("Value", measures.values())
    mark(sheet, listed=values.block)
    return dict(zip(measures, values, strict=True))


def loads_in_order(
    machines: Sequence[Cell], schedule: ScheduleCells, slack: list[list[Cell]], makespan: Cell
) -> list[MachineLoad]:
    """The machines' loads when the jobs keep one order."""
    span, ordered, loads = schedule.table.sheet.span, schedule.table.ordered, []
    for machine, name in enumerate(machines):
        steps = [machine, *range(len(machines), len(ordered.steps) if machine == 0 else 0)]
        work = SUM(*(span(ordered.steps[step]) for step in steps))
        setups = SUM(span(ordered.setups[machine])) if ordered.setups else ZERO
        critical = (SUM_WHERE(span(slack[step]), "<=", ZERO, span(ordered.steps[step])) for step in steps)
        capacity = makespan.fixed - ordered.available[machine]
        loads.append(MachineLoad(name, work, setups, sum(critical, ZERO), capacity))
    return loads


def _bottleneck(names: Block, loads: Block, makespan: Cell) -> Term:
    place = place_of_number(MAX(loads), loads)
    return join(
        INDEX(names, place),
        " has the most to do: ",
        MAX(loads),
        " of ",
        makespan.fixed,
        ". Time saved can end the plan sooner only on a critical operation, shaded below.",
    )
