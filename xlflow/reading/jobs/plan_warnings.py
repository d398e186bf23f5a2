"""Warnings about what a planner may have meant, and the plan does not do."""

import re
from collections.abc import Collection, Iterator

from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, meaning, says
from xlflow.reading.classify.roles import Roles
from xlflow.reading.core.draft import Draft
from xlflow.reading.locate.table import Field
from xlflow.reading.parse.dates import holds_date
from xlflow.reading.parse.number_text import is_blank, is_word, rough_number
from xlflow.shop.wording import listing, quoted

_PER_MANY = re.compile(r"(?:/|\b(?:per|por|par|pro|je)\b) ?(?:\d[\d,. ]*00|hundred|thousand|1?k\b)", re.I)


def plan_cautions(roles: Roles, draft: Draft) -> Iterator[str]:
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
    """For a field that was taken for labels."""
    given = [value for value in field.values if not is_blank(value)]
    if not given or field.heading in draft.choices.ignore or meaning(field.heading) in roles.special:
        return None
    texts = [shown(value) for value in given if is_word(value)]
    if draft.done is None and any(says(text, Word.DONE) for text in texts):
        return 'To leave out finished jobs, mark them "yes" under "Done".'
    if Word.AFTER not in roles.special and len(texts) == len(given) and _names_others(field, roles.names):
        return 'It names other jobs. If they must come earlier, call it "After".'
    if draft.choices.shifts and all(map(holds_date, given)):
        return 'If its dates should count, call it "Due" or "Release".'
    return None


def _names_others(field: Field, names: Field | None) -> bool:
    jobs = [*map(shown, names.values)] if names else []
    pairs = [
        (shown(value), job) for value, job in zip(field.values, jobs, strict=False) if not is_blank(value)
    ]
    others = set(jobs)
    return bool(pairs) and all(text != job and text.split(",")[0] in others for text, job in pairs)


def emptied_places(pins: Field, done: Collection[int]) -> Iterator[str]:
    """Pins count the jobs that are left, so those behind a finished job may be meant to move up."""
    places = [rough_number(value) for value in pins.values]
    held = {place for record, place in enumerate(places) if record not in done}
    if free := sorted({places[record] for record in done if 0 < places[record] < max(held)} - held):
        yield (
            f"The job that was pinned to position {shown(free[0])} is done, so any job can take its place. "
            "If the jobs pinned behind it come next, number them again."
        )
