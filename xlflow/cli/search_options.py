"""The flags of every command that searches."""

from dataclasses import dataclass

from cyclopts import Group, Parameter


@Parameter(name="*", group=Group("Limits", sort_key=2))
@dataclass(frozen=True, kw_only=True)
class Limits:
    time_limit: float | None = None
    """In seconds. Default: 10, or none with --iterations."""
    iterations: int | None = None
    """A limit on the work done. With --threads 1, the run repeats exactly."""
    threads: int | None = None
    """Default: all cores."""
    seed: int = 0
    """Picks the random choices."""


DEFAULT_LIMITS = Limits()
