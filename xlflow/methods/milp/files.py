"""Writing a model for another solver, or for a person to read."""

import os
from collections.abc import Callable
from pathlib import Path

from pyomo.common.log import LoggingIntercept

from xlflow.methods.core.run import Run
from xlflow.methods.milp.models.data import Data, Formulation, in_own_units
from xlflow.shop.core.errors import InputError, OutputError

FileName = str | os.PathLike[str]


def write_model_file(run: Run, build: Callable[[Data], Formulation], name: FileName) -> None:
    """Writes an .lp or .mps file, in the person's own units so that its optimum is the value reported."""
    if not isinstance(name, str | os.PathLike) or Path(name).suffix.lower() not in (".lp", ".mps"):
        raise InputError(f'The model file is "{name}", but its name must end in .lp or .mps.')
    path = Path(name)
    # Pyomo remarks on a constant objective on standard output, where --json must stand alone.
    with run.clock_stopped(), LoggingIntercept(module="pyomo.core"):
        model = build(in_own_units(run.problem, run.objective)).model
        try:
            model.write(str(path), path.suffix[1:].lower(), io_options={"symbolic_solver_labels": True})
        except OSError as error:
            raise OutputError(
                f'The model could not be written to "{path}": {error.strerror}. Choose another place.'
            ) from error
