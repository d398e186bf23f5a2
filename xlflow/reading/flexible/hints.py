"""Signs that a table which was read as one line of machines describes a flexible shop."""

import re
from collections import defaultdict

import numpy as np

from xlflow.cells.vocabulary import is_numbered_machine
from xlflow.reading.core.draft import Draft
from xlflow.shop.core.wording import listing, quoted

_NUMBERED = re.compile(r"(.*?\w)[\s#_-]*(?:\d+|\b[A-Za-z])")


def flexible_hints(draft: Draft) -> list[str]:
    """Says if columns such as Press 1 and Press 2 may be parallel machines."""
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
    return []
