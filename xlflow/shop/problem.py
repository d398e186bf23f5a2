"""One `Problem` for every variant of the permutation flow shop."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlflow.shop import checks
from xlflow.shop.errors import InputError, require_choice, require_type
from xlflow.shop.flows import FLOWS
from xlflow.shop.origin import Origin
from xlflow.shop.ticks import MOST_PLACES, NEVER, Floats, Ints, Ticks, find_scale, guard_overflow, to_ticks
from xlflow.shop.wording import counted, listing

PerJob = Sequence[float | None] | ArrayLike | None
Row = tuple[float, ...]


@dataclass(frozen=True, init=False, repr=False)
class Problem:
    """Jobs that all pass through the same machines, in the same order. Immutable, and checked when made.

    Args:
        times: `times[job][machine]`, the processing times.
        jobs, machines: Their names; by default "1", "2", … and "M1", "M2", ….
        flow: "buffered", "blocking", "no-wait" or "synchronous". The default is buffered, or
            synchronous if there are unload times.
        due: A due date for each job, or None for a job that is never late.
        weight: How much each job counts in flow time, tardiness and late jobs; by default 1.
        release: The earliest start of each job.
        unload: Each job's time back on the first station, in the synchronous flow.
        setups: `setups[machine][before][after]`. One more `before` row holds the initial setups.

    Raises:
        InputError: Naming the job and machine of the first bad number.
    """

    times: tuple[Row, ...]
    jobs: tuple[str, ...]
    machines: tuple[str, ...]
    flow: str
    due: tuple[float | None, ...] | None
    weight: Row | None
    release: Row | None
    unload: Row | None
    setups: tuple[tuple[Row, ...], ...] | None
    origin: Origin = field(compare=False)
    warnings: tuple[str, ...] = field(compare=False, init=False)
    ticks: Ticks = field(compare=False, init=False)

    def __init__(
        self,
        times: ArrayLike,
        *,
        jobs: Iterable[object] | None = None,
        machines: Iterable[object] | None = None,
        flow: str | None = None,
        due: PerJob = None,
        weight: PerJob = None,
        release: PerJob = None,
        unload: PerJob = None,
        setups: ArrayLike | None = None,
        origin: Origin | None = None,
    ) -> None:
        table = checks.shaped(times, 2, "The times must be a row for each job, all of the same length.")
        checks.require_size(*table.shape)
        job_names = checks.names(jobs, "job", table.shape[0])
        machine_names = checks.names(machines, "machine", table.shape[1], prefix="M")
        ticks, exact = _scale(
            checks.numbers(table, lambda j, i: f'The time of job "{job_names[j]}" on "{machine_names[i]}"'),
            due=checks.per_job(due, "due date", job_names, signed=True),
            weight=checks.per_job(weight, "weight", job_names),
            release=checks.per_job(release, "release time", job_names),
            unload=None if unload is None else checks.per_job(unload, "unload time", job_names),
            setups=None if setups is None else checks.setup_matrices(setups, job_names, machine_names),
        )
        origin = origin or Origin()
        rounded = [] if exact else [f"Some numbers were rounded to {MOST_PLACES} decimal places."]
        vars(self).update(
            times=_plain(ticks.times, ticks.per_time),
            jobs=job_names,
            machines=machine_names,
            flow=_choose_flow(flow, unloading=unload is not None),
            due=_plain(ticks.due, ticks.per_time) if (ticks.due != NEVER).any() else None,
            weight=None if weight is None else _plain(ticks.weight, ticks.per_weight),
            release=None if release is None else _plain(ticks.release, ticks.per_time),
            unload=_plain(ticks.unload, ticks.per_time),
            setups=_plain(ticks.setups, ticks.per_time),
            origin=origin,
            warnings=(*origin.warnings, *rounded, *_charged_skips(ticks, job_names, machine_names)),
            ticks=ticks,
        )

    def with_origin(self, origin: Origin) -> "Problem":
        twin = copy(self)
        vars(twin).update(
            origin=origin, warnings=(*origin.warnings, *self.warnings[len(self.origin.warnings) :])
        )
        return twin

    def __repr__(self) -> str:
        return f"<Problem: {self.summary}>"

    @property
    def summary(self) -> str:
        size = f"{counted(len(self.jobs), 'job')} on {counted(len(self.machines), 'machine')}"
        return f"{size}, {self.flow} flow"


def _choose_flow(flow: str | None, *, unloading: bool) -> str:
    if flow is None:
        return "synchronous" if unloading else "buffered"
    require_choice("flow", flow, FLOWS)
    if unloading and flow != "synchronous":
        raise InputError(
            f"Unload times belong to the synchronous flow, not the {flow} one. "
            "Choose synchronous, or make unloading a last machine."
        )
    return flow


def _scale(
    times: Floats, due: Floats, weight: Floats, release: Floats, unload: Floats | None, setups: Floats | None
) -> tuple[Ticks, bool]:
    """The numbers as ticks, and whether that took no rounding."""
    durations = [array for array in (times, unload, setups) if array is not None]
    per_time, exact_times = find_scale(*durations, due, release)
    per_weight, exact_weights = find_scale(weight)

    # No schedule is longer than one that does a single thing at a time.
    horizon = times.sum() + np.nansum(unload if unload is not None else 0)
    horizon += 0 if setups is None else setups.max(axis=1).sum()
    horizon += np.nan_to_num(release).max() + np.abs(np.nan_to_num(due)).max()
    total_weight = np.nan_to_num(weight, nan=1).sum() * per_weight
    guard_overflow(max(horizon * per_time, 1), max(total_weight, sum(times.shape)))

    ticks = Ticks(
        times=to_ticks(times, per_time),
        due=to_ticks(due, per_time, missing=NEVER),
        weight=to_ticks(weight, per_weight, missing=per_weight),
        release=to_ticks(release, per_time),
        unload=None if unload is None else to_ticks(unload, per_time),
        setups=None if setups is None else to_ticks(setups, per_time),
        per_time=per_time,
        per_weight=per_weight,
    )
    return ticks, exact_times and exact_weights


def _plain(ticks: Ints | None, scale: int) -> Any:
    """Nested tuples of numbers in the person's own unit."""
    if ticks is None:
        return None
    if ticks.ndim > 1:
        return tuple(_plain(part, scale) for part in ticks)
    return tuple(None if t == NEVER else t / scale if t % scale else t // scale for t in ticks.tolist())


def _charged_skips(ticks: Ticks, jobs: Sequence[str], machines: Sequence[str]) -> Iterator[str]:
    if ticks.setups is None:
        return
    has_setup = ticks.setups.any(axis=1) | ticks.setups[:, :-1].any(axis=2)
    visits = [f'"{jobs[j]}" on "{machines[i]}"' for j, i in np.argwhere((ticks.times == 0) & has_setup.T)]
    if visits:
        yield (
            f"A time of 0 still counts as a visit, so setups are charged for {listing(visits, 4)}. "
            "Set those setups to 0 if they do not happen."
        )


def require_problem(given: object) -> None:
    require_type("The problem", given, Problem, "a Problem, from xlflow.read(path) or xlflow.Problem(times)")
