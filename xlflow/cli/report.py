"""An answer as lines of text."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from textwrap import TextWrapper

from xlflow.actions.solve import View
from xlflow.analyses.working import Explanation
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.reports.report import Report, ReportTable, spelt
from xlflow.shop.core.wording import figure, listing
from xlflow.shop.flexible.hours import kind_of_time
from xlflow.shop.hours.calendar import spell_moment
from xlflow.shop.objectives import OBJECTIVES
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import Schedule, evaluate

LABEL_WIDTH = 14
MOST_JOBS_SHOWN = 100
MOST_JOBS_IN_A_QUEUE = 20
MOST_LETTERS_IN_A_CELL = 80
MOST_LETTERS_IN_A_LINE = 96


def describe(view: View) -> Iterator[str]:
    """The lines that a command prints for what it found."""
    if isinstance(view, Answer):
        return _describe_answer(view)
    return _describe_report(view) if isinstance(view, Report) else _describe_working(view)


def _describe_answer(answer: Answer) -> Iterator[str]:
    schedule, goal = answer.schedule, answer.objective
    yield from _what_was_read(answer.problem, answer.warnings)
    yield line("Start order" if schedule.plan else "Order", listing(schedule.sequence, MOST_JOBS_SHOWN))
    measures = schedule.measures
    if result := answer.result:
        yield line(goal.label, figure(measures.pop(goal.name)))
        yield line("Status", f"{answer.verdict} ({result.seconds:.2f} s)")
        listed = evaluate(answer.problem)
        remark = " but breaks a pin or a precedence" if listed.breaches else ""
        yield line("Saving", _saving(result.value, listed.measures[goal.name]) + remark)
        if changes := result.changes:
            yield from _wrapped("Changes", changes.sentences())
        yield from _details(result.details)
    yield from (*_findings(schedule), "")
    if schedule.plan:
        yield from (*_queues(schedule), "")
    for name, value in measures.items():
        mean = f" (mean {schedule.mean_flowtime:.2f})" if name == "flowtime" else ""
        yield line(OBJECTIVES[name].label, figure(value) + mean)
    yield ""


def _queues(schedule: Schedule) -> Iterator[str]:
    """Each machine's jobs, first to last."""
    problem, table = schedule.problem, schedule.timetable
    width = max(LABEL_WIDTH - 2, *map(len, problem.machines))
    for machine, name in enumerate(problem.machines):
        jobs = [problem.jobs[job] for job in table.job[table.queue(machine)]]
        yield f"{name:<{width}}  {listing(jobs, MOST_JOBS_IN_A_QUEUE) or 'No work'}"


def _findings(schedule: Schedule) -> Iterator[str]:
    calendar = schedule.problem.axis
    if calendar:
        end = calendar.clock_time(schedule.measures["makespan"], ending=True)
        yield line("Ends", spell_moment(end))
    if schedule.problem.due:
        late = [f"{job} by {figure(by)}" for job, by in schedule.late.items()]
        unit = f" ({kind_of_time(schedule.problem.hours)} {calendar.unit})" if calendar and late else ""
        yield line("Late", f"{listing(late) or 'None'}{unit}")
    critical = Counter(machine for _, machine in schedule.critical)
    counts = listing([f"{critical[name]} on {name}" for name in schedule.problem.machines if critical[name]])
    yield line("Bottleneck", f"{schedule.bottleneck}. Critical operations: {counts}")


def _what_was_read(problem: Problem, warnings: Iterable[str]) -> Iterator[str]:
    yield line("Read", f"{problem.summary}.")
    yield from (line("", sentence) for sentence in problem.origin.account)
    yield from (line("Note", warning) for warning in warnings)
    yield ""


def line(label: str, text: str) -> str:
    return f"{label:<{LABEL_WIDTH}}{text}"


def _wrapped(label: str, sentences: Iterable[str]) -> Iterator[str]:
    """Each sentence on lines of its own, with the label before the first."""
    wrapper = TextWrapper(MOST_LETTERS_IN_A_LINE, break_long_words=False, break_on_hyphens=False)
    parts = (part for each in sentences for part in wrapper.wrap(each))
    return (line("" if number else label, part) for number, part in enumerate(parts))


def _saving(value: float, listed: float) -> str:
    difference = figure(abs(listed - value))
    if value < listed:
        percent = f" ({(listed - value) / listed:.1%})" if listed > 0 else ""
        return f"{difference}{percent} less than the listed order, which gives {figure(listed)}"
    if value > listed:
        return f"None: {difference} more than the listed order, which gives {figure(listed)}"
    return "None: the listed order gives the same"


def _details(details: Mapping[str, object]) -> Iterator[str]:
    """A method's own figures. A list of them, such as a log of runs, gets a line each."""
    if figures := {name: value for name, value in details.items() if not _is_log(value)}:
        yield line("Method", _pairs(figures))
    for name, value in details.items():
        if isinstance(value, list) and _is_log(value):
            yield from (
                line("" if number else name.capitalize(), _pairs(row)) for number, row in enumerate(value)
            )


def _is_log(value: object) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], Mapping)


def _pairs(figures: Mapping[str, object]) -> str:
    def spell(value: object) -> str:
        if isinstance(value, Mapping):
            return f"({_pairs(value)})"
        return " + ".join(map(str, value)) or "none" if isinstance(value, list) else str(value)

    return ", ".join(f"{name} {spell(value)}" for name, value in figures.items())


def _describe_working(explanation: Explanation) -> Iterator[str]:
    yield from _what_was_read(explanation.result.problem, explanation.warnings)
    for number, step in enumerate(explanation.steps[1:], start=1):
        yield from (f"Step {number}. {step.title}", step.text)
        for row, text in enumerate(aligned(ReportTable("", step.headings, step.rows)), start=-1):
            yield f"{'*' if row in step.chosen else ' '} {text}"
        yield ""
    yield line("Order", ", ".join(explanation.result.sequence))
    yield line("Result", explanation.finding)
    yield ""


def _describe_report(report: Report) -> Iterator[str]:
    yield from _what_was_read(report.problem, report.warnings)
    yield from (report.finding, "")
    for table in report.tables:
        if table.rows and not table.for_chart:
            yield from (*aligned(table), "")


def aligned(table: ReportTable) -> Iterator[str]:
    rows = [table.headings, *([_cut(spelt(entry)) for entry in row] for row in table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            text.ljust(width) if table.is_text(column) else text.rjust(width)
            for column, (text, width) in enumerate(zip(row, widths, strict=True))
        )
        yield "  ".join(cells).rstrip()


def _cut(text: str) -> str:
    return text if len(text) <= MOST_LETTERS_IN_A_CELL else f"{text[:MOST_LETTERS_IN_A_CELL]}..."
