"""A worker's task for Solve, Evaluate, Show working or an analysis, and its result."""

import threading
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from typing import Any

from xlflow.actions.solve import View, run_action, sheet_for
from xlflow.cells.grid import Area
from xlflow.excel.links.job_table import Links
from xlflow.excel.workbook.in_place import Filling, Target, filling_of
from xlflow.excel.worker.process import Worker
from xlflow.excel.worker.transfer import TransferWorkbook
from xlflow.methods.core.run import Progress
from xlflow.reading.core.choices import Choices
from xlflow.sheets import laying_out
from xlflow.sheets.core.canvas import Sheet, mark
from xlflow.sheets.core.writer import WritingProgress, silent
from xlflow.sheets.layouts import LAYOUTS
from xlflow.sheets.model.answer import Answer, digest
from xlflow.shop.problem import Problem


@dataclass(frozen=True)
class TaskResult:
    """What a task found, ready to go into the workbook."""

    view: View
    #: Ready for whichever way was planned: to fill a sheet in, or to copy one in.
    filling: Filling | None = None
    transfer: TransferWorkbook | None = None


@dataclass(frozen=True)
class SolveTask:
    """An action to run on a problem, and where in the workbook its answer is to go."""

    action: str
    problem: Problem
    arguments: dict[str, Any]
    #: How the problem was read, so that it can be read again and compared.
    choices: Choices
    sheet_names: list[str]
    is_1904: bool
    target: Target | None = None
    #: The cells of the person's own Solver model, if the order is to go there.
    solver_cells: Area | None = None
    links: Links | None = None
    #: What a linked sheet remembers of `choices`.
    remembered: str = ""
    notes: list[str] = field(default_factory=list)

    def perform(
        self, worker: Worker, progress: Callable[[Progress | str], None], stop: threading.Event
    ) -> TaskResult:
        view = run_action(self.action, self.problem, progress, stop, **self.arguments).view
        if isinstance(view, Answer):
            view = replace(view, warnings=[*self.notes, *view.warnings])
        if self.solver_cells is not None:
            return TaskResult(view)
        progress(laying_out(self.problem))
        if isinstance(view, Answer) and self.target and self._suits(view, self.target):
            return TaskResult(view, filling=filling_of(self.sheet(view)))
        return TaskResult(view, transfer=self.transfer(view, worker, self.sheet_names, progress))

    def transfer(
        self, view: View, worker: Worker, taken: Collection[str], progress: WritingProgress = silent
    ) -> TransferWorkbook:
        return TransferWorkbook.pack(
            [self.sheet(view)], worker.folder, taken, self.links, self.is_1904, progress
        )

    def sheet(self, view: View, *, linked: bool = True) -> Sheet:
        if not isinstance(view, Answer):
            return sheet_for(view)
        layout = self.target.layout if self.target else "schedule"
        draw = LAYOUTS["schedule" if LAYOUTS[layout].refusal(self.problem) else layout].draw
        if not (linked and self.links):
            return draw(view)
        sheet = draw(replace(view, link=self.remembered))
        mark(sheet, shape=self._shape(view))
        return sheet

    def _shape(self, answer: Answer) -> str:
        return digest(answer.shape + repr(self.links)) if self.links else answer.shape

    def _suits(self, answer: Answer, target: Target) -> bool:
        if target.shape is None:
            return self.problem.flow == "synchronous" and self.problem.setups is None
        return target.shape == self._shape(answer)
