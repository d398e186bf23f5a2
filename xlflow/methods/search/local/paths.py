"""Taillard's tails for flow time and tardiness in the buffered flow, with a SIMD lane for each later job.

A job's lateness is the longest path to its end, less its due date. So the paths from each machine at one
position, and the times at which the machines become free there, give the exact cost of all later jobs.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.kernel.evaluate import Shop
from xlflow.methods.search.kernel.jit import Array, inner
from xlflow.methods.search.kernel.simd import LANES, load, maximum, simd_rows, store, total

#: The paths take room and time by the square of the jobs, and are not used beyond this many numbers.
MOST_PATHS = 4_000_000
#: The length where there is no path.
_NO_PATH = -(2**30)


class Paths(NamedTuple):
    """The paths of one order. A lane stands for a position, and a block for `LANES` of them."""

    #: [position, block, machine]. After the machines comes the path from time 0, through any release.
    lengths: Array
    weights: Array  # [block]
    seed: Array  # where the paths to one job begin


def suits_paths(shop: Shop) -> bool:
    """Whether they fit in memory, and every weighted length in 32 bits."""
    longest = (shop.jobs + shop.machines) * int(shop.times.max() + shop.setups.max())
    horizon = longest + int(max(shop.release.max(), shop.available.max()))
    is_small = shop.jobs**2 * (shop.machines + 1) <= MOST_PATHS
    return is_small and 2 * horizon * max(1, int(shop.weight.max())) < -_NO_PATH and shop.due.min() > -horizon


def new_paths(jobs: int, machines: int) -> Paths:
    blocks = -(-jobs // LANES)
    lengths = simd_rows((jobs + 1, blocks, machines + 1), np.int32)
    lengths[:] = _NO_PATH
    return Paths(lengths, simd_rows((blocks,), np.int32), simd_rows((1,), np.int32)[0])


@inner
def prepend(shop: Shop, paths: Paths, position: int, job: int, setups: Array, due: int) -> None:
    """Works out the paths from a position, given those from the next."""
    times, machines = shop.times[job], shop.machines
    first, lane = divmod(position, LANES)
    paths.weights[first, lane] = shop.weight[job]
    store(paths.seed, _NO_PATH)
    paths.seed[lane] = max(-due, _NO_PATH)
    for block in range(first, len(paths.weights)):
        later, here = paths.lengths[position + 1, block], paths.lengths[position, block]
        onward = load(paths.seed)
        for step in range(machines):
            machine = np.uint64(machines - 1 - step)
            onward = maximum(onward, load(later[machine])) + times[machine]
            store(here[machine], onward + setups[machine])
        store(here[machines], maximum(load(later[machines]), onward + shop.release[job]))
        store(paths.seed, _NO_PATH)


@inner
def cost_from(paths: Paths, position: int, ends: Array) -> int:
    """The cost of the jobs from a position on, if the machines become free at these times."""
    cost, machines = 0, len(ends) - 1
    for block in range(position // LANES, len(paths.weights)):
        lengths = paths.lengths[position, block]
        lateness = maximum(load(lengths[machines]), 0)
        for machine in range(machines):
            lateness = maximum(lateness, load(lengths[machine]) + ends[machine])
        cost += total(lateness * load(paths.weights[block]))
    return cost
