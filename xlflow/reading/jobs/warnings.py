"""Warnings about job data: cells that were read otherwise than they look, and columns with no effect."""

import re
from collections.abc import Collection, Iterator, Mapping
from itertools import repeat
from operator import mul
from typing import Any

from xlflow.cells.grid import Spot
from xlflow.cells.values import Duration, shown
from xlflow.cells.vocabulary import Word, meaning, says
from xlflow.reading.classify.roles import Roles
from xlflow.reading.core.draft import Draft
from xlflow.reading.locate.table import Field, Table
from xlflow.reading.parse.dates import holds_date
from xlflow.reading.parse.number_text import is_blank, is_word, rough_number
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted
from xlflow.shop.flows import FLEXIBLE

#: 1 January 2000, as spreadsheets count days.
_FIRST_DATE = 36_526
_PER_MANY = re.compile(r"(?:/|\b(?:per|por|par|pro|je)\b) ?(?:\d[\d,. ]*00|hundred|thousand|1?k\b)", re.I)


def cell_warnings(table: Table, roles: Roles) -> list[str]:
    """Warns of formats that hide whole days, and of hidden rows and columns."""
    cells, fields = table.cells, [*roles.machines, *roles.special.values()]
    found = {
        "{}, although the format hides whole days. Format it as [h]:mm to see them.": _wrapped(fields),
        "Hidden or filtered rows were read like the others: {}.": [
            str(row + 1) for row in sorted(cells.hidden_rows) if row in table.area.rows
        ],
        "Hidden columns were read like the others: {}.": [
            Spot(0, column).letters for column in sorted(cells.hidden_columns) if column in cells.columns
        ],
    }
    return [sentence.format(listing(items)) for sentence, items in found.items() if items]


def unformatted_date_warnings(roles: Roles, data: Mapping[str, Any]) -> list[str]:
    """Warns of numbers such as 46391 and 20270104, which may be dates without their format."""
    warnings, fields = [], {**roles.special, Word.AVAILABLE: roles.available}
    work = sum(map(mul, map(sum, data["times"]), data.get("quantity") or repeat(1)))
    for word in (Word.DUE, Word.RELEASE, Word.AVAILABLE):
        earliest = min((each for each in data.get(word.value, ()) if type(each) is float and each), default=0)
        if earliest >= _FIRST_DATE and earliest > work and (field := fields[word]) and not field.unit:
            warnings.append(
                f"The numbers of {quoted(str(field))} are larger than all the times together. "
                "If they are dates, format them as dates."
            )
    return warnings


def skip_warnings(roles: Roles, jobs: list[str]) -> Iterator[str]:
    """Warns that a job with no time on a machine, whether empty or 0, still queues there."""
    machines = roles.machines
    skips = [
        (each, job)
        for each in machines
        if 0 in each.values or set(map(type, each.values)) != {float}  # rules out most columns at once
        for job, value in enumerate(each.values)
        if is_blank(value) or (len(machines) > 1 and not rough_number(value))
    ]
    if skips:
        cells = [str(each.spots[job] or f"{each} for {jobs[job]}") for each, job in skips]
        names = [*dict.fromkeys(str(each) for each, _ in skips)]
        yield (
            f"No time in {listing(cells)}: the job passes that machine in no time, but still waits its turn "
            f"at {listing(names)}. If it may skip a machine, the flexible flow may do better: use "
            f"{Option('flow', FLEXIBLE)}."
        )


def _wrapped(fields: list[Field]) -> list[str]:
    return [
        f"{each.spots[job]} is {value}"
        for each in fields
        for job, value in enumerate(each.values)
        if isinstance(value, Duration) and value.wraps
    ]


def plan_warnings(roles: Roles, draft: Draft) -> Iterator[str]:
    """Warns of columns that a planner may have meant to count, and of times that are not per piece."""
    for each in roles.left_out:
        if hint := _meant_as(each, roles, draft):
            yield f"{quoted(str(each))} has no effect. {hint}"
    if Word.QUANTITY in roles.special and (
        batches := [quoted(each.heading) for each in roles.machines if _PER_MANY.search(each.heading)]
    ):
        yield (
            f"The times of {listing(batches, 4)} are multiplied by the whole quantity. "
            "Give them for one piece, unless the quantity counts such lots."
        )


def _meant_as(field: Field, roles: Roles, draft: Draft) -> str | None:
    """A hint at what a field that was left out may have been meant as."""
    given = field.given
    if (
        not given
        or field.role
        or field.heading in draft.choices.ignore
        or meaning(field.heading) in roles.special
    ):
        return None
    texts = [shown(value) for value in given if is_word(value)]
    if draft.done is None and any(says(text, Word.DONE) for text in texts):
        return 'To leave out finished jobs, mark them "yes" under "Done".'
    if Word.AFTER not in roles.special and len(texts) == len(given) and _names_others(field, roles.names):
        return 'It names other jobs. If they must come earlier, call it "After".'
    if draft.choices.calendar and all(map(holds_date, given)):
        return 'If its dates should count, call it "Due" or "Release".'
    return None


def _names_others(field: Field, names: Field | None) -> bool:
    jobs = [*map(shown, names.values)] if names else []
    pairs = [
        (shown(value), job) for value, job in zip(field.values, jobs, strict=False) if not is_blank(value)
    ]
    others = set(jobs)
    return bool(pairs) and all(text != job and text.split(",")[0] in others for text, job in pairs)


def freed_position_warnings(pins: Field, done: Collection[int]) -> Iterator[str]:
    """Warns if a finished job leaves a gap among the pinned positions.

    Pins count the jobs that are left, so those behind a finished job may be meant to move up.
    """
    places = [rough_number(value) for value in pins.values]
    held = {place for record, place in enumerate(places) if record not in done}
    if free := sorted({places[record] for record in done if 0 < places[record] < max(held)} - held):
        yield (
            f"The job that was pinned to position {shown(free[0])} is done, so any job can take its place. "
            "If the jobs pinned behind it come next, number them again."
        )
