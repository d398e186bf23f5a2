"""Real dates in the job table, and the sheet "Calendar"."""

from datetime import date, datetime, time

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from tests.reading.tables import book_of, grid, read_grid, said, warned
from xlflow import Calendar, InputError, read
from xlflow.cells.values import Date
from xlflow.reading import finish
from xlflow.reading.core.choices import Choices, Question
from xlflow.reading.workbook import read_book

HEAD = "Start|2027-01-04 08:00;Unit|hours"
CALENDAR = f"{HEAD};Mon-Fri|08:00|16:00"
JOBS = "Job|Saw;A|1;B|2"


def planned(jobs=JOBS, calendar=CALENDAR, **choices):
    return finish(read_book(book_of(Jobs=jobs, Calendar=calendar), Choices(**choices)))


def due(*texts, **choices):
    rows = [["Job", "Saw", "Due"], *([f"J{row}", 1, text] for row, text in enumerate(texts))]
    return planned(rows, **choices).due


@pytest.mark.parametrize(
    "text",
    [
        *["2027-01-13", "2027/1/13", "13.1.2027", "13.01.27", "13/1/2027", "1/13/27", "13-01-2027", "13/1"],
        *["13 Jan 2027", "January 13th, 2027", "Wed 13 Jan", "13-Jan-27", "13. Januar 2027", "2027年1月13日"],
        *["Mi 13.1.2027", "mié 13 ene 2027", "13 Jan (Wed)"],
    ],
)
def test_a_date_alone_is_the_end_of_that_working_day(text):
    assert due(text, "") == (64, None)


@pytest.mark.parametrize(
    "text",
    [
        "2027-01-13T14:00",
        "2027-01-13 14:00:00",
        "13.1.27 14h00",
        "2027-01-13 14.00",
        "1/13/2027 2 pm",
        "13 Jan at 2:00 PM",
    ],
)
def test_a_date_may_have_a_time(text):
    assert due(text) == (62,)


def test_an_ambiguous_day_and_month_is_a_question_unless_another_date_settles_it():
    with pytest.raises(Question, match='C2 holds "2/1/2027"') as asked:
        due("2/1/2027", "3/3/2027")
    answers = {each.description: each.applied_to(Choices()).dates for each in asked.value.readings}
    assert due("2/1/2027", dates=answers["2 January"]) == due("2/1/2027", "13/1/2027")[:1] == (0,)
    assert due("2/1/2027", dates=answers["1 February"]) == due("2/1/2027", "1/13/2027")[:1] == (168,)


@pytest.mark.parametrize(
    "other",
    [
        "1/14/2027",
        "30/2/2027",
        "Friday",
        "Fri 13 Jan 2027",
        Date(datetime(1899, 12, 30, 14)),
        40.0,
        "2027-01-13 25:00",
    ],
)
def test_a_cell_that_does_not_fit_the_other_dates_is_named(other):
    with pytest.raises(InputError, match="C3"):
        due("13/1/2027", other)


def test_dates_without_a_calendar_are_a_question():
    table = "Job|Saw|Due;A|1|2027-01-05;B|2|2027-01-06"
    with pytest.raises(Question, match="need a calendar") as asked:
        read_grid(table)
    assert read_grid(table, ignore=asked.value.readings[0].applied_to(Choices()).ignore).due is None


@pytest.mark.parametrize("table", ["Job|Saw|Due;A|1|{};B|2|", "Job|Saw;A|1;Available from|{};B|2"])
def test_a_date_that_has_lost_its_format_is_a_date_near_the_start_and_else_gets_a_warning(table):
    problem = planned(table.format(46392))
    assert problem == planned(table.format("2027-01-05"))
    assert "46392 is 2027-01-05" in warned(problem)
    assert "format them as dates" in warned(planned(table.format(45000)))


def test_a_unit_in_the_heading_keeps_large_numbers_from_being_dates():
    problem = planned("Job|Saw|Due (h)|Qty;A|1|46392|50000;B|2|46393|900")
    assert (problem.due, problem.warnings) == ((46392, 46393), ())


def test_releases_and_busy_machines_take_dates_too():
    problem = planned("Job|Saw|Release;Available from|2027-01-04 10:30|;A|1|2027-01-05;B|2|2026-12-01")
    assert (problem.release, problem.available) == ((8, 0), (2.5,))


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH], ids=["1900", "1904"])
def test_cells_that_hold_real_dates_and_times(tmp_path, epoch):
    book = openpyxl.Workbook()
    book.epoch, jobs, calendar = epoch, book.active, book.create_sheet("Calendar")
    for row in (["Job", "Saw", "Due"], ["A", 1, date(2027, 1, 5)], ["B", 2, datetime(2027, 1, 7, 23, 30)]):
        jobs.append(row)
    for row in (["Start", datetime(2027, 1, 4, 22)], ["Unit", "hours"], ["Mon-Fri", time(22), time(6)]):
        calendar.append(row)
    calendar.append(["Holidays", date(2027, 1, 6)])
    book.save(tmp_path / "plan.xlsx")
    assert read(tmp_path / "plan.xlsx").due == (16, 17.5)


@pytest.mark.parametrize(
    ("rows", "hours"),
    [
        ("Mon-Fri|08:00-12:00, 13:00-17:00", {"Mon-Fri": "08:00-12:00,13:00-17:00"}),
        ("Day|From|To;Monday|8|12|13|17;Tuesday|off;Sat|7 am|1 pm", {"Mon": "8-12,13-17", "Sat": "7-13"}),
        ("Mon-Fri|06:00|14:00;Mon-Fri|14:00|22:00;Fri|06:00|12:00", {"Mon-Thu": "6-14,14-22", "Fri": "6-12"}),
        ("Hours|22:00-06:00;Days|Sun-Thu", {"Sun-Thu": "22:00-06:00"}),
    ],
)
def test_the_week_may_be_laid_out_in_several_ways(rows, hours):
    problem = planned(calendar=f"{HEAD};{rows}")
    assert problem.calendar == Calendar("2027-01-04T08:00", hours, unit="hours")
    assert "working time only" in said(problem)


