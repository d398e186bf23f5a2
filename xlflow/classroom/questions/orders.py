"""Questions whose answer is an order of the jobs."""

from typing import NamedTuple

from xlflow.cells.grid import Spot
from xlflow.classroom.core.checks import AND, as_name, distance, hidden, one_if
from xlflow.classroom.core.entries import Entries
from xlflow.classroom.core.exercise import Exercise
from xlflow.classroom.core.rules import RULES
from xlflow.classroom.core.student_sheet import PAGE, Attempt, Handout, Part
from xlflow.methods.rules.rule import Order
from xlflow.sheets.core.formulas import (
    COUNTA,
    IF,
    INDEX,
    MIN,
    MOD,
    SUMPRODUCT,
    Cell,
    Term,
    first_of,
    join,
    pick,
    place_of_name,
    place_of_number,
)
from xlflow.sheets.core.growing_tables import Workings
from xlflow.sheets.gantt.chart import ChartSize
from xlflow.sheets.gantt.ordered import ChartJob, order_gantt
from xlflow.sheets.model.objectives import write_schedule
from xlflow.sheets.model.ordered_jobs import look_up
from xlflow.sheets.reports.report import ReportTable

NEEDS_ORDER = "This is checked once the order is valid."
#: A rule's order is often the best, so the sheet holds only a scrambled number: the order's digits times a
#: factor, modulo a prime above any eight digits. No two orders share one, and every step is exact in Excel.
_FACTOR, _PRIME = 7_654_319, 100_000_007


def fingerprint(order: Order) -> int:
    return sum((job + 1) * 10**position for position, job in enumerate(order)) * _FACTOR % _PRIME


def _order_table(title: str, exercise: Exercise, order: Order) -> ReportTable:
    return ReportTable(
        title, ["Position", *map(str, range(1, len(order) + 1))], [["Job", *exercise.names(order)]]
    )


class _TypedOrder(NamedTuple):
    attempt: Attempt
    #: By position, the job's row in the data; and by job, its position. Either is 0 if there is none.
    rows: list[Cell]
    jobs: list[ChartJob]


def _ask_for_order(handout: Handout, solution: ReportTable, validity: Part) -> _TypedOrder:
    sheet, data, problem = handout.sheet, handout.data, handout.exercise.problem
    boxes, numbers = handout.table("order", solution), range(1, len(problem.jobs) + 1)
    choices = {"validate": "list", "source": list(problem.jobs), "show_error": False}
    sheet.validations.append((boxes.area, choices))

    typed = Workings(sheet, "The order as typed", len(numbers))
    names = typed.add("Name", (as_name(INDEX(boxes, 1, number)) for number in numbers))
    jobs = typed.add("Job", (join(INDEX(data.names, number), "") for number in numbers))
    positions = typed.add("Position", (place_of_name(job, sheet.span(names)) for job in jobs))
    is_valid = hidden(sheet, one_if(MIN(sheet.span(positions)) > 0)).fixed > 0
    missing = pick(sheet.span(jobs), place_of_number(0, sheet.span(positions)))
    text = first_of(
        (is_valid, "Every job is there once."),
        (COUNTA(boxes).equals(0), "Not filled in yet."),
        otherwise=join("Job ", missing, " is missing. Name every job once."),
    )
    handout.feedback(validity, one_if(is_valid), text)

    ordered = look_up(sheet, "The data in that order", data, sheet.span(names))
    handout.attempt = Attempt(names, is_valid, write_schedule(ordered, problem.flow))
    # A chart would make up a name for empty text.
    labels = typed.add("Label", (IF(place > 0, job, " ") for job, place in zip(jobs, positions, strict=True)))
    return _TypedOrder(handout.attempt, ordered.rows, [*map(ChartJob, labels, positions)])


class ApplyTheRule:
    """Asks for the order that a rule gives."""

    parts = (Part("Valid order", 1), Part("The rule's order", 5))

    def solution(self, exercise: Exercise) -> list[ReportTable]:
        return [_order_table("The rule's order", exercise, exercise.order)]

    def write(self, handout: Handout) -> None:
        sheet, exercise = handout.sheet, handout.exercise
        rule = RULES[exercise.rule or ""]
        handout.question(f"Apply {rule.name}", f"{rule.statement} You will meet no tie that matters.")
        typed = _ask_for_order(handout, self.solution(exercise)[0], self.parts[0])

        places = range(len(typed.rows))
        powers = Workings(sheet, "The fingerprint", len(places)).add("Power", (10**place for place in places))
        digits = SUMPRODUCT(sheet.span(typed.rows), sheet.span(powers))
        matches = hidden(sheet, MOD(digits * _FACTOR, _PRIME)).equals(fingerprint(exercise.order))
        text = IF(matches, "This is the order that the rule gives.", "The rule gives another order.")
        handout.feedback(self.parts[1], one_if(matches), IF(typed.attempt.is_valid, text, NEEDS_ORDER))

    def mark(self, exercise: Exercise, entries: Entries) -> list[float]:
        order = entries.order(exercise.problem)
        return [order is not None, order == exercise.order]


class FindTheBest:
    """Asks for a better order, and shows its value and Gantt chart for trial and error."""

    def __init__(self, valid: int, better: int, optimal: int) -> None:
        self.parts = Part("Valid order", valid), Part("Better", better), Part("Optimal", optimal)

    def solution(self, exercise: Exercise) -> list[ReportTable]:
        return [_order_table("A best order", exercise, exercise.best)]

    def write(self, handout: Handout) -> None:
        sheet, exercise = handout.sheet, handout.exercise
        handout.question("Find a better order", self._task(exercise))
        validity, better, optimal = self.parts
        typed = _ask_for_order(handout, self.solution(exercise)[0], validity)

        is_valid, schedule = typed.attempt.is_valid, typed.attempt.schedule
        value = hidden(sheet, schedule.measure(exercise.objective))
        beats = value < exercise.value(exercise.order)
        verdict = IF(beats, ", which is better.", ", which is no better.")

        def once_valid(part: Part, test: Term, text: Term) -> None:
            handout.feedback(part, one_if(AND(is_valid, test)), IF(is_valid, text, NEEDS_ORDER))

        once_valid(better, beats, join(f"Your order has a {exercise.goal} of ", value, verdict))
        once_valid(
            optimal, value.equals(exercise.optimum), join("That is ", distance(value, exercise.optimum))
        )

        size = ChartSize.of(exercise.problem, sheet.pixels(PAGE))
        chart = order_gantt(size, schedule, typed.jobs, handout.data.machines, handout.data.names).chart
        chart.settings["x_axis"]["major_unit"] = 10  # or an empty chart would count in tenths
        sheet.charts.append((Spot(handout.rows(size.rows + 1) + 1, 0), chart))

    def mark(self, exercise: Exercise, entries: Entries) -> list[float]:
        if (order := entries.order(exercise.problem)) is None:
            return [0, 0, 0]
        value = exercise.value(order)
        return [1, value < exercise.value(exercise.order), value == exercise.optimum]

    def _task(self, exercise: Exercise) -> str:
        task = (
            f"Find an order with a lower {exercise.goal}: the lower, the better. The chart shows your order."
        )
        if exercise.rule is None:
            return f"The order above is not the best. {task}"
        rule, order = RULES[exercise.rule], " → ".join(exercise.names(exercise.order))
        value = exercise.value(exercise.order)
        return f"By {rule.name} the order is {order}, with a {exercise.goal} of {value}. {task}"
