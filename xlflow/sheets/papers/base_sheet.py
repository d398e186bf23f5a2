"""What every paper's layout has: its job data, and below the model the answer in words."""

from collections.abc import Sequence
from dataclasses import replace

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Content, Sheet, width_for
from xlflow.sheets.core.formulas import IF, Block, Cell, Term
from xlflow.sheets.core.markers import mark, mark_layout
from xlflow.sheets.inputs.job_columns import EXTRAS
from xlflow.sheets.inputs.job_data import JobData, write_jobs, write_setups
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.status import Fault, Status, check
from xlflow.sheets.schedule.headline import Headline
from xlflow.sheets.schedule.summary import NO_FIGURE
from xlflow.shop.problem import Problem
from xlflow.shop.wording import figure

PANEL_PIXELS = 720
#: Where the setups start, to the right of the model.
SETUPS_ROW = 4
VERDICT_COLUMNS = 5


def is_numbered(problem: Problem) -> bool:
    """Whether the jobs are called 1, 2, 3, … as in the papers."""
    return all(name == str(number) for number, name in enumerate(problem.jobs, 1))


def paper_sheet(name: str, answer: Answer) -> Sheet:
    problem = answer.problem
    longest = max(answer.schedule.measures["makespan"], *(abs(due or 0) for due in problem.due or [0]))
    width = width_for([figure(longest), *problem.jobs], 5, 12)
    return Sheet(name, width=width, widths={0: width_for(problem.jobs, 13, 30)})


def paper_data(sheet: Sheet, problem: Problem, corner: Spot, *, across: bool = False) -> JobData:
    """Writes the job table as the papers do. Across the top, jobs always go by number."""
    numbers: list[Content] = [*range(1, len(problem.jobs) + 1)]
    headings = (
        EXTRAS | {"unload": "U"} if problem.machines[0] == "L" and "U" not in problem.machines else EXTRAS
    )
    names = numbers if across or is_numbered(problem) else None
    data = write_jobs(
        sheet,
        problem,
        corner,
        names=names,
        headings=headings,
        across=across,
        style=styles.INPUT | {"align": "center"},
    )
    if not across:
        for column, title in enumerate([*problem.machines, *data.headings.values()], corner.column + 1):
            sheet.widths[column] = width_for([title], sheet.width, 14)
        sheet.heights.pop(corner.row, None)
    return data


def with_setups(sheet: Sheet, problem: Problem, data: JobData, model_right: int) -> JobData:
    """Writes the setups beside the model, where they push nothing out of view."""
    model_right = max(model_right, sheet.columns_for(PANEL_PIXELS))
    if problem.setups is not None:
        sheet.widths[model_right + 2] = width_for([*problem.jobs, *problem.machines], 8, 30)
    return replace(data, setups=write_setups(sheet, problem, Spot(SETUPS_ROW, model_right + 2)))


def write_objective(sheet: Sheet, answer: Answer, value: Term) -> Cell:
    """The objective in the first row, where it is in view while a person edits the grid."""
    sheet.put(0, 0, answer.objective.label, styles.STRONG)
    sheet.widths[1] = width_for([figure(value.value)], sheet.widths[1], 20)
    return sheet.put(0, 1, value, styles.OBJECTIVE)


class AnswerPanel:
    """The answer, status and notes below a paper's model. Making it sets their rows aside."""

    def __init__(
        self, sheet: Sheet, answer: Answer, layout: str, notes: Sequence[str], *, workings: bool = True
    ) -> None:
        self.sheet, self.answer = sheet, answer
        right = max(spot.column for spot in sheet.cells)
        sheet.rows(0)
        columns = sheet.columns_for(PANEL_PIXELS)
        self._headline = Headline(sheet, "Answer", answer, columns, saving=False)
        for note in notes:
            self._headline.remark(note)
        # The setups beside the model may reach further down.
        bottom = max(spot.row for spot in sheet.cells)
        sheet.rows(max(0, bottom + 1 - sheet.rows(0, gap=0)))
        sheet.print_to(Spot(bottom, max(right + VERDICT_COLUMNS, columns - 1)))
        mark_layout(sheet, layout, answer.problem.flow, answer.settings)
        mark(sheet, shape=answer.shape)
        if workings:
            self.start_workings()

    def start_workings(self) -> None:
        self.sheet.put(self.sheet.rows(1), 0, "Workings", styles.SECTION)

    def complete(
        self,
        data: JobData,
        names: Sequence[Term],
        value: Term,
        decisions: Sequence[Block],
        faults: Sequence[Fault],
    ) -> Status:
        status = check(self.sheet, self.answer, data, decisions, faults)
        self._headline.complete(names, IF(status.is_sound, value, NO_FIGURE), status)
        return status
