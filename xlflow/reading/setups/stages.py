"""Setups that are given for a stage, which hold on each of its machines."""

import numpy as np
from numpy.typing import NDArray

from xlflow.reading.core.draft import Draft
from xlflow.reading.setups.labels import LAST
from xlflow.shop.flexible.machines import Machines


def machines_and_stages(draft: Draft) -> list[str]:
    return list(dict.fromkeys([*draft.machines, *draft.stages]))


def by_machine(
    times: NDArray[np.float64], places: NDArray[np.int32], draft: Draft
) -> tuple[NDArray[np.float64], NDArray[np.int32]]:
    """The times and their cells without the stages, each of which fills in what its machines lack."""
    count = len(draft.machines)
    if not (stages := machines_and_stages(draft)[count:]):
        return times, places
    machines = Machines(draft.machines, draft.stages)
    for stage, name in enumerate(stages, count):
        for machine in machines.called(name):
            lacks = np.isnan(times[machine])
            times[machine, lacks], places[machine, lacks] = times[stage, lacks], places[stage, lacks]
    kept = [*range(count), LAST]
    return times[kept], places[kept]
