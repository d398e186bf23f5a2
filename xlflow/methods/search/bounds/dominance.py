"""A memory of partial schedules, to recognise one that cannot end better than another with the same jobs.

Outside the synchronous flow, freeing the machines at most d later completes each open job at most d later.
So for flow time and tardiness, a schedule dominates if its cost, plus its largest delay times the weight of
the open jobs, is no more than the other's cost. With setups, the two must also end with the same kind.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.kernel.evaluate import Shop
from xlflow.methods.search.kernel.jit import Array, copy, inner

#: When this is full, new entries replace old ones. Forgetting costs time, but never the optimum.
MEMORY = 128 * 2**20
_ENTRIES_PER_BUCKET = 8
_JOBS_PER_WORD = 63


class Memory(NamedTuple):
    """A hash table of partial schedules.

    A key is the kind of the last job, then a bit for each job placed.
    """

    key: Array  # that of the current schedule
    keys: Array  # [entry]
    costs: Array
    ready: Array  # [entry, machine]
    stored: Array  # [bucket]: how many entries were ever put there


def empty_memory(shop: Shop) -> Memory:
    words = 2 + shop.jobs // _JOBS_PER_WORD
    affordable = MEMORY // (8 * (words + 1 + shop.machines))
    buckets = (
        1 + min(affordable, _ENTRIES_PER_BUCKET * len(shop.setups) * 2**shop.jobs) // _ENTRIES_PER_BUCKET
    )
    entries = buckets * _ENTRIES_PER_BUCKET
    shapes = (words, (entries, words), entries, (entries, shop.machines), buckets)
    return Memory(*(np.zeros(shape, np.int64) for shape in shapes))


@inner
def toggle(memory: Memory, job: int) -> None:
    """Note that the job was placed, or taken off again."""
    memory.key[1 + job // _JOBS_PER_WORD] ^= 1 << job % _JOBS_PER_WORD


@inner
def is_dominated(memory: Memory, last_kind: int, cost: int, ready: Array, open_weight: int) -> bool:
    """Whether a remembered schedule dominates the current one. If none does, this one is remembered."""
    memory.key[0] = last_kind
    bucket = _hash(memory.key) % len(memory.stored)
    first, vacant = bucket * _ENTRIES_PER_BUCKET, -1
    for entry in range(first, first + min(memory.stored[bucket], _ENTRIES_PER_BUCKET)):
        if _equal(memory.keys[entry], memory.key):
            saving = cost - memory.costs[entry]
            if open_weight * _delay(memory.ready[entry], ready) <= saving:
                return True
            if open_weight * _delay(ready, memory.ready[entry]) <= -saving:
                vacant = entry
    if vacant < 0:
        vacant = first + memory.stored[bucket] % _ENTRIES_PER_BUCKET
        memory.stored[bucket] += 1
    copy(memory.key, memory.keys[vacant])
    copy(ready, memory.ready[vacant])
    memory.costs[vacant] = cost
    return False


@inner
def _hash(key: Array) -> int:
    mixed = 0
    for word in key:
        mixed = (mixed ^ word) * 0x2545F4914F6CDD1D
        mixed ^= mixed >> 32
    return mixed


@inner
def _equal(key: Array, other: Array) -> bool:
    difference = 0
    for index in range(len(key)):
        difference |= key[index] ^ other[index]
    return difference == 0


@inner
def _delay(ready: Array, other: Array) -> int:
    delay = 0
    for machine in range(len(ready)):
        delay = max(delay, ready[machine] - other[machine])
    return delay
