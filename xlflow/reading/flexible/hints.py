"""Signs that a table which was read as one line of machines describes a flexible shop."""

import re
from collections import defaultdict

import numpy as np

from xlflow.cells.vocabulary import is_numbered_machine
from xlflow.reading.core.draft import Draft
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted
from xlflow.shop.flows import FLEXIBLE

#: The share of empty times from which skipping is worth a mention.
_MANY = 0.15
_NUMBERED = re.compile(r"(.*?\w)[\s#_-]*(?:\d+|\b[A-Za-z])")


def flexible_hints(draft: Draft) -> list[str]:
    """Says where the flexible flow may do better."""
    if draft.sources is None:
        return []
    visits = np.array(draft.data["times"]) > 0
    kin = defaultdict(list)
    for index, name in enumerate(draft.machines):
        if (match := _NUMBERED.fullmatch(name)) and not is_numbered_machine(name):
            kin[match[1].casefold()].append(index)
    for columns in kin.values():
        if len(columns) > 1 and not visits[:, columns].all():
            names = listing([quoted(draft.machines[index]) for index in columns], 4)
            return [
                f"Every job passes through each of {names}. If it needs just one, the flexible flow may do "
                'better: give them one Stage on a sheet "Machines".'
            ]
    if (skips := int((~visits).sum())) >= max(2, _MANY * visits.size):
        return [
            f"In {skips:,} places a job has no time, but still queues. If it may skip those machines, "
            f"{Option('flow', FLEXIBLE)} may do better."
        ]
    return []
