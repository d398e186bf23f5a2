"""Turning the arguments of `Problem` into clean names and arrays, or saying what is wrong with them."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.core.ticks import LATEST_TICK, Floats
from xlflow.shop.core.wording import counted

MOST_JOBS = 5_000
MOST_MACHINES = 200
MOST_OPERATIONS = 250_000
MOST_SETUPS = 5_000_000


def require_size(jobs: int, machines: int) -> None:
    if jobs < 1 or machines < 1:
        raise InputError("A problem needs at least one job and one machine.")
    size = f"{counted(jobs, 'job')} on {counted(machines, 'machine')}"
    if jobs > MOST_JOBS or machines > MOST_MACHINES or jobs * machines > MOST_OPERATIONS:
        raise InputError(
            f"A problem of {size} is too large. The limits are {MOST_JOBS:,} jobs, {MOST_MACHINES} machines "
            f"and {MOST_OPERATIONS:,} operations (jobs × machines). Plan it in parts."
        )


def require_setup_size(kinds: int, machines: int) -> None:
    """Refuses setups that are too many to hold. `kinds` counts the families, or else the jobs."""
    if kinds * kinds * machines > MOST_SETUPS:
        raise InputError(
            f"Setups between {kinds:,} jobs or families on {counted(machines, 'machine')} are too large: "
            f"{kinds:,} × {kinds:,} × {machines} is above {MOST_SETUPS:,}. Group jobs into fewer families."
        )


def names(given: Iterable[object] | None, kind: str, count: int, prefix: str = "") -> tuple[str, ...]:
    """`count` different names as text; numbered from 1 if none are given."""
    if given is None:
        return tuple(f"{prefix}{number}" for number in range(1, count + 1))
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"The {kind} names must be a list, with one name for each {kind}.")
    texts = tuple("" if name is None else str(name) for name in given)
    if len(texts) != count:
        raise InputError(f"The times have {counted(count, kind)}, but there are {len(texts)} {kind} names.")
    for name, uses in Counter(texts).items():
        if not name.strip():
            raise InputError(f"{kind.capitalize()} {texts.index(name) + 1} has an empty name. Give it one.")
        if any("\ud800" <= letter <= "\udfff" for letter in name):
            raise InputError(f"The {kind} name {name!a} has half of a character in it. Retype it.")
        if uses > 1:
            raise InputError(f'{uses} {kind}s are called "{name}". Give each a name of its own.')
    return texts


def time_table(
    times: object, jobs: Iterable[object] | None, machines: Iterable[object] | None, *, gaps: bool = False
) -> tuple[Floats, tuple[str, ...], tuple[str, ...]]:
    """The times by [job, machine], with the names of the jobs and of the machines."""
    table = shaped(times, 2, "The times must be a row for each job, all of the same length.")
    require_size(*table.shape)
    rows, columns = names(jobs, "job", len(table)), names(machines, "machine", table.shape[1], prefix="M")
    floats = numbers(table, lambda j, i: f'The time of job "{rows[j]}" on "{columns[i]}"', gaps=gaps)
    return floats, rows, columns


def shaped(given: object, dimensions: int, wanted: str) -> np.ndarray[Any, Any]:
    """`given` as an array with that many dimensions, its entries not yet checked."""
    try:
        array = given if isinstance(given, np.ndarray) else np.array(given, dtype=object)
    except ValueError:
        raise InputError(wanted) from None
    if isinstance(given, Mapping) or array.ndim != dimensions:
        raise InputError(wanted)
    return array


def numbers(
    array: np.ndarray[Any, Any], describe: Callable[..., str], *, gaps: bool = False, signed: bool = False
) -> Floats:
    """The entries as floats, with NaN for a gap. `describe(*index)` names an entry in an error."""
    if array.dtype.kind in "iuf":
        floats = array.astype(np.float64)
    else:
        floats = np.array([_float(entry) for entry in array.flat]).reshape(array.shape)
    rules = [
        (np.isinf(floats) | (np.isnan(floats) & (not gaps)), "must be a number"),
        ((floats < 0) & (not signed), "cannot be negative"),
        (np.abs(floats) >= LATEST_TICK, "can have at most 15 digits"),
    ]
    for broken, rule in rules:
        if broken.any():
            index = tuple(np.argwhere(broken)[0])
            raise InputError(f"{describe(*index)} is {array.item(index)!r}, but it {rule}.")
    return floats


def one_each(given: object, what: str, owners: Sequence[str], kind: str = "job") -> np.ndarray[Any, Any]:
    """An entry for each job or machine, not yet checked."""
    wanted = (
        f"There must be one {what} for each of the {len(owners)} {kind}s, in a list. None leaves one out."
    )
    array = shaped(given, 1, wanted)
    if len(array) != len(owners):
        raise InputError(wanted)
    return array


def number_each(
    given: object, what: str, owners: Sequence[str], kind: str = "job", *, signed: bool = False
) -> Floats:
    """One optional number for each job or machine, NaN where there is none."""
    if given is None:
        return np.full(len(owners), np.nan)
    array = one_each(given, what, owners, kind)
    return numbers(array, lambda index: f'The {what} of {kind} "{owners[index]}"', gaps=True, signed=signed)


def positions(given: object, jobs: Sequence[str]) -> tuple[int | None, ...]:
    places = number_each(given, "position", jobs, signed=True).tolist()
    for job, place in zip(jobs, places, strict=True):
        if place % 1 > 0:
            raise InputError(f'The position of job "{job}" is {place}, but it must be a whole number.')
    return tuple(None if np.isnan(place) else int(place) for place in places)


def predecessors(given: Any, jobs: Sequence[str]) -> list[list[int]]:
    """Each job's predecessors by index, from lists of names or a mapping that has them for some."""
    index = {name: job for job, name in enumerate(jobs)}

    def known(name: object) -> int:
        if str(name) not in index:
            raise InputError(f'The precedences name "{name}", but there is no such job.')
        return index[str(name)]

    if given is None:
        given = {}
    if isinstance(given, Mapping):
        by_job = {known(name): each for name, each in given.items()}
        given = [by_job.get(job) for job in range(len(jobs))]
    if isinstance(given, str) or not isinstance(given, Collection) or len(given) != len(jobs):
        raise InputError('"after" must give the jobs that come earlier, such as {"C": ["A", "B"]}.')
    lists = (each if isinstance(each, Iterable) and not isinstance(each, str) else [each] for each in given)
    return [list(dict.fromkeys(known(name) for name in each if name is not None)) for each in lists]


