"""What a worker is asked to do, and what it hands back."""

import threading
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from typing import Any

from xlflow.actions.solve import View, run_action, sheet_for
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
from xlflow.shop.problem import Problem


@dataclass(frozen=True)
class Outcome:
    found: View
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
        found = run_action(self.action, self.problem, progress, stop, **self.arguments).view
        if isinstance(found, Answer):
            found = replace(found, warnings=[*self.notes, *found.warnings])
        if self.solver_cells is not None:
            return Outcome(found)
        if isinstance(found, Answer) and self.target and self._suits(found, self.target):
            return Outcome(found, filling=filling_of(self.sheet(found)))
        return Outcome(found, parcel=self.parcel(found, job, self.sheet_names))

    def parcel(self, found: View, job: Job, taken: Collection[str]) -> Parcel:
        return Parcel.pack([self.sheet(found)], job.folder, taken, self.links)

    def sheet(self, found: View, *, linked: bool = True) -> Sheet:
        if not isinstance(found, Answer):
            return sheet_for(found)
        layout = self.target.layout if self.target else "schedule"
        draw = LAYOUTS["schedule" if LAYOUTS[layout].refusal(self.problem) else layout].draw
        if not (linked and self.links):
            return draw(found)
        sheet = draw(replace(found, link=self.remembered))
        mark(sheet, shape=self._shape(found))
        return sheet

    def _shape(self, answer: Answer) -> str:
        return digest(answer.shape + repr(self.links)) if self.links else answer.shape

    def _suits(self, answer: Answer, target: Target) -> bool:
        if target.shape is None:
            return self.problem.flow == "synchronous" and self.problem.setups is None
        return target.shape == self._shape(answer)
