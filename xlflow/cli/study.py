"""`xlflow study`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rich.progress import BarColumn, MofNCompleteColumn, TextColumn, TimeElapsedColumn

from xlflow.actions.lists import split_list
from xlflow.cli.output import ON_SCREEN, Output
from xlflow.cli.progress import terminal_bar
from xlflow.cli.report import aligned, line
from xlflow.sheets.core.writer import render
from xlflow.shop.core.wording import counted

if TYPE_CHECKING:
    from xlflow.studies.results import Results
    from xlflow.studies.runner import Tally


def study(
    name: str,
    /,
    *,
    quick: bool = False,
    sizes: str | None = None,
    repetitions: int | None = None,
    methods: str | None = None,
    objective: str | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    processes: int | None = None,
    scheduler: str | None = None,
    output: Output = ON_SCREEN,
) -> None:
    """Repeat a paper's experiment, or run your own. If it is interrupted, the same command goes on with it.

    Args:
        name: {papers}; or a file that defines a study.
        quick: A part of a paper's study that takes under two minutes. The whole can take days.
        sizes: Other jobs and machines, such as 10x4,12x8.
        repetitions: How many problems of each size and scenario.
        methods: Only these of the study's methods.
        objective: For flowtime-rule and your own studies.
        time_limit: The seconds that each run may take.
        seed: Picks the problems. Default: 0.
        processes: How many runs at a time on this computer. Default: one for each core.
        scheduler: Run on the Dask cluster at this address.
    """
    from xlflow.actions.study import find_study, journal_beside, run_study, study_sheets, workbook_name
    from xlflow.studies.design import Overrides

    changes = Overrides(split_list(sizes), repetitions, split_list(methods), objective, time_limit, seed)
    plan = find_study(name, changes, quick=quick)
    default = workbook_name(plan, quick=quick)
    delivery = output.delivery(plan.files, default)
    journal = journal_beside(output.output or Path(default))
    for warning in plan.warnings:  # now, and not only after days of work
        print(warning, file=sys.stderr)
    with _progress_bar(journal) as progress:
        results = run_study(plan, journal, progress, processes=processes, scheduler=scheduler)
    delivery.send(
        results.to_dict, _describe(results), lambda progress: render(study_sheets(results), progress)
    )
    if results.missing:
        raise KeyboardInterrupt


def _describe(results: "Results") -> Iterator[str]:
    from xlflow.sheets.studies.findings import StudyFindings

    findings = StudyFindings.of(results)
    yield from (findings.headline, findings.account, *(line("Note", each) for each in findings.warnings), "")
    for table in findings.tables:
        if not table.for_chart:
            yield from (table.title, *aligned(table), "")


@contextmanager
def _progress_bar(journal: Path) -> Iterator[Callable[["Tally"], None]]:
    """Shows the study's progress on standard error, if that is a terminal."""
    columns = BarColumn(24), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    with terminal_bar(*columns) as bar:
        task = bar.add_task("Starting", total=None)

        def show(tally: "Tally") -> None:
            if tally.ended == tally.resumed:
                print(_beginning(tally, journal), file=sys.stderr)
            text = (
                f"{tally.failed:,} failed  " * bool(tally.failed)
                + "(Ctrl-C stops, and keeps the finished runs)"
            )
            bar.update(task, description=text, total=tally.planned, completed=tally.ended)

        yield show


def _beginning(tally: "Tally", journal: Path) -> str:
    if tally.resumed:
        return (
            f"{tally.resumed:,} of the {tally.planned:,} runs are already in {journal}, and are not repeated."
        )
    return f"Starting {counted(tally.planned, 'run')}. Each is saved in {journal} as it ends."
