"""What `xlflow solve --explain` prints and writes."""

from collections.abc import Iterator

from xlflow.analyses.working import Explanation
from xlflow.cli.output import Delivery
from xlflow.cli.report import aligned, line, what_was_read
from xlflow.sheets import lay_out
from xlflow.sheets.core.writer import render
from xlflow.sheets.reports.explanation import explanation_sheet
from xlflow.sheets.reports.report import ReportTable


def send_explanation(delivery: Delivery, explanation: Explanation, layout: str) -> None:
    """With the rule's schedule, the workbook holds its own data and can be solved again."""
    delivery.send(
        explanation.to_dict,
        _describe(explanation),
        lambda: render([explanation_sheet(explanation), lay_out(explanation.result, layout)]),
    )


def _describe(explanation: Explanation) -> Iterator[str]:
    yield from what_was_read(explanation.result.problem, explanation.warnings)
    for number, step in enumerate(explanation.steps[1:], start=1):
        yield from (f"Step {number}. {step.title}", step.text)
        for row, text in enumerate(aligned(ReportTable("", step.headings, step.rows)), start=-1):
            yield f"{'*' if row in step.chosen else ' '} {text}"
        yield ""
    yield line("Order", ", ".join(explanation.result.sequence))
    yield line("Result", explanation.finding)
    yield ""
