"""Install and Uninstall, for a person who has double-clicked them."""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from rich.progress import BarColumn, TaskProgressColumn

from xlflow.actions import precompile
from xlflow.bundle import windows
from xlflow.bundle.contents import LIST, PROGRAM, Contents, copy_checked, damaged, is_intact, read_contents
from xlflow.bundle.window import ask
from xlflow.cli.install import NO_TAB, compile_kernels
from xlflow.cli.progress import terminal_bar
from xlflow.excel.core.configuration import configured_python
from xlflow.excel.core.places import Places
from xlflow.excel.core.remedies import FROM_THE_ZIP
from xlflow.excel.setup import install as addin
from xlflow.excel.setup.doctor import checks
from xlflow.shop.core.errors import InputError, OutputError, XlflowError

#: It is still running when Python ends, so it removes itself and the program's folder.
UNINSTALL = "Uninstall.cmd"


def home_folder() -> Path:
    """Where the bundle is installed. Uninstall.cmd and Check.cmd name it too."""
    return Path(os.environ["LOCALAPPDATA"], "Programs", "xlflow")


def install(download: Path, home: Path, places: Places) -> None:
    """Copies the bundle to its home, and puts the add-in in Excel. From its home, it only does the latter."""
    is_upgrade = (home / PROGRAM).exists()
    if is_upgrade or places.addin.exists():
        _wait_until_unused(home)
    if not (is_upgrade and download.samefile(home)):
        print(f"{'Replacing the xlflow in' if is_upgrade else 'Copying xlflow to'} {home}", flush=True)
        with _explained():
            _copy(download, home)
    addin.install(places, _python(home), precompile.kernel_folder())
    print(f"Put the xlflow tab in Excel: {places.addin}")
    try:
        windows.register(home)
        print('Put "Solve with xlflow" on the desktop, and "xlflow" in the Start menu.')
    except OSError as error:
        print(f"Windows refused a shortcut ({error.strerror}). Solve and Uninstall are in {home}")
    if not precompile.is_shipped():
        print("This computer's processor lacks AVX2, which the ready-made search needs.")
        compile_kernels()
    if failed := next((each for each in checks(places) if not each.passed), None):
        raise XlflowError(f"xlflow is copied, but this check failed: {failed.name}.\n{failed.remedy}")
    start = "Excel is open: close it and start it again" if windows.is_excel_open() else "Start Excel"
    print(f"\nxlflow is installed. {start}, and look for the xlflow tab.")
    if not download.samefile(home):
        print("You can delete the download.")
    print(f"\n{NO_TAB} {FROM_THE_ZIP.without_addin}")


def uninstall(home: Path, places: Places) -> None:
    """Removes what `install` added, but for the two things that are running."""
    _wait_until_unused(home)
    if configured_python(places) in (None, _python(home)):
        addin.uninstall(places)
        print("Took the xlflow tab out of Excel.")
    else:
        print(f"The xlflow tab stays in Excel, since it now uses {configured_python(places)}")
    with _explained():
        windows.unregister(home)
        _remove_unchanged(home, {n: c for n, c in _front(read_contents(home)).items() if n != UNINSTALL})
        _remove_leftovers(home)
    print(f"Removed the shortcuts, and xlflow's files from {home}")
    kept = [path for path in home.iterdir() if path.name not in (PROGRAM, UNINSTALL)]
    for path in [*kept, *filter(Path.exists, [places.results])]:
        print(f"Kept what may be your work: {path}")


def _python(home: Path) -> Path:
    return home / PROGRAM / "python.exe"


def _wait_until_unused(home: Path) -> None:
    """Windows will not replace a file that is in use."""
    while windows.is_excel_open():
        wanted = "Excel is open. Save your work and close it. If it has no window, end it in Task Manager."
        if ask(f"{wanted}\nThen press Enter.") is None:
            raise InputError("Nothing was changed, since Excel is open. Close it, and try again.")
    if windows.running_from(home / PROGRAM):
        if (
            ask("xlflow is still running, perhaps a search. Press Enter to end it, or close this window.")
            is None
        ):
            raise InputError("Nothing was changed, since xlflow is still running. Try again later.")
        for pid in windows.running_from(home / PROGRAM):
            with suppress(psutil.Error):
                process = psutil.Process(pid)
                process.kill()
                process.wait(10)


def _copy(download: Path, home: Path) -> None:
    """Copies all to a draft first, so that a failure leaves an earlier version as it was."""
    contents, earlier, draft = read_contents(download), read_contents(home), home / f"{PROGRAM}.new"
    if not contents:
        raise damaged(download / LIST)
    _remove_leftovers(home)
    try:
        with terminal_bar(BarColumn(24), TaskProgressColumn()) as bar:
            for name, checksum in bar.track(contents.items()):
                # The person may have tried an example in the download, and saved it.
                if not name.endswith(".xlsx") or is_intact(download / name, checksum):
                    copy_checked(download / name, draft / name, checksum)
        (draft / LIST).write_bytes((download / LIST).read_bytes())
        _swap(draft / PROGRAM, home / PROGRAM)
        _remove_unchanged(home, _front(earlier))
        for name in _front(contents):
            is_theirs = name.endswith(".xlsx") and (home / name).exists()
            if (draft / name).exists() and not is_theirs:
                (home / name).parent.mkdir(exist_ok=True)
                (draft / name).replace(home / name)
    finally:
        _remove_leftovers(home)
        with suppress(OSError):
            home.rmdir()  # if a first installation has failed


def _swap(new: Path, place: Path) -> None:
    old = place.with_suffix(".old")
    if place.exists():
        _rename(place, old)
    try:
        _rename(new, place)
    except OSError:
        if old.exists():
            _rename(old, place)
        raise


def _rename(folder: Path, name: Path) -> None:
    """Patiently, since a virus scanner holds new files open for a while."""
    for _ in range(20):
        with suppress(PermissionError):
            folder.rename(name)
            return
        time.sleep(0.5)
    folder.rename(name)


def _front(contents: Contents) -> Contents:
    """The files that the person sees."""
    return {name: checksum for name, checksum in contents.items() if not name.startswith(f"{PROGRAM}/")}


def _remove_unchanged(home: Path, files: Contents) -> None:
    for name, checksum in files.items():
        if is_intact(home / name, checksum):
            (home / name).unlink()
    for folder in {(home / name).parent for name in files} - {home}:
        with suppress(OSError):
            folder.rmdir()


def _remove_leftovers(home: Path) -> None:
    for ending in ("new", "old"):
        shutil.rmtree(home / f"{PROGRAM}.{ending}", ignore_errors=True)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(
            f"{error.filename or 'A file'} could not be changed: {error.strerror}. Close any window "
            "that uses it, see that the disk has 400 MB free, and try again."
        ) from error
