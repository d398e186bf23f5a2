"""What the files in `front` run: `python -m xlflow.bundle COMMAND [FILE...]`."""

import sys
from pathlib import Path

from xlflow.bundle import drop, setup
from xlflow.cli import exit_code_of
from xlflow.cli.install import doctor
from xlflow.excel.core.places import Places


def run() -> bool:
    command, *files = sys.argv[1:]
    if command == "solve":
        drop.solve_dropped([Path(file) for file in files])
    elif command == "install":
        setup.install(Path(sys.prefix).parent, setup.home_folder(), Places.here())
    elif command == "uninstall":
        setup.uninstall(setup.home_folder(), Places.here())
    else:
        doctor()
    return True


sys.exit(exit_code_of(run))
