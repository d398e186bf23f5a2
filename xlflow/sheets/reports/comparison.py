"""The report of `compare`."""

from xlflow.analyses.comparison import Comparison, MethodRow
from xlflow.sheets.reports.report import Figure, Plot, Report, ReportTable, ReportValue, order_text, percent
from xlflow.shop.core.wording import figure
from xlflow.shop.objectives import OBJECTIVES


def comparison_report(comparison: Comparison) -> Report:
    label, best = OBJECTIVES[comparison.objective].label, comparison.best
    ran = [row for row in comparison.rows if row.result]
    headings = ["Method", label, "Above best", "Bound", "Status", "Seconds", "Order"]
    winners = frozenset((number, 1) for number, row in enumerate(ran) if row.gap == 0)
    table = ReportTable("Methods", headings, [_row(row) for row in ran], winners)
    left_out = [f"{row.method}: {row.status}. {row.reason}" for row in comparison.rows if not row.result]
    notes = [*comparison.warnings, *left_out]
    if best is None:
        return Report("Comparison", comparison.problem, "No method ran.", notes, [table])

    sureness = "proved optimal" if best.status == "optimal" else "not proved optimal"
    finding = (
        f"The best {label.lower()} is {figure(best.value)}, {sureness}. "
        f"{len(winners)} of {len(ran)} methods reached it."
    )
    # Shares of a best value of 0 do not exist.
    has_gaps = all(row.gap is not None for row in ran)
    plots = [
        Plot("column", f"{label} above the best" if has_gaps else label, table, 0, [2 if has_gaps else 1]),
        Plot("column", "Seconds taken", table, 0, [5]),
    ]
    return Report("Comparison", comparison.problem, finding, notes, [table], plots)


def _row(row: MethodRow) -> list[ReportValue]:
    seconds, order = Figure(row.seconds or 0, 3), order_text(row.sequence or [])
    return [row.method, row.value, percent(row.gap, 2), row.bound, row.status, seconds, order]
