"""A student's sheet as it is being written: the data, boxes to fill in, and feedback on each part."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlflow.cells.grid import Spot
from xlflow.classroom.core.checks import whole
from xlflow.classroom.core.exercise import Exercise
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Content, Sheet, mark, mark_layout, marked
from xlflow.sheets.core.formulas import INT, ROUND, SUM, Block, Cell, Term
from xlflow.sheets.inputs.job_data import JobData, setup_rows, write_jobs, write_setups
from xlflow.sheets.model.objectives import ScheduleCells
from xlflow.sheets.reports.report import ReportTable

PAGE = range(10)
#: The checks are hidden from here down, below anything that a student sees.
HIDDEN_ROW = 200
SCRATCH_ROWS = 12
#: The markers of blocks that a student fills in start with this.
ENTRY = "entry_"
CODE = "Exercise code "

BOX = styles.DECISION_NUMBER | {"locked": False}
_GIVEN = styles.LINKED | {"align": "center"}
_SCRATCH = styles.PLAIN | {"border": 1, "border_color": styles.RULE, "locked": False}
_FEEDBACK = styles.LABEL | {"italic": True}


class Part(NamedTuple):
    """A part of a question, and the marks that it is worth."""

    label: str
    marks: int

    def earned(self, share: float) -> float:
        """The marks for a share, rounded down to a tenth so that only a perfect answer gets them all."""
        return int(round(10 * self.marks * share, 6)) / 10

    def formula(self, share: Term) -> Term:
        return INT(ROUND(share * (10 * self.marks), 6)) / 10


@dataclass(frozen=True)
class Attempt:
    """An order on the sheet, and what follows from it."""

    names: Sequence[Term]
    is_valid: Term
    schedule: ScheduleCells


class Handout:
    """A student's sheet, written question by question. With `solved`, the boxes hold the right answers."""

    def __init__(self, exercise: Exercise, title: str, setting: str, *, solved: bool = False) -> None:
        self.exercise, self.solved = exercise, solved
        self.sheet = Sheet("Exercise", width=10, widths={0: 20}, protected=True, frozen=Spot(3, 0))
        self.sheet.rows(HIDDEN_ROW, gap=0)
        #: What the student must leave as it is, and what they fill in, by name.
        self.given: dict[str, Block] = {}
        self.entries: dict[str, Block] = {}
        #: Once it is finished, every block that marking reads, by marker.
        self.places: dict[str, Block] = {}
        #: Fixed text at the right, below each block of boxes. It moves if a row or column is added.
        self.landmarks: list[Cell] = []
        #: The order that the latest question was about, for the next to build on.
        self.attempt: Attempt | None = None
        self._row = self._questions = 0
        self._earned: list[tuple[Part, Cell]] = []
        self._write_heading(title)
        self.prose(setting)
        self.prose("Fill in the blue boxes. The lines in italics check them as you type.", styles.NOTE)
        self.data = self._write_data()

    def rows(self, count: int, gap: int = 0) -> int:
        """Set aside the next rows of the visible part. Returns the first."""
        self._row += count + gap
        return self._row - count - gap

    def prose(self, text: str, style: styles.Style = styles.PROSE) -> None:
        self.sheet.put_prose(self.rows(1), PAGE, text, style)

    def question(self, title: str, *paragraphs: str) -> None:
        self._questions += 1
        self.rows(1)
        self.sheet.put(self.rows(1), 0, f"{self._questions}. {title}", styles.SECTION)
        for text in paragraphs:
            self.prose(text)

    def boxes(self, name: str | None, corner: Spot, answers: Sequence[Sequence[Content]]) -> list[list[Cell]]:
        """A box for each answer that is not None. Only boxes with a name are read back."""
        cells = [
            [
                self.sheet.put(
                    row, column, answer if self.solved else None, _GIVEN if answer is None else BOX
                )
                for column, answer in enumerate(line, corner.column)
            ]
            for row, line in enumerate(answers, corner.row)
        ]
        if name:
            self.entries[name] = whole(self.sheet, cells)
        return cells

    def table_headings(self, headings: Sequence[Content], labels: Sequence[Content]) -> Spot:
        """The headings and row labels of a table. Returns the corner of its body."""
        top = self.rows(1 + len(labels))
        self.sheet.put(top, 0, headings[0], styles.NAME_HEADER)
        self.sheet.put_row(top, 1, headings[1:], styles.CENTRED_HEADER)
        self.sheet.put_column(top + 1, 0, labels, styles.NAME)
        return Spot(top + 1, 1)

    def table(self, name: str, solution: ReportTable, labels: Sequence[Content] | None = None) -> Block:
        """Writes a solution as boxes to fill in. Its first column labels the rows."""
        rows: Sequence[Sequence[Content]] = solution.rows  # type: ignore[assignment]
        corner = self.table_headings(solution.headings, labels or [row[0] for row in rows])
        self.boxes(name, corner, [row[1:] for row in rows])
        return self.entries[name]

    def feedback(self, part: Part, share: Term, text: Term) -> None:
        sheet, row = self.sheet, self.rows(1)
        sheet.put(row, 0, part.label, _FEEDBACK)
        words = sheet.put(row, 1, text, _FEEDBACK, span=len(PAGE) - 3)
        earned = sheet.put(row, PAGE[-2], part.formula(share), styles.STRONG | {"align": "right"})
        self.landmarks.append(sheet.put(row, PAGE[-1], f"of {part.marks}", styles.LABEL))
        sheet.highlight(sheet.block(words, earned), earned.fixed.equals(part.marks).text, styles.GOOD)
        self._earned.append((part, earned))

    def finish(self) -> None:
        sheet = self.sheet
        total = sheet.put(
            2, 1, ROUND(SUM(*(cell for _, cell in self._earned)), 1), styles.STRONG | {"align": "right"}
        )
        sheet.put(2, 2, f"of {sum(part.marks for part, _ in self._earned)}", styles.LABEL)
        sheet.print_to(Spot(self.rows(1) - 1, PAGE[-1]))
        sheet.landscape = False
        sheet.put(self.rows(1), 0, "Room for your own working", styles.SECTION)
        for _ in range(SCRATCH_ROWS):
            sheet.put_row(self.rows(1), 0, [None for _ in PAGE], _SCRATCH)
        sheet.hidden_rows = range(HIDDEN_ROW, sheet.rows(0))
        mark_layout(sheet, "exercise", self.exercise.problem.flow)
        self.places = {"marks": sheet.span([total]), **self.given}
        self.places |= {ENTRY + name: block for name, block in self.entries.items()}
        mark(sheet, **self.places)

    def sign(self, code: str) -> None:
        """Writes the exercise's code in a hidden name, and in a cell, since some programs drop such names."""
        mark(self.sheet, exercise=code)
        self.sheet.put(1, PAGE[-1], CODE + code, styles.WORKING | {"align": "right"})

    def _write_heading(self, title: str) -> None:
        sheet = self.sheet
        sheet.put_title(self.rows(3, gap=1), title)
        sheet.put_column(1, 0, ["Student", "Marks so far"], styles.LABEL)
        self.given["student"] = sheet.span([sheet.put(1, 1, self.exercise.student, styles.STRONG)])

    def _write_data(self) -> JobData:
        sheet, problem = self.sheet, self.exercise.problem
        self.rows(1)
        sheet.put(self.rows(1), 0, "Your data", styles.SECTION)
        data = write_jobs(sheet, problem, Spot(self.rows(1 + len(problem.jobs)), 0), style=styles.LINKED)
        self.given["jobs"] = data.table
        if problem.setups is None:
            return data
        self.rows(1)
        setups = write_setups(sheet, problem, Spot(self.rows(setup_rows(problem) - 1), 0), styles.LINKED)
        self.given["setups"] = marked(sheet, "setups")
        return replace(data, setups=setups)
