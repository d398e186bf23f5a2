"""Columns and rows that hold numbers, but no processing times."""

import pytest

import xlflow
from tests.reading.tables import draft_of, read_grid, warned
from xlflow.reading.core.choices import Question

TIMES = ((5, 9), (7, 4), (8, 6), (1, 2))
PLAIN = "Job|Saw|Drill; A|5|9; B|7|4; C|8|6; D|1|2"


def beside(heading, values, machines="Saw|Drill"):
    rows = PLAIN.replace("Saw|Drill", machines).split(";")
    return ";".join(f"{row}|{value}" for row, value in zip(rows, (heading, *values), strict=True))


def answers(rows):
    with pytest.raises(Question) as asked:
        draft_of(rows)
    return [read_grid(rows, **reading.changes) for reading in asked.value.readings]


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Drawing", (450012, 450071, 451190, 450003)),
        ("Saw cost", (3, 1, 4, 2)),
        ("Drill actual", (3, 1, 4, 2)),
        ("Paint (pcs/h)", (3, 1, 4, 2)),
        ("Paint units per hour", (3, 1, 4, 2)),
        ("Workers", (3, 1, 4, 2)),
        ("Slope", (4, -3, -2, 1)),
        ("Style", (3, 1, 4, 2)),
        ("Saw in", (0, 5, 12, 20)),
        ("Saw+Drill", (14, 11, 14, 3)),
    ],
)
def test_a_column_that_is_no_machine_is_left_out_with_a_warning(heading, values):
    problem = read_grid(beside(heading, values))
    assert problem.times == TIMES
    assert heading in warned(problem)


def test_sums_of_machines_are_left_out_wherever_they_stand():
    problem = read_grid(
        "Job|Work|A|B|C|G|H; 1|17|5|9|3|14|12; 2|17|7|4|6|11|10; 3|16|8|6|2|14|8; 4|7|1|2|4|3|6"
    )
    assert problem.machines == ("A", "B", "C")


@pytest.mark.parametrize(
    "rows",
    ["Job|Saw|Kiln|Drill; A|5|720|9; B|7|360|4; C|8|540|6; D|1|360|2", "Job|M1|Kiln|M2; A|5|3|9; B|7|1|4"],
)
def test_a_column_that_stands_out_between_machines_is_one_with_a_warning(rows):
    problem = read_grid(rows)
    assert problem.machines[1] == "Kiln"
    assert "Taken as a machine, although" in warned(problem)


@pytest.mark.parametrize(
    ("values", "machines"), [((40, 25, 60, 30), "Saw|Drill"), ((3, 1, 4, 2), "M1|M2"), ((1, 0, 0, 1), "A|B")]
)
def test_a_column_that_stands_out_after_the_machines_is_a_question(values, machines):
    without, kept, due, *_ = answers(beside("Delivery", values, machines))
    assert (without.times, kept.times[0], due.due) == (TIMES, (5, 9, values[0]), values)


@pytest.mark.parametrize("heading", ["Customer due date", "Soll-Termin", "Levertijd", "납기"])
def test_more_ways_to_say_due(heading):
    assert read_grid(beside(heading, (40, 25, 60, 30))).due == (40, 25, 60, 30)


def test_an_accent_tells_vietnamese_sewing_from_a_machine():
    assert read_grid(PLAIN.replace("Saw|Drill", "Cắt|May")).times == TIMES


@pytest.mark.parametrize("label", ["Capacity", "Std dev", "Auslastung"])
def test_a_line_about_the_machines_is_no_job(label):
    problem = read_grid(f"{PLAIN}; {label}|3|2")
    assert problem.times == TIMES
    assert label in warned(problem)


def test_a_job_below_the_total_gets_a_warning():
    assert "Taken as a job, although" in warned(read_grid(f"{PLAIN}; Total|21|21; E|3|2"))


def test_a_word_after_numbered_jobs_is_a_question():
    without, kept = answers(f"{PLAIN}; Bezetting|3|2")
    assert (without.times, kept.jobs[-1], kept.warnings) == (TIMES, "Bezetting", ())


def test_answering_that_a_column_holds_job_numbers_keeps_them_as_names():
    as_names, as_times = answers("OF|Saw|Drill; 21|5|9; 27|7|4; 33|8|6; 38|1|2")
    assert (as_names.jobs, as_names.times, as_times.times[0]) == (("21", "27", "33", "38"), TIMES, (21, 5, 9))


def test_names_win_over_numbers_with_a_heading_for_jobs():
    assert read_grid("Order|Part|Saw; 2|Gear|5; 3|Hub|7; 1|Nut|8").jobs == ("Gear", "Hub", "Nut")
    assert read_grid("Client|Wash|Style; Ann|5|15; Bea|7|10; Cy|8|20").jobs == ("Ann", "Bea", "Cy")


def test_roman_numerals_under_job_may_be_machines():
    assert [each.jobs for each in answers("Job|A|B|C; I|5|7|6; II|2|1|4")] == [("I", "II"), ("A", "B", "C")]


@pytest.mark.parametrize(
    "rows",
    [
        "Job|Machine 1|Time 1|Machine 2|Time 2; A|Saw|5|Drill|9; B|Saw|7|Drill|4",
        "|Saw||Drill|; Job|Setup|Run|Setup|Run; A|1|5|2|9; B|1|7|3|4",
        "Order|Op|Work centre|Time; A|10|Saw|5; A|20|Drill|9; B|10|Saw|7; B|20|Drill|4",
    ],
)
def test_machines_named_elsewhere_than_above_their_times(rows):
    problem = read_grid(rows)
    assert (problem.machines, problem.times) == (("Saw", "Drill"), TIMES[:2])


