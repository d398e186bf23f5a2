"""Units of time, and where a heading or a title states one."""

import re
from enum import Enum
from itertools import pairwise

from xlflow.cells.vocabulary import Word, is_lettered_machine, says, tokens


class Unit(Enum):
    """A unit of time, whose value is its length in seconds."""

    MILLISECONDS = 0.001
    SECONDS = 1
    MINUTES = 60
    HOURS = 3_600
    DAYS = 86_400
    WEEKS = 604_800

    def __str__(self) -> str:
        return self.name.lower()


UNITS = {str(unit): unit for unit in Unit}
USUAL_UNITS = (Unit.SECONDS, Unit.MINUTES, Unit.HOURS, Unit.DAYS)
_BRACKETED = re.compile(r"[(\[（【]([^)\]）】]*)")
_ENDING = re.compile(r"[\s,_/]([^\W\d_]+)\.?$")
_PLURAL = re.compile(r"\w{4,}[sn]")
_RATIO = re.compile(r"([^\W\d_]+)\.?/([^\W\d_]+)")
_MINUTES_AND_SECONDS = re.compile(r"(?<![:\w])(mm?|min|мм|мин) ?: ?(ss?|se[ckg]|сс|сек)\b", re.IGNORECASE)


def unit_named(text: str) -> Unit | None:
    return next((unit for unit in Unit if says(text, Word[unit.name])), None)


def unit_in_heading(heading: str) -> Unit | None:
    """The unit in "Saw (min)", "Saw [h/piece]", "saw_min" or "Minutes", but not in "Machine H"."""
    words = [word for inside in _BRACKETED.findall(heading) for word in tokens(inside)]
    ending = _ENDING.search(heading)
    if ending and (len(ending[1]) > 1 or ending[1] in "hsч") and ending[1] != "MS":
        words.append(ending[1])
    words += [
        unit for unit, per in _RATIO.findall(heading) if len(unit) > 1 and says(per, Word.UNIT, Word.QUANTITY)
    ]
    words += [word for word in tokens(heading)[:1] if _PLURAL.fullmatch(word)]  # "Hours in oven"
    if len(heading) > 2:
        words.append(heading)
    # In "(h:mm)" and "(mm:ss)" the cells speak for themselves.
    if "mm" in words or says_minutes_and_seconds(heading):
        return None
    return next(filter(None, map(unit_named, words)), None)


def unit_in_title(title: str) -> Unit | None:
    """The one unit in a title such as "Minutes per batch". Days are more often a date than a unit."""
    found = {unit_named(word) for word in tokens(title) if len(word) > 2} | {unit_in_heading(title)}
    units = [unit for unit in found if unit not in (None, Unit.DAYS)]
    return units[0] if len(units) == 1 else None


def says_minutes_and_seconds(text: str) -> bool:
    return bool(_MINUTES_AND_SECONDS.search(text))


def is_rate(heading: str) -> bool:
    """Whether a heading states a rate, as "Saw (pcs/h)" does, but not "Saw (h/piece)" or "Saw/min"."""
    parts = tokens(heading)
    after_per = [later for earlier, later in pairwise(parts) if says(earlier, Word.PER)]
    bracketed = [unit for inside in _BRACKETED.findall(heading) for _, unit in _RATIO.findall(inside)]
    counted = [unit for what, unit in _RATIO.findall(heading) if says(what, Word.QUANTITY, Word.OTHER_UNIT)]
    return any(map(unit_named, [*after_per, *bracketed, *counted]))


def measures_something_else(heading: str) -> bool:
    """Whether a heading states a unit other than time, as "Weight (kg)" and "Saw [€]" do."""
    words = tokens(heading)[1 + is_lettered_machine(heading) :]
    return any(says(word, Word.OTHER_UNIT) for word in words) and ":" not in heading
