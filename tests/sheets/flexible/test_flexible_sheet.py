"""A flexible shop's schedule sheet as it is written: its stored values, chart and dispatch lists."""

import re
from dataclasses import replace
from datetime import date, datetime
from functools import partial
from graphlib import TopologicalSorter

import pytest

from tests.flexible import random_shop
from tests.sheets.flexible.plans import any_schedule, assert_shows, plant, steps_of
from xlflow import Calendar, Problem, Result, evaluate
from xlflow.cells.grid import Spot, parse_area
from xlflow.cells.values import serial_number
from xlflow.sheets import lay_out, sheets_of
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import marked
from xlflow.sheets.layouts import draw_schedule
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.schedule.dispatch import dispatch_sheet


def stored(sheet, marker, right=0):
    first, last = marked(sheet, marker).area
    columns = range(first.column, last.column + 1 + right)
    return [
        [sheet.cells[Spot(row, column)].value for column in columns] for row in range(first.row, last.row + 1)
    ]


def beside(sheet, label):
    row, column = min(spot for spot, cell in sheet.cells.items() if cell.value == label)
    return sheet.cells[Spot(row, column + 1)].value


def segments(sheet, name):
    """(from, to, height) of each line in the chart's series of that name."""
    for series in sheet.charts[0][1].series:
        if getattr(series["name"], "value", series["name"]) == name and "color" in series["line"]:
            x, y = series["categories"].values, series["values"].values
            yield from zip(x[::3], x[1::3], y[::3], strict=True)


@pytest.mark.parametrize("seed", range(24))
def test_the_stored_values_are_the_evaluators_for_any_plan(seed):
    schedule = any_schedule(random_shop(seed, jobs=4), seed, allowed=seed % 2)
    sheet = lay_out(schedule)
    assert_shows(partial(stored, sheet), schedule)
    assert beside(sheet, "Status").startswith("Not allowed") == bool(schedule.breaches)
    assert beside(sheet, "Bottleneck").startswith(f"{schedule.bottleneck} has the most")
    listed = [row[1] for row in stored(sheet, "measures")]
    assert listed[:2] + listed[3:] == [*evaluate(schedule.problem).measures.values()]


def test_no_formula_depends_on_a_range_that_depends_on_it():
    """Excel calls that circular, even if a lookup would take another cell of the range."""
    graph = {}
    for spot, cell in lay_out(evaluate(plant())).cells.items():
        formula = cell.formula
        graph[spot] = re.findall(r"\$?[A-Z]+\$?\d+(?::\$[A-Z]+\$\d+)?", re.sub(r'"[^"]*"', "", formula or ""))
        for reference in set(graph[spot]) - graph.keys():
            area = parse_area(reference)
            graph[reference] = [Spot(row, column) for row in area.rows for column in area.columns]
    assert len([*TopologicalSorter(graph).static_order()]) > 3_000


def test_the_operations_that_a_solve_moved_are_named_and_flagged():
    problem = Problem([[5, 2], [1, 6], [4, 1]], jobs=["A", "B", "C"], stages={"M1": 2})
    before = steps_of(schedule := evaluate(problem))
    moved = [step._replace(machine="M1 1") if step[:2] == ("C", 1) else step for step in before]
    result = Result(schedule, "makespan", "spt", None, 0, previous_plan=moved)
    sheet = lay_out(result)
    assert beside(sheet, "Changes") == "To another machine: C from M1 1 to M1 2."
    assert stored(sheet, "moved") == [[0], [0], [0], [0], [1], [0]]


def test_the_chart_has_each_operation_in_its_machines_lane_and_greys_out_a_stop():
    problem = Problem(
        routes=[[{"Saw": 2}, {"Dry": 9}], [{"Saw": 3}, {"Dry": 9}], [{"Saw": 4}]],
        jobs=["A", "B", "C"],
        stages={"Dry": "unlimited"},
        stops=[("Saw", 3, 4), ("Saw", 14, 20)],
    )
    sheet = lay_out(evaluate(problem))
    assert [[*segments(sheet, job)] for job in "ABC"] == [
        [(0, 2, 1), (2, 11, 2)],
        [(2, 6, 1), (6, 15, 3)],  # beside A, in a second lane of the wait
        [(6, 10, 1)],
    ]
    assert {*segments(sheet, "Closed")} == {(3, 4, 1), (14, 15, 1)}
    assert sorted(each[:2] for each in segments(sheet, "Critical") if each[2] > 0) == [
        (0, 2),
        (2, 6),
        (6, 15),
    ]


