"""A study from start to finish: found by its name, run, and laid out."""

import os
import threading
from collections.abc import Callable
from pathlib import Path

from xlflow.methods.core.run import MOST_THREADS, all_cores, require_whole
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.studies.findings import StudyFindings
from xlflow.sheets.studies.runs import runs_sheet
from xlflow.shop.core.errors import InputError, require_choice
from xlflow.shop.core.options import Option
from xlflow.studies.cluster import cluster
from xlflow.studies.definition import read_study
from xlflow.studies.design import Overrides
from xlflow.studies.journal import Journal
from xlflow.studies.papers import PAPERS
from xlflow.studies.processes import Processes
from xlflow.studies.results import Results
from xlflow.studies.runner import Tally, conduct
from xlflow.studies.study import Study


def find_study(name: str, changes: Overrides, *, quick: bool = False) -> Study:
    """A paper's study, or the one that a file defines."""
    if name in PAPERS or not (Path(name).suffix or os.path.exists(name)):  # noqa: PTH110, which can raise
        require_choice("study", name, PAPERS)
        study = PAPERS[name].design(quick).changed(changes).study()
        for contender in study.contenders:
            study.require_use_for(contender)
        return study
    if quick:
        raise InputError(
            f"Use {Option('quick')} only for the papers' studies. "
            f"Shorten yours with {Option('repetitions')} or {Option('time_limit')}."
        )
    return read_study(Path(name), changes)


def workbook_name(study: Study, *, quick: bool = False) -> str:
    return f"{study.name}-{'quick' if quick else 'results'}.xlsx"


def journal_beside(workbook: Path) -> Path:
    return workbook.with_suffix(".jsonl")


def run_study(
    study: Study,
    journal: Path,
    progress: Callable[[Tally], None],
    stop: threading.Event | None = None,
    *,
    processes: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Runs the study on a process for each core, or on the given processes or cluster."""
    if processes is not None:
        require_whole("number of processes", processes, 1, MOST_THREADS)
        if scheduler is not None:
            raise InputError(
                f"A cluster has its own workers. Give either {Option('processes')} or {Option('scheduler')}."
            )
    with Processes(processes or all_cores()) if scheduler is None else cluster(scheduler) as executor:
        return conduct(study, Journal(journal), executor, progress, stop)


def study_sheets(results: Results) -> list[Sheet]:
    return [StudyFindings.of(results).sheet(), *([runs_sheet(results)] if results.runs else [])]