def family_names(
    family: object, families: Iterable[object] | None, jobs: Sequence[str]
) -> tuple[tuple[str | None, ...] | None, tuple[str, ...] | None]:
    """Each job's family, and all the families. A job without one is a family of its own."""
    if family is None:
        if families is not None:
            raise InputError(
                f"There are families, but no job has one. Name each job's with {Option('family')}."
            )
        return None, None
    entries = one_each(family, "family", jobs).tolist()
    given = tuple(None if name in (None, "") or name != name else str(name) for name in entries)
    own = kinds_of(jobs, given)
    listed = list(dict.fromkeys(own)) if families is None else families
    every = names(listed, "family", len(listed) if isinstance(listed, Collection) else 0)
    if unknown := next((name for name in own if name not in every), None):
        raise InputError(f'The family "{unknown}" is not among the families. Add it to them.')
    return given, every


def kinds_of(jobs: Sequence[str], family: Sequence[str | None] | None) -> list[str]:
    """What each job is called in the setups."""
    return [name or job for job, name in zip(jobs, family or jobs, strict=True)]


def setup_matrices(given: object, kinds: Sequence[str], machines: Sequence[str], kind: str) -> Floats:
    """Setups as [machine, before, after], ending in a row for the start. No job follows itself."""
    count = len(kinds)
    require_setup_size(count, len(machines))
    wanted = (
        f"The setups must be setups[machine][before][after]: {len(machines)} matrices of {count} × {count}, "
        f"with a row for each {kind}, and one more at the end if there are initial setups."
    )
    array = shaped(given, 3, wanted)
    if array.shape not in ((len(machines), count, count), (len(machines), count + 1, count)):
        raise InputError(wanted)
    before = [*(f'{kind} "{name}"' for name in kinds), "the start"]
    matrices = np.zeros((len(machines), count + 1, count))
    matrices[:, : array.shape[1]] = numbers(
        array, lambda i, a, b: f'The setup on "{machines[i]}" from {before[a]} to {before[b]}'
    )
    if kind == "job":
        matrices[:, range(count), range(count)] = 0
    return matrices


def _float(entry: Any) -> float:
    """An entry as a float: NaN for None, and infinity for whatever is not a number."""
    if type(entry) is float:
        return entry
    if entry is None:
        return np.nan
    if type(entry) is int or (
        isinstance(entry, Real | Decimal) and not isinstance(entry, bool | np.timedelta64)
    ):
        return float(max(min(entry, LATEST_TICK), -LATEST_TICK)) if entry == entry else np.nan
    return np.inf
