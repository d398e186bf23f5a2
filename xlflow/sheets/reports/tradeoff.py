"""The report of `tradeoff`."""

from collections.abc import Sequence

from xlflow.analyses.tradeoffs import Choice, Tradeoff
from xlflow.sheets.core import styles
from xlflow.sheets.reports.report import Figure, Plot, Report, ReportTable, ReportValue, order_text
from xlflow.shop.core.wording import counted, figure
from xlflow.shop.objectives import OBJECTIVES
from xlflow.shop.schedule import evaluate

Parts = tuple[str, list[ReportTable], list[Plot]]


def tradeoff_report(tradeoff: Tradeoff) -> Report:
    build = {"table": _each_measure, "frontier": _frontier}.get(tradeoff.kind, _goals)
    finding, tables, plots = build(tradeoff)
    return Report("Trade-off", tradeoff.problem, finding, tradeoff.warnings, tables, plots)


def _label(measure: str | None) -> str:
    return OBJECTIVES[measure or ""].label


def _orders(title: str, first: str, names: Sequence[str], tradeoff: Tradeoff) -> ReportTable:
    """A row for each order with all its measures. Those that it was chosen for are stressed."""
    measures = list(tradeoff.rows[0].schedule.measures)
    counts = ["Orders as good"] if tradeoff.rows[0].optimal_orders is not None else []

    def row(name: str, choice: Choice) -> list[ReportValue]:
        values, order = choice.schedule.measures.values(), order_text(choice.schedule.sequence)
        return [name, *values, *(choice.optimal_orders for _ in counts), choice.status, order]

    stressed = frozenset(
        (number, 1 + measures.index(measure))
        for number, choice in enumerate(tradeoff.rows)
        for measure in ([choice.optimised] if choice.optimised else tradeoff.measures)
    )
    rows = [row(name, choice) for name, choice in zip(names, tradeoff.rows, strict=True)]
    return ReportTable(title, [first, *map(_label, measures), *counts, "Status", "Order"], rows, stressed)


def _each_measure(tradeoff: Tradeoff) -> Parts:
    names = [_label(row.optimised) for row in tradeoff.rows]
    values = {name: [row.schedule.measures[name] for row in tradeoff.rows] for name in tradeoff.measures}
    # The measures have different sizes, so the chart shows each on a scale from its best to its worst.
    scaled = [
        [Figure((value - min(each)) / (max(each) - min(each) or 1), 0, percent=True) for value in each]
        for each in values.values()
    ]
    rows: list[list[ReportValue]] = [[name, *shares] for name, *shares in zip(names, *scaled, strict=True)]
    losses = ReportTable(
        "From the best in the table (0%) to the worst", ["Best for", *names], rows, for_chart=True
    )
    title = "What each order gives up: 0% is the best in the table, 100% the worst"
    plot = Plot(
        "column", title, losses, 0, range(1, len(names) + 1), "Best order for", colours=styles.JOB_COLOURS
    )
    finding = "The best order for each measure in turn, and what it gives in the others."
    return finding, [_orders("Orders", "Best for", names, tradeoff), losses], [plot]


def _frontier(tradeoff: Tradeoff) -> Parts:
    x, y = tradeoff.measures
    table = _orders("Frontier", "Point", [str(number + 1) for number in range(len(tradeoff.rows))], tradeoff)
    beaten_by = "no order" if tradeoff.exact else "no order found"
    both = " and ".join(_label(measure).lower() for measure in (x, y))
    finding = f"{counted(len(table.rows), 'point')} that {beaten_by} beats in both {both}."
    columns = [list(table.headings).index(_label(measure)) for measure in (x, y)]
    plot = Plot("scatter", "The efficient frontier", table, columns[0], columns[1:], _label(x), _label(y))
    return finding, [table], [plot]


def _goals(tradeoff: Tradeoff) -> Parts:
    (choice,) = tradeoff.rows
    reached, listed = choice.schedule.measures, evaluate(tradeoff.problem).measures
    rows: list[list[ReportValue]] = [
        [
            _label(goal.measure),
            goal.weight or rank,
            goal.target,
            reached[goal.measure],
            goal.excess(choice.schedule),
            listed[goal.measure],
        ]
        for rank, goal in enumerate(tradeoff.goals, 1)
    ]
    way = "weight" if tradeoff.kind == "weights" else "priority"
    goals = ReportTable(
        "Goals", ["Goal", way.capitalize(), "Target", "This order", "Over target", "As listed"], rows
    )
    values = ", ".join(
        f"{_label(goal.measure).lower()} {figure(reached[goal.measure])}" for goal in tradeoff.goals
    )
    finding = f"The best order {'' if tradeoff.exact else 'found '}for these goals by {way} gives {values}."
    plot = Plot("column", "This order beside the listed one", goals, 0, [3, 5])
    return finding, [_orders("Order", "Best for", ["All goals"], tradeoff), goals], [plot]
