"""Whole numbers inside: decimals are scaled to ticks, so that ties and proofs are exact."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlflow.shop.errors import InputError

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

MOST_PLACES = 6
#: A spreadsheet keeps 15 digits, so no moment of a schedule may need more.
LATEST_TICK = 10**15
#: Leaves room to add two costs in 64 bits.
LARGEST_COST = 2**61
#: The due date of a job that has none.
NEVER = 2**60


@dataclass(frozen=True, eq=False)
class Ticks:
    """A problem's numbers as read-only integer arrays, with defaults filled in."""

    times: Ints  # [job, machine]
    due: Ints
    weight: Ints
    release: Ints
    unload: Ints | None
    setups: Ints | None  # [machine, before, after]; before = -1 is the start
    per_time: int  # ticks in one unit of time
    per_weight: int

    def __post_init__(self) -> None:
        for array in (self.times, self.due, self.weight, self.release, self.unload, self.setups):
            if array is not None:
                array.setflags(write=False)

    @property
    def work(self) -> Ints:
        """Each job's total processing time, unloading included."""
        total: Ints = self.times.sum(axis=1)
        return total if self.unload is None else total + self.unload


def find_scale(*arrays: Floats) -> tuple[int, bool]:
    """The least power of ten that makes every number whole, and whether it does so without rounding."""
    numbers = np.concatenate([array.ravel() for array in arrays])
    numbers = numbers[~np.isnan(numbers)]
    for places in range(MOST_PLACES + 1):
        scaled = numbers * 10**places
        # A spreadsheet's 0.1 + 0.2 is a few last bits away from 0.3, and means 0.3.
        if np.all(np.abs(scaled - np.rint(scaled)) <= np.minimum(np.abs(scaled) * 1e-14, 1e-3)):
            return 10**places, True
    return 10**MOST_PLACES, False


def to_ticks(array: Floats, scale: int, missing: int = 0) -> Ints:
    gaps = np.isnan(array)
    ticks: Ints = np.rint(np.where(gaps, 0, array) * scale).astype(np.int64)
    ticks[gaps] = missing
    return ticks


def from_ticks(ticks: int, scale: int) -> float:
    """The number in the person's own unit: an int if it is whole, else the nearest float."""
    whole, rest = divmod(ticks, scale)
    return ticks / scale if rest else whole


def guard_overflow(horizon: float, multiplier: float) -> None:
    """Refuse a problem whose latest moment, or a sum of `multiplier` such moments, would not be exact."""
    if horizon >= LATEST_TICK or horizon * multiplier >= LARGEST_COST:
        raise InputError(
            "The times and weights have too many digits to add up exactly. "
            "Round them to fewer decimal places, or use a larger unit."
        )
