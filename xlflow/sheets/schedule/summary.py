"""Two tables side by side: every measure, and how each machine spends its time."""

from collections.abc import Sequence

from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark
from xlflow.sheets.core.formulas import (
    IF,
    INDEX,
    MAX,
    ROUND,
    SUM,
    SUM_WHERE,
    ZERO,
    Block,
    Cell,
    Term,
    join,
    place_of_number,
)
from xlflow.sheets.core.growing_tables import Workings
from xlflow.sheets.core.styles import Style
from xlflow.sheets.model.objectives import ScheduleCells
from xlflow.sheets.model.status import Status
from xlflow.shop.core.ticks import MOST_PLACES
from xlflow.shop.objectives import Objective, measures_of
from xlflow.shop.problem import Problem

MACHINES_LEFT = 6
COLUMNS = MACHINES_LEFT + 7


class Summary:
    """The tables Measures and Machines."""

    def __init__(self, sheet: Sheet, problem: Problem) -> None:
        self.sheet, self.measures = sheet, measures_of(problem)
        self.top = sheet.rows(2 + max(len(self.measures) + 1, len(problem.machines)))

    def write_measures(
        self, chosen: ScheduleCells, listed: ScheduleCells, status: Status
    ) -> dict[str, tuple[Cell, Cell]]:
        """Writes the measures. Returns each one's cells for the chosen and the listed order."""
        sheet, row = self.sheet, self.top + 2
        sheet.put(self.top, 0, "Measures", styles.SECTION)
        sheet.put(self.top + 1, 0, "Measure", styles.NAME_HEADER, span=2)
        sheet.put_row(self.top + 1, 2, ["This order", "As listed", "Saving"], styles.HEADER)
        cells = {}
        for measure in self.measures:
            pair = self._row(
                row, _title(measure, chosen), chosen.measure(measure), listed.measure(measure), status
            )
            cells[measure.name] = pair
            row += 1
            if measure.name == "flowtime":
                weight = chosen.total_weight
                ours, theirs = (IF(weight > 0, cell / weight, 0) for cell in pair)
                self._row(row, "Mean flow time", ours, theirs, status, styles.MEAN)
                row += 1
        mark(sheet, measures=sheet.block(cells["makespan"][0], cells[self.measures[-1].name][1]))
        return cells

    def _row(
        self, row: int, title: str, chosen: Term, listed: Term, status: Status, style: Style = styles.BODY
    ) -> tuple[Cell, Cell]:
        self.sheet.put(row, 0, title, styles.NAME, span=2)
        ours, theirs = self.sheet.put_row(row, 2, map(status.if_sound, (chosen, listed)), style)
        self.sheet.put(row, 4, status.if_sound(ROUND(theirs - ours, MOST_PLACES)), style)
        return ours, theirs

    def write_machines(
        self,
        machines: Sequence[Cell],
        schedule: ScheduleCells,
        slack: list[list[Cell]],
        makespan: Cell,
        status: Status,
    ) -> Term:
        """Each machine's time from when it is free to the makespan. Returns a sentence on the bottleneck."""
        sheet, ordered, left = self.sheet, schedule.table.ordered, MACHINES_LEFT
        sheet.put(self.top, left, "Machines", styles.SECTION)
        sheet.put(self.top + 1, left, "Machine", styles.NAME_HEADER, span=2)
        sheet.put_row(
            self.top + 1,
            left + 2,
            ["Working", "Setting up", "Unused", "Utilisation", "Critical"],
            styles.HEADER,
        )
        rows, loads = [], Workings(sheet, "The machines' loads", len(machines)).strip("Load")
        for machine, name in enumerate(machines):
            row = self.top + 2 + machine
            title = sheet.put(row, left, join(name, ""), styles.NAME, span=2)
            steps = [machine, *range(len(machines), len(ordered.steps) if machine == 0 else 0)]
            work = SUM(*(sheet.span(ordered.steps[step]) for step in steps))
            setup = SUM(sheet.span(ordered.setups[machine])) if ordered.setups else ZERO
            working, setting_up = sheet.put_row(row, left + 2, [work, setup], styles.BODY)
            span = makespan.fixed - ordered.available[machine]
            unused = ROUND(span - working - setting_up, MOST_PLACES)
            sheet.put(row, left + 4, status.if_sound(unused), styles.BODY)
            sheet.put(row, left + 5, status.if_sound(IF(span > 0, working / span, 0)), styles.PERCENT)
            parts = (
                SUM_WHERE(sheet.span(slack[step]), "<=", ZERO, sheet.span(ordered.steps[step]))
                for step in steps
            )
            sheet.put(row, left + 6, status.if_sound(ROUND(sum(parts, ZERO), MOST_PLACES)), styles.BODY)
            rows.append((title, loads.put(machine, ROUND(working + setting_up, MOST_PLACES))))
        names, totals = map(sheet.span, zip(*rows, strict=True))
        return _bottleneck(names, totals, makespan)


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


def _title(measure: Objective, schedule: ScheduleCells) -> str:
    return f"{measure.label}, weighted" if measure.weighted and schedule.weights else measure.label
