"""Drops a question that makes no difference, because every answer gives the same problem."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from xlflow.reading.core.choices import Choices, Question
from xlflow.reading.core.draft import Draft
from xlflow.shop.core.errors import InputError


def read_unless_moot(read: Callable[[Choices], Draft], choices: Choices) -> Draft:
    """Reads with these choices. Where all the answers to a question agree, it takes the first."""
    try:
        return read(choices)
    except Question as question:
        return read_if_moot(question, read, choices)


def read_if_moot(question: Question, read: Callable[[Choices], Draft], choices: Choices) -> Draft:
    """Reads with the question's first answer if all its answers agree, and otherwise raises it."""
    drafts = (read(each.applied_to(choices)) for each in question.readings)
    try:
        first = next(drafts) if len(question.readings) > 1 else None
        agree = first is not None and all(_content(each) == _content(first) for each in drafts)
    except InputError:
        raise question from None
    if first is None or not agree:
        raise question
    others = "; ".join(each.description for each in question.readings[1:])
    first.account.append(f"The same problem results from {others}.")
    return first


def _content(draft: Draft) -> tuple[Draft, dict[str, Any]]:
    """What a draft says about the problem, from whatever cells and in whatever order it lists the jobs."""
    data = {
        name: each.tolist() if isinstance(each, np.ndarray) else each for name, each in draft.data.items()
    }
    data["steps"] = [
        [[(each.as_argument, each.member, each.is_column) for each in step] for step in route]
        for route in draft.routes or ()
    ]
    data["progress"] = {job: (each.done, each.machine, each.left) for job, each in draft.progress.items()}
    by_job = {
        name: dict(zip(draft.jobs, each, strict=True))
        for name, each in data.items()
        if name != "available" and isinstance(each, list | tuple) and len(each) == len(draft.jobs)
    }
    rest = replace(draft, jobs=sorted(draft.jobs), data={}, routes=None, progress={})
    rest = replace(rest, account=[], warnings=[], line_warnings=[], sheets=set())
    return replace(rest, sources=None, choices=Choices(unit=draft.choices.unit)), data | by_job
