"""What a worker is asked to do, and what it hands back."""

import threading
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from typing import Any

import xlflow
from xlflow.analyses.working import Explanation, explain_rule
from xlflow.cells.grid import Area
from xlflow.excel.links.job_table import Links
from xlflow.excel.workbook.in_place import Filling, Target, filling_of
from xlflow.excel.worker.process import Job
from xlflow.excel.worker.transfer import Parcel
from xlflow.methods.core.run import Progress
from xlflow.reading.core.choices import Choices
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.markers import mark
from xlflow.sheets.layouts import LAYOUTS
from xlflow.sheets.model.answer import Answer, digest
from xlflow.sheets.reports.explanation import explanation_sheet
from xlflow.sheets.reports.report import Report, report_sheet
from xlflow.shop.problem import Problem

Found = Answer | Report | Explanation


@dataclass(frozen=True)
class Outcome:
    found: Found
    #: Ready for whichever way was planned: to fill a sheet in, or to copy one in.
    filling: Filling | None = None
    parcel: Parcel | None = None


@dataclass(frozen=True)
class Task:
    action: str
    problem: Problem
    arguments: dict[str, Any]
    #: How the problem was read, so that it can be read again and compared.
    choices: Choices
    sheet_names: list[str]
    target: Target | None = None
    #: The cells of the person's own Solver model, if the order is to go there.
    solver_cells: Area | None = None
    links: Links | None = None
    #: What a linked sheet remembers of `choices`.
    remembered: str = ""
    notes: list[str] = field(default_factory=list)

    def perform(self, job: Job, progress: Callable[[Progress], None], stop: threading.Event) -> Outcome:
        found = self._find(progress, stop)
        if self.solver_cells is not None:
            return Outcome(found)
        if isinstance(found, Answer) and self.target and self._suits(found, self.target):
            return Outcome(found, filling=filling_of(self.sheet(found)))
        return Outcome(found, parcel=self.parcel(found, job, self.sheet_names))

    def parcel(self, found: Found, job: Job, taken: Collection[str]) -> Parcel:
        return Parcel.pack([self.sheet(found)], job.folder, taken, self.links)

    def sheet(self, found: Found, *, linked: bool = True) -> Sheet:
        if isinstance(found, Report):
            return report_sheet(found)
        if isinstance(found, Explanation):
            return explanation_sheet(found)
        layout = self.target.layout if self.target else "schedule"
        draw = LAYOUTS["schedule" if LAYOUTS[layout].refusal(self.problem) else layout].draw
        if not (linked and self.links):
            return draw(found)
        sheet = draw(replace(found, link=self.remembered))
        mark(sheet, shape=self._shape(found))
        return sheet

    def _find(self, progress: Callable[[Progress], None], stop: threading.Event) -> Found:
        if self.action == "explain":
            return explain_rule(self.problem, progress=progress, stop=stop, **self.arguments)
        if self.action == "evaluate":
            answer = Answer.of(xlflow.evaluate(self.problem, self.problem.origin.sequence))
        else:
            found = getattr(xlflow, self.action)(self.problem, progress=progress, stop=stop, **self.arguments)
            if self.action != "solve":
                from xlflow.actions.analyse import Findings

                return Findings.of(found).report
            answer = Answer.of(found)
        return replace(answer, warnings=[*self.notes, *answer.warnings])

    def _shape(self, answer: Answer) -> str:
        return digest(answer.shape + repr(self.links)) if self.links else answer.shape

    def _suits(self, answer: Answer, target: Target) -> bool:
        if target.shape is None:
            return self.problem.flow == "synchronous" and self.problem.setups is None
        return target.shape == self._shape(answer)
