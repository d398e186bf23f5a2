"""Drops a question that makes no difference, because every answer gives the same problem."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlflow.reading.core.choices import Choices, Question
from xlflow.reading.core.draft import Draft
from xlflow.shop.core.errors import InputError


def read_unless_moot(read: Callable[[Choices], Draft], choices: Choices) -> Draft:
    """Reads with these choices. Where all the answers to a question agree, it takes the first."""
    try:
        return read(choices)
    except Question as question:
        drafts = (read(each.applied_to(choices)) for each in question.readings)
        try:
            first = next(drafts) if len(question.readings) > 1 else None
            agree = first is not None and all(_content(each) == _content(first) for each in drafts)
        except InputError:
            raise question from None
        if first is None or not agree:
            raise
        others = "; ".join(each.description for each in question.readings[1:])
        first.account.append(f"The same problem results from {others}.")
        return first


def _content(draft: Draft) -> Draft:
    """What a draft says about the problem, in whatever order it lists the jobs."""
    data = {
        name: each.tolist() if isinstance(each, np.ndarray) else each for name, each in draft.data.items()
    }
    by_job = {
        name: dict(zip(draft.jobs, each, strict=True))
        for name, each in data.items()
        if name != "available" and isinstance(each, list | tuple) and len(each) == len(draft.jobs)
    }
    rest = replace(
        draft, jobs=sorted(draft.jobs), data=data | by_job, account=[], warnings=[], line_warnings=[]
    )
    return replace(rest, sources=None, choices=Choices(unit=draft.choices.unit))
