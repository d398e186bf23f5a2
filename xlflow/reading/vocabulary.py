"""What the words in headers and labels mean."""

import re
import unicodedata
from enum import Enum


class Word(Enum):
    """Each meaning, with its spellings in the form that `meaning` reduces them to."""

    JOB = "job, jobs, job name, job id, job no, job number, order, order no, order id, name, product, part"
    LINE_NUMBER = "no, nr, id, number, line, row, #"
    MACHINE = "machine, machines, station, stations, stage"
    LOAD = "load, loading, l"
    UNLOAD = "unload, unloading, unload time, u"
    DUE = "due, due date, due dates, due time, deadline"
    WEIGHT = "weight, weights"
    RELEASE = "release, release date, release time, released"
    #: Columns of our own table that have no effect yet.
    RESERVED = "quantity, qty, family, position, after, done"
    NO_MACHINE = "price, cost, priority, setup, setup time, changeover, customer, note, notes, sequence"
    TOTAL = "total, totals, sum, total time, average, mean"
    AVAILABLE = "available from"
    FROM = "from"
    TO = "to"
    TIME = "time"
    START = "start, initial"


_MEANINGS = {spelling: word for word in Word for spelling in word.value.split(", ")}


def meaning(text: str) -> Word | None:
    """Whatever the letter case, punctuation, or a unit in brackets after the word."""
    if not re.match(r"[\w#(]", text):
        return None
    plain = re.sub(r"(?<=\S)\s*[(\[].*", "", unicodedata.normalize("NFKC", text).casefold())
    return _MEANINGS.get(" ".join(re.findall(r"[^\W_]+|^#$", plain)))


def are_numbered(names: list[str], *stems: str) -> bool:
    """Whether the names are like "M1", "M2" or "Job 1", "Job 2", for one of these stems."""
    return all(re.fullmatch(rf"({'|'.join(stems)})[ _#-]*\d+", name, re.IGNORECASE) for name in names)
