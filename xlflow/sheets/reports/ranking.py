"""The report of `rank`."""

from xlflow.analyses.ranking import Ranking
from xlflow.sheets.reports.report import Figure, Plot, Report, ReportTable, ReportValue, order_text, rounded
from xlflow.shop.core.wording import counted, figure
from xlflow.shop.objectives import OBJECTIVES


def ranking_report(ranking: Ranking) -> Report:
    label = OBJECTIVES[ranking.objective].label
    among = (
        f"all {counted(ranking.orders, 'order')}"
        if ranking.exact
        else counted(ranking.orders, "random order")
    )
    subject = f"The order from {ranking.method}" if ranking.method else "This order"
    standing = (
        f"{round(ranking.share_at_least_as_good * ranking.orders):,} of {among} did at least as well"
        if ranking.rank is None
        else f"it ranks {figure(ranking.rank)} of {among}"
    )
    finding = f"{subject} gives a {label.lower()} of {figure(ranking.value)}: {standing}."
    figures = ReportTable(f"Among {among}", ["Figure", "Value", "Meaning"], _figures(ranking, label))
    histogram = _histogram(ranking)
    plot = Plot("histogram", f"{label} of {among}", histogram, 0, [2, 3], label, "Orders")
    return Report("Rank", ranking.problem, finding, ranking.warnings, [figures, histogram], [plot])


def _figures(ranking: Ranking, label: str) -> list[list[ReportValue]]:
    share = "Counted: orders that tie with this one or beat it"
    if interval := ranking.share_interval:
        share = f"In the sample. Among all orders, {interval[0]:.4%} to {interval[1]:.4%} with 95% confidence"
    rows: list[list[ReportValue]] = [
        [label, ranking.value, order_text(ranking.schedule.sequence)],
        ["Rank", ranking.rank, "1 is best, and ties share their mean rank"],
        ["Share at least as good", Figure(ranking.share_at_least_as_good, 4, percent=True), share],
        [
            "Normal probability",
            rounded(ranking.normal_probability, 6),
            "That share, if the values were normal",
        ],
        ["Minimum", ranking.minimum, order_text(ranking.best.sequence)],
        ["Optimal orders", ranking.optimal_orders, "How many orders have the minimum"],
        ["Mean", Figure(ranking.mean, 3), None],
        ["Standard deviation", rounded(ranking.deviation, 3), "Of a sample, as Excel's STDEV.S"],
        ["Maximum", ranking.maximum, None],
    ]
    return [row for row in rows if row[1] is not None]


def _histogram(ranking: Ranking) -> ReportTable:
    rows: list[list[ReportValue]] = []
    for low, high, orders in ranking.histogram:
        is_own = low <= ranking.value < high
        rows.append([low, high, None if is_own else orders, orders if is_own else None])
    return ReportTable(
        "Histogram", ["From", "Up to", "Orders", "Orders in the same class as this one"], rows, for_chart=True
    )
