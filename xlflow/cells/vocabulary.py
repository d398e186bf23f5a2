"""What the words in headings and labels mean. The words themselves are in words.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from enum import Enum
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any


class Word(Enum):
    """What a heading or a label can mean. Each has a list of spellings in words.toml."""

    JOB = "job"
    MACHINE = "machine"
    NAME = "name"
    NUMBER = "number"
    POSITION = "position"
    TIME = "time"
    LOAD = "load"
    UNLOAD = "unload"
    DUE = "due"
    WEIGHT = "weight"
    RELEASE = "release"
    AVAILABLE = "available"
    FAMILY = "family"
    QUANTITY = "quantity"
    AFTER = "after"
    DONE = "done"
    STEPS_DONE = "steps-done"
    RUNNING_ON = "running-on"
    TIME_LEFT = "time-left"
    SETUP = "setup"
    TOTAL = "total"
    RESULT = "result"
    NO_MACHINE = "no-machine"
    PROCESS = "process"

    MACHINE_PREFIX = "machine-prefix"
    JOB_PREFIX = "job-prefix"
    NO_JOB = "no-job"
    LINE = "line"
    COLUMN = "column"
    STOP = "stop"
    BUFFER = "buffer"
    SPLIT = "split"
    BATCH = "batch"
    ROUTE = "route"
    OPERATOR = "operator"
    TOOL = "tool"
    MATERIAL = "material"
    EXTENT = "extent"
    CYCLE = "cycle"
    FILLER = "filler"
    SETUPS_SHEET = "setups-sheet"
    FROM = "from"
    TO = "to"
    START = "start"
    EVERY = "every"
    NEVER = "never"
    PRODUCT = "product"
    ROUTINGS_SHEET = "routings-sheet"
    MONEY = "money"
    ORDERS = "orders"
    STOCK = "stock"
    MILLISECONDS = "milliseconds"
    SECONDS = "seconds"
    MINUTES = "minutes"
    HOURS = "hours"
    DAYS = "days"
    WEEKS = "weeks"
    PER = "per"
    OTHER_UNIT = "other-unit"
    YES = "yes"
    NO = "no"
    CALENDAR_SHEET = "calendar-sheet"
    UNIT = "unit"
    HOLIDAYS = "holidays"
    NO_HOLIDAY = "no-holiday"
    WORKING_HOURS = "working-hours"
    WORKING_DAYS = "working-days"
    STEP = "step"
    STAGE = "stage"
    MACHINE_COUNT = "machine-count"
    COUNT = "count"
    UNLIMITED = "unlimited"
    ALWAYS = "always"
    END = "end"
    MACHINES_SHEET = "machines-sheet"
    STOPS_SHEET = "stops-sheet"


#: What a heading can mean. Where a spelling is in two lists, the earlier one wins.
_HEADINGS = list(Word)[: list(Word).index(Word.PROCESS) + 1]
#: The headings of a planner's columns.
PLANNING: tuple[Word, ...] = (Word.QUANTITY, Word.FAMILY, Word.POSITION, Word.AFTER, Word.DONE)
PLANNING += (Word.STEPS_DONE, Word.RUNNING_ON, Word.TIME_LEFT)
_NAMED = (Word.JOB, Word.MACHINE)
_UNITS = (Word.SECONDS, Word.MINUTES, Word.HOURS, Word.DAYS, Word.WEEKS)

_PLAIN_LETTERS = str.maketrans("łıđø°", "lidoo")
_ACCENTS = re.compile(r"[\u0300-\u036f\u3099\u309a]")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_TOKEN = re.compile(r"[a-z]+|\d+|[^\W\d_a-z]+|[#∑€$£¥%]")
_NOT_ALPHANUMERIC = re.compile(r"[\W_]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-zA-Z])")
_BRACKETS = re.compile(r"(?<=\S)\s*[(\[（【].*", re.DOTALL)
#: Chinese and Japanese put no spaces between words.
_UNSPACED = re.compile(r"[\u3040-\u9fff]")
_TEXTBOOK_TIME = re.compile(r"[pt] (\d+ [ji]|[ji] \d+)")
_LONGEST_LABEL = 120

Tokens = tuple[str, ...]


@lru_cache(maxsize=4096)
def tokens(text: str) -> Tokens:
    """The words and numbers in a text, without letter case, accents or punctuation."""
    return tuple(_TOKEN.findall(_folded(_CAMEL.sub(" ", text[:_LONGEST_LABEL]))))


def heading_key(text: str) -> str:
    """A heading's letters and digits, folded as in `tokens`: "Prénom:" and "PRE NOM" have one key."""
    return _NOT_ALPHANUMERIC.sub("", _folded(_NOT_ALPHANUMERIC.sub("", text)))


