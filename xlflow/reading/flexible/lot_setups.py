"""Setups that stand beside the operations of a list, in a flow with one order on every machine."""

import numpy as np

from xlflow.reading.core.draft import Draft, SetupSource
from xlflow.shop.core.checks import kinds_of, require_setup_size


def add_lot_setups(draft: Draft) -> None:
    """Adds each operation's setup to every changeover into its job, after those of a sheet were read."""
    if "routes" in draft.data or draft.routes is None:
        return
    index = {name: place for place, name in enumerate(draft.machines)}
    found = [
        (index[each.where], job, each.setup, each.setup_source)
        for job, route in enumerate(draft.routes)
        for (each,) in route
        if each.setup_source
    ]
    if not any(setup for _, _, setup, _ in found):
        return
    require_setup_size(len(draft.jobs), len(draft.machines))
    has_sheet = "setups" in draft.data
    setups = draft.data["setups"] = _between_jobs(draft)
    places = np.full((*setups.shape, 2), -1, np.int32)
    for machine, job, setup, source in found:
        setups[machine, :, job] += setup
        places[machine, :, job] = source.spots[0] or (-1, -1)
    jobs = np.arange(len(draft.jobs))
    setups[:, jobs, jobs], places[:, jobs, jobs] = 0, -1
    if draft.sources:
        source = found[0][3]
        obstacle = "the setups come from two tables" if has_sheet else source.obstacle
        draft.sources.setups = SetupSource(source.sheet, places, source.factor, obstacle)


def _between_jobs(draft: Draft) -> np.ndarray:
    """The setups so far, as [machine, job before, job after]. Families are spelt out, and so dropped."""
    data, count = draft.data, len(draft.jobs)
    family, families = data.pop("family", None), data.pop("families", None)
    if "setups" not in data:
        return np.zeros((len(draft.machines), count + 1, count))
    own = kinds_of(draft.jobs, family)
    kinds = {name: kind for kind, name in enumerate(families or dict.fromkeys(own))}
    after = [kinds[name] for name in own]
    pairs = np.ix_(range(len(draft.machines)), [*after, -1], after)
    draft.forbidden = None if draft.forbidden is None else draft.forbidden[pairs]
    return np.array(data["setups"], float)[pairs]
