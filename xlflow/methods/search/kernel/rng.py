"""Random numbers for kernels. Each search owns its state, so that a seed repeats whatever else runs."""

import math

import numpy as np

from xlflow.methods.search.kernel.jit import Array, cache_padded_copy, inner


def seeded(*seeds: int) -> Array:
    """A generator's state, made from these seeds."""
    return cache_padded_copy(np.random.SeedSequence(seeds).generate_state(1, np.uint64))


@inner
def uniform(state: Array) -> float:
    """A number in [0, 1), from the high bits of Knuth's 64-bit linear congruential generator."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(state[0] >> np.uint64(11)) / 2.0**53


@inner
def below(state: Array, limit: int) -> int:
    """A random integer from 0 to `limit` − 1."""
    return int(uniform(state) * limit)


@inner
def accepts(state: Array, worsening: int, temperature: float) -> bool:
    """The Metropolis test: true with probability exp(−worsening ÷ temperature), at most 1."""
    return worsening <= -temperature * math.log(1 - uniform(state))


@inner
def shuffle(state: Array, items: Array) -> None:
    for index in range(len(items) - 1, 0, -1):
        other = below(state, index + 1)
        items[index], items[other] = items[other], items[index]