def _folded(text: str) -> str:
    """The text without letter case or accents. Headings of every kind of sheet are compared in this form."""
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold()).translate(_PLAIN_LETTERS)


def says(text: str, *words: Word) -> bool:
    """Whether the whole text, up to any bracket, is one of these words."""
    return _is(tokens(_BRACKETS.sub("", text)), words)


@lru_cache(maxsize=4096)
def mentions(text: str, *words: Word) -> bool:
    """Whether one of these words is somewhere in the text. A single letter is too little to go by."""
    parts = tokens(text)
    phrases = [parts[start : start + size] for start in range(len(parts)) for size in (1, 2, 3)]
    for run in filter(_UNSPACED.match, parts):
        phrases += [(run[start : start + size],) for start in range(len(run)) for size in range(2, 7)]
    return any(len("".join(phrase)) > 1 and _is(phrase, words) for phrase in phrases)


@lru_cache(maxsize=4096)
def meaning(text: str) -> Word | None:
    """What a heading stands for: "Order no." is a job, and "Date of release (h)" a release."""
    if text.startswith(("=", "+", "@")) or is_lettered_machine(text):
        return None
    bare = _BRACKETS.sub("", text)
    if word := _by_spelling().get(unicodedata.normalize("NFC", bare).lower()):
        return word
    parts = tokens(bare)
    if len(parts) > 1 and not _without(parts, Word.NUMBER):  # "Ref. no."
        return Word.NUMBER
    attempts = (
        (parts, _HEADINGS),
        (_without(parts, Word.NUMBER, Word.NAME), _NAMED),
        (_without(parts, Word.NUMBER, Word.NAME, Word.FILLER), _NAMED),
        (_without(parts, Word.FILLER, *_UNITS), _HEADINGS[_HEADINGS.index(Word.TIME) :]),
        (_without(parts, Word.FILLER, Word.TIME, *_UNITS), _HEADINGS[_HEADINGS.index(Word.LOAD) :]),
    )
    return next((word for rest, words in attempts for word in _senses().get(rest, ()) if word in words), None)


def ends_in(text: str, word: Word) -> bool:
    """Whether a compound in the text ends in this word, as "Brennzeit" ends in one for time."""
    return any(_is((part[start:],), [word]) for part in tokens(text) for start in range(3, len(part) - 3))


def without_words(text: str, *words: Word) -> Tokens:
    """The tokens of a text, up to any bracket, that are none of these words."""
    return _without(tokens(_BRACKETS.sub("", text)), *words)


def kind_of(labels: Sequence[str]) -> Word | None:
    """JOB, MACHINE or PROCESS, if most labels are like "Job 1", like "M1", or like "Welding"."""
    for kind, prefix in ((Word.MACHINE, Word.MACHINE_PREFIX), (Word.JOB, Word.JOB_PREFIX)):
        named = sum(_is_one(label, kind) for label in labels)
        if 2 * max(named, _count_in_run(labels, prefix)) > len(labels):
            return kind
    processes = sum(mentions(label, Word.PROCESS) for label in labels)
    return Word.PROCESS if labels and 2 * processes >= len(labels) else None


def sounds_like_machine(label: str) -> bool:
    return mentions(label, Word.PROCESS) or is_numbered_machine(label)


def is_numbered_machine(label: str) -> bool:
    """Whether a label is like "M2", "Machine 2" or "Station B"."""
    return has_machine_prefix(label) or _is_one(label, Word.MACHINE)


def is_lettered_machine(label: str) -> bool:
    """Whether a label is like "Stage D" or "Press G", whose letter is no word and no unit."""
    name, _, letter = _BRACKETS.sub("", label).rpartition(" ")
    return len(letter) == 1 and "A" <= letter <= "Z" and says(name, Word.MACHINE, Word.PROCESS)


def is_code(label: str) -> bool:
    """Whether a label is a code, as "7", "B" and "Lot 7" are, and "Gear" is not."""
    return any(part.isdecimal() or (len(part) == 1 and part.isascii()) for part in tokens(label))