def test_a_chart_of_many_jobs_machines_and_days_has_no_more_series_than_excel_allows():
    calendar = plant().calendar
    routes = [[{f"M{job}": 3}, {f"M{job + 40}": 2}, {"Last": (1, 2)}] for job in range(60)]
    sheet = lay_out(evaluate(Problem(routes=routes, calendar=calendar, stops=[("Last", 3, 4)])))
    assert 150 < len(sheet.charts[0][1].series) <= 255


@pytest.mark.parametrize("snapshot", [None, "Monday's plan"])
def test_each_dispatch_list_has_its_machines_queue(snapshot):
    schedule = any_schedule(random_shop(3, ("setups", "due"), jobs=6, share=1), 1)
    lists = dispatch_sheet(draw_schedule(Answer.of(schedule)), snapshot=snapshot)
    found = []
    for row in sorted({spot.row for spot in lists.cells}):
        line = [getattr(lists.cells.get(Spot(row, column)), "value", None) for column in range(9)]
        if line[0] in schedule.problem.machines:
            machine = line[0]
        elif line[1] == "Job":
            start = line.index("Start")
        elif line[1]:
            found.append((line[1], machine, *line[start : start + 2]))
    assert found == sorted(schedule.operations, key=lambda each: (each.machine, each.start))
    assert lists.live == (snapshot is None)


def test_the_shape_is_kept_by_what_the_formulas_follow_and_by_nothing_else():
    def shape(**changes):
        return Answer.of(evaluate(plant(**changes))).shape

    assert shape(quantity=[1, 2, 3, 4, 5], running={"007": ("Old press", 4)}) == shape()
    others = [shape(stops=None), shape(hours={"Dry": "always"}), shape(running=None), shape(after=None)]
    assert len({shape(), *others}) == 5


def test_a_linked_sheet_has_grey_data_and_no_rows_to_type_in():
    sheet = draw_schedule(replace(Answer.of(evaluate(plant())), link="{}")).sheet
    assert not any(cell.style.get("bg_color") == styles.INPUT["bg_color"] for cell in sheet.cells.values())
    assert [row[0] for row in stored(sheet, "jobs")[1:]] == [*plant().jobs]
    assert "xlflow_link" in sheet.names


@pytest.mark.parametrize(("flow", "version"), [("buffered", 1), ("flexible", 2)])
def test_only_a_flexible_sheet_needs_format_2(flow, version):
    sheet, lists = sheets_of(evaluate(Problem([[1, 2], [3, 1]], flow=flow)))
    assert (sheet.names["xlflow_format"], lists.names["xlflow_format"]) == (version, 1)


@pytest.mark.parametrize("flow", ["buffered", "flexible"])
def test_a_warning_stands_out_right_below_the_status(flow):
    sheet = lay_out(evaluate(Problem([[1 / 3, 2]], flow=flow)))
    assert [sheet.cells[Spot(row, 0)].value for row in (2, 3)] == ["Status", "Check"]
    assert "were rounded" in beside(sheet, "Check")
    assert sheet.cells[Spot(3, 1)].style is styles.DOUBT


def test_a_job_that_is_due_on_a_day_shows_that_day_although_a_machine_works_until_midnight():
    problem = Problem(
        routes=[[{"Dry": 60}], [{"Dry": 90}]],
        due=[date(2027, 3, 2), datetime(2027, 3, 3, 12)],
        hours={"Dry": "always"},
        calendar=Calendar("2027-03-01T07:00", "07:00-16:00", unit="minutes"),
    )
    sheet = lay_out(evaluate(problem))
    row, column = min(spot for spot, cell in sheet.cells.items() if cell.value == "Due")
    shown = [sheet.cells[Spot(row + below, column)].value for below in (1, 2)]
    meant = datetime(2027, 3, 2, 23, 59, 59), datetime(2027, 3, 3, 12)
    assert shown == pytest.approx([*map(serial_number, meant)], abs=1e-7)


@pytest.mark.parametrize(("jobs", "named"), [(30, 30), (31, 1)])
def test_of_many_jobs_only_those_with_room_are_named_in_their_bars(jobs, named):
    sheet = lay_out(evaluate(Problem(routes=[[{"Saw": 5000}], *[[{"Saw": 1}]] * (jobs - 1)])))
    labels = [
        each for each in sheet.charts[0][1].series if each.get("data_labels", {}).get("position") == "center"
    ]
    assert sum(each["values"].values[0] == 1 for each in labels) == named
