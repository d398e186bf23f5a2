"""An answer as lines of text."""

from collections.abc import Iterable, Iterator

from xlflow.sheets.answer import Answer
from xlflow.shop.objectives import OBJECTIVES
from xlflow.shop.problem import Problem
from xlflow.shop.schedule import evaluate
from xlflow.shop.wording import figure, listing

MOST_JOBS_SHOWN = 100


def describe(answer: Answer) -> Iterator[str]:
    schedule, goal = answer.schedule, answer.objective
    yield from what_was_read(answer.problem, answer.warnings)
    yield line("Order", listing(schedule.sequence, MOST_JOBS_SHOWN))
    measures = schedule.measures
    if result := answer.result:
        yield line(goal.label, figure(measures.pop(goal.name)))
        yield line("Status", f"{answer.verdict} ({result.seconds:.2f} s)")
        yield line("Saving", _saving(result.value, evaluate(answer.problem).measures[goal.name]))
        yield ""
    for name, value in measures.items():
        mean = f" (mean {schedule.mean_flowtime:.2f})" if name == "flowtime" else ""
        yield line(OBJECTIVES[name].label, figure(value) + mean)
    yield ""


def what_was_read(problem: Problem, warnings: Iterable[str]) -> Iterator[str]:
    yield line("Read", f"{problem.summary}.")
    yield from (line("", sentence) for sentence in problem.origin.account)
    yield from (line("Note", warning) for warning in warnings)
    yield ""


def line(label: str, text: str) -> str:
    return f"{label:<14}{text}"


def _saving(value: float, listed: float) -> str:
    difference = figure(abs(listed - value))
    if value < listed:
        percent = f" ({(listed - value) / listed:.1%})" if listed > 0 else ""
        return f"{difference}{percent} less than the listed order, which gives {figure(listed)}"
    if value > listed:
        return f"None: {difference} more than the listed order, which gives {figure(listed)}"
    return "None: the listed order gives the same"