def has_machine_prefix(label: str) -> bool:
    return _number_after(label, Word.MACHINE_PREFIX) is not None


def are_out_of_order(labels: Sequence[str]) -> bool:
    """Whether machines like M1, M2, M3 stand in some other order than that of their numbers."""
    numbers = [
        _number_after(label, Word.MACHINE_PREFIX) or _number_after(label, Word.MACHINE) for label in labels
    ]
    known = [number for number in numbers if number]
    return sorted(known) == list(range(1, len(labels) + 1)) != known


def _is_one(label: str, kind: Word) -> bool:
    """Whether the label names one job or machine, as "Lot 7" does and "Lot no." does not."""
    if kind is Word.MACHINE and _TEXTBOOK_TIME.fullmatch(" ".join(tokens(label))):
        return True
    return mentions(label, kind) and meaning(label) is None


def _count_in_run(labels: Sequence[str], prefix: Word) -> int:
    """How many labels are numbered in a run: M1, M2, M3 are machines, but M6, M8, M10 may be screws."""
    numbers = [number for label in labels if (number := _number_after(label, prefix)) is not None]
    return len(numbers) if numbers and min(numbers) <= 1 and max(numbers) <= 2 * len(numbers) else 0


def _number_after(label: str, prefix: Word) -> int | None:
    parts = _without(tokens(label), Word.TIME)
    if len(parts) > 2 and _is(parts[:1], [Word.FILLER]):  # "Time on M1"
        parts = parts[1:]
    index = next((index for index, part in enumerate(parts) if part.isdecimal()), 0)
    return int(parts[index]) if _is(parts[:index], [prefix]) else None


def _is(parts: Tokens, words: Sequence[Word]) -> bool:
    return parts in _senses() and any(word in words for word in _senses()[parts])


def _without(parts: Tokens, *words: Word) -> Tokens:
    """The tokens less any word or pair of words in these lists, even at the end of a Chinese word."""
    kept: list[str] = []
    for part in parts:
        if kept and _is((kept[-1], part), words):
            kept.pop()
        elif not _is((part,), words):
            kept.append(part[:-2] if _UNSPACED.match(part) and _is((part[-2:],), words) else part)
    return tuple(kept)


def month_named(word: str) -> int | None:
    """The month, from 1, that a name or its first three or more letters stand for."""
    start = "".join(tokens(word))
    months = enumerate(map(tokens, _file()["months"]), 1)
    found = [month for month, names in months if any(name.startswith(start) for name in names)]
    return found[0] if len(found) == 1 and len(start) > 2 else None


def weekdays_named(word: str) -> frozenset[int]:
    """The weekdays, from 0, that a name or its first two or more letters can stand for.

    "Do" is a German Thursday or a Spanish Sunday.
    """
    start, days = "".join(tokens(word)), enumerate(map(tokens, _file()["weekdays"]))
    return frozenset(day for day, names in days if len(start) > 1 and any(n.startswith(start) for n in names))


@cache
def _file() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("words.toml").read_text(encoding="utf-8"))


@cache
def _lists() -> dict[Word, list[str]]:
    lists = _file()
    return {word: [spelling.strip() for spelling in lists[word.value].split(",")] for word in Word}


@cache
def _senses() -> dict[Tokens, list[Word]]:
    """The lists that each spelling is in, in their order.

    A heading that only its accents tell from a filler is left to `_by_spelling`: Vietnamese "dỡ" is to
    unload, but Polish "do" is "to".
    """
    senses: dict[Tokens, list[Word]] = {}
    fillers = set(_lists()[Word.FILLER])
    for word, spellings in _lists().items():
        for form in {*spellings, *(spelling.translate(_UMLAUTS) for spelling in spellings)}:
            parts = tokens.__wrapped__(form)
            if not (word in _HEADINGS and form not in fillers and " ".join(parts) in fillers):
                senses.setdefault(parts, []).append(word)
    return senses


@cache
def _by_spelling() -> dict[str, Word]:
    """What each heading means when it is spelt exactly so.

    Accents can tell two words apart: in Vietnamese, "máy" is a machine and "may" is sewing.
    """
    return {spelling: word for word in reversed(_HEADINGS) for spelling in _lists()[word]}


@cache
def words_as_written() -> frozenset[str]:
    """Every word of the vocabulary, accents and all."""
    return frozenset(part for words in _lists().values() for word in words for part in word.split())
