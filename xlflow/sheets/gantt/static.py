"""A Gantt chart of a schedule that does not change, drawn from the evaluator's own times."""

from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Chart, Sheet
from xlflow.sheets.core.formulas import Cell, term
from xlflow.sheets.core.workings import Workings
from xlflow.sheets.gantt.chart import Frame, Gantt, Job
from xlflow.sheets.model.lookups import Lineup
from xlflow.sheets.model.objectives import Outcome
from xlflow.sheets.model.timetable import Timetable
from xlflow.shop.schedule import Schedule
from xlflow.shop.ticks import Ints, from_ticks


def still_gantt(sheet: Sheet, frame: Frame, schedule: Schedule) -> Chart:
    """Its data go below whatever has been set aside so far."""
    problem, times, count = schedule.problem, schedule.timetable, len(schedule.order)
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
    lineup = Lineup(table, names, steps[:machines], setups, {"unload": steps[-1]} if steps[machines:] else {})
    strips = [(table.strip(f"Start {k + 1}"), table.strip(f"Finish {k + 1}")) for k in range(len(steps))]
    timetable = Timetable(lineup, strips)
    for position, starts in enumerate(times.start.tolist()):
        for step, start in enumerate(starts):
            timetable.begin(position, step, term(from_ticks(start, scale)))

    lanes = Workings(sheet, "The machines", machines).add("Machine", problem.machines)
    gantt = Gantt(sheet, frame, Outcome(timetable, timetable.ends[-1], []))
    return gantt.chart([*map(Job, names, positions)], lanes, sheet.span(names))
