"""What to tell a person whose installation needs mending. That depends on how xlflow was installed."""

import sys
from pathlib import Path
from typing import NamedTuple


class Remedies(NamedTuple):
    """Whole sentences. The add-in is built with each as a VBA constant, named in capitals."""

    #: For when Python and xlflow are sound.
    run_install: str
    #: For when they may not be.
    reinstall: str
    run_doctor: str
    #: For when a company's policy forbids the add-in.
    without_addin: str


_WITHOUT_ADDIN = "You can solve without the add-in: save the workbook, and"
_IN_THE_FOLDER = 'in the folder that "xlflow" in the Start menu opens'

WITH_PIP = Remedies(
    run_install='Close Excel, and run "xlflow install" in a terminal.',
    reinstall='Close Excel, reinstall xlflow if need be, and run "xlflow install" in a terminal.',
    run_doctor='To find out more, run "xlflow doctor" in a terminal.',
    without_addin=f'{_WITHOUT_ADDIN} run "xlflow solve" on it in a terminal, or drop it on "Solve" in '
    "xlflow's zip for Windows.",
)
FROM_THE_ZIP = Remedies(
    run_install=f"Close Excel, and double-click Install {_IN_THE_FOLDER}.",
    reinstall="Close Excel, extract xlflow's zip again, and double-click Install there.",
    run_doctor=f"To find out more, double-click Check {_IN_THE_FOLDER}.",
    without_addin=f'{_WITHOUT_ADDIN} drop it on "Solve with xlflow" on the desktop, or on Solve '
    f"{_IN_THE_FOLDER}.",
)


def is_bundle() -> bool:
    """Whether this Python came in the zip for Windows."""
    return Path(sys.prefix, "xlflow.cmd").is_file()


def remedies() -> Remedies:
    return FROM_THE_ZIP if is_bundle() else WITH_PIP
