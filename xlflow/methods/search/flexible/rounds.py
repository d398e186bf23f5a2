"""How a local search divides a run: short rounds first, so that easy problems end early, then long ones."""

from collections.abc import Iterator

from xlflow.methods.core.run import Run

#: The end of a run is kept for breaking ties.
KEPT_SHARE = 0.02
SECONDS_PER_ITERATION = 0.002
GROWTH = 6


def rounds(run: Run, longest: float) -> Iterator[float]:
    """Each round's share of the run. They grow to `longest` iterations, and the last takes the rest."""
    limits, length = run.limits, 8.0
    if limits.iterations is None:
        share_of_one = SECONDS_PER_ITERATION / (limits.seconds or 1)
    else:
        share_of_one = limits.threads / limits.iterations
    while True:
        share, left = length * share_of_one, run.share_left - KEPT_SHARE
        yield share if share * (GROWTH / 2 if length < longest else 1.5) < left else left
        length = max(length, min(length * GROWTH, longest))


def cooling(run: Run, share: float, hot: float, cold: float) -> Iterator[float]:
    """A falling temperature for each iteration in this share of the run, and at least one."""
    end = run.share_left - share
    yield hot if share > 0 else cold
    while (left := run.share_left - end) > 0:
        yield cold * (hot / cold) ** (left / share)
