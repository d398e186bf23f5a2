"""The Gantt chart of jobs that keep one order on every machine."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlflow.sheets.core.formulas import MAX, ZERO, Block, Cell, N, pick
from xlflow.sheets.gantt.chart import Bar, ChartSize, Gantt, JobBars, Signposts
from xlflow.sheets.model.objectives import ScheduleCells
from xlflow.sheets.model.timetable import TimetableCells


@dataclass(frozen=True)
class ChartJob:
    """The cells that give a job's name and its position."""

    name: Cell
    #: Its position in the sequence, or 0.
    position: Cell


def order_gantt(
    size: ChartSize, schedule: ScheduleCells, jobs: Sequence[ChartJob], machines: Sequence[Cell], names: Block
) -> Gantt:
    """The chart of `jobs`, given in the order that the sheet is written with. `names` is the sequence."""
    table, sheet = schedule.table, schedule.table.sheet
    starts, ends, setups = (
        [*map(sheet.span, each)] for each in (table.starts, table.ends, table.ordered.setups)
    )

    def bar(position: Cell, step: int) -> Bar:
        start, end = (N(pick(times[step], position)) for times in (starts, ends))
        setup = N(pick(setups[step], position)) if step < len(setups) else ZERO
        return Bar(start, end, _lane(table, step), setup if setups else None)

    bars = [JobBars(job.name, [bar(job.position, step) for step in range(len(starts))]) for job in jobs]
    signposts = Signposts(names, starts[0], table.ends[0][len(jobs) - 1].fixed)
    return Gantt(sheet, size, bars, machines, MAX(schedule.block(schedule.completion)), signposts)


def bars_with_slack(table: TimetableCells, slack: list[list[Cell]]) -> list[tuple[Bar, Cell]]:
    """Every operation, machine by machine."""
    return [
        (Bar(table.starts[step][position], table.ends[step][position], _lane(table, step)), cell)
        for step, cells in enumerate(slack)
        for position, cell in enumerate(cells)
    ]


def _lane(table: TimetableCells, step: int) -> int:
    return 1 + (step if step in table.machines else 0)
