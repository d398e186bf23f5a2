"""The kinds of question. Each is checked twice: by formulas on the sheet, and in Python against the key."""

from collections.abc import Sequence
from typing import Protocol

from xlflow.classroom.core.entries import Entries
from xlflow.classroom.core.exercise import Exercise
from xlflow.classroom.core.student_sheet import Handout, Part
from xlflow.sheets.reports.report import ReportTable


class ExerciseQuestion(Protocol):
    @property
    def parts(self) -> Sequence[Part]: ...

    def solution(self, exercise: Exercise) -> Sequence[ReportTable]:
        """The right answers, for the key."""

    def write(self, handout: Handout) -> None:
        """The question, its boxes, and a line of feedback for each part."""

    def mark(self, exercise: Exercise, entries: Entries) -> Sequence[float]:
        """The share of each part that the entries earn, from 0 to 1."""
