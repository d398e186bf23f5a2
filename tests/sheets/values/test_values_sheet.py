"""The sheet of values shows what the live sheet does, whose formulas other tests hold to the evaluator."""

from collections import Counter, defaultdict

import pytest

from tests.examples import dated_problem, planned_problem, random_problem
from tests.flexible import random_shop
from tests.sheets.flexible.plans import any_schedule, plant
from xlflow import Problem, evaluate, read, write
from xlflow.sheets import lay_out, sheets_of
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import marked
from xlflow.sheets.layouts import draw_schedule
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.schedule.dispatch import dispatch_sheet
from xlflow.sheets.values.sheet import draw_values
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.schedule import Schedule


def backwards(problem):
    order = range(len(problem.jobs))[::-1]
    return Schedule(problem, tuple(problem.constraints.nearest(order) if problem.constraints else order))


SCHEDULES = {
    "plant": any_schedule(plant(), 0),
    **{f"shop {seed}": any_schedule(random_shop(seed, jobs=4), seed) for seed in range(12)},
    **{
        f"{make.__name__} {flow} {seed}": backwards(make(seed, flow, 5, 3))
        for make in (random_problem, planned_problem, dated_problem)
        for number, flow in enumerate(PERMUTATION_FLOWS)
        for seed in (number, 9 - number)
    },
}


def plain(value):
    return round(value, 7) if isinstance(value, float) else value


def rows_of(sheet, below=10**9):
    """The rows' figures and words, in any order. Titles and hints do not count."""
    rows = defaultdict(list)
    for (row, column), cell in sorted(sheet.cells.items()):
        if row < below and cell.value not in (None, ""):
            rows[row].append((column, plain(cell.value), cell.style is styles.SECTION))
    return Counter(tuple(cells) for cells in rows.values() if not cells[0][2] and cells[0][1] != "Note")


def bars_of(sheet):
    return Counter(
        (series["line"]["color"], *map(plain, point))
        for series in sheet.charts[0][1].series
        if "color" in series["line"] and series["name"] != "Critical"
        for point in zip(series["categories"].values, series["values"].values, strict=True)
    )


@pytest.mark.parametrize("name", SCHEDULES)
def test_it_has_the_live_sheets_figures_bars_and_dispatch_lists(name):
    answer = Answer.of(SCHEDULES[name])
    live, values = draw_schedule(answer), draw_values(answer)
    ours, theirs = (rows_of(each.sheet, each.sheet.names["xlflow_input_end"].row) for each in (values, live))
    assert ours == theirs
    assert bars_of(values.sheet) == bars_of(live.sheet)
    ours, theirs = (rows_of(dispatch_sheet(each, snapshot="Monday")) for each in (values, live))
    assert not ours - theirs
    assert all(isinstance(row[0][1], str) or row[0][0] for row in theirs - ours)  # an idle machine's headings


@pytest.mark.parametrize("flow", ["buffered", "flexible"])
def test_critical_times_are_shaded_and_lateness_is_red(flow):
    sheet = draw_values(Answer.of(evaluate(Problem([[5, 2], [4, 6]], due=[9, 12], flow=flow)))).sheet

    def coloured(look):
        return sorted(cell.value for cell in sheet.cells.values() if look.items() <= cell.style.items())

    assert (coloured(styles.CRITICAL), coloured(styles.BAD)) == ([0, 5, 5, 9, 9, 15], [3])


def test_an_order_that_breaks_a_pin_is_not_allowed():
    sheet = draw_values(Answer.of(evaluate(Problem([[1], [2]], jobs=["A", "B"], position=[2, None])))).sheet
    assert sheet.names["xlflow_status"].value.startswith('Not allowed: "A"')


def test_the_chart_ends_with_the_last_job_that_fits_and_the_note_says_so(monkeypatch):
    monkeypatch.setattr("xlflow.sheets.schedule.sheet.MOST_LIVE_OPERATIONS", 8)
    monkeypatch.setattr("xlflow.sheets.values.chart.MOST_BARS", 71)
    sheet = lay_out(evaluate(Problem([[1, 1]] * 40)))
    assert max(time or 0 for _, time, _ in bars_of(sheet)) == 36
    assert any("the first 35 jobs" in str(cell.value) for cell in sheet.cells.values())
    assert len(marked(sheet, "sequence").values) == 40


def test_a_large_flexible_shop_gets_one_and_reads_back(monkeypatch, tmp_path):
    monkeypatch.setattr("xlflow.sheets.schedule.sheet.MOST_LIVE_ROUTED", 8)
    schedule = SCHEDULES["plant"]
    sheet, lists = sheets_of(schedule)
    assert (sheet.live, lists.live, "xlflow_shape" in sheet.names) == (False, False, False)
    write(schedule, tmp_path / "plan.xlsx")
    problem = read(tmp_path / "plan.xlsx")
    assert (problem, len(problem.origin.plan)) == (plant(), len(schedule.plan))
