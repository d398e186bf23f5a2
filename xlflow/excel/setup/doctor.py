"""Checks each link of the chain from a click to a kernel."""

import locale
import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from xlflow.actions.precompile import any_compiled
from xlflow.excel.core.configuration import configured_python
from xlflow.excel.core.places import Places
from xlflow.excel.core.remedies import is_bundle, remedies
from xlflow.excel.setup.addin import build
from xlflow.excel.setup.install import ALLOW_THE_TERMINAL
from xlflow.excel.setup.launcher import FLAGS
from xlflow.sheets.saving import why_unwritable
from xlflow.shop.core.errors import XlflowError

PATIENCE_SECONDS = 60

_PROBE = (
    "import importlib.metadata as m, xlflow.excel.bridge, xlflow.excel.macros, xlwings; "
    "print(m.version('xlflow'), m.version('xlwings'), *(each.name for each in xlwings.engines))"
)


class Check(NamedTuple):
    name: str
    passed: bool
    #: What is wrong and how to mend it, if it did not pass.
    remedy: str


def checks(places: Places) -> list[Check]:
    """Runs the checks in the order that a click depends on them, so the first failure is the one to mend."""
    if places.mac and _is_kept_out(places):
        remedy = f"{ALLOW_THE_TERMINAL} Or click Check installation in Excel."
        return [Check("Office's folders can be looked into", False, remedy)]
    python = configured_python(places)
    return [
        Check("This is Windows or a Mac", places.has_excel, "Elsewhere, use the xlflow command instead."),
        Check(
            "The add-in is in Excel's start-up folder",
            places.addin.is_file(),
            f"{places.addin} is missing. {remedies().run_install}",
        ),
        _up_to_date(places.addin),
        _exchange(places),
        Check(
            "The configuration names a Python",
            bool(python),
            f"There is none in {places.configuration}. {remedies().run_install}",
        ),
        _applescript(places) if places.mac else _code_page(places, python),
        *(_python_checks(places, python) if python else ()),
        Check(
            "The search is compiled",
            any_compiled(),
            f"The first solve will be slow. {remedies().run_install}",
        ),
    ]


def _is_kept_out(places: Places) -> bool:
    for file in (places.addin, places.configuration):
        try:
            file.read_bytes()
        except OSError as error:
            if isinstance(error, PermissionError):
                return True
    return False


def _up_to_date(addin: Path) -> Check:
    name = "The add-in matches this xlflow and xlwings"
    try:
        return Check(
            name, addin.read_bytes() == build(), f"It was built from other versions. {remedies().run_install}"
        )
    except OSError:
        return Check(name, False, remedies().run_install)
    except XlflowError as error:
        return Check(name, False, str(error))


def _exchange(places: Places) -> Check:
    reason = why_unwritable(places.exchange)
    remedy = f"{places.exchange} cannot be written to: {reason}. {remedies().run_install}"
    return Check("Excel and Python have a folder to share", reason is None, remedy)


def _applescript(places: Places) -> Check:
    script = places.applescript(version("xlwings"))
    return Check(
        "Excel has the script that starts Python",
        script.is_file(),
        f"{script} is missing. {remedies().run_install}",
    )


def _code_page(places: Places, python: Path | None) -> Check:
    """Checks that the paths fit the system's code page, in which VBA on Windows opens files."""
    paths = f"{places.folder} {python}"
    return Check(
        "VBA can spell the paths",
        paths.encode(locale.getencoding(), "replace").decode(locale.getencoding()) == paths,
        f"{places.folder} or Python's folder has letters outside the system's language. In Windows' Region "
        "settings, set the language for non-Unicode programs to one that has them.",
    )


def _python_checks(places: Places, python: Path) -> list[Check]:
    started, said = _probe(python)
    starts = Check("That Python starts and has xlflow", started, f"{python}: {said}. {remedies().reinstall}")
    if not started:
        return [starts]
    versions, engines = said.split()[:2], said.split()[2:]
    library = "appscript" if places.mac else "pywin32"
    return [
        starts,
        Check(
            "It has the same versions as this one",
            versions == [version("xlflow"), version("xlwings")],
            f"Excel uses {python}, and this is {sys.executable}. {remedies().run_install}",
        ),
        Check(
            "It can talk to Excel",
            "excel" in engines,
            _library_remedy(f'Run "pip install --force-reinstall {library}".'),
        ),
        *(() if places.mac else (_not_from_the_store(python), _libraries(python))),
    ]


def _probe(python: Path) -> tuple[bool, str]:
    """Whether it starts, with the add-in's flags, and the last line that it printed."""
    try:
        done = subprocess.run(
            [python, *FLAGS, "-c", _PROBE],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=PATIENCE_SECONDS,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        return False, error.strerror or str(error)
    except subprocess.TimeoutExpired:
        return False, f"no answer in {PATIENCE_SECONDS} seconds"
    lines = (done.stderr if done.returncode else done.stdout).splitlines()
    return done.returncode == 0, lines[-1] if lines else f"exit code {done.returncode}"


def _not_from_the_store(python: Path) -> Check:
    return Check(
        "It is not from the Microsoft Store",
        "WindowsApps" not in f"{python}{os.sep}{sys.base_prefix}",
        "Windows hides from Excel the files that such a Python writes. Use a Python from python.org.",
    )


def _libraries(python: Path) -> Check:
    """Checks for both of xlwings' DLLs, since Excel's bitness decides which it loads."""
    names = [f"xlwings{bits}-{version('xlwings')}.dll" for bits in (32, 64)]
    return Check(
        "The worksheet functions have xlwings' DLLs",
        all(any((folder / name).is_file() for folder in list(python.parents)[:2]) for name in names),
        f"{' and '.join(names)} must be in {python.parent} or one folder up. "
        + _library_remedy(
            '"pip install --user" puts them elsewhere: install xlflow in a virtual environment.'
        ),
    )


def _library_remedy(with_pip: str) -> str:
    """The remedy for a missing library. The zip has no pip."""
    return remedies().reinstall if is_bundle() else with_pip