def test_a_list_of_operations_in_letters_or_with_two_times():
    problem = read_grid("j|i|p; 1|1|5; 1|2|9; 2|1|7; 2|2|4; 3|1|8; 3|2|6")
    assert problem.times == TIMES[:3]
    assert '"j" is taken as the job' in warned(problem)
    both = answers("Job|Machine|Quoted|Measured; A|Saw|5|6; A|Drill|9|3; B|Saw|7|7; B|Drill|4|2")
    assert [each.times for each in both] == [TIMES[:2], ((6, 3), (7, 2))]


@pytest.mark.parametrize(
    ("rows", "times"),
    [
        ("Job|Saw|Drill|Unit; A|5|9|min; B|1|2|h", ((5, 9), (60, 120))),
        ("Job|Machine|Time|Unit; A|Saw|5|min; A|Dry|2|h; B|Saw|7|min; B|Dry|1|h", ((5, 120), (7, 60))),
        ("Job|Saw (mm:ss)|Dry (min); A|05:30|2; B|07:00|4", ((5.5, 2), (7, 4))),
        ("Job|Minutes on saw|Hours in oven; A|5|1; B|7|2", ((5, 60), (7, 120))),
        ("|Minutes||Hours; Job|Saw|Drill|Dry; A|5|1|2; B|7|2|3", ((5, 1, 120), (7, 2, 180))),
        ("Job|Fetch (ms)|Write (s); A|50|1; B|40|2", ((50, 1000), (40, 2000))),
        ("Job|Design (weeks)|Build (days); A|5|20; B|4|25", ((35, 20), (28, 25))),
        ("Job|Saw (min/piece)|Dry (min); A|1 hr 15 min|2; B|3|4", ((75, 2), (3, 4))),
        ("Job|Time on first|Time on second; A|5|9; B|7|4", TIMES[:2]),
    ],
)
def test_units_stated_in_other_ways(rows, times):
    assert read_grid(rows).times == times


def test_a_footnote_mark_is_no_digit():
    with pytest.raises(xlflow.InputError, match="B2"):
        read_grid(PLAIN.replace("5", "5¹"))


@pytest.mark.parametrize(
    "text",
    [
        "# job m1 m2\n1 5 9\n2 7 4\n3 8 6\n4 1 2",
        "Job Machine 1 Machine 2\n1 5 9\n2 7 4\n3 8 6\n4 1 2",
        "Job M1 M2\nBig gear 5 9\nHub 7 4\nNut 8 6\nCog 1 2",
        "Job 1: 5 9\nJob 2: 7 4\nJob 3: 8 6\nJob 4: 1 2",
        "Machine 1 5 7 8 1\nMachine 2 9 4 6 2",
        "J1: 5, 9\nJ2: 7, 4\nJ3: 8, 6\nJ4: 1, 2",
        "4 2\n1 5 2 9\n1 7 2 4\n1 8 2 6\n1 1 2 2",
        "M1,M2\nA,5,9\nB,7,4\nC,8,6\nD,1,2",
        "Unnamed: 0,job,m1,m2\n0,A,5,9\n1,B,7,4\n2,C,8,6\n3,D,1,2",
    ],
)
def test_text_as_people_and_programs_write_it(tmp_path, text):
    (tmp_path / "jobs.txt").write_text(text)
    assert xlflow.read(tmp_path / "jobs.txt").times == TIMES


def test_a_header_that_counts_from_zero_is_no_job():
    assert read_grid("0|1|2; 5|9|3; 7|4|6", jobs_in="rows").times == ((5, 9, 3), (7, 4, 6))


@pytest.mark.parametrize(
    "rows",
    [
        "Machine|Quantity|Gear|Hub|Nut; Saw|2|5|7|8; Drill|1|9|4|6",
        "Job|Saw|Drill; Step|1|2; Gear|5|9; Hub|7|4; Nut|8|6; Price|20|30",
        "|Saw|Drill; Job|1|2; A|5|9; B|7|4; C|8|6",
        "No.|Job|Saw|Drill; 1|2|3|4; 1|A|5|9; 2|B|7|4; 3|C|8|6",
        "Job|M1|M2||Shift hours|8; 1|5|9||Break|30; 2|7|4; 3|8|6",
        "№ п/п|Деталь|Резка|Сварка; 1|Вал|5|9; 2|Ось|7|4; 3|Болт|8|6",
        "Job|1|2|3; Time on M1|5|7|8; Time on M2|9|4|6",
        "Rate|Low|High; Oil|1|2; Gas|3|4;; Jobs|Week 12; |Job|Saw|Drill; |A|5|9; |B|7|4; |C|8|6",
    ],
)
def test_numbers_about_the_table_are_no_times(rows):
    assert read_grid(rows).times == TIMES[:3]


def test_a_letter_with_an_index_is_a_due_date_unless_the_machines_are_lettered():
    problem = read_grid("i|t1|t2|di; 1|5|9|20; 2|7|4|30")
    assert (problem.times, problem.due) == (TIMES[:2], (20, 30))
    assert read_grid("Job|Aj|Bj|Dj; 1|5|9|1; 2|7|4|1").due is None


def test_dates_that_pass_for_times_get_a_warning():
    assert "If they are dates" in warned(read_grid(beside("Due", (46391, 46392, 46395, 46395))))


def test_a_machine_cannot_be_named_twice():
    with pytest.raises(xlflow.InputError, match="named twice"):
        read_grid(PLAIN, machines=["Saw", "Drill", "Saw"])
