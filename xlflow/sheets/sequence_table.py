"""The sequence cells, with each job's times beside them."""

from collections.abc import Sequence

from xlflow.reading.cells import Spot
from xlflow.sheets import styles
from xlflow.sheets.audit import Audit
from xlflow.sheets.canvas import Sheet
from xlflow.sheets.formulas import Block, Cell, absolute, join
from xlflow.sheets.lookups import Lineup
from xlflow.sheets.markers import mark
from xlflow.sheets.measures import Outcome, lateness
from xlflow.sheets.timetable import FLOW_FORMULAS, Timetable
from xlflow.sheets.workings import Strip
from xlflow.shop.schedule import Schedule

POSITION, JOB, COMPLETE, DUE, LATENESS = range(5)


class SequenceTable:
    def __init__(self, sheet: Sheet, schedule: Schedule) -> None:
        """Sets its rows aside, and writes the order."""
        self.sheet, self.flow = sheet, schedule.problem.flow
        count = len(schedule.order)
        self.title_row = sheet.rows(count + 3)
        self.top = self.title_row + 3
        sheet.put(self.title_row, 0, "Sequence", styles.SECTION)
        if sheet.live:
            sheet.put(self.title_row, JOB, "Retype the blue cells to try another order.", styles.LABEL)
        self._head(POSITION, "Position", styles.CENTRED_HEADER)
        self._head(JOB, "Job", styles.NAME_HEADER)
        self.positions = sheet.span(sheet.put_column(self.top, POSITION, range(1, count + 1), styles.CENTRED))
        style = styles.DECISION_NAME if sheet.live else styles.NAME
        self.sequence = sheet.span(sheet.put_column(self.top, JOB, schedule.sequence, style))
        mark(sheet, sequence=self.sequence)

    def write_times(self, lineup: Lineup, machines: Sequence[Cell]) -> Outcome:
        sheet, due = self.sheet, lineup.extras.get("due")
        left = (LATENESS if due else COMPLETE) + 1
        strips = []
        for step in range(len(lineup.steps)):
            column = left + 2 * step
            name = join(machines[step], "") if step < len(machines) else "Unload"
            heading = sheet.put(self.top - 2, column, name, styles.GROUP_HEADER, span=2)
            sheet.fit_height(self.top - 2, heading.value, [column, column + 1])
            sheet.put(self.top - 1, column, "Start", styles.GROUP_HEADER | {"align": "right"})
            sheet.put(self.top - 1, column + 1, "Finish", styles.HEADER)
            starts = Strip(sheet, Spot(self.top, column), styles.GROUP_START)
            strips.append((starts, Strip(sheet, Spot(self.top, column + 1), styles.BODY)))
        table = Timetable(lineup, strips)

        self._head(COMPLETE, "Complete")
        completion = sheet.put_column(
            self.top, COMPLETE, FLOW_FORMULAS[self.flow](table), styles.BODY | {"bold": True}
        )
        late = []
        if due:
            self._head(DUE, "Due")
            self._head(LATENESS, "Lateness")
            shown = sheet.put_column(self.top, DUE, due, styles.BODY)
            late = sheet.put_column(self.top, LATENESS, map(lateness, completion, shown), styles.BODY)
        mark(sheet, timetable=sheet.block(table.starts[0][0], table.ends[-1][-1]))
        return Outcome(table, completion, late)

    def flag(self, outcome: Outcome, checks: Audit, names: Block, colours: Sequence[Cell]) -> None:
        """Colour each position like its job's bars, and make faults and late jobs stand out."""
        sheet = self.sheet
        sheet.highlight(self.sequence, f"{_by_row(checks.misfits[0].spot)}=1", styles.BAD)
        figures = sheet.block(outcome.completion[0], outcome.table.ends[-1][-1])
        sheet.highlight(figures, f'{checks.fault.fixed.text}<>""', styles.FADED)
        if outcome.lateness:
            sheet.highlight(sheet.span(outcome.lateness), f"N({outcome.lateness[0].text})>0", styles.BAD)
        for number, colour in enumerate(styles.JOB_COLOURS[: len(colours)], 1):
            sheet.highlight(self.positions, f"{_by_row(colours[0].spot)}={number}", {"bg_color": colour})
        if sheet.live:
            choice = {"validate": "list", "source": f"={names.text}", "show_error": False}
            sheet.validations.append((self.sequence.area, choice))

    def _head(self, column: int, text: str, style: styles.Style = styles.HEADER) -> None:
        self.sheet.put_column(self.top - 2, column, [None, text], style)


def _by_row(spot: Spot) -> str:
    """A reference that keeps its column and moves down with the row."""
    return "".join(absolute(spot).rsplit("$", 1))
