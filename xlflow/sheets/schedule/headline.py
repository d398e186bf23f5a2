"""The answer in a few lines: what it is, how sure it is, and what was read."""

from collections.abc import Sequence
from itertools import accumulate

from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark
from xlflow.sheets.core.formulas import ABS, IF, IFERROR, ROUND, Cell, Operand, Term, first_of, join, shown
from xlflow.sheets.model.answer import EDITED, PROVED, Answer
from xlflow.sheets.model.status import NOT_ALLOWED, Fault, Status

#: The title, the objective and the status stay in view while a person tries orders further down.
FROZEN_ROWS = 3
ARROW = "  →  "


class Headline:
    """The lines at the top of a sheet: objective, status, saving, order and notes."""

    def __init__(
        self,
        sheet: Sheet,
        title: str,
        answer: Answer,
        columns: int,
        notes: Sequence[str] = (),
        *,
        saving: bool = True,
        findings: Sequence[str] = (),
    ) -> None:
        """Sets its rows aside, and writes those that do not depend on other cells. `findings` are labels."""
        self.sheet, self.answer, self.columns = sheet, answer, range(1, columns)
        self.top = sheet.rows(FROZEN_ROWS, gap=0)
        # A doubt about what was solved stands next to the status, which it qualifies.
        for warning in answer.warnings:
            self.remark("Check", warning, styles.DOUBT, styles.DOUBT)
        self._saving_row = sheet.rows(saving, gap=0)
        self._order_row = sheet.rows(1, gap=0)
        self._findings = {label: sheet.rows(1, gap=0) for label in findings}
        sheet.put_title(self.top, title)
        sheet.put(self.top, 1, answer.problem.summary, styles.LABEL)
        sheet.heights[self.top + 1] = 21
        if account := answer.problem.origin.account:
            self.remark("Read", " ".join(account))
        for note in notes:
            self.remark("Note", note, styles.WARNING)

    def set_aside(self, label: str) -> None:
        """Reserves a row for one more finding, below the notes."""
        self._findings[label] = self.sheet.rows(1, gap=0)

    def find(self, label: str, words: Term, checks: Status) -> None:
        """Writes a finding. Its line is empty, label and all, while it has nothing to say."""
        row = self._findings[label]
        cell = self.sheet.put_prose(row, self.columns, IF(checks.is_sound, words, ""))
        self.sheet.put(row, 0, IF(cell.equals(""), "", label), styles.TOP_LABEL)

    def complete(
        self,
        names: Sequence[Term],
        value: Term,
        checks: Status,
        listed: Cell | None = None,
        unlisted: Sequence[Fault] = (),
        is_stale: Term | None = None,
    ) -> None:
        """Writes the lines that depend on other cells.

        `value` is the objective of the order in `names`, and `listed` that of the listed order.

        `unlisted` are the rules that the listed order may break. While `is_stale`, `listed` is not known.
        """
        sheet, top, span = self.sheet, self.top, len(self.columns)
        sheet.put_column(top + 1, 0, [self.answer.objective.label, "Status"], styles.LABEL)
        figure_cell = sheet.put(top + 1, 1, value, styles.ANSWER, span)
        status = sheet.put(top + 2, 1, checks.words, styles.STRONG, span)
        if listed is not None:
            sheet.put(self._saving_row, 0, "Saving", styles.TOP_LABEL)
            saving = _saving(value, listed)
            if unlisted:
                remarks = ((test, " but breaks a pin or a precedence") for test, _ in unlisted)
                saving = join(saving, first_of(*remarks, otherwise=""))
            if is_stale is not None:
                saving = IF(is_stale, "Not known, since the data were edited. Solve again to see it.", saving)
            sheet.put_prose(self._saving_row, self.columns, IF(checks.is_sound, saving, ""))
        sheet.put(self._order_row, 0, "Order", styles.TOP_LABEL)
        sheet.put_prose(self._order_row, self.columns, IFERROR(self._order(names), ""))

        sheet.highlight(status, f'{checks.fault.fixed.text}<>""', styles.BAD)
        for start, style in ((NOT_ALLOWED, styles.BAD), (EDITED, styles.CAUTION)):
            sheet.highlight(status, f'LEFT({status.fixed.text},{len(start)})="{start}"', style)
        sheet.highlight(status, f'{status.fixed.text}="{PROVED}"', styles.GOOD)
        mark(sheet, value=figure_cell, status=status)

    def remark(
        self,
        label: str,
        text: str,
        style: styles.Style = styles.NOTE,
        label_style: styles.Style = styles.TOP_LABEL,
    ) -> None:
        """Writes a labelled line of text in the next free row."""
        row = self.sheet.rows(1, gap=0)
        self.sheet.put(row, 0, label, label_style)
        self.sheet.put_prose(row, self.columns, text, style)

    def _order(self, names: Sequence[Term]) -> Term:
        """The order as text, cut to as many jobs as fit in two lines."""
        room = self.sheet.pixels(self.columns) // 5
        lengths = accumulate(len(shown(name.value)) + len(ARROW) for name in names)
        count = max(1, sum(length <= room for length in lengths))
        parts: list[Operand] = [part for name in names[1:count] for part in (ARROW, name)]
        return join(
            names[0], *parts, *([f"{ARROW}… (all {len(names):,} are below)"] if count < len(names) else [])
        )


def _saving(value: Term, listed: Cell) -> Term:
    # TEXT would need a format in the language of whichever Excel opens the sheet.
    difference = ROUND(ABS(listed - value), 6)
    percent = IF(listed > 0, join(" (", ROUND(difference / listed * 100, 1), "%)"), "")
    return first_of(
        (value < listed, join(difference, percent, " less than the listed order, which gives ", listed)),
        (value > listed, join("None: ", difference, " more than the listed order, which gives ", listed)),
        otherwise="None: the listed order gives the same",
    )
