"""The progress bar. It goes to standard error, and only to a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import rich.progress
from rich.console import Console
from rich.progress import BarColumn, TextColumn

from xlflow.methods.core.run import Progress
from xlflow.shop.core.wording import figure

COMPILING = "Compiling the search for this computer. This happens once, and can take half a minute."


def terminal_bar(*columns: rich.progress.ProgressColumn) -> rich.progress.Progress:
    """A bar on standard error that shows only in a terminal, and vanishes when it ends."""
    console = Console(stderr=True)
    return rich.progress.Progress(*columns, console=console, transient=True, disable=not console.is_terminal)


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress | str], None]]:
    """Gives the callback for a search's progress, or for words about other work."""
    columns = BarColumn(bar_width=24), TextColumn("{task.description}", markup=False)
    said_compiling = False
    with terminal_bar(*columns) as bar:
        task = bar.add_task("Starting", total=None)

        def show(progress: Progress | str) -> None:
            nonlocal said_compiling
            if isinstance(progress, str):
                bar.update(task, description=progress)
            elif not progress.compiling:
                bar.update(task, description=_describe(progress), total=1, completed=progress.share)
            elif not said_compiling:
                said_compiling = True
                print(COMPILING, file=sys.stderr, flush=True)

        yield show


def _describe(progress: Progress) -> str:
    figures = {"best": progress.value, "bound": progress.bound}
    parts = [f"{name} {figure(value)}" for name, value in figures.items() if value is not None]
    return ", ".join([*parts, f"{progress.seconds:.1f} s"]) + "  (Ctrl-C keeps the best)"
