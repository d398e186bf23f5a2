"""Reading back a flexible shop's schedule sheet, as it was written and after edits."""

import io
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from tests.flexible import random_shop
from tests.reading.tables import read_grid
from tests.sheets.flexible.plans import PLANT, any_schedule, cut_short, plant, steps_of
from tests.spreadsheets import Opened
from xlflow import InputError, Problem, evaluate, read, write
from xlflow.cells.grid import Spot
from xlflow.reading.core.choices import Question
from xlflow.sheets import lay_out
from xlflow.sheets.core.writer import render


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """Without the workings and the chart, which would only take time."""
    sheet = lay_out(any_schedule(plant(), 0))
    cut_short(sheet, sheet.names["xlflow_input_end"].row + 1)
    (path := tmp_path_factory.mktemp("flexible") / "plant.xlsx").write_bytes(render([sheet]))
    return path


@pytest.fixture
def edited(saved, tmp_path):
    """Types (marker, row, column, value)s into the sheet. Returns its path and the last cell."""
    opened = Opened(saved, values=True)

    def edit(*entries):
        for entry in entries:
            opened.type(*entry)
        opened.book.save(path := tmp_path / "edited.xlsx")
        (top, left), (_, row, column, _) = opened.area(entries[-1][0]).first, entries[-1]
        return path, Spot(top + row, left + column)

    return edit


def row_of(marker, row, *values):
    return [(marker, row, column, value) for column, value in enumerate(values)]


@pytest.mark.parametrize("seed", range(3))
def test_a_sheet_gives_back_its_problem_and_its_plan(seed, tmp_path):
    schedule = any_schedule(random_shop(seed), seed)
    write(schedule, tmp_path / "plan.xlsx")
    problem = read(tmp_path / "plan.xlsx")
    assert (problem, problem.origin.plan, problem.warnings) == (schedule.problem, steps_of(schedule), ())


def test_the_frozen_sample_of_format_2_opens_whole():
    problem = read(Path(__file__).parents[2] / "data" / "format-2" / "plant.xlsx")
    assert (problem, problem.dates) == (plant(), plant().dates)
    assert problem.origin.plan[:2] == (("007", 2, "Old press"), ("007", 3, "Dry"))
    assert len(problem.origin.plan) == 14


def test_a_rush_order_a_breakdown_and_progress_are_taken_in(edited):
    stop = "Cut", datetime(2027, 1, 8, 8), datetime(2027, 1, 8, 10)
    path, _ = edited(
        ("jobs", 6, 0, "Rush"),
        ("jobs", 6, 4, 2),
        ("jobs", 6, 6, "Red"),
        *row_of("route_table", 17, "Rush", 20, "cut", "30 min"),
        *row_of("route_table", 18, "Rush", 10, "Print", 1, 0.5),
        *row_of("stop_table", 5, *stop),  # below the spare rows
        ("jobs", 2, 8, 2),
        ("times", 0, 0, 0.9),
    )
    added = {"jobs": "Rush", "quantity": 2, "weight": 1, "family": "Red", "stops": stop}
    added |= dict.fromkeys(("due", "release", "position")) | {"routes": [{"Print": (1, 0.5)}, {"Cut": 0.5}]}
    changes = {name: [*PLANT[name], each] for name, each in added.items()}
    changes["routes"][0] = [{"Print": (0.9, 0.5)}, *PLANT["routes"][0][1:]]
    assert read(path) == plant(**changes, steps_done={"007": 1, "Flyers": 2})


def test_a_job_with_all_its_steps_done_is_left_out(edited):
    problem = read(edited(("jobs", 1, 8, 3))[0])
    assert (problem.jobs, problem.origin.done, any(problem.after)) == (plant().jobs[1:], ("=Cards",), False)


def test_the_plan_keeps_its_machines_when_a_step_loses_its_time(edited, saved):
    before, after = (read(path).origin.plan for path in (saved, edited(("times", 1, 0, None))[0]))
    cards = [[each[1:] for each in plan if each.job == "=Cards"] for plan in (before, after)]
    assert cards[1] == [cards[0][0], (2, "Cut")]


@pytest.mark.parametrize(
    ("entries", "remedy"),
    [
        ([("times", 2, 0, "soon")], "must be a number"),
        ([("route_table", 1, 2, "Prnt")], 'under "Machine list"'),
        ([("route_table", 3, 0, "Cards")], 'under "Job data"'),
        ([("route_table", 5, 2, "Print")], "another row for that machine"),
        ([("jobs", 6, 0, "Rush")], "no time under Routes"),
        ([("jobs", 1, 8, 4)], "has 3 steps"),
        ([("jobs", 4, 10, 1), ("jobs", 4, 9, "Old press")], "can do a step"),
        ([("jobs", 0, 11, "Colour")], "The headings here are"),
        ([("stage_table", 1, 1, "Odd press")], 'under "Machine list"'),
        ([("hours_table", 1, 1, "nights")], "nights"),
        ([("stop_table", 1, 2, datetime(2027, 1, 8, 8))], "must end after it begins"),
    ],
)
def test_a_bad_cell_is_named_with_its_remedy(edited, entries, remedy):
    path, spot = edited(*entries)
    with pytest.raises(InputError, match=f"cell {spot} .*{remedy}"):
        read(path)


def test_stops_from_elsewhere_are_not_passed_over_in_silence(saved, tmp_path):
    (tmp_path / "stops.csv").write_text("Machine,From,To\nCut,2027-01-08 08:00,2027-01-08 10:00\n")
    [warning] = read(saved, stops=tmp_path / "stops.csv").warnings
    assert "was not read: a solved sheet has its own" in warning


def test_another_workbooks_data_can_start_from_the_plan(saved, tmp_path):
    (tmp_path / "jobs.csv").write_text("Job,Print,Cut\nFlyers,3,4\nMenus,5,0\n")
    problem = read(tmp_path / "jobs.csv", previous=saved)
    assert problem == Problem([[3, 4], [5, 0]], jobs=problem.jobs, machines=["Print", "Cut"], flow="flexible")
    assert problem.origin.plan == steps_of(any_schedule(plant(), 0))


def test_a_copy_without_the_hidden_names_offers_no_job_data_since_that_has_no_times():
    shop = Problem(routes=[[{"Saw": 5}, {"Drill": 2}], [{"Drill": 4}, {"Saw": 3}]])
    copy = io.BytesIO(render([lay_out(evaluate(shop))]))
    with pytest.raises(InputError, match=r"lost its hidden names.*tables that you began with") as refusal:
        read_grid([*openpyxl.load_workbook(copy, data_only=True).worksheets[0].values])
    assert not isinstance(refusal.value, Question)
