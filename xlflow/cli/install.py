"""`xlflow install`, `uninstall` and `doctor`. They import the add-in's code only when they run."""

import sys
from contextlib import suppress
from pathlib import Path

from rich.progress import BarColumn, MofNCompleteColumn, TimeElapsedColumn

from xlflow.cli.progress import terminal_bar
from xlflow.excel.core.places import Places
from xlflow.excel.core.remedies import remedies
from xlflow.sheets.saving import why_unwritable
from xlflow.shop.core.errors import XlflowError
from xlflow.shop.core.wording import counted

NO_TAB = "If Excel has no xlflow tab, your company's policy may forbid add-ins."


def install(*, to: Path | None = None, quick: bool = False) -> None:
    """Put the xlflow tab in Excel. Run it again after upgrading or moving Python.

    Args:
        to: Only build the add-in, into this folder. That works on any system.
        quick: Compile only what the first examples need. The rest compiles when it is first used.
    """
    from xlflow.actions.precompile import is_shipped, kernel_folder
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
    print('Start Excel, or restart it, and look for the xlflow tab. If it is not there, run "xlflow doctor".')
    if not is_shipped():
        compile_kernels(quick=quick)


def compile_kernels(*, quick: bool = False) -> None:
    """Compiles what the first examples need, and then unless `quick` the rest, and says how far it is."""
    from xlflow.actions.precompile import FIRST, STEPS, compile_steps, kernel_folder

    folder = kernel_folder()
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if reason := why_unwritable(folder):
        print(f"The search cannot be kept in {folder} ({reason}), so each solve will compile it again.")
        print(
            "To mend that, set the environment variable XLFLOW_CACHE_DIR to a folder that you can write to."
        )
        return
    print("Compiling the search for this computer. This happens once.", flush=True)
    purposes, awaited = list(dict.fromkeys([*FIRST, *(() if quick else STEPS)])), set(FIRST)
    with terminal_bar(BarColumn(24), MofNCompleteColumn(), TimeElapsedColumn()) as bar:
        for purpose in bar.track(compile_steps(purposes), len(purposes)):
            if awaited == {purpose}:
                later = (
                    "when it is first needed." if quick else "now, for a minute or two. Ctrl-C does no harm."
                )
                print(
                    f"The workshop and the print shop are ready to solve. The rest compiles {later}",
                    flush=True,
                )
            awaited.discard(purpose)
    if not quick:
        print("All is compiled.")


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
    print(NO_TAB, remedies().without_addin)
