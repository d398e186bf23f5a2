"""The Gantt chart of a plan: a lane for each machine, and several for a wait."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, islice

from xlflow.sheets.core.formulas import MOD, Cell, Term
from xlflow.sheets.flexible.timetable import PlanCells
from xlflow.sheets.gantt.chart import Bar, ChartSize, Gantt, JobBars, Signposts
from xlflow.sheets.gantt.overlays import MOST_MARKED, mark_closed, mark_critical
from xlflow.sheets.model.machine_clocks import closed_periods
from xlflow.sheets.schedule.frame import shows_setups
from xlflow.shop.core.ticks import from_ticks
from xlflow.shop.schedule import Schedule

#: Each job's name is a series, and a chart holds 255.
MOST_NAMED_JOBS = 60
#: With more jobs in a wait at once, their bars overlap.
MOST_WAIT_LANES = 6
#: For each machine. More would be too short to see.
MOST_CLOSED_PERIODS = 200


def lane_counts(schedule: Schedule) -> list[int]:
    """For each machine, the fewest lanes on which its operations, dealt out in turn, do not overlap."""
    table, counts = schedule.timetable, []
    for machine in range(len(schedule.problem.machines)):
        starts, ends = table.start[queue := table.queue(machine)], table.end[queue]
        apart = (count for count in range(1, MOST_WAIT_LANES) if (starts[count:] >= ends[:-count]).all())
        counts.append(next(apart, MOST_WAIT_LANES))
    return counts


def first_lanes(counts: Sequence[int]) -> list[int]:
    """Each machine's first lane, from 1."""
    return [*accumulate(counts[:-1], initial=1)]


def lane_names(machines: Sequence[Cell], counts: Sequence[int]) -> list[Cell | None]:
    """A machine's name stands at the middle one of its lanes."""
    return [
        name if lane == (count - 1) // 2 else None
        for name, count in zip(machines, counts, strict=True)
        for lane in range(count)
    ]


def plan_gantt(schedule: Schedule, size: ChartSize, cells: PlanCells, signposts: Signposts) -> Gantt:
    problem, timetable, counts = schedule.problem, cells.timetable, lane_counts(schedule)
    machines, first = timetable.machines, problem.ticks.flexible.first_operation
    top, count = (
        machines.table.column("First lane", first_lanes(counts)),
        machines.table.column("Lanes", counts),
    )
    turns = zip(timetable.machine, timetable.turn, strict=True)
    lanes = timetable.table.column(
        "Lane", (top.at(each) + MOD(turn - 1, count.at(each)) for each, turn in turns)
    )
    setups: Sequence[Term | None] = [None] * len(lanes)
    if shows_setups(problem):
        setups = timetable.by_operation("Setting up", timetable.setup_spans())
    bars = [*map(Bar, cells.start, cells.end, timetable.by_operation("Lane", lanes), setups)]
    names = lane_names(machines.names, counts)
    named = [JobBars(timetable.jobs.names[job], bars[first[job] : first[job + 1]]) for job in schedule.order]
    gantt = Gantt(timetable.sheet, size, named, names, timetable.makespan, signposts)
    mark_closed(gantt, closed_spans(schedule, counts))
    if len(bars) <= MOST_MARKED:
        in_turn = map(Bar, timetable.start, timetable.end, lanes)
        mark_critical(gantt, [*zip(in_turn, timetable.slack, strict=True)])
    return gantt


def closed_spans(schedule: Schedule, counts: list[int]) -> Iterator[tuple[int, float, float]]:
    """Each lane's closed periods, far enough for a plan that is edited to twice its length."""
    ticks, until = schedule.problem.ticks, 2 * int(schedule.timetable.end.max())
    for hours, top, count in zip(ticks.flexible.hours, first_lanes(counts), counts, strict=True):
        for begin, end in islice(closed_periods(hours, until), MOST_CLOSED_PERIODS):
            for lane in range(top, top + count):
                yield lane, from_ticks(begin, ticks.per_time), from_ticks(end, ticks.per_time)
