"""Reads the columns Done, Position and After."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from xlflow.cells.grid import Spot
from xlflow.cells.values import Value, shown
from xlflow.cells.vocabulary import Word, says, tokens
from xlflow.reading.classify.names import name_key
from xlflow.reading.classify.omissions import Omission
from xlflow.reading.core.faults import Faults
from xlflow.reading.locate.table import Field
from xlflow.reading.parse.dates import holds_date
from xlflow.reading.parse.number_text import is_blank, is_number, rough_number
from xlflow.reading.parse.numbers import NumberReader
from xlflow.shop.core.wording import quoted

_TICKS, _BOXES = {*"✓✔✅☑√●×"}, {*"☐□○"}
_ENDS = {"first": 1, "last": -1}
#: Tried in turn, so that a name may have the later ones in it.
_SEPARATORS = (r"\Z.", r"\n", r";", r",", r"[\n;,、]", r"[\n;,&+/]|\band\b", r"[\s;,]")


def undone(field: Field, faults: Faults) -> list[int]:
    """The records that are not marked as done."""
    marks = [*map(is_done, field.values)]
    for spot, mark in zip(field.spots, marks, strict=True):
        if spot and mark is None:
            faults.add(spot, 'Type "yes" if the job is done, or clear the cell.')
    return [record for record, mark in enumerate(marks) if not mark]


def is_done(value: Value) -> bool | None:
    """Whether a cell marks its job as done. None if it is neither a yes nor a no."""
    text = shown(value).rstrip("\ufe0f")
    if is_blank(value) or text in _BOXES or text == "0" or says(text, Word.NO):
        return False
    return text in _TICKS or text in ("1", "100%") or says(text, Word.YES) or holds_date(value) or None


def why_not_marks(field: Field) -> Omission | None:
    """Why a column headed Done does not mark jobs as done, if it does not."""
    if len(field.values) > 1 and all(is_number(value) and rough_number(value) > 1 for value in field.values):
        return Omission('it holds numbers. Type "yes" for a job that is done')
    return None


def why_not_pins(field: Field) -> Omission | None:
    """Why a column headed Position does not pin jobs, if it does not.

    A number for every job is a line number, or an order that someone worked out.
    """
    if not all(map(is_number, field.values)):
        is_used = any(is_number(v) or shown(v).lower() in _ENDS for v in field.values)
        return None if is_used or not field.given else Omission("it holds no positions")
    numbers = [*map(rough_number, field.values)]
    if len(numbers) > 1 and all(0 <= earlier < later for earlier, later in pairwise(numbers)):
        return Omission("it numbers the lines", is_doubtful=False)
    if len(numbers) > 1 and not tokens(field.heading)[0].startswith(("pos", "poz")):
        return Omission('it would pin every job. If it should, call it "Position"')
    return None


def read_positions(field: Field, numbers: NumberReader) -> list[int | None]:
    def position(spot: Spot | None, value: Value) -> int | None:
        if (end := _ENDS.get(shown(value).lower())) or spot is None:
            return end
        amount = numbers.amount(spot, "position", signed=True)
        if amount and amount.number % 1:
            numbers.faults.add(spot, "A position must be a whole number: 1 is first, and -1 is last.")
        return int(amount.number) if amount else None

    return [*map(position, field.spots, field.values)]


def read_predecessors(
    field: Field, jobs: Sequence[str], done: Collection[str], repeated: Collection[str], faults: Faults
) -> list[list[str]]:
    """The jobs that each job must follow, less those that are done."""
    known = {name_key(name): name for name in (*done, *jobs)} | {name: name for name in (*done, *jobs)}
    open_jobs = set(jobs)

    def named(text: str) -> list[str] | None:
        for separator in _SEPARATORS:
            parts = [part.strip() for part in re.split(separator, text) if part.strip()]
            if all(names := [known.get(part) or known.get(name_key(part), "") for part in parts]):
                return names
        return None

    lists = []
    for spot, value in zip(field.spots, field.values, strict=True):
        text = "" if is_blank(value) or (value == 0 and "0" not in known) else shown(value)
        names = named(text)
        if spot and names is None:
            faults.add(spot, _no_such_job(text, known))
        elif spot and (twin := next((name for name in names or () if name in repeated), None)):
            faults.add(spot, f"Several jobs are called {quoted(twin)}. Give each a name of its own.")
        lists.append([name for name in names or () if name in open_jobs])
    return lists


def _no_such_job(text: str, known: Collection[str]) -> str:
    unknown = next((part.strip() for part in re.split("[\n;,]", text) if name_key(part) not in known), text)
    return (
        f"There is no job {quoted(unknown)}. List the jobs that must come earlier, between commas, "
        "and remove any that were deleted."
    )
