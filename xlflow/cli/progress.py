"""The progress bar. It goes to standard error, and only to a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, TextColumn
from rich.progress import Progress as Bar

from xlflow.methods.core.run import Progress
from xlflow.shop.wording import figure

COMPILING = "Compiling the search for this computer. This happens once, and can take half a minute."


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    console = Console(stderr=True)
    columns = BarColumn(bar_width=24), TextColumn("{task.description}", markup=False)
    said_compiling = False
    with Bar(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Starting", total=None)

        def show(progress: Progress) -> None:
            nonlocal said_compiling
            if not progress.compiling:
                bar.update(task, description=_describe(progress), total=1, completed=progress.share)
            elif not said_compiling:
                said_compiling = True
                print(COMPILING, file=sys.stderr, flush=True)

        yield show


def _describe(progress: Progress) -> str:
    figures = {"best": progress.value, "bound": progress.bound}
    parts = [f"{name} {figure(value)}" for name, value in figures.items() if value is not None]
    return ", ".join([*parts, f"{progress.seconds:.1f} s"]) + "  (Ctrl-C keeps the best)"
