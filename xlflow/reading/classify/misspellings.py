"""Finds machines that are probably typing errors, each of which would otherwise be one more machine."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from xlflow.cells.grid import Cells, Spot
from xlflow.reading.classify.names import name_key
from xlflow.reading.core.faults import Fault, Faults
from xlflow.shop.core.wording import quoted

#: A rare name has at most this many uses, and the name that it resembles has this many times more.
_MOST_USES, _RATIO = 2, 3
#: Shorter words are often initials, such as VMC and HMC, so only a swapped or doubled letter is an error.
_FEWEST_LETTERS = 4
_WORD = re.compile(r"\d+|[^\W\d_]+|[^\w\s.-]")
_LETTER_SUFFIX = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{3})(?=[A-D]\b)")
_NUMBER = re.compile(r"\d+|[ivx]+")


class Visit(NamedTuple):
    """A cell that sends a job to a machine."""

    job: str
    machine: str
    spot: Spot


def misspelt_machines(visits: Sequence[Visit], cells: Cells) -> dict[str, list[Fault]]:
    """The faults of each rare machine whose name is a typing error away from a much-used one, by its key."""
    spellings: dict[str, str] = {}
    names = {
        name: spellings.setdefault(name_key(name), name)
        for name in dict.fromkeys(each.machine for each in visits)
    }
    visits = [Visit(job, names[machine], spot) for job, machine, spot in visits]
    uses, found = Counter(each.machine for each in visits), {}
    for rare in (name for name, times in uses.items() if times <= _MOST_USES):
        usual = (name for name, times in uses.most_common() if times >= _RATIO * uses[rare])
        alike = (name for name in usual if is_typing_error(rare, name))
        if meant := next((name for name in alike if not _are_distinct(visits, rare, name)), None):
            faults = Faults(cells)
            for spot in (each.spot for each in visits if each.machine == rare):
                faults.add(
                    spot,
                    f"Did you mean {quoted(meant)}, as in {uses[meant]:,} other cells? If it is another "
                    'machine, list it on a sheet "Machines", or give it a name less alike.',
                )
            found[name_key(rare)] = faults.listed()
    return found


def _are_distinct(visits: Sequence[Visit], rare: str, usual: str) -> bool:
    """Whether the rare machine's jobs also visit the usual one, to which no job comes back."""
    times = Counter(each.job for each in visits if each.machine == usual)
    return max(times.values()) == 1 and all(each.job in times for each in visits if each.machine == rare)


def is_typing_error(typed: str, meant: str) -> bool:
    """Whether two names differ just in spacing, or by one slip in a word. A number or a suffix is no slip."""
    ours, theirs = (_WORD.findall(name_key(_LETTER_SUFFIX.sub(" ", name))) for name in (typed, meant))
    if "".join(ours) == "".join(theirs):
        return [*filter(str.isdecimal, ours)] == [*filter(str.isdecimal, theirs)]
    if len(ours) != len(theirs):
        return False
    differing = [pair for pair in zip(ours, theirs, strict=True) if pair[0] != pair[1]]
    return len(differing) == 1 and _is_slip(*differing[0])


def _is_slip(typed: str, meant: str) -> bool:
    """Whether one letter was swapped with the next, added, left out or replaced."""
    # In a script without capitals, one sign is often a whole word.
    if len(meant) < 3 or not meant.islower() or _NUMBER.fullmatch(typed) or _NUMBER.fullmatch(meant):
        return False
    same = next(at for at in count() if typed[at : at + 1] != meant[at : at + 1])
    ours, theirs = typed[same:], meant[same:]
    is_swapped = ours == theirs[1::-1] + theirs[2:]
    is_doubled = ours == meant[:same][-1:] + theirs
    is_other = ours[1:] in (theirs, theirs[1:]) or ours == theirs[1:]
    return is_swapped or is_doubled or (is_other and len(meant) >= _FEWEST_LETTERS)
