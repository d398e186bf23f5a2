"""The ways of writing a number as text: 1234.5, 1.234,5, 1 234, 2:30, 12 min."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from xlflow.cells.units import Unit, unit_named
from xlflow.cells.values import ERROR_CODE, Broken, Date, Duration, Value

_BLANKS = {"-", "--", "---", "‐", "‑", "–", "—", "−", "－", "ー", "n/a", "N/A", "n.a.", "NA"}
_NUMBERS = (float, int, Duration, Broken)
_LONGEST = 40
_STARTS_WITH_LETTER = re.compile(r"[^\W\d]")
#: Raised, lowered and circled figures, which would become digits below: 5¹ is 5 with a footnote.
_NO_DIGITS = re.compile(r"[²³¹\u2070-\u2089\u2460-\u24ff]")
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_HOURS_AND_MINUTES = re.compile(
    r"(\d{1,6}) ?(?:h|hrs?|hours?) ?([0-5]?\d) ?(?:m|mins?|minutes)?", re.IGNORECASE
)
_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d_]+)\.?")
_DATE = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}\b.*|\d{1,2}[-. ]+[^\W\d_]{3,9}\b[-., ]*\d*|\d{4}年.*")


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[ '’{grouping}]\d{{3}})+|[1-9]\d?(?:[{grouping}]\d\d)+[{grouping}]\d{{3}}"
    number = rf"(?:{grouped}|\d+)(?:[{decimal}]\d+)?|[{decimal}]\d+"
    return re.compile(rf"[+-]?(?:{number})(?:[eE][+-]?\d{{1,3}})?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class ParsedNumber(NamedTuple):
    """What a number in text can mean, before the decimal mark is known."""

    #: The number under each decimal mark that the text allows.
    numbers: dict[str, float]
    unit: Unit | None = None
    is_clock: bool = False

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.numbers.values())) > 1


@lru_cache(maxsize=1 << 16)
def parse_number(text: str) -> ParsedNumber | None:
    """Parses text as a number or a duration. None if it is neither."""
    if len(text) > _LONGEST or _STARTS_WITH_LETTER.match(text) or _NO_DIGITS.search(text):
        return None
    # Full-width digits and fixed spaces become plain ones. An apostrophe in front keeps a cell as text.
    text = unicodedata.normalize("NFKC", text).replace("−", "-").removeprefix("'")
    if numbers := _numbers(text):
        return ParsedNumber(numbers)
    if clock := _CLOCK.fullmatch(text) or _HOURS_AND_MINUTES.fullmatch(text):
        minutes = sum(float(part or 0) * 60 ** (1 - place) for place, part in enumerate(clock.groups()))
        return ParsedNumber(dict.fromkeys(_PATTERNS, minutes), Unit.MINUTES, is_clock=True)
    if (match := _WITH_UNIT.fullmatch(text)) and (numbers := _numbers(match[1])):
        # "2D" and "10S" are more likely codes than days and seconds.
        unit = None if len(match[2]) == 1 and match[2].isupper() else unit_named(match[2])
        return ParsedNumber(numbers, unit) if unit else None
    return None


def _numbers(text: str) -> dict[str, float]:
    return {
        mark: float(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }


def is_blank(value: Value) -> bool:
    return value is None or (isinstance(value, str) and value in _BLANKS)


def is_number(value: Value) -> bool:
    """Whether the cell holds a number, or one for each machine, or would if its formula worked."""
    if isinstance(value, str):
        return parse_number(value) is not None or bool(ERROR_CODE.fullmatch(value) or times_in(value))
    return isinstance(value, _NUMBERS)


def times_in(text: str) -> list[str]:
    """The parts of a text such as "15; 10", which has a time or a dash for each machine; or nothing."""
    parts = [part.strip() for part in text.split(";")] if ";" in text else []
    given = [part for part in parts if part and part not in _BLANKS]
    return parts if given and all(map(parse_number, given)) else []


def is_date(value: Value) -> bool:
    if isinstance(value, str):
        return bool(_DATE.fullmatch(value)) and parse_number(value) is None
    return isinstance(value, Date)


def is_clock(value: Value) -> bool:
    if isinstance(value, str):
        return (parsed := parse_number(value)) is not None and parsed.is_clock
    return isinstance(value, Duration) and value.unit is None


def lacks_seconds(value: Value) -> bool:
    """Whether the cell shows a time in two parts, such as 5:30."""
    if isinstance(value, str):
        return is_clock(value) and value.count(":") == 1
    return isinstance(value, Duration) and value.lacks_seconds


def is_word(value: Value) -> bool:
    return isinstance(value, str) and value not in _BLANKS and not is_number(value)


def rough_number(value: Value) -> float:
    """A cell's number, good enough to see whether cells add up or count up. 0 if it has none."""
    if isinstance(value, float | int):
        return value
    if isinstance(value, Duration):
        return value.number * (1 if value.unit else 1440)
    parsed = parse_number(value) if isinstance(value, str) else None
    return max(parsed.numbers.values()) if parsed else 0
