"""The menu Study: a paper's quick study, or the one that the active sheet defines."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from xlflow.cells.book import Page
from xlflow.cells.grid import Cells
from xlflow.cells.markers import Markers
from xlflow.excel.core.places import Places
from xlflow.excel.core.reply import Reply, for_cells
from xlflow.excel.core.request import Request
from xlflow.excel.macros.collect import deliver
from xlflow.excel.workbook.live_book import LiveBook
from xlflow.excel.worker.process import Worker
from xlflow.excel.worker.transfer import keep_result
from xlflow.reading.core.faults import CellError
from xlflow.sheets.core.writer import render
from xlflow.shop.core.errors import InputError, require_choice
from xlflow.studies.definition import Definition, defines_study
from xlflow.studies.design import Overrides
from xlflow.studies.papers import PAPERS
from xlflow.studies.runner import Tally
from xlflow.studies.study import Study

NO_STUDY = (
    'Go to a sheet that defines a study, with a heading "Methods" beside "Test bed" or "Folder". '
    "Study > New study sheet adds one."
)


@dataclass(frozen=True)
class SheetDefinition:
    """A definition as it stood at the click. The worker reads it, since a folder of problems takes time."""

    cells: Cells
    markers: Markers
    #: Only a name, if the workbook is in no folder of this computer.
    workbook: Path

    def study(self) -> Study:
        page = Page(self.cells.sheet, lambda: self.cells, self.markers)
        return Definition(page, self.workbook, is_saved=self.workbook.is_absolute()).study(Overrides())


@dataclass(frozen=True)
class StudyTask:
    """A study for the worker to run."""

    #: A paper's name, or a sheet.
    wanted: str | SheetDefinition

    def perform(self, worker: Worker, progress: Callable[[str], None], stop: threading.Event) -> Reply:
        from xlflow.actions.study import find_study, journal_beside, run_study, study_sheets, workbook_name

        wanted = self.wanted
        try:
            study = find_study(wanted, Overrides(), quick=True) if isinstance(wanted, str) else wanted.study()
        except CellError as error:
            return for_cells(error)
        name = workbook_name(study, quick=isinstance(wanted, str))
        journal = journal_beside(Places.here().results / name)
        journal.parent.mkdir(parents=True, exist_ok=True)
        resumed = 0

        def show(tally: Tally) -> None:
            nonlocal resumed
            resumed = tally.resumed
            failed = f", {tally.failed:,} failed" * bool(tally.failed)
            progress(f"{tally.ended:,} of {tally.planned:,} runs{failed}. Stop keeps the finished runs.")

        results = run_study(study, journal, show, stop)
        path = keep_result(render(study_sheets(results)), name)
        note = (
            f"{resumed:,} of the runs had been made before, and were not repeated. "
            f"To time them again, delete {journal}"
        )
        return {"open": str(path), "message": note if resumed else ""}


def start(request: Request, worker: Worker) -> Reply:
    if name := request.options.get("name"):
        require_choice("study", name, PAPERS)
    worker.put("task", StudyTask(name or _active_sheet(request)))
    return deliver(request, worker)


def _active_sheet(request: Request) -> SheetDefinition:
    page = LiveBook(request).page(request.sheet) if request.sheet else None
    if page is None or not defines_study(page):
        raise InputError(NO_STUDY)
    return SheetDefinition(page.cells, page.markers, _path_of(request))


def _path_of(request: Request) -> Path:
    with suppress(Exception):  # it is on OneDrive with no copy that xlwings can find, or Excel does not say
        if (path := Path(request.book.full_name)).is_absolute():
            return path
    return Path(request.book.name)