@pytest.mark.parametrize(
    "rows", ["Holidays|2027-01-06|8 Jan", "Holidays;2027-01-06|Epiphany;8 Jan|Stocktaking"]
)
def test_holidays_stand_beside_or_below_their_label(rows):
    assert planned(calendar=f"{CALENDAR};{rows}").calendar.holidays == (date(2027, 1, 6), date(2027, 1, 8))


@pytest.mark.parametrize(
    ("calendar", "words"),
    [
        (f"{HEAD};Mon|08:00", "B3.*no end"),
        (f"{HEAD};Mon|9|5", "C3.*24-hour clock"),
        (f"{HEAD};Mon|08:00|12:00|11:00|14:00", "A3.*overlaps"),
        (f"{CALENDAR};Samstag|08:00|12:00", "B4.*weekday in English"),
        (f"{CALENDAR};Holidays;2027-01-06|2027-01-08", "B5.*a row of its own"),
        ("Start|2027-01-04;Unit|days;Mon|8|16", "B2.*seconds, minutes or hours"),
        ("Unit|hours;Mon|8|16", "no start"),
        (HEAD, "no working hours"),
        (f"{HEAD};Mon|8:00|12:00|1:00|5:00", "A3.*24-hour clock"),
        (f"{CALENDAR};Break|12:00|13:00", "B4.*two periods"),
        ("Start|2027-01-04;Mon|8|16", "needs the unit"),
    ],
)
def test_a_fault_in_the_calendar_names_its_cell_and_the_remedy(calendar, words):
    with pytest.raises(InputError, match=f"(?s){words}"):
        planned(calendar=calendar)


def test_times_that_state_their_unit_keep_their_length():
    problem = planned("Job|Saw (min)|Drill (h);A|30|1;B|90|2")
    assert (problem.calendar.unit, problem.times) == ("minutes", ((30, 60), (90, 120)))


def test_a_wall_calendar_is_passed_over():
    assert planned(calendar=grid("January;Week|Who;1|Ann;2|Bo")).calendar is None


def test_march_is_not_taken_for_a_tuesday():
    assert due("Mar 2 2027", "mar 2 mar 2027", "2 mar") == due("2027-03-02") * 3


def test_a_time_alone_does_not_free_a_busy_machine():
    with pytest.raises(InputError, match=r"B3.*2027-01-05 14:30"):
        planned([["Job", "Saw"], ["A", 1], ["Available from", Date(datetime(1899, 12, 30, 11))]])


def test_words_under_due_are_shown_how_to_type_a_date():
    with pytest.raises(InputError, match=r"C2.*like 2027-01-05"):
        due("Mon", "Jan 2027")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Holidays|2027-01-05|to|2027-01-07", "B4, D4 is taken as one whole day"),
        ("Holidays|2027-01-05 12:00", "B4 is taken as one whole day"),
        ("Holidays;2027-01-05|afternoon only", "A5 is taken as one whole day"),
        ("Holidays;2027-01-05;Extra working days;2027-01-09", "date in A7 is taken"),
        ("Holidays|Epiphany 6 Jan", '"Epiphany 6 Jan" in B4 was taken for a remark'),
        ("Sat|08:00|16:00|lunch 12:00-12:30", "in D4 was taken for a remark"),
        ("Shutdown|Jan 5 to Jan 7", "in B4 was taken for a remark"),
        ("Saw|Sat|06:00|14:00", 'names "Saw", but every machine'),
        ("Sat|08:00-05:00", "Saturday 08:00-05:00 runs through the night"),
    ],
)
def test_what_a_calendar_cannot_say_gets_a_warning(rows, words):
    assert words in warned(planned(calendar=f"{CALENDAR};{rows}"))


def test_titles_and_the_names_of_holidays_get_none():
    assert not warned(planned(calendar=f"Calendar 2027;Week 1;{CALENDAR};Holidays;2027-05-01|May Day"))


@pytest.mark.parametrize(
    ("jobs", "words"),
    [
        ("Job|Saw|Due;A|1:30|14:00;B|0:40|10:00", '"Due" is left out: it holds times of day'),
        ("Job|Saw|Due|Time;A|1|2027-01-05|10:00;B|2|2027-01-06|11:00", '"Time" is left out'),
        ("Job|Saw|Due date|Due time;A|1|2027-01-05|10:00;B|2|2027-01-06|11:00", "one cell with its date"),
        ("Job|Saw|Start date;A|1|2027-01-05;B|2|2027-01-06", 'call it "Due" or "Release"'),
        ("Job|Saw|Due;A|1|27/01/05;B|2|2072-01-05", "2005-01-27 in C2, 2072-01-05 in C3"),
    ],
)
def test_doubtful_dates_get_a_warning(jobs, words):
    problem = planned(jobs)
    assert (words in warned(problem), problem.machines) == (True, ("Saw",)), warned(problem)


@pytest.mark.parametrize("name", ["Holidays", "Shifts", "Calendar 2027"])
def test_a_calendar_under_another_name_is_pointed_out(name):
    problem = finish(read_book(book_of(Jobs=JOBS, **{name: CALENDAR}), Choices()))
    assert f'not read: "{name}". Working hours' in warned(problem)
