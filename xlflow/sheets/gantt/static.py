"""A Gantt chart of a schedule that does not change, drawn from the evaluator's own times."""

from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Chart, Sheet
from xlflow.sheets.core.formulas import Cell, term
from xlflow.sheets.core.growing_tables import Workings
from xlflow.sheets.gantt.chart import ChartSize
from xlflow.sheets.gantt.ordered import ChartJob, order_gantt
from xlflow.sheets.model.objectives import ScheduleCells
from xlflow.sheets.model.ordered_jobs import OrderedJobs
from xlflow.sheets.model.timetable import TimetableCells
from xlflow.shop.core.ticks import Ints, from_ticks
from xlflow.shop.schedule import Schedule


def static_gantt(sheet: Sheet, size: ChartSize, schedule: Schedule) -> Chart:
    """Builds the chart, and writes its data in the next free rows."""
    problem, times, count = schedule.problem, schedule.timetable.grid(), len(schedule.order)
    machines, scale = len(problem.machines), problem.ticks.per_time
    sheet.put(sheet.rows(1), 0, "The numbers behind the chart", styles.SECTION)
    table = Workings(sheet, "The timetable", count)

    def columns(heading: str, ticks: Ints) -> list[list[Cell]]:
        return [
            table.add(f"{heading} {step}", (from_ticks(each, scale) for each in column))
            for step, column in enumerate(ticks.T.tolist(), start=1)
        ]

    names, positions = table.add("Job", schedule.sequence), table.add("Position", range(1, count + 1))
    steps = columns("Time", times.end - times.start)
    setups = [] if problem.setups is None else columns("Setup", times.setup[:, :machines])
    ordered = OrderedJobs(
        table, names, steps[:machines], setups, {"unload": steps[-1]} if steps[machines:] else {}
    )
    strips = [(table.strip(f"Start {k + 1}"), table.strip(f"Finish {k + 1}")) for k in range(len(steps))]
    timetable = TimetableCells(ordered, strips)
    for position, starts in enumerate(times.start.tolist()):
        for step, start in enumerate(starts):
            timetable.begin(position, step, term(from_ticks(start, scale)))

    lanes = Workings(sheet, "The machines", machines).add("Machine", problem.machines)
    cells = ScheduleCells(timetable, timetable.ends[-1], [])
    return order_gantt(size, cells, [*map(ChartJob, names, positions)], lanes, sheet.span(names)).chart
