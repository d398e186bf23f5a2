"""`xlflow install`, `uninstall` and `doctor`. They import the add-in's code only when they run."""

import sys
from contextlib import suppress
from pathlib import Path

from rich.progress import BarColumn, MofNCompleteColumn, TextColumn, TimeElapsedColumn

from xlflow.cli.progress import terminal_bar
from xlflow.excel.core.places import Places
from xlflow.shop.core.errors import XlflowError
from xlflow.shop.core.wording import counted


def install(*, to: Path | None = None) -> None:
    """Put the xlflow tab in Excel. Run it again after upgrading or moving Python.

    Args:
        to: Only build the add-in, into this folder. That works on any system.
    """
    from xlflow.actions.precompile import kernel_folder
    from xlflow.excel.setup import install as installer

    places, python = Places.here(), Path(sys.executable)
    if to is not None:
        for path, destination in installer.build_into(to, places, python).items():
            print(f"Wrote {path}" + (f", which belongs in {destination.parent}" if places.has_excel else ""))
        if places.has_excel:
            print("Close Excel, and move each to where it belongs. Make any folder that is missing.")
        return
    for path in installer.install(places, python, kernel_folder()):
        print(f"Installed {path}")
    _compile_kernels()
    print('Start Excel, or restart it, and look for the xlflow tab. If it is not there, run "xlflow doctor".')


def _compile_kernels() -> None:
    from xlflow.actions.precompile import STEPS

    print(
        "Compiling the search for this computer. This happens once, and can take a few minutes.", flush=True
    )
    columns = BarColumn(24), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    with terminal_bar(*columns) as bar:
        task = bar.add_task("", total=len(STEPS))
        for purpose, step in STEPS.items():
            bar.update(task, description=f"for {purpose}")
            step()
            bar.advance(task)


def uninstall() -> None:
    """Take the xlflow tab out of Excel, and remove all that install added."""
    from xlflow.excel.setup import install as installer

    removed = installer.uninstall(Places.here())
    print("\n".join(f"Removed {path}" for path in removed) or "The add-in is not installed.")


def doctor() -> None:
    """Check the add-in's installation, and say how to mend it."""
    from xlflow.excel.setup.doctor import checks

    places = Places.here()
    results = checks(places)
    for name, passed, remedy in results:
        print(f"ok    {name}" if passed else f"FAIL  {name}\n      {remedy}")
    for log in (places.log, places.start_log):
        with suppress(OSError):
            if log.stat().st_size:
                print(f"Earlier errors are in {log}")
    if failed := sum(not each.passed for each in results):
        raise XlflowError(f"{counted(failed, 'check')} failed. Mend the first, then run this again.")
    print("All is well, as far as can be seen from outside Excel.")
