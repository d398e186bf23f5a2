"""A rough model of a flexible shop: each busy stage works through its load, and never waits for another.

An operation is spread over all the machines that can do it, in proportion to their speeds. Hours only slow
a machine down, so dates are read on the busiest machine's clock.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.flexible.shop import Shop
from xlflow.methods.search.kernel.evaluate import SETUP_TIME
from xlflow.methods.search.kernel.jit import Array, cache_padded_copy
from xlflow.shop.core.routes import Routes
from xlflow.shop.core.ticks import NEVER

#: The model keeps so many stages, of those that have at least this share of the greatest load.
MOST_STAGES, LEAST_LOAD = 8, 0.4


class Loads(NamedTuple):
    """What each job asks of each stage in the model. A stage that it skips has a head and tail of −∞."""

    #: The shop's jobs, with their due dates on the model's clock.
    jobs: Array
    #: The share of the shop's time in which that clock runs.
    rate: float
    #: By machine, from 0 to 1 for the busiest.
    busyness: Array
    #: By job: its end, if it never waited.
    earliest_end: Array
    head: Array  # [job, stage]
    work: Array
    tail: Array
    changeovers: Array  # [kind before, kind after, stage]


def loads_of(shop: Shop, routes: Routes) -> Loads:
    operation, job, machine = (shop.assignments[name] for name in ("operation", "job", "machine"))
    rate = np.array([hours.worked_per_cycle / hours.cycle for hours in routes.hours])
    time, first = shop.assignments["time"] + shop.assignments["setup"], shop.operations["first"]
    spread = 1 / np.add.reduceat(rate[machine] / np.maximum(time, 1), first)[operation]
    spread[routes.is_wait[machine]] = 0
    changeover = shop.changeovers.mean(axis=(1, 2))[machine] * spread / np.maximum(time, 1)
    weights = changeover if shop.objective == SETUP_TIME else spread + changeover / 2
    load = np.bincount(machine, weights, len(rate))
    busyness = load / load.max() if load.any() else np.ones(len(load))
    # Machines with the same load are taken to be one stage.
    stages = np.unique(-busyness, return_index=True)[1][:MOST_STAGES]
    stages = stages[busyness[stages] >= LEAST_LOAD * (shop.objective != SETUP_TIME)]

    clock, spread = routes.hours[stages[0]], spread * rate[stages[0]]
    jobs = cache_padded_copy(shop.jobs)
    for date in (jobs["release"], jobs["due"]):
        date[date != NEVER] = [clock.own_time(each) for each in date[date != NEVER].tolist()]
    alone = np.minimum.reduceat(time * rate[stages[0]] / rate[machine], first)
    after = alone.cumsum()[jobs["end"][shop.operations["job"]] - 1] - alone.cumsum()
    earliest_end = jobs["release"] + (alone + after)[jobs["first"]]

    head, work, tail = np.zeros((3, len(jobs), len(stages)))
    head[:] = tail[:] = -np.inf
    shares = np.zeros(len(stages))
    for stage, one in enumerate(stages):
        rows = np.flatnonzero(machine == one)
        own, later = alone[operation[rows]], after[operation[rows]]
        np.add.at(work[:, stage], job[rows], spread[rows])
        head[job[rows][::-1], stage] = (earliest_end[job[rows]] - later - own)[::-1]
        tail[job[rows], stage] = later + np.maximum(0, own - spread[rows]) / 2
        shares[stage] = spread[rows].sum() / max(1, time[rows].sum())
    changeovers = (shop.changeovers[stages].transpose(1, 2, 0) * shares).astype(np.float32, order="C")
    return Loads(jobs, float(rate[stages[0]]), busyness, earliest_end, head, work, tail, changeovers)
