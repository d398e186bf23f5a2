"""Whole numbers inside: decimals are scaled to ticks, so that ties and proofs are exact."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from xlflow.shop.core.errors import InputError
from xlflow.shop.core.routes import Routes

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

    times: Ints  # [job, machine], for the whole quantity; no columns if there are routes
    due: Ints
    weight: Ints
    release: Ints
    unload: Ints | None
    kind: Ints  # each job's index in the setups: its family's, or else its own
    setups: Ints | None  # [machine, kind before, kind after]; before = -1 is the start
    available: Ints  # by machine
    per_time: int  # ticks in one unit of time
    per_weight: int
    #: Only in the flexible flow.
    routes: Routes | None = None

    def __post_init__(self) -> None:
        for array in vars(self).values():
            if isinstance(array, np.ndarray):
                array.setflags(write=False)

    @property
    def flexible(self) -> Routes:
        """The routes, for code that takes only the flexible flow."""
        assert self.routes is not None
        return self.routes

    @property
    def work(self) -> Ints:
        """Each job's total processing time, unloading included, in a permutation flow."""
        assert self.routes is None
        total: Ints = self.times.sum(axis=1)
        return total if self.unload is None else total + self.unload

    def setups_by_job(self) -> Ints | None:
        """[machine, job before, job after], and the start last. It is large if the jobs are many."""
        if self.setups is None:
            return None
        setups: Ints = self.setups[:, [*self.kind, -1]][:, :, self.kind]
        setups[:, range(len(self.kind)), range(len(self.kind))] = 0
        return setups


class UnscaledRoutes(Protocol):
    """A flexible shop's routes in the person's own unit."""

    @property
    def times(self) -> Floats: ...

    def horizon(self, longest_setup: float) -> float: ...

    def scaled(self, per_time: int) -> Routes: ...


@dataclass(frozen=True, eq=False)
class Numbers:
    """A problem's numbers in the person's own units, with NaN where an optional one is not given."""

    times: Floats  # for one piece
    quantity: Floats
    due: Floats
    weight: Floats
    release: Floats
    unload: Floats | None
    kind: Ints
    setups: Floats | None
    available: Floats
    routes: UnscaledRoutes | None = None

    @cached_property
    def horizon(self) -> float:
        """No schedule is longer than one that does a single thing at a time."""
        begin = float(np.nanmax([0, *self.release, *self.available]))
        if self.routes is not None:
            return begin + self.routes.horizon(0 if self.setups is None else self.setups.max())
        work = self.quantity @ (self.times.sum(axis=1) + (0 if self.unload is None else self.unload))
        setups = 0 if self.setups is None else self.setups.max(axis=1)[:, self.kind].sum()
        return float(begin + work + setups)

    def scaled(self) -> tuple[Ticks, bool]:
        """The numbers as ticks, and whether that took no rounding."""
        times = self.times * self.quantity[:, None]
        unload = None if self.unload is None else self.unload * self.quantity
        routed = None if self.routes is None else self.routes.times
        durations = [array for array in (times, unload, self.setups, routed) if array is not None]
        per_time, exact_times = find_scale(*durations, self.due, self.release, self.available)
        per_weight, exact_weights = find_scale(self.weight)
        span = self.horizon + np.abs(np.nan_to_num(self.due)).max()
        total_weight = np.nan_to_num(self.weight, nan=1).sum() * per_weight
        guard_overflow(max(span * per_time, 1), max(total_weight, len(times) + len(self.available)))
        ticks = Ticks(
            times=to_ticks(times, per_time),
            due=to_ticks(self.due, per_time, missing=NEVER),
            weight=to_ticks(self.weight, per_weight, missing=per_weight),
            release=to_ticks(self.release, per_time),
            unload=None if unload is None else to_ticks(unload, per_time),
            kind=self.kind,
            setups=None if self.setups is None else to_ticks(self.setups, per_time),
            available=to_ticks(self.available, per_time),
            per_time=per_time,
            per_weight=per_weight,
            routes=None if self.routes is None else self.routes.scaled(per_time),
        )
        return ticks, exact_times and exact_weights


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
