"""The sheet of a rule's working: its steps, and then the order, its Gantt chart and the optimum."""

from xlflow.analyses.working import Explanation
from xlflow.analyses.working.narrator import Step
from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, width_for
from xlflow.sheets.core.formulas import shown
from xlflow.sheets.gantt.chart import ChartSize
from xlflow.sheets.gantt.static import static_gantt
from xlflow.sheets.reports.report import write_heading
from xlflow.shop.objectives import OBJECTIVES

PAGE_PIXELS, PAGE_ROWS = 860, 50
_TEXT = styles.NAME | {"text_wrap": True}
_BOLD = styles.PROSE | {"bold": True}


def explanation_sheet(explanation: Explanation) -> Sheet:
    """The sheet Working. It holds values, since a change to the data would change the steps."""
    problem = explanation.result.problem
    sheet = Sheet("Working", live=False, width=12)
    labels = (shown(row[0]) for step in explanation.steps for row in step.rows)
    sheet.widths[0] = width_for(labels, 14, 40)
    page = range(sheet.columns_for(PAGE_PIXELS))
    account = " ".join([f"{problem.summary}.", *problem.origin.account, "This sheet does not follow edits."])
    write_heading(sheet, page, explanation.title, explanation.finding, account, explanation.warnings)

    data, *steps = explanation.steps
    _write_step(sheet, page, data.title, data)
    for number, step in enumerate(steps, start=1):
        _write_step(sheet, page, f"Step {number}. {step.title}", step)
    result_row = sheet.rows(0, gap=0)
    _write_step(sheet, page, "The result", _comparison(explanation))

    size = ChartSize.of(problem, sheet.pixels(page))
    top = sheet.rows(1 + size.rows)
    sheet.put(top, 0, "Gantt chart of the rule's order", styles.SECTION)
    columns = max(len(page), *(len(step.headings) for step in explanation.steps))
    sheet.print_to(Spot(top + size.rows, columns - 1))
    if top + size.rows > PAGE_ROWS:  # or the page's end might cut the chart
        sheet.page_breaks.append(result_row)
    sheet.charts.append((Spot(top + 1, 0), static_gantt(sheet, size, explanation.result.schedule)))
    return sheet


def _comparison(explanation: Explanation) -> Step:
    rule, best = explanation.result, explanation.best
    orders = {"The rule": rule, "Optimum" if best.status == "optimal" else "Best found": best}
    rows = [(label, each.value, " → ".join(each.sequence)) for label, each in orders.items()]
    return Step("", explanation.finding, ["From", OBJECTIVES[rule.objective].label, "Order"], rows, [0])


def _write_step(sheet: Sheet, page: range, title: str, step: Step) -> None:
    sheet.put(sheet.rows(1, gap=0), 0, title, styles.SECTION)
    sheet.put_prose(sheet.rows(1, gap=0), page, step.text)
    top = sheet.rows(1 + len(step.rows), gap=0)
    for column, heading in enumerate(step.headings):
        _write_column(sheet, Spot(top, column), len(page) - column if heading == "Order" else 1, step)
    if step.order:
        row = sheet.rows(1, gap=0)
        sheet.put(row, 0, "This gives", styles.TOP_LABEL)
        sheet.put_prose(row, page[1:], step.order, _BOLD)
    sheet.rows(0)


def _write_column(sheet: Sheet, top: Spot, span: int, step: Step) -> None:
    heading, entries = step.headings[top.column], [row[top.column] for row in step.rows]
    header, body = styles.HEADER, styles.BODY
    if isinstance(entries[0], str):
        indent = {"indent": 1} if top.column else {}
        header, body = styles.NAME_HEADER | indent, _TEXT | indent
    else:
        span = 1  # a machine can be called Order too
    looks = [header, *(body | styles.STRESS if row in step.chosen else body for row in range(len(entries)))]
    for row, (entry, look) in enumerate(zip([heading, *entries], looks, strict=True), top.row):
        sheet.put(row, top.column, entry, look, span)
        sheet.fit_height(row, shown(entry), range(top.column, top.column + span))
