"""Questions that work out an order by hand: its completion times, its cycles and its measures."""

from dataclasses import dataclass

from xlflow.classroom.core.checks import ALWAYS, compare, distance, hidden
from xlflow.classroom.core.entries import Entries
from xlflow.classroom.core.exercise import Exercise
from xlflow.classroom.core.student_sheet import Attempt, Paper, Part
from xlflow.classroom.questions.orders import NEEDS_ORDER
from xlflow.sheets.core import styles
from xlflow.sheets.core.formulas import IF, MAX, Term, join
from xlflow.sheets.core.workings import Rows, Workings
from xlflow.sheets.model.lookups import look_up
from xlflow.sheets.model.objectives import work_out
from xlflow.sheets.papers.model_rows import station_rows
from xlflow.sheets.reports.report import Entry, Table
from xlflow.shop.objectives import OBJECTIVES
from xlflow.shop.schedule import Schedule

MEASURES = {
    "makespan": "The makespan is when the last job is complete.",
    "flowtime": "The flow time is the sum of the times at which the jobs are complete.",
}


def _set_order(paper: Paper) -> Attempt:
    """The checks follow the exercise's own order."""
    sheet, exercise = paper.sheet, paper.exercise
    names = Workings(sheet, "The order", len(exercise.order)).add("Job", exercise.names(exercise.order))
    lineup = look_up(sheet, "The data in that order", paper.data, sheet.span(names))
    paper.attempt = Attempt(names, ALWAYS, work_out(lineup, exercise.problem.flow))
    return paper.attempt


def _in_words(exercise: Exercise) -> str:
    return f"The jobs run in the order {' → '.join(exercise.names(exercise.order))}."


def _once_valid(attempt: Attempt, text: Term) -> Term:
    return text if attempt.is_valid is ALWAYS else IF(attempt.is_valid, text, NEEDS_ORDER)


@dataclass(frozen=True)
class CompletionTimes:
    marks: int
    #: For the order that the student has just typed, so that one slip there does not cost every mark.
    own: bool = False

    @property
    def parts(self) -> tuple[Part]:
        return (Part("Completion times", self.marks),)

    def solution(self, exercise: Exercise) -> list[Table]:
        schedule = Schedule(exercise.problem, exercise.order)
        rows = zip(schedule.sequence, schedule.timetable.end.tolist(), strict=True)
        headings = ["Job", *exercise.problem.machines]
        return [Table("Completion times", headings, [[job, *ends] for job, ends in rows])]

    def write(self, paper: Paper) -> None:
        own = paper.attempt if self.own else None
        subject = "Take your order from above." if own else _in_words(paper.exercise)
        task = (
            "When is each job finished on each machine, if everything starts as early as it can from time 0?"
        )
        paper.question("Work out the schedule", f"{subject} {task}")
        attempt = own or _set_order(paper)
        boxes = paper.table("times", self.solution(paper.exercise)[0], own.names if own else None)
        tally = compare(
            paper.sheet, boxes, [*zip(*attempt.outcome.table.ends, strict=True)], attempt.is_valid
        )
        paper.feedback(self.parts[0], tally.share, _once_valid(attempt, tally.in_words()))

    def mark(self, exercise: Exercise, entries: Entries) -> list[float]:
        order = entries.order(exercise.problem) if self.own else exercise.order
        return [entries.share_right("times", Schedule(exercise.problem, order).timetable.end) if order else 0]


@dataclass(frozen=True)
class Measure:
    """Of the order of the question before. By default, the measure is the exercise's objective."""

    name: str | None = None
    own: bool = False

    @property
    def parts(self) -> tuple[Part]:
        return (Part(OBJECTIVES[self.name].label if self.name else "Objective value", 1),)

    def solution(self, exercise: Exercise) -> list[Table]:
        measure = OBJECTIVES[self.name or exercise.objective.name]
        value = Schedule(exercise.problem, exercise.order).measures[measure.name]
        return [Table(measure.label, ["Measure", "Value"], [[measure.label, value]])]

    def write(self, paper: Paper) -> None:
        exercise, attempt = paper.exercise, paper.attempt
        assert attempt is not None
        measure = OBJECTIVES[self.name or exercise.objective.name]
        paper.question(f"Give the {measure.label.lower()}", MEASURES[measure.name])
        box = paper.table(measure.name, self.solution(exercise)[0])
        value = hidden(paper.sheet, attempt.outcome.measure(measure))
        tally = compare(paper.sheet, box, [[value]], attempt.is_valid)
        # Any sooner, the distance would give the answer away.
        praise = join("Right. That is ", distance(value, exercise.optimum))
        text = tally.in_words(praise if measure is exercise.objective else None)
        paper.feedback(self.parts[0], tally.share, _once_valid(attempt, text))

    def mark(self, exercise: Exercise, entries: Entries) -> list[float]:
        name = self.name or exercise.objective.name
        order = entries.order(exercise.problem) if self.own else exercise.order
        return [entries.share_right(name, Schedule(exercise.problem, order).measures[name]) if order else 0]


@dataclass(frozen=True)
class Cycles:
    marks: int

    @property
    def parts(self) -> tuple[Part]:
        return (Part("Cycles", self.marks),)

    def solution(self, exercise: Exercise) -> list[Table]:
        problem = exercise.problem
        table = Schedule(problem, exercise.order).timetable
        times = (table.end - table.start).tolist()
        busy: list[dict[int, int]] = [{} for _ in range(len(times) + len(problem.machines))]
        for position, operations in enumerate(times):
            for cycle, (station, time) in enumerate(zip(table.machine, operations, strict=True), position):
                busy[cycle][station] = busy[cycle].get(station, 0) + time
        rows: list[list[Entry]] = [
            [f"Cycle {number}", *map(stations.get, range(len(problem.machines))), max(stations.values())]
            for number, stations in enumerate(busy, start=1)
        ]
        return [Table("Cycles", ["Cycle", *problem.machines, "Cycle time"], rows)]

    def write(self, paper: Paper) -> None:
        sheet, exercise = paper.sheet, paper.exercise
        task = "How long is each station busy in each cycle, and how long does the cycle last?"
        paper.question(
            "Work out the cycles", f"{_in_words(exercise)} {task} A grey cell is an empty station."
        )
        lineup = _set_order(paper).outcome.table.lineup
        boxes = paper.table("cycles", self.solution(exercise)[0])
        stations = station_rows(Rows(sheet, 1, styles.WORKING), lineup, exercise.problem.machines)
        by_cycle = [dict(enumerate(cells, station)) for station, cells in enumerate(stations)]
        busy = [[each.get(cycle) for each in by_cycle] for cycle in range(len(boxes.area.rows))]
        tally = compare(sheet, boxes, [[*cells, MAX(*filter(None, cells))] for cells in busy])
        paper.feedback(self.parts[0], tally.share, tally.in_words())

    def mark(self, exercise: Exercise, entries: Entries) -> list[float]:
        return [entries.share_right("cycles", [row[1:] for row in self.solution(exercise)[0].rows])]
