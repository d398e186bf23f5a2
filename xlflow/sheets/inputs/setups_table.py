"""The sheet "Setups" that goes with a job table."""

from collections.abc import Collection, Mapping, Sequence

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, width_for
from xlflow.sheets.inputs.job_data import write_matrix
from xlflow.shop.core.errors import InputError
from xlflow.shop.problem import Problem

#: With more jobs or families than the first, an empty sheet has one matrix for all machines.
_MOST_FOR_EACH_MACHINE, _MOST_TO_TYPE = 30, 200
_HINT = (
    "From the {} down the side to the one across the top. An empty cell is 0. "
    'A time for one machine overrules that under "All".'
)


def setups_table(problem: Problem, machines: Collection[str] | None = None) -> Sheet:
    """The sheet with a matrix for each machine, or for those named."""
    matrices = zip(problem.machines, problem.setups or (), strict=True)
    return _table(problem, {name: each for name, each in matrices if machines is None or name in machines})


def empty_setups(problem: Problem) -> Sheet:
    """The sheet to fill in, labelled with the problem's families, or else its jobs."""
    count = len(problem.families or problem.jobs)
    if count > _MOST_TO_TYPE:
        raise InputError(
            f"A matrix of {count:,} × {count:,} setups is too large to fill in. "
            "Add a column Family, and give each job one of a few."
        )
    machines = problem.machines if count <= _MOST_FOR_EACH_MACHINE else ()
    return _table(problem, dict.fromkeys(("All", *machines), [[None] * count] * (count + 1)), hint=True)


def _table(
    problem: Problem, matrices: Mapping[str, Sequence[Sequence[float | None]]], *, hint: bool = False
) -> Sheet:
    kinds = problem.families or problem.jobs
    sheet = Sheet("Setups", width=width_for(kinds, 7, 20))
    sheet.widths[0] = width_for([*problem.machines, *kinds], 10, 40)
    if hint:
        sheet.put(sheet.rows(1), 0, _HINT.format("family" if problem.families else "job"), styles.LABEL)
    for machine, matrix in matrices.items():
        write_matrix(sheet, Spot(sheet.rows(len(matrix) + 1), 0), machine, kinds, matrix, styles.INPUT)
    return sheet
