"""The number that a cell means, and where each number came from."""

from datetime import datetime, time, timedelta

import pytest

from tests.reading.tables import draft_of, read_grid, said, warned
from xlflow.cells.grid import Spot
from xlflow.cells.values import cell_value
from xlflow.reading.core.choices import Question
from xlflow.reading.core.faults import CellError

pytestmark = pytest.mark.usefixtures("worded_as_flags")


def column(*values, heading="Saw"):
    return [["Job", heading], *([f"J{number}", value] for number, value in enumerate(values, 1))]


def times(*values, **choices):
    return [time for (time,) in read_grid(column(*values), **choices).times]


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *[
            (" 12 ", 12),
            ("4,25", 4.25),
            ("4.25", 4.25),
            (".5", 0.5),
            ("0,125", 0.125),
            ("1e2", 100),
            ("+7", 7),
        ],
        *[
            ("1 234", 1234),
            ("1\xa0234,5", 1234.5),
            ("1'234.5", 1234.5),
            ("1,234.5", 1234.5),
            ("1.234,5", 1234.5),
        ],
        *[
            ("1,234,567", 1234567),
            ("1,23,456", 123456),
            ("１２", 12),
            ("'12", 12),
            ("2:30", 150),
            ("25:30", 1530),
        ],
        *[("0:01:30", 1.5), ("1h30", 90), ("12 min", 12), ("1,5 h", 1.5)],
    ],
)
def test_a_number_may_be_text_in_any_usual_spelling(text, number):
    assert times(text, 0) == [number, 0]


def test_other_numbers_show_what_a_mark_before_three_digits_is():
    assert times("1,234", "2,5") == [1.234, 2.5]
    assert times("1,234", "2.5") == [1234, 2.5]
    assert times("1.234", "2,5") == [1234, 2.5]


@pytest.mark.parametrize("others", [[7], ["2,5", "2.5"]])
def test_otherwise_it_is_a_question(others):
    with pytest.raises(Question, match=r"B2.*\n.*--decimal point +1234.*\n.*--decimal comma +1\.234"):
        times("1,234", *others)
    assert times("1,234", *others, decimal="comma")[0] == 1.234


@pytest.mark.parametrize(
    ("value", "number_format", "minutes"),
    [
        (150 / 1440, "h:mm", 150),
        (1530 / 1440, "[h]:mm:ss", 1530),
        (90 / 86400, "mm:ss", 1.5),
        (150 / 1440, "[$-F400]h:mm:ss\\ AM/PM", 150),
        (time(2, 30), "h:mm", 150),
        (timedelta(hours=25.5), "[h]:mm", 1530),
        (datetime(1900, 1, 1, 1, 30), "h:mm", 1530),
        (12, '0.0 "min"', 12),
        (12, "#,##0.00;[Red]-#,##0.00", 12),
        (12, '_-* #,##0_-;\\-* #,##0_-;_-* "-"_-;_-@_-', 12),
        (12, "0.00E+00", 12),
    ],
)
def test_a_number_format_can_make_a_duration(value, number_format, minutes):
    assert times(cell_value(value, number_format), 0) == [minutes, 0]


def test_columns_in_different_units_are_converted_to_the_smallest():
    problem = read_grid("Job|Saw (min)|Dry [h]|due_hours; A|5|2|8; B|7|0,5|4")
    assert (problem.times, problem.due) == (((5, 120), (7, 30)), (480, 240))
    assert "Times are in minutes. Converted: Dry [h], due_hours." in said(problem)


def test_plain_due_dates_share_the_one_unit_of_the_machines():
    assert read_grid("Job|Saw (h)|Dry (h)|Due; A|5|2|8; B|7|1|4").due == (8, 4)


@pytest.mark.parametrize("table", ["Job|Saw|Dry (h); A|5|2; B|7|1", "Job|Saw|Dry; A|5|2:00; B|7|1:00"])
def test_plain_numbers_beside_a_unit_are_a_question(table):
    with pytest.raises(Question, match=r'in "Saw"(.|\n)*--unit minutes'):
        read_grid(table)
    assert read_grid(table, unit="minutes").times == ((5, 120), (7, 60))


def test_a_day_is_24_hours_with_a_warning():
    problem = read_grid("Job|Saw (h)|Due (days); A|5|2; B|7|1")
    assert problem.due == (48, 24)
    assert "24 hours" in warned(problem)


def test_a_blank_or_a_dash_skips_a_machine_with_a_warning():
    problem = read_grid("Job|Saw|Drill; A||9; B|7|–; C|n/a|6")
    assert problem.times == ((0, 9), (7, 0), (0, 6))
    assert all(cell in warned(problem) for cell in ("B2", "C3", "B4"))


def test_every_bad_cell_is_reported_at_once_with_its_place_content_and_remedy():
    bad = [
        cell_value("#DIV/0!", formula="=1/0"),
        cell_value(None, formula="=B1*2"),
        cell_value(46391, "d-mmm"),
        cell_value(True),
        *("about 12", -4, 1e18, "12 pcs", float("nan")),
    ]
    with pytest.raises(CellError) as refusal:
        read_grid(column(1, *bad))
    assert [(fault.sheet, fault.spot) for fault in refusal.value.faults] == [
        ("Jobs", Spot(row, 1)) for row in range(2, 11)
    ]
    for words in ('B3 holds "#DIV/0!". Mend', "without its value", '"2027-01-04"', "not a date", "negative"):
        assert words in str(refusal.value)


def test_a_long_list_of_bad_cells_is_cut_short():
    with pytest.raises(CellError, match="15 more cells") as refusal:
        read_grid(column(*[-1] * 25))
    assert len(refusal.value.faults) == 25


def test_the_draft_says_where_each_part_came_from():
    sources = draft_of("Plan; ; |Job|Saw|Drill|Due|Weight; |A|5|-|20; |B|7|4||2; |Total|12|4").sources
    assert (sources.sheet, str(sources.area), sources.jobs_in) == ("Jobs", "B3:F6", "rows")
    parts = [sources.jobs, sources.machines, *sources.times, *sources.special.values()]
    assert [" ".join(map(str, part.spots)) for part in parts] == [
        "B4 B5",
        "C3 D3",
        "C4 C5",
        "D4 D5",
        "E4 E5",
        "F4 F5",
    ]
    assert [(part.factor, part.blank, part.obstacle) for part in parts[2:]] == [
        (1, 0, None),
        (1, 0, None),
        (1, None, None),
        (1, 1, None),
    ]


def test_a_source_says_how_to_convert_or_that_no_formula_can():
    clock = cell_value(0.125, "h:mm")
    rows = [
        ["Job", "Saw", "Dry (h)", "Pack (min)", "Ship"],
        ["A", clock, 2, "1,5", clock],
        ["A", None, 1, 2, 5],
    ]
    sources = draft_of(rows, unit="minutes").sources
    assert [source.factor for source in sources.times[:2]] == [1440, 60]
    assert [bool(source.obstacle) for source in (*sources.times, sources.jobs)] == [
        False,
        False,
        True,
        True,
        True,
    ]
