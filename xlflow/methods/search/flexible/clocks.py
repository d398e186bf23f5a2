"""`OpenHours` for kernels: converts between the shop's time and a machine's own."""

from xlflow.methods.search.kernel.jit import Array, Record, inner
from xlflow.shop.core.ticks import NEVER


@inner
def own_time(machine: Record, periods: Array, time: int) -> int:
    """How long the machine has been at work by this time."""
    if machine.cycle == 0:
        return time
    cycles = 0 if time < machine.until else (time - machine.until) // machine.cycle + 1
    time -= cycles * machine.cycle
    row, count = machine.first, machine.end - machine.first
    while count > 1:
        half = count >> 1
        row += half if periods[row + half].begin <= time else 0
        count -= half
    period = periods[row]
    worked: int = period.worked + max(0, min(time, period.end) - period.begin)
    return worked + int(cycles * machine.worked_per_cycle)


@inner
def resumption(machine: Record, periods: Array, own: int) -> tuple[int, int]:
    """When work goes on from this own time, after any pause, and until when it then lasts."""
    if machine.cycle == 0:
        return own, NEVER
    cycles = 0 if own < machine.worked else (own - machine.worked) // machine.worked_per_cycle + 1
    own -= cycles * machine.worked_per_cycle
    row, count = machine.first, machine.end - machine.first
    while count > 1:
        half = count >> 1
        row += half if periods[row + half].worked <= own else 0
        count -= half
    period, skipped = periods[row], cycles * machine.cycle
    return period.begin + own - period.worked + skipped, period.end + skipped
