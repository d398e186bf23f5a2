"""The arguments of the worksheet functions: what each means, and how its cells are read.

vba/MacFunctions.bas keeps the same rules.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from xlflow.methods.table import METHODS
from xlflow.shop.core.errors import InputError, require_choice
from xlflow.shop.core.wording import counted, figure, quoted
from xlflow.shop.flows import FLEXIBLE, PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES

#: Rows of values as xlwings converts them: None for a blank, and text such as "#N/A" for an error.
Cells: TypeAlias = Sequence[Sequence[object]]

RULES = tuple(name for name, method in METHODS.items() if method.is_hand_rule)
ITERATIONS = 500
MOST_ITERATIONS = 100_000
#: A first column that counts from 1 up to at least this is taken for job numbers.
SUSPICIOUS_COUNT = 5

#: The errors that xlwings has no text for, such as #SPILL!, arrive as their COM codes.
_ERROR_CODES = range(-2146826288, -2146826188)


class Argument(NamedTuple):
    meaning: str
    #: From the argument's name and its cells to its value.
    read: Callable[[str, Cells], object]
    required: bool = False


def _is_number(value: object) -> bool:
    return isinstance(value, float) or (type(value) is int and value not in _ERROR_CODES)


def _described(value: object) -> str:
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return figure(value) if _is_number(value) else "an error"
    return "blank" if value is None else "a date"


def _times(name: str, cells: Cells) -> Cells:
    for row, values in enumerate(cells, 1):
        for column, value in enumerate(values, 1):
            if not _is_number(value):
                raise InputError(
                    f"Row {row}, column {column} of {name} is {_described(value)}. Select only the numbers, "
                    "without headings or job names, and type 0 where a job skips a machine."
                )
    counts_up = all(values[0] == row for row, values in enumerate(cells, 1))
    if counts_up and len(cells) >= SUSPICIOUS_COUNT and len(cells[0]) > 1:
        raise InputError(
            f"The first column of {name} counts 1, 2, 3 and so on, like job numbers. "
            "Leave it out or, if those are times, swap two rows."
        )
    return cells


def _numbers(name: str, cells: Cells) -> tuple[object, ...]:
    if len(cells) > 1 and len(cells[0]) > 1:
        raise InputError(f"{name} must be one row or one column, not {len(cells)} by {len(cells[0])} cells.")
    values = tuple(value for row in cells for value in row)
    for place, value in enumerate(values, 1):
        if value is not None and not _is_number(value):
            raise InputError(f"Cell {place} of {name} is {_described(value)}, but it must be a number.")
    return values


def _job_numbers(name: str, cells: Cells) -> tuple[str, ...]:
    """Reads job numbers as the names that a `Problem` gives to unnamed jobs."""
    values = _numbers(name, cells)
    if None in values:
        raise InputError(f"Cell {values.index(None) + 1} of {name} is blank, but it must be a job number.")
    return tuple(map(_described, values))  # six decimals, so Solver's 7.000000000000001 is 7


def _single(name: str, cells: Cells) -> object:
    if (size := len(cells) * len(cells[0])) > 1:
        raise InputError(f"{name} must be a single value, not {size:,} cells.")
    return cells[0][0]


def _word(name: str, cells: Cells) -> str | None:
    value = _single(name, cells)
    if value is not None and not isinstance(value, str):
        raise InputError(f"{name} is {_described(value)}, but it must be a word in quotes.")
    return value and value.strip().lower()


def _flow(name: str, cells: Cells) -> str | None:
    flow = _word(name, cells)
    if flow == FLEXIBLE:
        raise InputError(
            "The worksheet functions do not take the flexible flow, which has no single order of the jobs."
        )
    if flow:
        require_choice("flow", flow, PERMUTATION_FLOWS)
    return flow


def _iterations(name: str, cells: Cells) -> int | None:
    value = _single(name, cells)
    if value is None:
        return None
    if isinstance(value, int | float) and _is_number(value) and value in range(1, MOST_ITERATIONS + 1):
        return int(value)
    raise InputError(
        f"{name} is {_described(value)}, but it must be a whole number from 1 to {MOST_ITERATIONS:,}."
    )


def require_one_per_job(name: str, values: Sequence[object], jobs: int) -> None:
    if len(values) != jobs:
        raise InputError(
            f"{name} has {counted(len(values), 'cell')}, but times has {counted(jobs, 'row')}: one per job."
        )


ARGUMENTS = {
    "times": Argument(
        "The processing times: a row for each job and a column for each machine, without headings or names",
        _times,
        required=True,
    ),
    "order": Argument(
        "Job numbers, first to last. Job 1 is the first row of times. Default: as listed", _job_numbers
    ),
    "objective": Argument(f"One of {', '.join(OBJECTIVES)}. Default: makespan", _word),
    "rule": Argument(f"One of {', '.join(RULES)}", _word, required=True),
    "iterations": Argument(
        f"How long to search, in steps of a few milliseconds. Default: {ITERATIONS}", _iterations
    ),
    "moment": Argument("start or finish. Default: finish", _word),
    "result": Argument(
        "rank, or share for the share of orders that are at least as good. Default: rank", _word
    ),
    "flow": Argument(
        f"One of {', '.join(PERMUTATION_FLOWS)}. Default: buffered, or synchronous with unload times", _flow
    ),
    "due": Argument("A due date for each job, in the unit of the times. A blank is never late", _numbers),
    "weight": Argument(
        "How much each job counts in flowtime, tardiness and late-jobs. A blank is 1", _numbers
    ),
    "release": Argument("The earliest start of each job. A blank is 0", _numbers),
    "unload": Argument(
        "Each job's time back on the first station, in the synchronous flow. A blank is 0", _numbers
    ),
}
