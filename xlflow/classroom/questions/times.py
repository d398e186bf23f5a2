"""Questions that work out an order by hand: its completion times, its cycles and its measures."""

from xlflow.classroom.core.checks import ALWAYS, compare, distance, hidden
from xlflow.classroom.core.entries import Entries
from xlflow.classroom.core.exercise import Exercise
from xlflow.classroom.core.student_sheet import Attempt, Handout, Part
from xlflow.classroom.questions.orders import NEEDS_ORDER
from xlflow.sheets.core import styles
from xlflow.sheets.core.formulas import IF, MAX, Term, join
from xlflow.sheets.core.growing_tables import RowTable, Workings
from xlflow.sheets.model.objectives import write_schedule
from xlflow.sheets.model.ordered_jobs import look_up
from xlflow.sheets.papers.base_sheet import station_rows
from xlflow.sheets.reports.report import ReportTable, ReportValue
from xlflow.shop.objectives import OBJECTIVES
from xlflow.shop.schedule import Schedule

MEASURES = {
    "makespan": "The makespan is when the last job is complete.",
    "flowtime": "The flow time is the sum of the times at which the jobs are complete.",
}


def _set_order(handout: Handout) -> Attempt:
    """Makes the checks follow the exercise's own order."""
    sheet, exercise = handout.sheet, handout.exercise
    names = Workings(sheet, "The order", len(exercise.order)).add("Job", exercise.names(exercise.order))
    ordered = look_up(sheet, "The data in that order", handout.data, sheet.span(names))
    handout.attempt = Attempt(names, ALWAYS, write_schedule(ordered, exercise.problem.flow))
    return handout.attempt


def _in_words(exercise: Exercise) -> str:
    return f"The jobs run in the order {' → '.join(exercise.names(exercise.order))}."


def _once_valid(attempt: Attempt, text: Term) -> Term:
    return text if attempt.is_valid is ALWAYS else IF(attempt.is_valid, text, NEEDS_ORDER)


class CompletionTimes:
    """Asks when each job is finished on each machine."""

    def __init__(self, marks: int, *, own: bool = False) -> None:
        self.parts = (Part("Completion times", marks),)
        #: For the order that the student has just typed, so that one slip there does not cost every mark.
        self.own = own

    def solution(self, exercise: Exercise) -> list[ReportTable]:
        schedule = Schedule(exercise.problem, exercise.order)
        rows = zip(schedule.sequence, schedule.timetable.grid().end.tolist(), strict=True)
        headings = ["Job", *exercise.problem.machines]
        return [ReportTable("Completion times", headings, [[job, *ends] for job, ends in rows])]

    def write(self, handout: Handout) -> None:
        own = handout.attempt if self.own else None
        subject = "Take your order from above." if own else _in_words(handout.exercise)
        task = (
            "When is each job finished on each machine, if everything starts as early as it can from time 0?"
        )
        handout.question("Work out the schedule", f"{subject} {task}")
        attempt = own or _set_order(handout)
        boxes = handout.table("times", self.solution(handout.exercise)[0], own.names if own else None)
        tally = compare(
            handout.sheet, boxes, [*zip(*attempt.schedule.table.ends, strict=True)], attempt.is_valid
        )
        handout.feedback(self.parts[0], tally.share, _once_valid(attempt, tally.in_words()))

    def mark(self, exercise: Exercise, entries: Entries) -> list[float]:
        order = entries.order(exercise.problem) if self.own else exercise.order
        return [
            entries.share_right("times", Schedule(exercise.problem, order).timetable.grid().end)
            if order
            else 0
        ]


class GiveTheMeasure:
    """Asks for a measure of the previous question's order; by default, the exercise's objective."""

    def __init__(self, name: str | None = None, *, own: bool = False) -> None:
        self.name, self.own = name, own
        self.parts = (Part(OBJECTIVES[name].label if name else "Objective value", 1),)

    def solution(self, exercise: Exercise) -> list[ReportTable]:
        measure = OBJECTIVES[self.name or exercise.objective.name]
        value = Schedule(exercise.problem, exercise.order).measures[measure.name]
        return [ReportTable(measure.label, ["Measure", "Value"], [[measure.label, value]])]

    def write(self, handout: Handout) -> None:
        exercise, attempt = handout.exercise, handout.attempt
        assert attempt is not None
        measure = OBJECTIVES[self.name or exercise.objective.name]
        handout.question(f"Give the {measure.label.lower()}", MEASURES[measure.name])
        box = handout.table(measure.name, self.solution(exercise)[0])
        value = hidden(handout.sheet, attempt.schedule.measure(measure))
        tally = compare(handout.sheet, box, [[value]], attempt.is_valid)
        # Any sooner, the distance would give the answer away.
        praise = join("Right. That is ", distance(value, exercise.optimum))
        text = tally.in_words(praise if measure is exercise.objective else None)
        handout.feedback(self.parts[0], tally.share, _once_valid(attempt, text))

    def mark(self, exercise: Exercise, entries: Entries) -> list[float]:
        name = self.name or exercise.objective.name
        order = entries.order(exercise.problem) if self.own else exercise.order
        return [entries.share_right(name, Schedule(exercise.problem, order).measures[name]) if order else 0]


class Cycles:
    """Asks for the station times and cycle times of a rotary table."""

    parts = (Part("Cycles", 6),)

    def solution(self, exercise: Exercise) -> list[ReportTable]:
        problem = exercise.problem
        table = Schedule(problem, exercise.order).timetable.grid()
        times = (table.end - table.start).tolist()
        busy: list[dict[int, int]] = [{} for _ in range(len(times) + len(problem.machines))]
        for position, operations in enumerate(times):
            for cycle, (station, time) in enumerate(zip(table.machine, operations, strict=True), position):
                busy[cycle][station] = busy[cycle].get(station, 0) + time
        rows: list[list[ReportValue]] = [
            [f"Cycle {number}", *map(stations.get, range(len(problem.machines))), max(stations.values())]
            for number, stations in enumerate(busy, start=1)
        ]
        return [ReportTable("Cycles", ["Cycle", *problem.machines, "Cycle time"], rows)]

    def write(self, handout: Handout) -> None:
        sheet, exercise = handout.sheet, handout.exercise
        task = "How long is each station busy in each cycle, and how long does the cycle last?"
        handout.question(
            "Work out the cycles", f"{_in_words(exercise)} {task} A grey cell is an empty station."
        )
        ordered = _set_order(handout).schedule.table.ordered
        boxes = handout.table("cycles", self.solution(exercise)[0])
        stations = station_rows(RowTable(sheet, 1, styles.WORKING), ordered, exercise.problem.machines)
        by_cycle = [dict(enumerate(cells, station)) for station, cells in enumerate(stations)]
        busy = [[each.get(cycle) for each in by_cycle] for cycle in range(len(boxes.area.rows))]
        tally = compare(sheet, boxes, [[*cells, MAX(*filter(None, cells))] for cells in busy])
        handout.feedback(self.parts[0], tally.share, tally.in_words())

    def mark(self, exercise: Exercise, entries: Entries) -> list[float]:
        return [entries.share_right("cycles", [row[1:] for row in self.solution(exercise)[0].rows])]
