"""When one machine is at work, on the time axis of the whole shop."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Self


@dataclass(frozen=True)
class OpenHours:
    """A machine's periods of work, in ticks. The last `cycle` ticks before `until` repeat for ever.

    The machine has a clock of its own, which runs only while it is at work. On that clock an operation is
    just its start plus its time, so pausing and resuming need no more than converting to it and back.
    """

    begins: tuple[int, ...]
    ends: tuple[int, ...]
    until: int
    cycle: int

    @classmethod
    def of(cls, periods: Iterable[tuple[int, int]], until: int, cycle: int) -> Self:
        begins, ends = zip(*periods, strict=True)
        return cls(begins, ends, until, cycle)

    @cached_property
    def worked(self) -> list[int]:
        """The machine's own time at the beginning of each period, and at `until`."""
        return [0, *accumulate(end - begin for begin, end in zip(self.begins, self.ends, strict=True))]

    @cached_property
    def worked_per_cycle(self) -> int:
        return self.worked[-1] - self._own_time_in_table(self.until - self.cycle)

    def own_time(self, time: int) -> int:
        """How long the machine has been at work by this time."""
        cycles = max(0, (time - self.until) // self.cycle + 1)
        return self._own_time_in_table(time - cycles * self.cycle) + cycles * self.worked_per_cycle

    def start_at(self, own_time: int) -> int:
        """When work goes on from this own time, after any pause."""
        cycles = max(0, (own_time - self.worked[-1]) // self.worked_per_cycle + 1)
        own_time -= cycles * self.worked_per_cycle
        period = bisect_right(self.worked, own_time) - 1
        return self.begins[period] + own_time - self.worked[period] + cycles * self.cycle

    def end_at(self, own_time: int) -> int:
        """When this own time is reached, before any pause."""
        return self.start_at(own_time - 1) + 1

    def _own_time_in_table(self, time: int) -> int:
        period = bisect_right(self.begins, time) - 1
        return 0 if period < 0 else self.worked[period] + min(time, self.ends[period]) - self.begins[period]


class AlwaysOpen(OpenHours):
    """A machine that is at work whenever the shop is."""

    def own_time(self, time: int) -> int:
        return time

    def start_at(self, own_time: int) -> int:
        return own_time

    def __reduce__(self) -> str:
        return "ALWAYS_OPEN"


ALWAYS_OPEN = AlwaysOpen((0,), (1,), 1, 1)
