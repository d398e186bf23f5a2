"""Between the shop's time and each machine's own, as formulas tested against shop/core/open_hours.py.

Each different clock has a column in three tables of its periods of work. The tables hold values, so a change
to the hours or the stops needs a solve.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator

from xlflow.cells.grid import Spot
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.formulas import INDEX, INT, MAX, MIN, TOLERANCE, Block, Term, rounded
from xlflow.sheets.core.growing_tables import GrowingTable, Workings
from xlflow.shop.core.open_hours import ALWAYS_OPEN, OpenHours
from xlflow.shop.core.ticks import Ticks, from_ticks

#: From a row of a table, the number of its machine's clock and a time, to the time on the other scale.
Conversion = Callable[[int, Term, Term], Term]

#: Decides on which side of a pause a time falls.
_NUDGE = Term(f"{TOLERANCE:.7f}", TOLERANCE)


class MachineClocks:
    """The formulas that convert to and from the time for which a machine has been at work."""

    def __init__(self, sheet: Sheet, ticks: Ticks) -> None:
        routes, self._sheet, self._scale = ticks.flexible, sheet, ticks.per_time
        #: If not, every conversion gives its time back.
        self.differ = routes.has_hours
        clocks = list(dict.fromkeys(routes.hours))
        #: By machine, the number of its clock.
        self.numbers = [clocks.index(hours) + 1 for hours in routes.hours]
        if not self.differ:
            return
        table = Workings(sheet, "Hours: each clock repeats its last cycle for ever", len(clocks))
        self._until = table.column("Until", self._times(each.until for each in clocks))
        self._cycle = table.column("Cycle", self._times(each.cycle for each in clocks))
        self._total = table.column("Worked", self._times(each.worked[-1] for each in clocks))
        self._per_cycle = table.column("Per cycle", self._times(each.worked_per_cycle for each in clocks))
        # A period just before time 0 gives every lookup something to find.
        periods = 1 + max(len(each.begins) for each in clocks)
        table = Workings(sheet, "Hours: each clock's periods of work", periods)
        self._begins = self._periods(table, "Begins", [[-1, *each.begins] for each in clocks])
        self._ends = self._periods(table, "Ends", [[0, *each.ends] for each in clocks])
        self._worked = self._periods(table, "Worked", [[-1, *each.worked[:-1]] for each in clocks])

    def to_own(self, table: GrowingTable) -> Conversion:
        """How long the machine has been at work by a time. The steps get lines of the table."""
        if not self.differ:
            return lambda row, clock, time: time
        strips = [table.strip(heading) for heading in ("Cycles", "Rest", "Period")]

        def convert(row: int, clock: Term, time: Term) -> Term:
            cycle = self._cycle.at(clock)
            cycles = strips[0].put(row, MAX(0, INT((time + _NUDGE - self._until.at(clock)) / cycle) + 1))
            rest = strips[1].put(row, rounded(time - cycles * cycle))
            period = strips[2].put(row, self._begins.last_up_to(rest, clock))
            begin, end, worked = (each.at(period, clock) for each in (self._begins, self._ends, self._worked))
            return rounded(worked + MIN(rest, end) - begin + cycles * self._per_cycle.at(clock))

        return convert

    def to_shop(self, table: GrowingTable, *, ending: bool = False) -> Conversion:
        """When work goes on from an own time; or if `ending`, when that was reached, before any pause."""
        if not self.differ:
            return lambda row, clock, time: time
        strips = [table.strip(heading) for heading in ("Cycles", "Rest", "Period")]

        def nudged(time: Term) -> Term:
            return time - _NUDGE if ending else time + _NUDGE

        def convert(row: int, clock: Term, time: Term) -> Term:
            per_cycle = self._per_cycle.at(clock)
            cycles = strips[0].put(row, MAX(0, INT((nudged(time) - self._total.at(clock)) / per_cycle) + 1))
            rest = strips[1].put(row, rounded(time - cycles * per_cycle))
            period = strips[2].put(row, self._worked.last_up_to(nudged(rest), clock))
            begin, worked = self._begins.at(period, clock), self._worked.at(period, clock)
            return rounded(begin + rest - worked + cycles * self._cycle.at(clock))

        return convert

    def _times(self, ticks: Iterable[int]) -> list[float]:
        return [from_ticks(each, self._scale) for each in ticks]

    def _periods(self, table: Workings, heading: str, ticks: list[list[int]]) -> "_Periods":
        times = [*map(self._times, ticks)]
        tops = [table.add(f"{heading} {clock}", each)[0].spot for clock, each in enumerate(times, 1)]
        return _Periods(
            self._sheet.block(tops[0], Spot(tops[0].row + table.rows - 1, tops[-1].column)), times
        )


class _Periods:
    """A rising column of times for each clock."""

    def __init__(self, block: Block, times: list[list[float]]) -> None:
        self._block, self._times = block, times

    def at(self, period: Term, clock: Term) -> Term:
        return INDEX(self._block, period, clock)

    def last_up_to(self, time: Term, clock: Term) -> Term:
        period = bisect_right(self._times[clock.value - 1], time.value)
        return Term(f"MATCH({time.text},INDEX({self._block.text},0,{clock.text}),1)", period)


def closed_periods(hours: OpenHours, until: int) -> Iterator[tuple[int, int]]:
    """The times at which a machine is not at work, as far as those that begin before `until`."""
    if hours is ALWAYS_OPEN:
        return
    repeated = [
        (max(begin, hours.until - hours.cycle), end)
        for begin, end in zip(hours.begins, hours.ends, strict=True)
        if end > hours.until - hours.cycle
    ]
    periods, shift, closed_from = list(zip(hours.begins, hours.ends, strict=True)), 0, 0
    while closed_from < until:
        for begin, end in periods:
            if closed_from < min(begin + shift, until):
                yield closed_from, begin + shift
            closed_from = end + shift
        if hours.worked_per_cycle == hours.cycle:
            return
        periods, shift = repeated, shift + hours.cycle
